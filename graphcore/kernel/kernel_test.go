package kernel

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"sort"
	"testing"
	"unsafe"

	"pgregory.net/rapid"
)

func TestCommonFindsEveryMatch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ids := rapid.OneOf(rapid.Uint32Range(0, 90), rapid.Uint32())
		a, b := rapid.SliceOfN(ids, 0, 70).Draw(t, "a"), rapid.SliceOfN(ids, 0, 64).Draw(t, "b")
		var want uint64
		for j, id := range b {
			if slices.Contains(a, id) {
				want |= 1 << j
			}
		}
		for _, set := range []Set{Portable, Best()} {
			if got := set.Common(a, b); got != want {
				t.Fatalf("%v: got %b, want %b", set, got, want)
			}
		}
	})
}

func TestCountPairsTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ids := rapid.SliceOfN(rapid.OneOf(rapid.Uint32Range(0, 20), rapid.Just(^uint32(0))), 150, 150).Draw(t, "ids")
		spans := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Span {
			start := rapid.Uint32Range(0, 150).Draw(t, "start")
			return Span{Start: start, End: rapid.Uint32Range(start, 150).Draw(t, "end"), Patch: rapid.Uint32Range(0, 9).Draw(t, "patch") / 9}
		}), 24, 24).Draw(t, "spans")
		got, want := make([]int64, 12), make([]int64, 12)
		a, b := pack(ids, rapid.Uint32Range(0, 4).Draw(t, "width a")), pack(ids, rapid.Uint32Range(0, 4).Draw(t, "width b"))
		Best().CountPairs(a, b, spans[:12], spans[12:], got)
		Portable.CountPairs(a, b, spans[:12], spans[12:], want)
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestSelectTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, op := rapid.IntRange(0, 40).Draw(t, "n"), Comparison(rapid.IntRange(0, 3).Draw(t, "op"))
		words := rapid.SliceOfN(rapid.SampledFrom([]int64{-1 << 63, -1, 0, 1, 1<<63 - 1}), 2*n, 2*n).Draw(t, "words")
		ids := rapid.SliceOfN(rapid.SampledFrom([]uint32{0, 1, 1 << 31, 1<<32 - 1}), 2*n, 2*n).Draw(t, "ids")
		run := func(set Set) []uint32 {
			clamped := make([]uint32, n)
			beyond := set.Clamp(ids[:n], []uint32{0, 1, 1 << 31, 1<<32 - 1}[op], clamped, make([]uint32, n+Slack))
			return slices.Concat(clamped, beyond, set.Select(op, words[:n], words[n:], make([]uint32, n+Slack)), []uint32{99},
				set.SelectIDs(op == Equal, ids[:n], ids[n:], make([]uint32, n+Slack)))
		}
		if got, want := run(Best()), run(Portable); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestExpandTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		spans := rapid.SliceOf(rapid.Custom(func(t *rapid.T) Span {
			start := rapid.Uint32Range(0, 1<<31).Draw(t, "start")
			return Span{Start: start, End: start + rapid.Uint32Range(0, 50).Draw(t, "length")}
		})).Draw(t, "spans")
		next, room := rapid.IntRange(0, len(spans)).Draw(t, "next"), rapid.IntRange(0, 200).Draw(t, "room")
		run := func(set Set) []uint32 {
			entries, owners := make([]uint32, room, room+Slack), make([]uint32, room, room+Slack)
			stop, n := set.Expand(spans, next, entries, owners)
			return slices.Concat([]uint32{uint32(stop)}, entries[:n], owners[:n])
		}
		if got, want := run(Best()), run(Portable); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestExpandInRangeTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, data := rapid.IntRange(1, 2).Draw(t, "width"), rapid.SliceOfN(rapid.Byte(), 232, 232).Draw(t, "data")[:200]
		var spans []Span
		var ranges []Range
		for range rapid.IntRange(0, 20).Draw(t, "lists") {
			start, low := rapid.Uint32Range(0, 100).Draw(t, "start"), rapid.Uint16().Draw(t, "low")
			spans = append(spans, Span{Start: start, End: rapid.Uint32Range(start, 100).Draw(t, "end")})
			ranges = append(ranges, Range{low, rapid.Uint16Max(1<<16-1-low).Draw(t, "span")})
		}
		room := rapid.IntRange(0, 200).Draw(t, "room")
		run := func(set Set) []uint32 {
			entries, owners := make([]uint32, room, room+Slack), make([]uint32, room, room+Slack)
			stop, n := set.ExpandInRange(data, width, spans, ranges, 0, entries, owners)
			return slices.Concat([]uint32{uint32(stop)}, entries[:n], owners[:n])
		}
		if got, want := run(Best()), run(Portable); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestNarrowFindsTheRangeOfSortedNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(1, 2).Draw(t, "width")
		data := bytes.Repeat(rapid.SliceOfN(rapid.Byte(), 101, 101).Draw(t, "data"), 13)[:1200]
		var spans, want []Span
		var ranges []Range
		long := 0
		for range rapid.IntRange(0, 20).Draw(t, "lists") {
			start, low := rapid.Uint32Range(0, 600).Draw(t, "start"), rapid.Uint16().Draw(t, "low")
			span, r := Span{Start: start, End: rapid.Uint32Range(start, 600).Draw(t, "end")}, Range{low, rapid.Uint16Max(1<<16-1-low).Draw(t, "span")}
			spans, ranges = append(spans, span), append(ranges, r)
			var numbers []int
			for entry := span.Start; entry < span.End; entry++ {
				numbers = append(numbers, int(narrowAt(data, width, entry)))
			}
			slices.Sort(numbers)
			if span.Len() > longestCounted {
				long++
			} else {
				span.Start, span.End = start+uint32(sort.SearchInts(numbers, int(low))), start+uint32(sort.SearchInts(numbers, int(low+r.Span)+1))
			}
			want = append(want, span)
		}
		for _, set := range []Set{Best(), Portable} {
			got := slices.Clone(spans)
			if left := set.Narrow(data, width, got, ranges); left != long || !slices.Equal(got, want) {
				t.Fatalf("got %v and %d long, want %v and %d", got, left, want, long)
			}
		}
	})
}

func TestGatherTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := rapid.SliceOfN(rapid.Uint32(), rapid.SampledFrom([]int{3, 100}).Draw(t, "least"), 150).Draw(t, "from")
		at := rapid.SliceOfN(rapid.Uint32Range(0, uint32(len(from)-1)), 0, 90).Draw(t, "at")
		if rapid.Bool().Draw(t, "ascending") {
			slices.Sort(at)
		}
		width := rapid.Uint32Range(0, 4).Draw(t, "width")
		packed := Packed{unsafe.Pointer(&from[0]), uint32(len(from) - 2), width, uint32(uint64(1)<<(8*width) - 1), from[0] % 2, from[2]}
		run := func(set Set) ([]uint32, []int64) {
			numbers, unpacked, wide, words := make([]uint32, len(at)), make([]uint32, len(at)), make([]int64, len(from)), make([]int64, len(at))
			set.Gather(from, at, numbers)
			spans := make([]Span, len(from))
			for i := range spans {
				spans[i].Anchor = from[len(from)-1-i]
			}
			set.AddAnchors(spans, at, numbers)
			set.Widen(from, -5, int64(from[1]), wide)
			set.GatherWords(wide, at, words)
			return slices.Concat(numbers, unpacked[:set.Unpack(packed, at, unpacked)], []uint32{set.Max(from)}), append(wide, words...)
		}
		numbers, words := run(Best())
		if wantNumbers, wantWords := run(Portable); !slices.Equal(numbers, wantNumbers) || !slices.Equal(words, wantWords) {
			t.Fatalf("got %v and %v, want %v and %v", numbers, words, wantNumbers, wantWords)
		}
	})
}

func TestInRangeTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, before := rapid.SampledFrom([]int{1, 2, 4}).Draw(t, "width"), rapid.SliceOfN(rapid.Uint32(), 0, 3).Draw(t, "bits")
		size, most := len(before)*32*width, uint32(uint64(1)<<(8*width)-1)
		data, low := rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, "data"), rapid.Uint32Range(0, most).Draw(t, "low")
		span := rapid.Uint32Range(0, most-low).Draw(t, "span")
		got, want := slices.Clone(before), slices.Clone(before)
		Best().InRange(data, width, low, span, got)
		Portable.InRange(data, width, low, span, want)
		if !slices.Equal(got, want) {
			t.Fatalf("got %b, want %b", got, want)
		}
		got, want = Best().SetBits(make([]uint32, 1, 200), before, low), Portable.SetBits(make([]uint32, 1, 200), before, low)
		if !slices.Equal(got, want) {
			t.Fatalf("the set bits are %v, want %v", got, want)
		}
	})
}

