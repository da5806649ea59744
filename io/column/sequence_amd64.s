#include "textflag.h"

// In both, Y0 and Y1 hold the next eight values of the sequence, and Y2 what to add to get the eight after those.

// func fillSequenceAVX2(values *int64, count int, start *[4]int64, stride int64)
TEXT ·fillSequenceAVX2(SB), NOSPLIT, $0-32
	MOVQ         values+0(FP), DI
	MOVQ         count+8(FP), CX
	MOVQ         start+16(FP), SI
	MOVQ         stride+24(FP), X2
	VPBROADCASTQ X2, Y2
	VMOVDQU      (SI), Y0
	VPADDQ       Y2, Y0, Y1
	VPADDQ       Y2, Y2, Y2

loop:
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VPADDQ  Y2, Y0, Y0
	VPADDQ  Y2, Y1, Y1
	ADDQ    $64, DI
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

// func differsFromSequenceAVX2(values *int64, count int, start *[4]int64, stride int64) bool
TEXT ·differsFromSequenceAVX2(SB), NOSPLIT, $0-33
	MOVQ         values+0(FP), DI
	MOVQ         count+8(FP), CX
	MOVQ         start+16(FP), SI
	MOVQ         stride+24(FP), X2
	VPBROADCASTQ X2, Y2
	VMOVDQU      (SI), Y0
	VPADDQ       Y2, Y0, Y1
	VPADDQ       Y2, Y2, Y2
	VPXOR        Y3, Y3, Y3 // the bits that have differed

loop:
	VPXOR  (DI), Y0, Y4
	VPXOR  32(DI), Y1, Y5
	VPOR   Y4, Y5, Y4
	VPOR   Y4, Y3, Y3
	VPADDQ Y2, Y0, Y0
	VPADDQ Y2, Y1, Y1
	ADDQ   $64, DI
	SUBQ   $8, CX
	JNZ    loop
	VPTEST Y3, Y3
	SETNE  ret+32(FP)
	VZEROUPPER
	RET
