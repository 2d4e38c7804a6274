package kernel

import "unsafe"

// The assembly for gathers takes eight indexes at a time, and stops before a group
// that has one out of range. Go does the rest, and so checks those as it always does.

// Gather sets out[i] to from[at[i]]. out may be at, or be from if at ascends.
func (s Set) Gather(from, at, out []uint32) {
	out = out[:len(at)]
	Prefetch(unsafe.Pointer(unsafe.SliceData(from)), 4, uint32(len(from)), at)
	i := 0
	if s.simd && len(at) >= 8 && len(from) > 0 && len(from) < 1<<31 {
		i = gatherAVX2(from, at, out)
	}
	for ; i < len(at); i++ {
		out[i] = from[at[i]]
	}
}

// GatherWords is Gather for words.
func (s Set) GatherWords(from []int64, at []uint32, out []int64) {
	out = out[:len(at)]
	Prefetch(unsafe.Pointer(unsafe.SliceData(from)), 8, uint32(len(from)), at)
	i := 0
	if s.simd && len(at) >= 8 && len(from) > 0 && len(from) < 1<<31 {
		i = gatherWordsAVX2(from, at, out)
	}
	for ; i < len(at); i++ {
		out[i] = from[at[i]]
	}
}

// Packed is N little-endian numbers of up to four bytes each, followed by at least 64 more bytes.
type Packed struct {
	Data     unsafe.Pointer
	N, Width uint32
	Mask     uint32
	// First is the index of the first number, and Base is added to each.
	First, Base uint32
}

// At returns the number at an index that is in range.
func (p Packed) At(i uint32) uint32 {
	b := (*[4]byte)(unsafe.Add(p.Data, uintptr(i-p.First)*uintptr(p.Width)))
	return p.Base + (uint32(b[0])|uint32(b[1])<<8|uint32(b[2])<<16|uint32(b[3])<<24)&p.Mask
}

// Unpack sets out[i] to the number at at[i], up to the first index that is out of range. It returns how many. out may
// be at.
func (s Set) Unpack(p Packed, at, out []uint32) int {
	Prefetch(p.Data, uintptr(p.Width), p.N, at)
	return s.UnpackFetched(p, at, out)
}

// UnpackFetched is Unpack for numbers that have been prefetched.
func (s Set) UnpackFetched(p Packed, at, out []uint32) int {
	out = out[:len(at)]
	i := 0
	if s.simd && len(at) >= 8 && p.N > 0 && uint64(p.N)*uint64(p.Width) < 1<<31 {
		i = unpackAVX2(&p, at, out)
	}
	for ; i < len(at) && at[i]-p.First < p.N; i++ {
		out[i] = p.At(at[i])
	}
	return i
}

// Plain returns numbers as they are. They have Slack more capacity.
func Plain(numbers []uint32) Packed {
	return Packed{Data: unsafe.Pointer(unsafe.SliceData(numbers)), N: uint32(len(numbers)), Width: 4, Mask: 1<<32 - 1}
}

// UnpackRun fills out with the numbers from an index on, which are in range. out has Slack more capacity.
func (s Set) UnpackRun(p *Packed, from uint32, out []uint32) {
	if s.simd {
		_ = out[:len(out)+Slack]
		unpackRunAVX2(p, &spreads[p.Width], from, out)
		return
	}
	for i := range out {
		out[i] = p.At(from + uint32(i))
	}
}

// spread says how two shuffles turn eight packed numbers of some width into a vector: the first moves the last four
// into the upper half, and the second gives each number a lane.
type spread struct {
	halves [8]uint32
	lanes  [32]byte
}

// spreads is by width.
var spreads = func() (all [5]spread) {
	const zeroByte = 0x80
	for width := range all {
		s := &all[width]
		for i := range s.halves {
			s.halves[i] = uint32(i/4*width + i%4)
		}
		for i := range s.lanes {
			s.lanes[i] = zeroByte
			if i%4 < width {
				s.lanes[i] = byte(i%16/4*width + i%4)
			}
		}
	}
	return all
}()

// Widen sets out[i] to base+numbers[i], or to the least word where the number is null.
// The numbers may lie in the memory of the words, if each is behind the words before its own.
func (s Set) Widen(numbers []uint32, base, null int64, out []int64) {
	out = out[:len(numbers)]
	i := 0
	if s.simd && len(numbers) >= 4 {
		i = len(numbers) &^ 3
		widenAVX2(numbers[:i], base, null, out)
	}
	for ; i < len(numbers); i++ {
		n := int64(numbers[i])
		out[i] = base + n
		if n == null {
			out[i] = -1 << 63
		}
	}
}

// AddAnchors adds to out[i] the Anchor of spans[owners[i]].
func (s Set) AddAnchors(spans []Span, owners, out []uint32) {
	out = out[:len(owners)]
	i := 0
	if s.simd && len(owners) >= 8 && len(spans) > 0 && len(spans) < 1<<27 {
		i = addAnchorsAVX2(spans, owners, out)
	}
	for ; i < len(owners); i++ {
		out[i] += spans[owners[i]].Anchor
	}
}

// Max returns the greatest of some numbers, or 0.
func (s Set) Max(numbers []uint32) (most uint32) {
	i := 0
	if s.simd && len(numbers) >= 8 {
		i = len(numbers) &^ 7
		most = maxAVX2(numbers[:i])
	}
	for _, n := range numbers[i:] {
		most = max(most, n)
	}
	return most
}
