//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SPREAD(register, x, y) \
	VMOVD        register, x; \
	VPBROADCASTD x, y

// NEXT loads eight indexes, less Y8, into Y0, or jumps to done if there are fewer or one is above Y7.
#define NEXT \
	LEAQ      8(AX), DX;      \
	CMPQ      DX, CX;         \
	JA        done;           \
	VMOVDQU   (DI)(AX*4), Y0; \
	VPSUBD    Y8, Y0, Y0;     \
	VPMAXUD   Y7, Y0, Y1;     \
	VPXOR     Y7, Y1, Y1;     \
	VPTEST    Y1, Y1;         \
	JNZ       done

// NEAR leaves the indexes less the first in Y1, and the first in BX. It jumps to far unless
// none has a bit of Y6 and the window of R9 items from the first on lies inside the array of R10.
#define NEAR \
	VPBROADCASTD X0, Y1;         \
	VPSUBD       Y1, Y0, Y1;     \
	VPTEST       Y6, Y1;         \
	JNZ          far;            \
	MOVL         (DI)(AX*4), BX; \
	LEAQ         (BX)(R9*1), R11; \
	CMPQ         R11, R10;       \
	JA           far

// func gatherAVX2(from, at, out []uint32) int
// Indexes that lie close together, as parents and selections do, need only two loads and a shuffle.
TEXT ·gatherAVX2(SB), NOSPLIT, $0-80
	MOVQ from_base+0(FP), SI
	MOVQ from_len+8(FP), R10
	MOVQ at_base+24(FP), DI
	MOVQ at_len+32(FP), CX
	MOVQ out_base+48(FP), R8
	LEAQ -1(R10), AX
	SPREAD(AX, X7, Y7)
	MOVL $-16, AX
	SPREAD(AX, X6, Y6)
	MOVQ $16, R9
	VPXOR Y8, Y8, Y8
	XORQ AX, AX

eight:
	NEXT
	NEAR
	VPERMD    (SI)(BX*4), Y1, Y2
	VPERMD    32(SI)(BX*4), Y1, Y3
	VPSLLD    $28, Y1, Y1
	VBLENDVPS Y1, Y3, Y2, Y2
	VMOVDQU   Y2, (R8)(AX*4)
	MOVQ      DX, AX
	JMP       eight

far:
	VPCMPEQD   Y1, Y1, Y1
	VPXOR      Y2, Y2, Y2
	VPGATHERDD Y1, (SI)(Y0*4), Y2
	VMOVDQU    Y2, (R8)(AX*4)
	MOVQ       DX, AX
	JMP        eight

done:
	VZEROUPPER
	MOVQ AX, ret+72(FP)
	RET

// HALVES turns the four word indexes in x into indexes of their halves in y. Y5 has a 1 in the high half of each word.
#define HALVES(x, y) \
	VPMOVZXDQ x, y;       \
	VPADDD    y, y, y;    \
	VPSLLQ    $32, y, Y4; \
	VPOR      Y4, y, y;   \
	VPOR      Y5, y, y

// func gatherWordsAVX2(from []int64, at []uint32, out []int64) int
TEXT ·gatherWordsAVX2(SB), NOSPLIT, $0-80
	MOVQ         from_base+0(FP), SI
	MOVQ         from_len+8(FP), R10
	MOVQ         at_base+24(FP), DI
	MOVQ         at_len+32(FP), CX
	MOVQ         out_base+48(FP), R8
	LEAQ         -1(R10), AX
	SPREAD(AX, X7, Y7)
	MOVL         $-4, AX
	SPREAD(AX, X6, Y6)
	MOVQ         $(1<<32), AX
	VMOVQ        AX, X5
	VPBROADCASTQ X5, Y5
	MOVQ         $4, R9
	VPXOR        Y8, Y8, Y8
	XORQ         AX, AX

eight:
	NEXT
	NEAR
	VEXTRACTI128 $1, Y1, X3
	HALVES(X1, Y2)
	HALVES(X3, Y3)
	VPERMD       (SI)(BX*8), Y2, Y2
	VPERMD       (SI)(BX*8), Y3, Y3
	JMP          store

far:
	VEXTRACTI128 $1, Y0, X4
	VPCMPEQD     Y1, Y1, Y1
	VPXOR        Y2, Y2, Y2
	VPGATHERDQ   Y1, (SI)(X0*8), Y2
	VPCMPEQD     Y1, Y1, Y1
	VPXOR        Y3, Y3, Y3
	VPGATHERDQ   Y1, (SI)(X4*8), Y3

store:
	VMOVDQU Y2, (R8)(AX*8)
	VMOVDQU Y3, 32(R8)(AX*8)
	MOVQ    DX, AX
	JMP     eight

done:
	VZEROUPPER
	MOVQ AX, ret+72(FP)
	RET

