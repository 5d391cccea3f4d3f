//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "run_amd64.h"

// This file has Run's handlers for text. Their twin is run_text.go.
//
// Each is a handler as ops_amd64.h describes: it is jumped to with OP at its op, SI at the field's
// bytes and DI at the end of the output, and it ends by jumping to the next op's handler. Text is
// taken in blocks of 32 bytes, and the op's mask has a bit for each byte of the field's last block.
//
// A handler trims the field, and then translates and stores it in the hope that every character is
// plain (see Dialect). If one is not, it goes to runChars, which writes the field again from its start.
//
//	CX    the length of the trimmed text
//	DX    an offset in the field
//	AX    a mask of the current block

// TRANSLATE stores the characters of the 32 bytes in Y0 at dst, and sets a bit in AX for each byte
// that is not plain. It changes Y1 to Y3.
//
// It translates in two ways, of which at most one gives anything but 0 for a byte, and XORs the two.
// The first nine instructions add the row's distance, and keep the sum only if the row's bit is among
// those of the column. The rest look rows 4 to 7 up in full. In code page 037:
//
//	byte                   C1    4B    51    CA
//	plus its distance      41    4B    51    4A
//	right in its column    yes   no    no    no
//	so the first way       41    00    00    00
//	rows 4 to 7            00    2E    00    00
//	result                 A     .     00    00    these two are not ASCII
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

// BLANKS sets a bit in AX for each space or 00 in src. A space has a single bit, 40 or 20, and
// clearing that bit leaves 0 for just those two bytes.
#define BLANKS(src) \
	VPANDN    src, SPACES, Y1; \
	VPCMPEQB  ZERO, Y1, Y1;    \
	VPMOVMSKB Y1, AX

// NOTE_END moves CX just past the last byte that has its bit in AX, if any has. AX stands for the
// 32 bytes before offset DX. If DX is 64 and bit 2 is the highest, 29 zeros lead and CX becomes 35.
#define NOTE_END \
	MOVL    DX, BX;  \
	LZCNTL  AX, AX;  \
	SUBL    AX, BX;  \
	CMPL    AX, $32; \
	CMOVLNE BX, CX

// TRIM_RIGHT sets CX to the field's length without trailing blanks. It looks at every block from
// the first, so that its branches depend on the field's size alone and are easy to predict.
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

// TRANSLATE_TEXT stores the characters of the CX bytes at SI, or jumps to careful. It does not move
// DI. R12 counts the bytes that are left, and BX gathers the reasons for care: a first byte that
// may not start a CSV cell, or any byte that is not plain.
#define TRANSLATE_TEXT \
	MOVBLZX (SI), BX;                               \
	MOVBLZX Dialect_carefulEdge(DIALECT)(BX*1), BX; \
	XORL    DX, DX;                                 \
	MOVL    CX, R12;                                \
	JMP     translate;                              \
more:                                               \
	ADDL    $32, DX;                                \
	SUBL    $32, R12;                               \
	TESTL   BX, BX;                                 \
	JNZ     careful;                                \
translate:                                          \
	VMOVDQU (SI)(DX*1), Y0;                         \
	TRANSLATE((DI)(DX*1));                          \
	ORL     AX, BX;                                 \
	CMPL    R12, $32;                               \
	JA      more;                                   \
	BZHIL   R12, BX, BX;                            \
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
	ADDQ CX, DI;            \
	MOVB $'"', (DI)(R15*1); \
	LEAQ (DI)(R15*2), DI;   \
	NEXT

// runShortText writes a field of up to 32 bytes, trimmed on the right. It needs no loop.
//
//	the field           C1 40 C2 40 40
//	not blank            1  0  1  0  0    29 zeros lead in the mask, so CX = 3
//	TRANSLATE stores     A     B          and 27 more, but DI moves by 3
TEXT mfrec_runShortText(SB), HANDLER, $0
	VMOVDQU (SI), Y0
	BLANKS(Y0)
	ANDNL   OV(opVector_mask), AX, AX
	LZCNTL  AX, AX
	MOVL    $32, CX
	SUBL    AX, CX
	TRANSLATE((DI))
	MOVBLZX (SI), BX
	ORB     Dialect_carefulEdge(DIALECT)(BX*1), AX
	BZHIL   CX, AX, AX
	JNZ     careful
	ADDQ    CX, DI
	NEXT

careful:
	JMP mfrec_runChars(SB)

// runLongText writes a field of more than 32 bytes, trimmed on the right.
TEXT mfrec_runLongText(SB), HANDLER, $0
	TRIM_RIGHT
	WRITE_TEXT

// runShortCell is runShortText for CSV, where a cell that holds the delimiter needs quotes.
//
// Such text is common and comes at random, so it gets its quotes without a branch. R15 is 1 if they
// are needed, and else 0. A quote is always stored at DI, and the text at DI + R15, so that the
// text either follows the quote or covers it.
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
	ORB     Dialect_carefulEdge(DIALECT)(BX*1), AX
	BZHIL   CX, AX, AX
	JNZ     careful
	CLOSE_CELL

careful:
	JMP mfrec_runChars(SB)

// runLongCell is runShortCell for a field of more than 32 bytes. Its loop is TRIM_RIGHT's, and
// also gathers the delimiters in R12.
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

// runUntrimmed writes a field in full. A space may then end a CSV cell, which needs quotes, so it
// checks the last byte as TRANSLATE_TEXT does the first.
TEXT mfrec_runUntrimmed(SB), HANDLER, $0
	MOVL    O(op_size), CX
	MOVBLZX -1(SI)(CX*1), AX
	CMPB    Dialect_carefulEdge(DIALECT)(AX*1), $0
	JNE     careful
	WRITE_TEXT

// runTrimBoth writes a field trimmed at both ends. It moves SI past the leading blanks.
TEXT mfrec_runTrimBoth(SB), HANDLER, $0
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

// CHAR_FLAGS is Dialect.chars[b].flags.
#define CHAR_FLAGS(b) (Dialect_chars+char_flags)(DIALECT)(b*8)

// runChars is the careful path, for text with accents, escapes or CSV quotes. It writes the CX
// bytes at SI, of which there is at least one, a byte at a time.
//
// Each entry of Dialect.chars is one word: six bytes of text, the flags, and the text's length. The
// loop stores the whole word, moves DI by the length, and ORs the words to gather their flags. For
// a JSON quote the word is \ " 0 0 0 0, no flags, 2.
//
//	R12    where the text starts in the output
//	R15    the first byte; after the loop, BX is the last
//	CX     counts from minus the length up to 0, with SI at the end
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
	// The field is null if nothing was trimmed and every byte is FF. Y0 is FF in every lane.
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
	INCL      AX                 // gives 0 if all 32 bits were set
	JZ        highValues
	JMP       spell

lastHighValues:
	ANDNL OV(opVector_mask), AX, AX
	JNZ   spell
	JMP   mfrec_runNull(SB)
