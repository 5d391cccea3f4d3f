//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "run_amd64.h"

// func runAVX2(d *Dialect, first, at *op, skip int, out, rec *byte, stride, count int) (written, left, field int)
TEXT ·runAVX2(SB), NOSPLIT, $192-88
	MOVQ d+0(FP), DIALECT
	MOVQ at+16(FP), OP
	MOVQ skip+24(FP), AX
	MOVQ out+32(FP), DI
	MOVQ rec+40(FP), RECORD
	MOVQ count+56(FP), PASSES
	MOVQ SP, SCRATCH

	VPXOR   XZERO, XZERO, XZERO
	VMOVDQU V(vectors_spaces), SPACES
	VMOVDQU V(vectors_x0F), NIBBLE
	VMOVDQU V(vectors_distances), DISTANCES
	VMOVDQU V(vectors_rowBits), ROW_BITS
	VMOVDQU V(vectors_columns), COLUMNS
	VMOVDQU V(vectors_plainRows), ROW4
	VMOVDQU V(vectors_plainRows+32), ROW5
	VMOVDQU V(vectors_plainRows+64), ROW6
	VMOVDQU V(vectors_plainRows+96), ROW7
	VMOVDQU V(vectors_x10), Y15

pass:
	BEGIN_OP(op_literal(OP)(AX*1))
	SUBQ AX, DI
	MOVQ OV(opVector_run), AX
	CALL AX
	CMPB O(op_kind), $const_kindEnd
	JNE  stopped
	MOVQ $-1, AX
	DECQ PASSES
	JZ   done
	ADDQ stride+48(FP), RECORD
	MOVQ first+8(FP), OP
	XORL AX, AX
	JMP  pass

stopped:
	MOVL O(op_field), AX

done:
	SUBQ out+32(FP), DI
	MOVQ DI, written+64(FP)
	MOVQ PASSES, left+72(FP)
	MOVQ AX, field+80(FP)
	VZEROUPPER
	RET

TEXT mfrec_runEnd(SB), HANDLER, $0
	RET

TEXT mfrec_runLiteral(SB), HANDLER, $0
	NEXT

// runStop leaves the field to the caller, without its opening quote.
TEXT mfrec_runStop(SB), HANDLER, $0
	MOVBLZX O(op_quoted), AX
	SUBQ    AX, DI
	RET

// runNull writes null, and drops the quotes from the literals on both sides.
TEXT mfrec_runNull(SB), HANDLER, $0
	MOVBLZX O(op_quoted), AX
	MOVBLZX Dialect_nullLen(DIALECT), BX
	SUBQ    AX, DI
	MOVL    $0x6C6C756E, (DI)            // "null"
	ADDQ    BX, DI
	ADDQ    $op__size, OP
	BEGIN_OP(op_literal(OP)(AX*1))
	SUBQ    AX, DI
	JMP     *OV(opVector_run)