// func unpackAVX2(p *Packed, at, out []uint32) int
// Numbers of one or two bytes that lie within 64 bytes need only two loads and a shuffle, too.
TEXT ·unpackAVX2(SB), NOSPLIT, $0-64
	MOVQ         p+0(FP), BX
	MOVQ         Packed_Data(BX), SI
	MOVL         Packed_N(BX), R10
	LEAQ         -1(R10), AX
	SPREAD(AX, X7, Y7)
	VPBROADCASTD Packed_Width(BX), Y4
	VPBROADCASTD Packed_Mask(BX), Y5
	VPBROADCASTD Packed_First(BX), Y8
	VPBROADCASTD Packed_Base(BX), Y9
	MOVL         Packed_Width(BX), R12
	MOVQ         at_base+8(FP), DI
	MOVQ         at_len+16(FP), CX
	MOVQ         out_base+32(FP), R8
	IMULQ        R12, R10
	DECQ         R12
	MOVL         $-64, AX
	SPREAD(AX, X6, Y6)
	MOVL         $24, AX
	SPREAD(AX, X10, Y10)
	XORQ         AX, AX

eight:
	NEXT
	VPMULLD      Y4, Y0, Y0
	CMPQ         R12, $1
	JA           far
	VPBROADCASTD X0, Y1
	VPSUBD       Y1, Y0, Y1
	VPTEST       Y6, Y1
	JNZ          far
	VMOVD        X0, BX
	LEAQ         64(BX), R11
	CMPQ         R11, R10
	JA           far
	VPSRLD       $2, Y1, Y0
	VPERMD       (SI)(BX*1), Y0, Y2
	VPERMD       32(SI)(BX*1), Y0, Y3
	VPSLLD       $28, Y0, Y0
	VBLENDVPS    Y0, Y3, Y2, Y2
	VPSLLD       $3, Y1, Y1
	VPAND        Y10, Y1, Y1
	VPSRLVD      Y1, Y2, Y2
	JMP          store

far:
	VPCMPEQD   Y1, Y1, Y1
	VPXOR      Y2, Y2, Y2
	VPGATHERDD Y1, (SI)(Y0*1), Y2

store:
	VPAND   Y5, Y2, Y2
	VPADDD  Y9, Y2, Y2
	VMOVDQU Y2, (R8)(AX*4)
	MOVQ    DX, AX
	JMP     eight

done:
	VZEROUPPER
	MOVQ AX, ret+56(FP)
	RET

// func addAnchorsAVX2(spans []Span, owners, out []uint32) int
TEXT ·addAnchorsAVX2(SB), NOSPLIT, $0-80
	MOVQ  spans_base+0(FP), SI
	MOVQ  spans_len+8(FP), AX
	DECL  AX
	SPREAD(AX, X7, Y7)
	MOVQ  owners_base+24(FP), DI
	MOVQ  owners_len+32(FP), CX
	MOVQ  out_base+48(FP), R8
	VPXOR Y8, Y8, Y8
	XORQ  AX, AX

eight:
	NEXT
	VPSLLD     $4, Y0, Y0
	VPCMPEQD   Y1, Y1, Y1
	VPXOR      Y2, Y2, Y2
	VPGATHERDD Y1, Span_Anchor(SI)(Y0*1), Y2
	VPADDD     (R8)(AX*4), Y2, Y2
	VMOVDQU    Y2, (R8)(AX*4)
	MOVQ       DX, AX
	JMP        eight

done:
	VZEROUPPER
	MOVQ AX, ret+72(FP)
	RET

// func widenAVX2(numbers []uint32, base, null int64, out []int64)
TEXT ·widenAVX2(SB), NOSPLIT, $0-64
	MOVQ         numbers_base+0(FP), SI
	MOVQ         numbers_len+8(FP), CX
	MOVQ         base+24(FP), AX
	VMOVQ        AX, X4
	VPBROADCASTQ X4, Y4
	MOVQ         null+32(FP), AX
	VMOVQ        AX, X5
	VPBROADCASTQ X5, Y5
	MOVQ         out_base+40(FP), DI
	VPCMPEQD     Y6, Y6, Y6
	VPSLLQ       $63, Y6, Y6

four:
	VPMOVZXDQ (SI), Y0
	VPCMPEQQ  Y5, Y0, Y1
	VPADDQ    Y4, Y0, Y0
	VBLENDVPD Y1, Y6, Y0, Y0
	VMOVDQU   Y0, (DI)
	ADDQ      $16, SI
	ADDQ      $32, DI
	SUBQ      $4, CX
	JNZ       four
	VZEROUPPER
	RET

// func maxAVX2(numbers []uint32) uint32
TEXT ·maxAVX2(SB), NOSPLIT, $0-28
	MOVQ  numbers_base+0(FP), SI
	MOVQ  numbers_len+8(FP), CX
	VPXOR Y0, Y0, Y0

eight:
	VPMAXUD (SI), Y0, Y0
	ADDQ    $32, SI
	SUBQ    $8, CX
	JNZ     eight

	VEXTRACTI128 $1, Y0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPMAXUD      X1, X0, X0
	VMOVD        X0, AX
	VZEROUPPER
	MOVL         AX, ret+24(FP)
	RET

// func prefetchAll(addresses []unsafe.Pointer)
TEXT ·prefetchAll(SB), NOSPLIT, $0-24
	MOVQ addresses_base+0(FP), SI
	MOVQ addresses_len+8(FP), CX

next:
	MOVQ       (SI), AX
	PREFETCHT0 (AX)
	ADDQ       $8, SI
	DECQ       CX
	JNZ        next
	RET
