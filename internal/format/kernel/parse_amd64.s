//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "parse_amd64.h"

// This file has Parse's entry point, the handlers that convert no field, and the exact store.
//
// Go calls parseAVX2 in the ordinary way, with its arguments on the stack. Every other routine is a
// handler, which is jumped to with these registers (ops_amd64.h explains the design):
//
//	OP       the op: its literal, its handlers, and its field's offset and size
//	SI       the text, with the op's literal already matched
//	DI       the field's bytes
//	RECORD, DIALECT, SCRATCH, PASSES, LIMIT and Y6 to Y15 stay as they are

// parseAVX2 loads the tables into registers, and then runs the chain of handlers once for each pass.
// It has succeeded if no pass is left.
//
// func parseAVX2(d *Dialect, first *op, text *byte, limit int, rec *byte, stride, count int) (used int, ok bool)
TEXT ·parseAVX2(SB), NOSPLIT, $192-65
	MOVQ d+0(FP), DIALECT
	MOVQ text+16(FP), SI
	MOVQ limit+24(FP), LIMIT
	ADDQ SI, LIMIT
	MOVQ rec+32(FP), RECORD
	MOVQ count+48(FP), PASSES
	MOVQ SP, SCRATCH

	VPXOR   XZERO, XZERO, XZERO
	VMOVDQU V(vectors_spaces), SPACES
	VMOVDQU V(vectors_storedRows), ROW2
	VMOVDQU V(vectors_storedRows+32), ROW3
	VMOVDQU V(vectors_storedRows+64), ROW4
	VMOVDQU V(vectors_storedRows+96), ROW5
	VMOVDQU V(vectors_storedRows+128), ROW6
	VMOVDQU V(vectors_storedRows+160), ROW7
	VMOVDQU V(vectors_x10), Y15

pass:
	MOVQ  first+8(FP), OP
	BEGIN_OP
	MOVQ  OV(opVector_parse), AX
	CALL  AX
	TESTQ OP, OP
	JNZ   fail
	ADDQ  stride+40(FP), RECORD
	DECQ  PASSES
	JNZ   pass

fail:
	SUBQ  text+16(FP), SI
	MOVQ  SI, used+56(FP)
	TESTQ PASSES, PASSES
	SETEQ ok+64(FP)
	VZEROUPPER
	RET

// parseEnd clears OP, which tells a finished pass from a failure.
TEXT mfrec_parseEnd(SB), HANDLER, $0
	XORL OP, OP
	RET

// parseFail is the handler of a field that the kernel cannot read.
TEXT mfrec_parseFail(SB), HANDLER, $0
	RET

// parseLiteral has no field. Its op holds 32 bytes of a longer literal.
TEXT mfrec_parseLiteral(SB), HANDLER, $0
	NEXT

fail:
	RET

// TAIL moves the last n of the DX bytes in X0 down to its start.
#define TAIL(n) VPSHUFB (vectors_slide+16-n)(DIALECT)(DX*1), X0, X0

// parseStore stores exactly DX bytes at DI, and goes on to the next op. The first 32 come from Y0,
// and every further 32 from Y1. Handlers end here when a whole register would spill into bytes that
// no later field covers (see opVector.maySpill).
//
// The last bytes take two stores that overlap. Seven bytes are stored as bytes 0 to 3 and 3 to 6.
TEXT mfrec_parseStore(SB), HANDLER, $0
	CMPL DX, $32
	JB   under32

block:
	VMOVDQU Y0, (DI)
	VMOVDQA Y1, Y0
	ADDQ    $32, DI
	SUBL    $32, DX
	CMPL    DX, $32
	JAE     block

under32:
	CMPL         DX, $16
	JB           under16
	VMOVDQU      X0, (DI)
	VEXTRACTI128 $1, Y0, X0
	ADDQ         $16, DI
	SUBL         $16, DX

under16:
	CMPL  DX, $8
	JB    under8
	VMOVQ X0, (DI)
	TAIL(8)
	VMOVQ X0, -8(DI)(DX*1)
	NEXT

under8:
	CMPL  DX, $4
	JB    under4
	VMOVD X0, (DI)
	TAIL(4)
	VMOVD X0, -4(DI)(DX*1)
	NEXT

under4:
	CMPL    DX, $1
	JB      done
	VPEXTRB $0, X0, (DI)
	JEQ     done
	TAIL(2)
	VPEXTRW $0, X0, -2(DI)(DX*1)

done:
	NEXT

fail:
	RET
