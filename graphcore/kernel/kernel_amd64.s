//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The numbers 0 to 15.
DATA lanes<>+0(SB)/8, $0x0000000100000000
DATA lanes<>+8(SB)/8, $0x0000000300000002
DATA lanes<>+16(SB)/8, $0x0000000500000004
DATA lanes<>+24(SB)/8, $0x0000000700000006
DATA lanes<>+32(SB)/8, $0x0000000900000008
DATA lanes<>+40(SB)/8, $0x0000000b0000000a
DATA lanes<>+48(SB)/8, $0x0000000d0000000c
DATA lanes<>+56(SB)/8, $0x0000000f0000000e
GLOBL lanes<>(SB), RODATA|NOPTR, $64

// func commonAVX2(a, b []uint32) uint64
// Holds 16 IDs of b at a time against every ID of a. Masked loads stay inside b.
TEXT ·commonAVX2(SB), NOSPLIT, $0-56
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), R8
	MOVQ b_base+24(FP), DI
	MOVQ b_len+32(FP), R9
	XORQ AX, AX
	XORQ CX, CX // IDs of b done
	MOVQ R9, R10 // IDs of b left
	TESTQ R8, R8
	JZ   done

block:
	VMOVD        R10, X0
	VPBROADCASTD X0, Y0
	VPCMPGTD     lanes<>+0(SB), Y0, Y1
	VPCMPGTD     lanes<>+32(SB), Y0, Y2
	VPMASKMOVD   (DI)(CX*4), Y1, Y1
	VPMASKMOVD   32(DI)(CX*4), Y2, Y2
	VPXOR        Y3, Y3, Y3
	VPXOR        Y4, Y4, Y4
	XORQ         DX, DX

compare:
	VPBROADCASTD (SI)(DX*4), Y0
	VPCMPEQD     Y0, Y1, Y5
	VPCMPEQD     Y0, Y2, Y6
	VPOR         Y5, Y3, Y3
	VPOR         Y6, Y4, Y4
	INCQ         DX
	CMPQ         DX, R8
	JB           compare

	VMOVMSKPS Y3, DX
	VMOVMSKPS Y4, BX
	SHLQ      $8, BX
	ORQ       BX, DX
	SHLXQ     CX, DX, DX
	ORQ       DX, AX
	ADDQ      $16, CX
	SUBQ      $16, R10
	JG        block

	BZHIQ R9, AX, AX
	VZEROUPPER

done:
	MOVQ AX, ret+48(FP)
	RET

// func countPairsAVX2(idsA, idsB *Packed, spreadB *spread, a, b []Span, counts []int64)
TEXT ·countPairsAVX2(SB), NOSPLIT, $16-96
	MOVQ         idsA+0(FP), AX
	MOVQ         Packed_Data(AX), BX
	MOVQ         BX, dataA-8(SP)
	MOVL         Packed_Width(AX), R12
	VPBROADCASTD Packed_Mask(AX), Y11
	MOVQ         idsB+8(FP), AX
	MOVQ         Packed_Data(AX), BX
	MOVQ         BX, dataB-16(SP)
	MOVL         Packed_Width(AX), R13
	MOVQ         spreadB+16(FP), AX
	VMOVDQU      spread_halves(AX), Y12
	VMOVDQU      spread_lanes(AX), Y13
	MOVQ         a_base+24(FP), R8
	MOVQ         b_base+48(FP), R9
	MOVQ         counts_base+72(FP), R10
	MOVQ         a_len+32(FP), R11
	VPCMPEQD     Y7, Y7, Y7               // none
	JMP          more

pair:
	// Fetch the lists that come eight pairs later.
	MOVQ       dataA-8(SP), SI
	MOVQ       dataB-16(SP), DI
	CMPQ       R11, $8
	JLE        lengths
	MOVL       128(R8), AX
	IMULQ      R12, AX
	PREFETCHT0 (SI)(AX*1)
	MOVL       128(R9), AX
	IMULQ      R13, AX
	PREFETCHT0 (DI)(AX*1)
	PREFETCHT0 55(DI)(AX*1)

