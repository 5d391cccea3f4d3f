//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "parse_amd64.h"

// This file has Parse's handlers for text. Their twin is parse_text.go.
//
// Each is a handler as ops_amd64.h describes: it is jumped to with OP at its op, SI at the value's
// text and DI at the field's bytes. It ends by jumping to the next op's handler, or fails by
// returning. Of the op it needs only size and maySpill.
//
// A handler takes the text in blocks of 32 bytes for as long as every character is plain (see
// Dialect), and pads the rest of the field with spaces. At a block with any other character it goes
// to parseChars, which carries on from the start of that block.
//
//	DX    the room that is left in the field
//	CX    how many characters of the current block belong to the value

// TAKE_BLOCK translates the text in Y0 into Y1, and moves SI past the CX characters before the first
// end that is marked in Y4. It jumps to careful if one of them is not plain, to fail if they do not
// fit, and to more if the block has no end. Into code page 037:
//
//	Y0    A  b  "  ,  ...
//	Y4    00 00 FF 00        so CX = 2
//	Y1    C1 82 00 6B        00 is not plain, but it is past the first CX
//
// The next op has to wait only for CX, so the processor starts on it while it still translates.
#define TAKE_BLOCK \
	VPMOVMSKB Y4, CX;                 \
	TZCNTL    CX, CX;                 \
	VPSUBSB   V(vectors_x20), Y0, Y2; \
	VPSHUFB   Y2, ROW2, Y1;           \
	NEXT_ROW(ROW3);                   \
	NEXT_ROW(ROW4);                   \
	NEXT_ROW(ROW5);                   \
	NEXT_ROW(ROW6);                   \
	NEXT_ROW(ROW7);                   \
	VPCMPEQB  ZERO, Y1, Y2;           \
	VPMOVMSKB Y2, AX;                 \
	BZHIL     CX, AX, AX;             \
	JNZ       careful;                \
	CMPL      CX, DX;                 \
	JA        fail;                   \
	ADDQ      CX, SI;                 \
	CMPL      CX, $32;                \
	JEQ       more

// FINISH_TEXT stores the first CX bytes of Y1 and fills the field with spaces, by whole registers if
// the op may spill. It also holds the labels more, which stores a full block and goes back for
// another, and fail.
#define FINISH_TEXT \
	NEGQ      CX;                                     \
	VMOVDQU   (vectors_prefix+64)(DIALECT)(CX*1), Y2; \
	VPBLENDVB Y2, Y1, SPACES, Y0;                     \
	CMPB      OV(opVector_maySpill), $0;              \
	JEQ       exact;                                  \
	TESTL     DX, DX;                                 \
	JZ        padded;                                 \
pad:                                                  \
	VMOVDQU   Y0, (DI);                               \
	VMOVDQA   SPACES, Y0;                             \
	ADDQ      $32, DI;                                \
	SUBL      $32, DX;                                \
	JGT       pad;                                    \
padded:                                               \
	NEXT;                                             \
exact:                                                \
	VMOVDQA   SPACES, Y1;                             \
	JMP       mfrec_parseStore(SB);                   \
more:                                                 \
	VMOVDQU   Y1, (DI);                               \
	ADDQ      $32, DI;                                \
	SUBL      $32, DX;                                \
	CMPQ      SI, LIMIT;                              \
	JBE       block;                                  \
fail:                                                 \
	RET

// CLASS_IS tests the class of the character at src. It uses AX.
#define CLASS_IS(src, classes) \
	MOVBLZX src, AX; \
	TESTB   $(classes), Dialect_classes(DIALECT)(AX*1)

// parseString reads a JSON string up to its closing quote. Both quotes belong to the literals.
TEXT mfrec_parseString(SB), HANDLER, $0
	MOVL O(op_size), DX

block:
	VMOVDQU  (SI), Y0
	VPCMPEQB V(vectors_x22), Y0, Y4
	TAKE_BLOCK
	FINISH_TEXT

careful:
	JMP mfrec_parseChars(SB)

// parseCell reads a CSV cell, which ends at a delimiter, CR or LF. It leaves a cell in quotes to
// parseChars. R12 is 1 inside quotes, and R15 is the cell's start.
TEXT mfrec_parseCell(SB), HANDLER, $0
	MOVL O(op_size), DX
	MOVQ SI, R15
	XORL R12, R12
	CLASS_IS((SI), const_classSpace|const_classFormula|const_classApostrophe|const_classQuote)
	JNZ  carefulStart

block:
	VMOVDQU  (SI), Y0
	VPCMPEQB V(vectors_delimiters), Y0, Y4
	VPCMPEQB V(vectors_x0A), Y0, Y2
	VPCMPEQB V(vectors_x0D), Y0, Y3
	VPOR     Y2, Y4, Y4
	VPOR     Y3, Y4, Y4
	TAKE_BLOCK

	// The last character may not be a space. An empty cell has none, so look at its end.
	LEAQ    -1(SI), BX
	CMPQ    SI, R15
	CMOVQEQ SI, BX
	CLASS_IS((BX), const_classSpace)
	JNZ     fail
	FINISH_TEXT

