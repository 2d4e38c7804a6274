//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SPREAD(constant, x, y) \
	MOVQ         constant, AX; \
	VMOVQ        AX, x;        \
	VPBROADCASTQ x, y

// func candidateAVX2(text *byte, places, distance int, first, last byte) int
TEXT ·candidateAVX2(SB), NOSPLIT, $0-40
	MOVQ         text+0(FP), SI
	MOVQ         places+8(FP), BX
	MOVQ         distance+16(FP), DI
	ADDQ         SI, DI
	MOVBLZX      first+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0
	MOVBLZX      last+25(FP), AX
	VMOVD        AX, X1
	VPBROADCASTB X1, Y1
	SPREAD($0x2020202020202020, X2, Y2)
	XORQ         AX, AX

block:
	VPOR      (SI)(AX*1), Y2, Y3
	VPOR      (DI)(AX*1), Y2, Y4
	VPCMPEQB  Y0, Y3, Y3
	VPCMPEQB  Y1, Y4, Y4
	VPAND     Y3, Y4, Y3
	VPMOVMSKB Y3, CX
	TESTL     CX, CX
	JNZ       found
	ADDQ      $32, AX
	CMPQ      AX, BX
	JLT       block

none:
	MOVQ $-1, ret+32(FP)
	VZEROUPPER
	RET

found:
	TZCNTL CX, CX
	ADDQ   CX, AX
	CMPQ   AX, BX
	JGE    none
	MOVQ   AX, ret+32(FP)
	VZEROUPPER
	RET

// An integer of 51 bits that is added to the bits of 1.5 * 2^52 gives that float plus the integer.
//
// func quotientsAVX2(words []int64, divisor float64, out []int64) int
TEXT ·quotientsAVX2(SB), NOSPLIT, $0-64
	MOVQ         words_base+0(FP), SI
	MOVQ         words_len+8(FP), BX
	MOVQ         out_base+32(FP), DI
	VBROADCASTSD divisor+24(FP), Y7
	SPREAD($0x8000000000000000, X6, Y6)
	SPREAD($0x4338000000000000, X5, Y5)
	SPREAD($0x0008000000000000, X4, Y4)
	ANDQ         $-4, BX
	XORQ         AX, AX

four:
	VMOVDQU   (SI)(AX*8), Y0
	VPCMPEQQ  Y6, Y0, Y1
	VPANDN    Y0, Y1, Y0
	VPADDQ    Y4, Y0, Y2
	VPSRLQ    $52, Y2, Y2
	VPTEST    Y2, Y2
	JNZ       done
	VPADDQ    Y5, Y0, Y0
	VSUBPD    Y5, Y0, Y0
	VDIVPD    Y7, Y0, Y0
	VBLENDVPD Y1, Y6, Y0, Y0
	VMOVDQU   Y0, (DI)(AX*8)
	ADDQ      $4, AX
	CMPQ      AX, BX
	JLT       four

done:
	MOVQ AX, ret+56(FP)
	VZEROUPPER
	RET

// func floatsAVX2(op Operation, left, right, out []int64) int
TEXT ·floatsAVX2(SB), NOSPLIT, $0-88
	MOVQ  op+0(FP), CX
	MOVQ  left_base+8(FP), SI
	MOVQ  left_len+16(FP), BX
	MOVQ  right_base+32(FP), DX
	MOVQ  out_base+56(FP), DI
	SPREAD($0x8000000000000000, X6, Y6)
	VPXOR Y7, Y7, Y7
	ANDQ  $-4, BX
	XORQ  AX, AX

	// Y2 marks the results that are NULL.
four:
	VMOVDQU  (SI)(AX*8), Y0
	VMOVDQU  (DX)(AX*8), Y1
	VPCMPEQQ Y6, Y0, Y2
	VPCMPEQQ Y6, Y1, Y3
	VPOR     Y3, Y2, Y2
	CMPQ     CX, $const_Subtract
	JLT      add
	JEQ      subtract
	CMPQ     CX, $const_Multiply
	JEQ      multiply
	VPCMPEQQ Y7, Y1, Y3
	VPOR     Y3, Y2, Y2
	VDIVPD   Y1, Y0, Y0
	JMP      store

add:
	VADDPD Y1, Y0, Y0
	JMP    store

subtract:
	VSUBPD Y1, Y0, Y0
	JMP    store

multiply:
	VMULPD Y1, Y0, Y0

store:
	VCMPPD    $3, Y0, Y0, Y3 // NaN
	VPOR      Y3, Y2, Y2
	VPCMPEQQ  Y6, Y0, Y3
	VPANDN    Y3, Y2, Y3
	VPTEST    Y3, Y3
	JNZ       done
	VBLENDVPD Y2, Y6, Y0, Y0
	VMOVDQU   Y0, (DI)(AX*8)
	ADDQ      $4, AX
	CMPQ      AX, BX
	JLT       four

done:
	MOVQ AX, ret+80(FP)
	VZEROUPPER
	RET

// DIGITS leaves the digits of four words in the low halves of y, and keeps the greatest halves of their offsets in Y4.
#define DIGITS(address, y) \
	VMOVDQU  address, y; \
	VPCMPEQQ y, Y2, Y7;  \
	VPSUBQ   Y0, y, y;   \
	VPANDN   y, Y7, Y8;  \
	VPMAXUD  Y8, Y4, Y4; \
	VPSUBQ   Y3, y, y;   \
	VPANDN   y, Y7, y

// func appendDigitsAVX2(least int64, base uint32, words []int64, numbers []uint32) uint64
TEXT ·appendDigitsAVX2(SB), NOSPLIT, $0-72
	SPREAD(least+0(FP), X0, Y0)
	MOVL         base+8(FP), AX
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	SPREAD($0x8000000000000000, X2, Y2)
	VPCMPEQQ     Y3, Y3, Y3
	VPXOR        Y4, Y4, Y4
	MOVQ         words_base+16(FP), SI
	MOVQ         numbers_base+40(FP), DI
	MOVQ         numbers_len+48(FP), CX
	XORQ         AX, AX

eight:
	DIGITS((SI)(AX*8), Y5)
	DIGITS(32(SI)(AX*8), Y6)
	VSHUFPS $0x88, Y6, Y5, Y5
	VPERMQ  $0xd8, Y5, Y5
	VPMULLD (DI)(AX*4), Y1, Y6
	VPADDD  Y5, Y6, Y6
	VMOVDQU Y6, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     eight

	VEXTRACTI128 $1, Y4, X5
	VPMAXUD      X5, X4, X4
	VPSHUFD      $0x4e, X4, X5
	VPMAXUD      X5, X4, X4
	VMOVQ        X4, ret+64(FP)
	VZEROUPPER
	RET