lengths:
	MOVQ  $-1, (R10)
	MOVL  12(R8), AX
	ORL   12(R9), AX
	JNZ   next
	MOVL  (R8), AX
	MOVL  4(R8), BX
	SUBQ  AX, BX // length of a
	IMULQ R12, AX
	ADDQ  AX, SI
	MOVL  (R9), AX
	MOVL  4(R9), CX
	SUBQ  AX, CX // IDs of b left
	IMULQ R13, AX
	ADDQ  AX, DI
	LEAQ  15(CX), AX
	SHRQ  $4, AX
	IMULQ BX, AX
	CMPQ  AX, $const_pairBudget
	JA    next
	MOVQ  $0, (R10)
	TESTQ AX, AX
	JZ    next
	VPXOR Y8, Y8, Y8

block:
	VMOVD        CX, X0
	VPBROADCASTD X0, Y0
	VPCMPGTD     lanes<>+0(SB), Y0, Y9
	VPCMPGTD     lanes<>+32(SB), Y0, Y10
	VPERMD       (DI), Y12, Y1
	VPERMD       (DI)(R13*8), Y12, Y2
	VPSHUFB      Y13, Y1, Y1
	VPSHUFB      Y13, Y2, Y2
	VPXOR        Y3, Y3, Y3
	VPXOR        Y4, Y4, Y4
	MOVQ         SI, AX
	MOVQ         BX, DX

compare:
	VPBROADCASTD (AX), Y0
	VPAND        Y11, Y0, Y0
	VPCMPEQD     Y0, Y1, Y5
	VPCMPEQD     Y0, Y2, Y6
	VPSUBD       Y5, Y3, Y3
	VPSUBD       Y6, Y4, Y4
	ADDQ         R12, AX
	DECQ         DX
	JNZ          compare

	// Only the lanes that hold an ID of b count.
	VPCMPEQD Y7, Y1, Y1
	VPCMPEQD Y7, Y2, Y2
	VPANDN   Y9, Y1, Y1
	VPANDN   Y10, Y2, Y2
	VPAND    Y1, Y3, Y3
	VPAND    Y2, Y4, Y4
	VPADDD   Y3, Y8, Y8
	VPADDD   Y4, Y8, Y8
	LEAQ     (DI)(R13*8), DI
	LEAQ     (DI)(R13*8), DI
	SUBQ     $16, CX
	JG       block

	VEXTRACTI128 $1, Y8, X0
	VPADDD       X0, X8, X0
	VPSHUFD      $0x4e, X0, X1
	VPADDD       X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPADDD       X1, X0, X0
	VMOVD        X0, (R10)

next:
	ADDQ $16, R8
	ADDQ $16, R9
	ADDQ $8, R10
	DECQ R11

more:
	TESTQ R11, R11
	JNZ   pair
	VZEROUPPER
	RET

// func unpackRunAVX2(p *Packed, s *spread, from uint32, out []uint32)
TEXT ·unpackRunAVX2(SB), NOSPLIT, $0-48
	MOVQ         p+0(FP), AX
	MOVL         Packed_Width(AX), DX
	MOVL         from+16(FP), SI
	SUBL         Packed_First(AX), SI
	IMULQ        DX, SI
	ADDQ         Packed_Data(AX), SI
	VPBROADCASTD Packed_Base(AX), Y3
	MOVQ         s+8(FP), AX
	VMOVDQU      spread_halves(AX), Y1
	VMOVDQU      spread_lanes(AX), Y2
	MOVQ         out_base+24(FP), DI
	MOVQ         out_len+32(FP), CX

sixteen:
	VPERMD  (SI), Y1, Y0
	VPERMD  (SI)(DX*8), Y1, Y4
	VPSHUFB Y2, Y0, Y0
	VPSHUFB Y2, Y4, Y4
	VPADDD  Y3, Y0, Y0
	VPADDD  Y3, Y4, Y4
	VMOVDQU Y0, (DI)
	VMOVDQU Y4, 32(DI)
	LEAQ    (SI)(DX*8), SI
	LEAQ    (SI)(DX*8), SI
	ADDQ    $64, DI
	SUBQ    $16, CX
	JG      sixteen
	VZEROUPPER
	RET

// APPEND appends to (R8)(AX*4) the places from Y6 on that the byte in DX has bits for, and moves Y6 on by Y7.
#define APPEND \
	VPMOVZXBD (R10)(DX*8), Y0; \
	VPADDD    Y6, Y0, Y0;      \
	VMOVDQU   Y0, (R8)(AX*4);  \
	POPCNTL   DX, DX;          \
	ADDQ      DX, AX;          \
	VPADDD    Y7, Y6, Y6

