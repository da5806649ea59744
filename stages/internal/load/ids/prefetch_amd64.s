#include "textflag.h"

// func prefetch(buckets []bucket, homes []int)
TEXT ·prefetch(SB), NOSPLIT, $0-48
	MOVQ buckets_base+0(FP), BX
	MOVQ homes_base+24(FP), SI
	MOVQ homes_len+32(FP), CX

next:
	DECQ       CX
	JS         done
	MOVQ       (SI), AX
	SHLQ       $6, AX // a bucket has 64 bytes
	PREFETCHT0 (BX)(AX*1)
	ADDQ       $8, SI
	JMP        next

done:
	RET
