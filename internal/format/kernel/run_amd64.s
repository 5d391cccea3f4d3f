//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "run_amd64.h"

// This file has Run's entry point, and the handlers that convert no field.
//
// Go calls runAVX2 in the ordinary way, with its arguments on the stack. Every other routine is a
// handler, which is jumped to with these registers (ops_amd64.h explains the design):
//
//	OP       the op: its literal, its handlers, and its field's offset and size
//	SI       the field's bytes
//	DI       the end of the output, with the op's literal already written
//	RECORD, DIALECT, SCRATCH, PASSES and Y5 to Y15 stay as they are

// runAVX2 loads the tables into registers, and then runs the chain of handlers once for each pass.
// The chain returns with OP at the op that ended it: the last one, or one that is left to Go.
//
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
	// AX is how much of the literal to skip, which is 0 except when resuming.
	BEGIN_OP(op_literal(OP)(AX*1))
	SUBQ AX, DI
	MOVQ OV(opVector_run), AX
	CALL AX
	CMPB O(op_kind), $const_kindEnd
	JNE  stopped
	MOVQ $-1, AX                   // no field has stopped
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

// runEnd ends a pass. Its literal, the end of the row, is already written.
TEXT mfrec_runEnd(SB), HANDLER, $0
	RET

// runLiteral has no field. Its op holds 32 bytes of a longer literal.
TEXT mfrec_runLiteral(SB), HANDLER, $0
	NEXT

// runStop leaves the field to the caller. It takes back the opening quote, if the literal had one.
TEXT mfrec_runStop(SB), HANDLER, $0
	MOVBLZX O(op_quoted), AX
	SUBQ    AX, DI
	RET

// runNull writes null, or nothing in CSV. A null has no quotes, so for a quoted field (AX is 1) it
// takes back the end of this literal and skips the start of the next.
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