#define BEGIN_APPENDING \
	LEAQ         ·places(SB), R10;   \
	VPXOR        Y6, Y6, Y6;         \
	VPBROADCASTD lanes<>+32(SB), Y7; \
	XORQ         AX, AX

// func setBitsAVX2(out, words []uint32, first uint32) int
TEXT ·setBitsAVX2(SB), NOSPLIT, $0-64
	MOVQ         out_base+0(FP), R8
	MOVQ         words_base+24(FP), SI
	MOVQ         words_len+32(FP), CX
	BEGIN_APPENDING
	MOVL         first+48(FP), DX
	VMOVD        DX, X6
	VPBROADCASTD X6, Y6
	SHLQ         $2, CX

eight:
	MOVBLZX (SI), DX
	APPEND
	INCQ    SI
	DECQ    CX
	JNZ     eight
	VZEROUPPER
	MOVQ    AX, ret+56(FP)
	RET

// These set Y2 where the comparison holds for the words in Y0 and Y1. Y5 is NULL, and Y4 all ones.
#define EQUAL VPCMPEQQ Y0, Y1, Y2
#define LESS VPCMPGTQ Y0, Y1, Y2
#define LESS_OR_EQUAL VPCMPGTQ Y1, Y0, Y2; VPXOR Y4, Y2, Y2
#define UNEQUAL VPCMPEQQ Y0, Y1, Y2; VPCMPEQQ Y5, Y1, Y1; VPOR Y1, Y2, Y2; VPXOR Y4, Y2, Y2

#define FOUR(HOLDS, offset, out) \
	VMOVDQU   offset(SI), Y0; \
	VMOVDQU   offset(DI), Y1; \
	HOLDS;                    \
	VPCMPEQQ  Y5, Y0, Y0;     \
	VPANDN    Y2, Y0, Y0;     \
	VMOVMSKPD Y0, out

#define EIGHT(HOLDS) \
	FOUR(HOLDS, 0, DX);  \
	FOUR(HOLDS, 32, BX); \
	SHLL $4, BX;         \
	ORL  BX, DX;         \
	APPEND;              \
	ADDQ $64, SI;        \
	ADDQ $64, DI;        \
	SUBQ $8, CX

// func selectAVX2(op Comparison, left, right []int64, selected []uint32) int
TEXT ·selectAVX2(SB), NOSPLIT, $0-88
	MOVQ     left_base+8(FP), SI
	MOVQ     left_len+16(FP), CX
	MOVQ     right_base+32(FP), DI
	MOVQ     selected_base+56(FP), R8
	BEGIN_APPENDING
	VPCMPEQD Y4, Y4, Y4
	VPSLLQ   $63, Y4, Y5
	TESTQ    CX, CX
	JZ       done
	MOVQ     op+0(FP), DX
	CMPQ     DX, $const_Unequal
	JE       unequal
	CMPQ     DX, $const_Less
	JE       less
	JA       lessOrEqual

equal:
	EIGHT(EQUAL)
	JNZ equal
	JMP done

unequal:
	EIGHT(UNEQUAL)
	JNZ unequal
	JMP done

less:
	EIGHT(LESS)
	JNZ less
	JMP done

lessOrEqual:
	EIGHT(LESS_OR_EQUAL)
	JNZ lessOrEqual

done:
	VZEROUPPER
	MOVQ AX, ret+80(FP)
	RET

// APPEND_LANES appends the places of the lanes that are set in Y0, and moves SI, DI and CX on by eight numbers.
#define APPEND_LANES \
	VMOVMSKPS Y0, DX;  \
	APPEND;            \
	ADDQ      $32, SI; \
	ADDQ      $32, DI; \
	SUBQ      $8, CX

// func selectIDsAVX2(flip uint32, a, b, selected []uint32) int
TEXT ·selectIDsAVX2(SB), NOSPLIT, $0-88
	MOVQ         a_base+8(FP), SI
	MOVQ         a_len+16(FP), CX
	MOVQ         b_base+32(FP), DI
	MOVQ         selected_base+56(FP), R8
	BEGIN_APPENDING
	VPCMPEQD     Y4, Y4, Y4
	MOVL         flip+0(FP), DX
	VMOVD        DX, X5
	VPBROADCASTD X5, Y5
	TESTQ        CX, CX
	JZ           done

