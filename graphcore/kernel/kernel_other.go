//go:build !amd64 || purego

package kernel

import "unsafe"

const hasAVX2 = false

// No Set calls these here.

func commonAVX2(_, _ []uint32) uint64 { panic("no AVX2") }

func countPairsAVX2(_, _ *Packed, _ *spread, _, _ []Span, _ []int64) { panic("no AVX2") }

func unpackRunAVX2(_ *Packed, _ *spread, _ uint32, _ []uint32) { panic("no AVX2") }

func selectAVX2(_ Comparison, _, _ []int64, _ []uint32) int { panic("no AVX2") }

func clampAVX2(_ uint32, _, _, _ []uint32) int { panic("no AVX2") }

func selectIDsAVX2(_ uint32, _, _, _ []uint32) int { panic("no AVX2") }

func gatherAVX2(_, _, _ []uint32) int { panic("no AVX2") }

func gatherWordsAVX2(_ []int64, _ []uint32, _ []int64) int { panic("no AVX2") }

func unpackAVX2(_ *Packed, _, _ []uint32) int { panic("no AVX2") }

func addAnchorsAVX2(_ []Span, _, _ []uint32) int { panic("no AVX2") }

func setBitsAVX2(_, _ []uint32, _ uint32) int { panic("no AVX2") }

func widenAVX2(_ []uint32, _, _ int64, _ []int64) { panic("no AVX2") }

func maxAVX2(_ []uint32) uint32 { panic("no AVX2") }

func prefetchPages(_ []Packed, _ []uint32, _ uint32, _ int) { panic("no AVX2") }

func prefetch(_ unsafe.Pointer, _ uintptr, _ []uint32, _ int) { panic("no AVX2") }

func expandInRangeAVX2(_ []byte, _ int, _ []Span, _ []Range, _ int, _, _ []uint32) (stop, n int) {
	panic("no AVX2")
}

func narrowAVX2(_ []byte, _ int, _ []Span, _ []Range) (left int) { panic("no AVX2") }

func expandAVX2(_ []Span, _ int, _, _ []uint32) (stop, n int) { panic("no AVX2") }

func inRangeAVX2(_ []byte, _ int, _, _ uint32, _ []uint32) { panic("no AVX2") }

func prefetchAll(_ []unsafe.Pointer) { panic("no AVX2") }

func candidateAVX2(_ *byte, _, _ int, _, _ byte) int { panic("no AVX2") }

func quotientsAVX2(_ []int64, _ float64, _ []int64) int { panic("no AVX2") }

func floatsAVX2(_ Operation, _, _, _ []int64) int { panic("no AVX2") }

func appendDigitsAVX2(_ int64, _ uint32, _ []int64, _ []uint32) uint64 { panic("no AVX2") }
