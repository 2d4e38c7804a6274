//go:build !purego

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