eight:
	VMOVDQU   (SI), Y0
	VPMAXUD   (DI), Y0, Y1
	VPCMPEQD  Y4, Y1, Y1
	VPCMPEQD  (DI), Y0, Y0
	VPXOR     Y5, Y0, Y0
	VPANDN    Y0, Y1, Y0
	APPEND_LANES
	JNZ       eight

done:
	VZEROUPPER
	MOVQ AX, ret+80(FP)
	RET

// func clampAVX2(limit uint32, numbers, clamped, selected []uint32) int
TEXT ·clampAVX2(SB), NOSPLIT, $0-88
	MOVQ         numbers_base+8(FP), SI
	MOVQ         numbers_len+16(FP), CX
	MOVQ         clamped_base+32(FP), DI
	MOVQ         selected_base+56(FP), R8
	BEGIN_APPENDING
	MOVL         limit+0(FP), DX
	VMOVD        DX, X5
	VPBROADCASTD X5, Y5
	VPCMPEQD     Y4, Y4, Y4
	VPADDD       Y5, Y4, Y4
	TESTQ        CX, CX
	JZ           done

eight:
	VMOVDQU   (SI), Y0
	VPMINUD   Y4, Y0, Y1
	VMOVDQU   Y1, (DI)
	VPMAXUD   Y5, Y0, Y1
	VPCMPEQD  Y1, Y0, Y0
	APPEND_LANES
	JNZ       eight

done:
	VZEROUPPER
	MOVQ AX, ret+80(FP)
	RET

// func expandAVX2(spans []Span, next int, entries, owners []uint32) (stop, n int)
// Writes 16 entries whatever a span's length, so that short lists cost no mispredicted branch.
TEXT ·expandAVX2(SB), NOSPLIT, $0-96
	MOVQ         spans_base+0(FP), SI
	MOVQ         spans_len+8(FP), R8
	MOVQ         next+24(FP), CX
	MOVQ         entries_base+32(FP), DI
	MOVQ         entries_len+40(FP), R9
	MOVQ         owners_base+56(FP), R10
	XORQ         AX, AX
	VMOVDQU      lanes<>+0(SB), Y6
	VPBROADCASTD lanes<>+32(SB), Y7
	MOVQ         CX, DX
	SHLQ         $4, DX
	ADDQ         DX, SI

span:
	CMPQ         CX, R8
	JAE          done
	MOVL         4(SI), DX
	SUBL         (SI), DX
	ADDQ         AX, DX
	CMPQ         DX, R9
	JA           done
	VPBROADCASTD (SI), Y0
	VPADDD       Y6, Y0, Y0
	VMOVD        CX, X1
	VPBROADCASTD X1, Y1

write:
	VMOVDQU Y0, (DI)(AX*4)
	VPADDD  Y7, Y0, Y0
	VMOVDQU Y0, 32(DI)(AX*4)
	VPADDD  Y7, Y0, Y0
	VMOVDQU Y1, (R10)(AX*4)
	VMOVDQU Y1, 32(R10)(AX*4)
	ADDQ    $16, AX
	CMPQ    AX, DX
	JB      write

	MOVQ DX, AX
	INCQ CX
	ADDQ $16, SI
	JMP  span

done:
	VZEROUPPER
	MOVQ CX, stop+80(FP)
	MOVQ AX, n+88(FP)
	RET

// func prefetch(data unsafe.Pointer, width uintptr, indexes []uint32, step int)
// Fetches every step-th item. A prefetch never faults, so the indexes need no check.
TEXT ·prefetch(SB), NOSPLIT, $0-48
	MOVQ step+40(FP), BX
	MOVQ data+0(FP), SI
	MOVQ width+8(FP), DX
	MOVQ indexes_base+16(FP), DI
	MOVQ indexes_len+24(FP), CX

fetch:
	MOVL       (DI), AX
	IMULQ      DX, AX
	PREFETCHT0 (SI)(AX*1)
	LEAQ       (DI)(BX*4), DI
	SUBQ       BX, CX
	JG         fetch
	RET