carefulStart:
	// The cell is empty, or starts with a space, a quote, or what may be a formula.
	CLASS_IS((SI), const_classEnd)
	JNZ  block
	CLASS_IS((SI), const_classSpace)
	JNZ  fail
	CMPB (SI), $'"'
	JNE  formula
	INCQ SI
	INCL R12

formula:
	CLASS_IS((SI), const_classFormula|const_classApostrophe)
	JNZ fail

careful:
	JMP mfrec_parseChars(SB)

// CONTINUATION adds the six bits of the UTF-8 continuation byte at src to AX.
#define CONTINUATION(src) \
	MOVBLZX src, BX;   \
	XORL    $0x80, BX; \
	CMPL    BX, $0x3F; \
	JA      fail;      \
	SHLL    $6, AX;    \
	ORL     BX, AX

// HEX_DIGIT adds the four bits of the hex digit at src to AX.
#define HEX_DIGIT(src) \
	MOVBLZX src, BX;                        \
	MOVBLZX Dialect_hex(DIALECT)(BX*1), BX; \
	CMPL    BX, $15;                        \
	JA      fail;                           \
	SHLL    $4, AX;                         \
	ORL     BX, AX

// parseChars is the careful path. It reads the rest of a string or a cell a character at a time.
//
// A plain character is looked up in Dialect.plainStored. Any other is decoded, from UTF-8 or from an
// escape, to a code point in AX, which the label rune looks up. So C3 A9 and \u00e9 both give E9,
// which is the byte 51 in code page 037. For CSV, R12 is 1 inside quotes.
TEXT mfrec_parseChars(SB), HANDLER, $0
	PCALIGN $32

char:
	CMPQ    SI, LIMIT
	JA      fail
	MOVBLZX (SI), AX
	MOVBLZX Dialect_plainStored(DIALECT)(AX*1), BX
	TESTL   BX, BX
	JZ      special
	INCQ    SI

put:
	// Store the byte in BX, if there is room.
	DECL DX
	JS   fail
	MOVB BX, (DI)
	INCQ DI
	JMP  char

special:
	// The character in AX is not plain. It may end the value.
	CMPL AX, $0x80
	JAE  multibyte
	CMPB Dialect_json(DIALECT), $0
	JEQ  inCell
	CMPL AX, $'"'
	JEQ  end
	CMPL AX, $' '
	JB   fail
	CMPL AX, $'\\'
	JEQ  escape

ascii:
	INCQ SI

rune:
	// As Dialect.byteOf, for the code point in AX.
	MOVL    AX, BX
	SHRL    $6, BX
	MOVBLZX Dialect_pages(DIALECT)(BX*1), BX
	SHLL    $6, BX
	ANDL    $(const_pageSize-1), AX
	ORL     AX, BX
	MOVWLSX Dialect_runes(DIALECT)(BX*2), BX
	TESTL   BX, BX
	JNS     put

fail:
	RET

multibyte:
	// A code point too small for its length is overlong. Surrogates are in no table.
	SUBL $0xC0, AX
	CMPL AX, $0x20
	JAE  threeBytes
	CONTINUATION(1(SI))
	ADDQ $2, SI
	CMPL AX, $0x80
	JAE  rune
	RET

threeBytes:
	// No table has a character of four bytes.
	SUBL $0x20, AX
	CMPL AX, $0x10
	JAE  fail
	CONTINUATION(1(SI))
	CONTINUATION(2(SI))
	ADDQ $3, SI
	CMPL AX, $0x800
	JAE  rune
	RET

escape:
	MOVBLZX 1(SI), BX
	ADDQ    $2, SI
	MOVBLZX Dialect_unescape(DIALECT)(BX*1), AX
	TESTL   AX, AX
	JNZ     rune
	CMPL    BX, $'u'
	JNE     fail
	HEX_DIGIT((SI))
	HEX_DIGIT(1(SI))
	HEX_DIGIT(2(SI))
	HEX_DIGIT(3(SI))
	ADDQ    $4, SI
	JMP     rune

inCell:
	// Inside quotes, two quotes stand for one, and one alone ends the cell.
	TESTL R12, R12
	JZ    inBareCell
	CMPL  AX, $'"'
	JNE   ascii
	INCQ  SI
	CMPB  (SI), $'"'
	JEQ   ascii
	JMP   end

inBareCell:
	// Without quotes, a cell may hold no quote and may not end with a space.
	CMPL  AX, $'"'
	JEQ   fail
	TESTB $const_classEnd, Dialect_classes(DIALECT)(AX*1)
	JZ    ascii
	CLASS_IS(-1(SI), const_classSpace)
	JNZ   fail

end:
	// Fill the room that is left with spaces.
	VMOVDQA SPACES, Y0
	VMOVDQA SPACES, Y1
	JMP     mfrec_parseStore(SB)
