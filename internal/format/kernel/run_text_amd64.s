//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "run_amd64.h"

// TRANSLATE stores the characters of the bytes in Y0 at dst, and sets a bit
// in AX for each that needs care. See vectors.plainRows.
#define TRANSLATE(dst) \
	VPSRLW    $4, Y0, Y2;             \
	VPAND     NIBBLE, Y2, Y2;         \
	VPAND     NIBBLE, Y0, Y3;         \
	VPSHUFB   Y2, DISTANCES, Y1;      \
	VPSHUFB   Y2, ROW_BITS, Y2;       \
	VPSHUFB   Y3, COLUMNS, Y3;        \
	VPADDB    Y0, Y1, Y1;             \
	VPAND     Y2, Y3, Y3;             \
	VPSIGNB   Y3, Y1, Y1;             \
	VPSUBSB   V(vectors_x40), Y0, Y2; \
	VPSHUFB   Y2, ROW4, Y3;           \
	VPXOR     Y3, Y1, Y1;             \
	NEXT_ROW(ROW5);                   \
	NEXT_ROW(ROW6);                   \
	NEXT_ROW(ROW7);                   \
	VMOVDQU   Y1, dst;                \
	VPCMPEQB  ZERO, Y1, Y1;           \
	VPMOVMSKB Y1, AX

// BLANKS sets a bit in AX for each space or 00 in src. A space is a single bit.
#define BLANKS(src) \
	VPANDN    src, SPACES, Y1; \
	VPCMPEQB  ZERO, Y1, Y1;    \
	VPMOVMSKB Y1, AX

// NOTE_END moves CX just past the last bit of AX, if there is one. AX stands
// for the 32 bytes before DX.
#define NOTE_END \
	MOVL    DX, BX;  \
	LZCNTL  AX, AX;  \
	SUBL    AX, BX;  \
	CMPL    AX, $32; \
	CMOVLNE BX, CX

// TRIM_RIGHT sets CX to the field's length without trailing blanks. None of
// its branches depends on the data.
#define TRIM_RIGHT \
	XORL  CX, CX;                    \
	MOVL  $32, DX;                   \
	CMPL  DX, O(op_size);            \
	JAE   lastBlock;                 \
block:                               \
	BLANKS(-32(SI)(DX*1));           \
	NOTL  AX;                        \
	NOTE_END;                        \
	ADDL  $32, DX;                   \
	CMPL  DX, O(op_size);            \
	JB    block;                     \
lastBlock:                           \
	BLANKS(-32(SI)(DX*1));           \
	ANDNL OV(opVector_mask), AX, AX; \
	NOTE_END

// TRANSLATE_TEXT stores the CX bytes at SI, or jumps to careful.
#define TRANSLATE_TEXT \
	MOVBLZX (SI), BX;                           \
	MOVBLZX Dialect_oddLead(DIALECT)(BX*1), BX; \
	XORL    DX, DX;                             \
	MOVL    CX, R12;                            \
	JMP     translate;                          \
more:                                           \
	ADDL    $32, DX;                            \
	SUBL    $32, R12;                           \
	TESTL   BX, BX;                             \
	JNZ     careful;                            \
translate:                                      \
	VMOVDQU (SI)(DX*1), Y0;                     \
	TRANSLATE((DI)(DX*1));                      \
	ORL     AX, BX;                             \
	CMPL    R12, $32;                           \
	JA      more;                               \
	BZHIL   R12, BX, BX;                        \
	JNZ     careful

// WRITE_TEXT writes the CX bytes at SI and goes on to the next op.
#define WRITE_TEXT \
	TRANSLATE_TEXT; \
	ADDQ CX, DI;    \
	NEXT;           \
careful:            \
	JMP  mfrec_runChars(SB)

// DELIMITERS sets a bit in AX for each byte of src that stands for the delimiter.
#define DELIMITERS(src) \
	VPCMPEQB  V(vectors_storedDelimiters), src, Y1; \
	VPMOVMSKB Y1, AX

// CLOSE_CELL passes the CX characters that were stored, and the quotes around
// them if R15 is 1, and goes on to the next op.
#define CLOSE_CELL \
	ADDQ CX, DI;          \
	MOVB $'"', (DI)(R15*1); \
	LEAQ (DI)(R15*2), DI; \
	NEXT

// runShortText does a field of up to 32 bytes, trimmed on the right.
TEXT mfrec_runShortText(SB), HANDLER, $0
	VMOVDQU (SI), Y0
	BLANKS(Y0)
	ANDNL   OV(opVector_mask), AX, AX
	LZCNTL  AX, AX
	MOVL    $32, CX
	SUBL    AX, CX
	TRANSLATE((DI))
	MOVBLZX (SI), BX
	ORB     Dialect_oddLead(DIALECT)(BX*1), AX
	BZHIL   CX, AX, AX
	JNZ     careful
	ADDQ    CX, DI
	NEXT

careful:
	JMP mfrec_runChars(SB)

TEXT mfrec_runLongText(SB), HANDLER, $0
	TRIM_RIGHT
	WRITE_TEXT