// func prefetchPages(pages []Packed, indexes []uint32, stride uint32, step int)
TEXT ·prefetchPages(SB), NOSPLIT, $0-64
	MOVQ pages_base+0(FP), SI
	MOVQ pages_len+8(FP), R8
	MOVQ indexes_base+24(FP), DI
	MOVQ indexes_len+32(FP), CX
	MOVL stride+48(FP), R9
	MOVQ step+56(FP), BX

fetch:
	MOVL       (DI), AX
	IMULL      R9, AX
	MOVL       AX, DX
	SHRL       $const_PageShift, DX
	CMPQ       DX, R8
	JAE        next
	IMULQ      $Packed__size, DX
	ANDL       $((1<<const_PageShift)-1), AX
	IMULL      Packed_Width(SI)(DX*1), AX
	ADDQ       Packed_Data(SI)(DX*1), AX
	PREFETCHT0 (AX)

next:
	LEAQ (DI)(BX*4), DI
	SUBQ BX, CX
	JG   fetch
	RET

// KEEP appends the entries from Y6 on that the byte in DX has bits for, with their owner Y8.
#define KEEP \
	VMOVDQU Y8, (R11)(AX*4); \
	APPEND

// func expandInRangeAVX2(data []byte, width int, spans []Span, ranges []Range, next int, entries, owners []uint32) (stop, n int)
TEXT ·expandInRangeAVX2(SB), NOSPLIT, $0-152
	MOVQ data_base+0(FP), SI
	MOVQ width+24(FP), R12
	MOVQ next+80(FP), CX
	MOVQ entries_base+88(FP), R8
	MOVQ owners_base+112(FP), R11
	BEGIN_APPENDING

span:
	CMPQ CX, spans_len+40(FP)
	JAE  done
	MOVQ CX, DI
	SHLQ $4, DI
	ADDQ spans_base+32(FP), DI

	// Fetch the numbers of the list that comes twelve later.
	LEAQ       12(CX), DX
	CMPQ       DX, spans_len+40(FP)
	JAE        fits
	MOVL       192(DI), DX
	IMULQ      R12, DX
	PREFETCHT0 (SI)(DX*1)
	PREFETCHT0 48(SI)(DX*1)

fits:
	MOVL         (DI), R13
	MOVL         4(DI), R9
	SUBQ         R13, R9 // entries left
	LEAQ         (AX)(R9*1), DX
	CMPQ         DX, entries_len+96(FP)
	JA           done
	VPBROADCASTD (DI), Y6
	VMOVD        CX, X8
	VPBROADCASTD X8, Y8
	MOVQ         ranges_base+56(FP), DX
	VPBROADCASTW (DX)(CX*4), Y3
	VPBROADCASTW 2(DX)(CX*4), Y4
	INCQ         CX
	TESTQ        R9, R9
	JZ           span

sixteen:
	CMPQ      R12, $1
	JE        bytes
	VMOVDQU   (SI)(R13*2), Y1
	JMP       test

bytes:
	VPMOVZXBW (SI)(R13*1), Y1

test:
	VPSUBW       Y3, Y1, Y1
	VPMINUW      Y4, Y1, Y2
	VPCMPEQW     Y1, Y2, Y1
	VEXTRACTI128 $1, Y1, X2
	VPACKSSWB    X2, X1, X1
	VPMOVMSKB    X1, BX
	MOVL         $16, DX
	CMPQ         R9, DX
	CMOVQLT      R9, DX
	BZHIL        DX, BX, BX
	MOVBLZX      BX, DX
	KEEP
	SHRL         $8, BX
	MOVL         BX, DX
	KEEP
	ADDQ         $16, R13
	SUBQ         $16, R9
	JG           sixteen
	JMP          span

done:
	VZEROUPPER
	MOVQ CX, stop+136(FP)
	MOVQ AX, n+144(FP)
	RET

// func narrowAVX2(data []byte, width int, spans []Span, ranges []Range) (left int)
TEXT ·narrowAVX2(SB), NOSPLIT, $0-88
	MOVQ data_base+0(FP), SI
	MOVQ width+24(FP), R12
	MOVQ spans_base+32(FP), DI
	MOVQ spans_len+40(FP), CX
	MOVQ ranges_base+56(FP), R8
	MOVQ $0, left+80(FP)

