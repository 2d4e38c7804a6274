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