func TestCandidateTwinsAgree(t *testing.T) {
	letters := rapid.SampledFrom([]rune("abAB.\x00"))
	rapid.Check(t, func(t *rapid.T) {
		text, needle := rapid.StringOfN(letters, 0, 150, -1).Draw(t, "text"), rapid.StringOfN(letters, 1, 40, -1).Draw(t, "needle")
		want, last := -1, len(needle)-1
		for at := len(text) - len(needle); at >= 0; at-- {
			if text[at]|caseBit == needle[0]|caseBit && text[at+last]|caseBit == needle[last]|caseBit {
				want = at
			}
		}
		for _, set := range []Set{Portable, Best()} {
			if got := set.Candidate(text, needle); got != want {
				t.Fatalf("%v: got %d, want %d", set, got, want)
			}
		}
	})
}

func TestFloatTwinsAgree(t *testing.T) {
	floats := rapid.OneOf(rapid.Float64Range(-9, 9), rapid.SampledFrom([]float64{0, math.Copysign(0, -1), math.Inf(1), -1e308, 5e-324}))
	word := rapid.Map(floats, func(f float64) int64 { return int64(math.Float64bits(f)) })
	integer := rapid.OneOf(rapid.Int64Range(-1000, 1000), rapid.Int64Range(-1<<52, 1<<52), rapid.Just(int64(null)), rapid.Int64())
	rapid.Check(t, func(t *rapid.T) {
		left, right := rapid.SliceOfN(word, 11, 11).Draw(t, "left"), rapid.SliceOfN(word, 11, 11).Draw(t, "right")
		got, want, op := make([]int64, 11), make([]int64, 11), Operation(rapid.IntRange(0, 3).Draw(t, "op"))
		if ok := Portable.Floats(op, left, right, want); Best().Floats(op, left, right, got) != ok || (ok && !slices.Equal(got, want)) {
			t.Fatalf("got %x, want %x", got, want)
		}
		integers := rapid.SliceOfN(integer, 11, 11).Draw(t, "integers")
		Portable.Quotients(integers, 100, want)
		Best().Quotients(integers, 100, integers)
		if !slices.Equal(integers, want) {
			t.Fatalf("got the quotients %x, want %x", integers, want)
		}
	})
}

func TestDigitTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := Digits{Least: rapid.Int64Min(null+1).Draw(t, "least"), Base: rapid.Uint32Range(2, 300).Draw(t, "base")}
		offsets := rapid.SliceOfN(rapid.Int64Range(-1, int64(d.Base)-2), 1, 30).Draw(t, "offsets")
		words, want := make([]int64, len(offsets)), make([]uint32, len(offsets))
		for i, offset := range offsets {
			words[i], want[i] = d.Least+offset, uint32(i)
			if offset < 0 {
				words[i] = null
			}
		}
		if rapid.Bool().Draw(t, "has a stray") {
			stray := rapid.SampledFrom([]int64{-1, int64(d.Base) - 1, 1 << 32, 1<<32 + 1, -1 << 32}).Draw(t, "stray")
			words[rapid.IntRange(0, len(words)-1).Draw(t, "at")] = d.Least + stray
		}
		got := slices.Clone(want)
		outside := Portable.AppendDigits(d, words, want)
		if Best().AppendDigits(d, words, got) != outside || !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v and outside = %t", got, want, outside)
		}
	})
}

// pack keeps the low bytes of some numbers.
func pack(numbers []uint32, width uint32) Packed {
	data := make([]byte, len(numbers)*int(width)+64)
	for i, n := range numbers {
		binary.LittleEndian.PutUint32(data[i*int(width):], n)
	}
	return Packed{Data: unsafe.Pointer(&data[0]), N: uint32(len(numbers)), Width: width, Mask: uint32(1<<(8*width) - 1)}
}

func TestUnpackRunGivesTheNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOfN(rapid.Uint32(), 1, 70).Draw(t, "numbers")
		p := pack(numbers, rapid.Uint32Range(0, 4).Draw(t, "width"))
		p.First, p.Base = 100, 7
		from := rapid.IntRange(0, len(numbers)-1).Draw(t, "from")
		for _, set := range []Set{Portable, Best()} {
			got := make([]uint32, len(numbers)-from, len(numbers)+Slack)
			set.UnpackRun(&p, p.First+uint32(from), got)
			for i, n := range numbers[from:] {
				if got[i] != n&p.Mask+7 {
					t.Fatalf("%v: number %d is %d", set, i, got[i])
				}
			}
		}
	})
}