span:
	DECQ CX
	JL   done

	// Fetch the numbers of the list that comes twelve later.
	CMPQ       CX, $12
	JB         begin
	MOVL       192(DI), DX
	IMULQ      R12, DX
	PREFETCHT0 (SI)(DX*1)

begin:
	MOVL         (DI), R13
	MOVL         4(DI), R9
	VPBROADCASTW (R8), Y3
	VPBROADCASTW 2(R8), Y4
	ADDQ         $16, DI
	ADDQ         $4, R8
	SUBQ         R13, R9 // entries left
	CMPQ         R9, $const_longestCounted
	JA           long
	XORL         R10, R10 // twice the numbers below the range
	XORL         R11, R11 // and inside it

sixteen:
	CMPQ      R12, $1
	JE        bytes
	VMOVDQU   (SI)(R13*2), Y1
	JMP       test

bytes:
	VPMOVZXBW (SI)(R13*1), Y1

test:
	VPMAXUW   Y3, Y1, Y2
	VPCMPEQW  Y1, Y2, Y2
	VPMOVMSKB Y2, AX
	NOTL      AX
	VPSUBW    Y3, Y1, Y1
	VPMINUW   Y4, Y1, Y2
	VPCMPEQW  Y1, Y2, Y2
	VPMOVMSKB Y2, BX
	MOVL      $16, DX
	CMPQ      R9, DX
	CMOVQLT   R9, DX
	ADDL      DX, DX
	BZHIL     DX, AX, AX
	BZHIL     DX, BX, BX
	POPCNTL   AX, AX
	POPCNTL   BX, BX
	ADDL      AX, R10
	ADDL      BX, R11
	ADDQ      $16, R13
	SUBQ      $16, R9
	JG        sixteen

	SHRL $1, R10
	SHRL $1, R11
	ADDL -16(DI), R10
	ADDL R10, R11
	MOVL R10, -16(DI)
	MOVL R11, -12(DI)
	JMP  span

long:
	INCQ left+80(FP)
	JMP  span

done:
	VZEROUPPER
	RET

// INSIDE sets the lanes of out where the numbers at offset(SI), less Y0, are at most Y1.
#define INSIDE(SUB, MIN, EQ, offset, out) \
	VMOVDQU offset(SI), Y2; \
	SUB     Y0, Y2, Y2;     \
	MIN     Y1, Y2, out;    \
	EQ      Y2, out, out

// func inRangeAVX2(data []byte, width int, low, span uint32, bits []uint32)
TEXT ·inRangeAVX2(SB), NOSPLIT, $0-64
	MOVQ  data_base+0(FP), SI
	MOVQ  width+24(FP), DX
	MOVL  low+32(FP), AX
	VMOVD AX, X0
	MOVL  span+36(FP), AX
	VMOVD AX, X1
	MOVQ  bits_base+40(FP), DI
	MOVQ  bits_len+48(FP), CX
	CMPQ  DX, $2
	JE    two
	JA    four

	VPBROADCASTB X0, Y0
	VPBROADCASTB X1, Y1

bytes:
	INSIDE(VPSUBB, VPMINUB, VPCMPEQB, 0, Y3)
	VPMOVMSKB Y3, AX
	ANDL      AX, (DI)
	ADDQ      $32, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       bytes
	JMP       done

two:
	VPBROADCASTW X0, Y0
	VPBROADCASTW X1, Y1

shorts:
	INSIDE(VPSUBW, VPMINUW, VPCMPEQW, 0, Y3)
	INSIDE(VPSUBW, VPMINUW, VPCMPEQW, 32, Y4)
	VPACKSSWB Y4, Y3, Y3
	VPERMQ    $0xd8, Y3, Y3
	VPMOVMSKB Y3, AX
	ANDL      AX, (DI)
	ADDQ      $64, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       shorts
	JMP       done

four:
	VPBROADCASTD X0, Y0
	VPBROADCASTD X1, Y1
	SHLQ         $2, CX

longs:
	INSIDE(VPSUBD, VPMINUD, VPCMPEQD, 0, Y3)
	VMOVMSKPS Y3, AX
	ANDB      AX, (DI)
	ADDQ      $32, SI
	INCQ      DI
	DECQ      CX
	JNZ       longs

done:
	VZEROUPPER
	RET