// runShortCell is runShortText for CSV. Text with a delimiter in it is common
// and comes at random, so it gets its quotes without a branch: R15 is 1 if so.
TEXT mfrec_runShortCell(SB), HANDLER, $0
	VMOVDQU (SI), Y0
	BLANKS(Y0)
	ANDNL   OV(opVector_mask), AX, AX
	LZCNTL  AX, AX
	MOVL    $32, CX
	SUBL    AX, CX
	DELIMITERS(Y0)
	XORL    R15, R15
	TESTL   OV(opVector_mask), AX
	SETNE   R15
	MOVB    $'"', (DI)
	TRANSLATE((DI)(R15*1))
	MOVBLZX (SI), BX
	ORB     Dialect_oddLead(DIALECT)(BX*1), AX
	BZHIL   CX, AX, AX
	JNZ     careful
	CLOSE_CELL

careful:
	JMP mfrec_runChars(SB)

// runLongCell is the same for runLongText.
TEXT mfrec_runLongCell(SB), HANDLER, $0
	XORL CX, CX
	XORL R12, R12
	MOVL $32, DX

block:
	VMOVDQU -32(SI)(DX*1), Y0
	DELIMITERS(Y0)
	ORL     AX, R12
	BLANKS(Y0)
	NOTL    AX
	NOTE_END
	ADDL    $32, DX
	CMPL    DX, O(op_size)
	JB      block
	VMOVDQU -32(SI)(DX*1), Y0
	BLANKS(Y0)
	ANDNL   OV(opVector_mask), AX, AX
	NOTE_END
	DELIMITERS(Y0)
	ANDL    OV(opVector_mask), AX
	XORL    R15, R15
	ORL     AX, R12
	SETNE   R15
	MOVB    $'"', (DI)
	ADDQ    R15, DI
	TRANSLATE_TEXT
	SUBQ    R15, DI
	CLOSE_CELL

careful:
	SUBQ R15, DI
	JMP  mfrec_runChars(SB)

// runWholeText does not trim, so a space may end a CSV cell.
TEXT mfrec_runWholeText(SB), HANDLER, $0
	MOVL    O(op_size), CX
	MOVBLZX -1(SI)(CX*1), AX
	CMPB    Dialect_oddLead(DIALECT)(AX*1), $0
	JNE     careful
	WRITE_TEXT

// runBareText trims both sides.
TEXT mfrec_runBareText(SB), HANDLER, $0
	TRIM_RIGHT
	TESTL CX, CX
	JZ    write

skip:
	// Some byte is not blank, so this ends inside the field.
	BLANKS((SI))
	NOTL   AX
	TZCNTL AX, AX
	ADDQ   AX, SI
	SUBL   AX, CX
	CMPL   AX, $32
	JEQ    skip

write:
	WRITE_TEXT

#define CHAR_FLAGS(b) (Dialect_chars+char_flags)(DIALECT)(b*8)

// runChars is the careful path. It writes the CX > 0 bytes at SI one at a
// time, each with a single store of its ready text.
TEXT mfrec_runChars(SB), HANDLER, $0
	MOVBLZX (SI), R15
	CMPL    R15, $0xFF
	JEQ     maybeNull

spell:
	MOVQ DI, R12
	XORL DX, DX  // the OR of all the chars
	ADDQ CX, SI
	NEGQ CX

	PCALIGN $32

char:
	MOVBLZX (SI)(CX*1), BX
	MOVQ    Dialect_chars(DIALECT)(BX*8), AX
	MOVQ    AX, (DI)
	ORQ     AX, DX
	SHRQ    $(8*char_size), AX
	ADDQ    AX, DI
	INCQ    CX
	JNZ     char

	// Gather the flags that count: some anywhere, some only first or last.
	SHRQ    $(8*char_flags), DX
	ANDL    $(const_charUnmapped|const_charQuoted), DX
	MOVBLZX CHAR_FLAGS(BX), AX
	ANDL    $const_charSpace, AX
	ORL     AX, DX
	ORB     CHAR_FLAGS(R15), DX
	JNZ     flagged
	NEXT

flagged:
	TESTL $(const_charUnmapped|const_charFormula), DX
	JNZ   stop

	// Move the cell up by one, last block first, and put quotes around it.
	MOVQ DI, CX
	SUBQ R12, CX
	ANDQ $-32, CX

move:
	VMOVDQU (R12)(CX*1), Y0
	VMOVDQU Y0, 1(R12)(CX*1)
	SUBQ    $32, CX
	JGE     move
	MOVB    $'"', (R12)
	MOVB    $'"', 1(DI)
	ADDQ    $2, DI
	NEXT

stop:
	MOVQ R12, DI
	JMP  mfrec_runStop(SB)

maybeNull:
	CMPL     CX, O(op_size)
	JNE      spell
	VPCMPEQB Y0, Y0, Y0
	XORL     DX, DX

highValues:
	VPCMPEQB  (SI)(DX*1), Y0, Y1
	VPMOVMSKB Y1, AX
	ADDL      $32, DX
	CMPL      DX, CX
	JAE       lastHighValues
	INCL      AX
	JZ        highValues
	JMP       spell

lastHighValues:
	ANDNL OV(opVector_mask), AX, AX
	JNZ   spell
	JMP   mfrec_runNull(SB)
