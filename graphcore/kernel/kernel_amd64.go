//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

//go:noescape
func commonAVX2(a, b []uint32) uint64

//go:noescape
func countPairsAVX2(idsA, idsB *Packed, spreadB *spread, a, b []Span, counts []int64)

//go:noescape
func unpackRunAVX2(p *Packed, s *spread, from uint32, out []uint32)

//go:noescape
func selectAVX2(op Comparison, left, right []int64, selected []uint32) int

//go:noescape
func clampAVX2(limit uint32, numbers, clamped, selected []uint32) int

//go:noescape
func selectIDsAVX2(flip uint32, a, b, selected []uint32) int

//go:noescape
func gatherAVX2(from, at, out []uint32) int

//go:noescape
func gatherWordsAVX2(from []int64, at []uint32, out []int64) int

//go:noescape
func unpackAVX2(p *Packed, at, out []uint32) int

//go:noescape
func addAnchorsAVX2(spans []Span, owners, out []uint32) int

//go:noescape
func setBitsAVX2(out, words []uint32, first uint32) int

//go:noescape
func widenAVX2(numbers []uint32, base, null int64, out []int64)

//go:noescape
func maxAVX2(numbers []uint32) uint32

//go:noescape
func prefetchPages(pages []Packed, indexes []uint32, stride uint32, step int)

//go:noescape
func prefetch(data unsafe.Pointer, width uintptr, indexes []uint32, step int)

//go:noescape
func expandInRangeAVX2(
	data []byte, width int, spans []Span, ranges []Range, next int, entries, owners []uint32,
) (stop, n int)

//go:noescape
func narrowAVX2(data []byte, width int, spans []Span, ranges []Range) (left int)

//go:noescape
func expandAVX2(spans []Span, next int, entries, owners []uint32) (stop, n int)

//go:noescape
func inRangeAVX2(data []byte, width int, low, span uint32, bits []uint32)

//go:noescape
func prefetchAll(addresses []unsafe.Pointer)

//go:noescape
func candidateAVX2(text *byte, places, distance int, first, last byte) int

//go:noescape
func quotientsAVX2(words []int64, divisor float64, out []int64) int

//go:noescape
func floatsAVX2(op Operation, left, right, out []int64) int

// appendDigitsAVX2 returns the greatest distance of a word from least or, if one has more than 32 bits, any such number.
//
//go:noescape
func appendDigitsAVX2(least int64, base uint32, words []int64, numbers []uint32) uint64
