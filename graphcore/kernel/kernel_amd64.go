//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI2

//go:noescape
func commonAVX2(a, b []uint32) uint64

//go:noescape
func expandAVX2(spans []Span, next int, entries, owners []uint32) (stop, n int)

//go:noescape
func inRangeAVX2(data []byte, width int, low, span uint32, bits []uint32)
