package kernel

import "encoding/binary"

// InRange tests little-endian numbers of 1, 2 or 4 bytes against the range from low to low+span, which
// must fit that width. It clears bit i of bits if the i-th number is outside. data holds 32 numbers for each word of bits.
func (s Set) InRange(data []byte, width int, low, span uint32, bits []uint32) {
	data = data[:len(bits)*32*width]
	if s.simd && len(bits) > 0 {
		inRangeAVX2(data, width, low, span, bits)
		return
	}
	for w := range bits {
		var inside uint32
		for i := range 32 {
			var n uint32
			switch at := data[(w*32+i)*width:]; width {
			case 1:
				n = uint32(at[0])
			case 2:
				n = uint32(binary.LittleEndian.Uint16(at))
			default:
				n = binary.LittleEndian.Uint32(at)
			}
			inside |= uint32((uint64(n-low)-uint64(span)-1)>>63) << i
		}
		bits[w] &= inside
	}
}
