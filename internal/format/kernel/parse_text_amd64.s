//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "parse_amd64.h"

// Throughout this file DX is the room left in the field.

// TAKE_BLOCK translates the text in Y0 up to the first end marked in Y4, into
// Y1, and moves SI past those CX characters. Only the search for the end
// delays the next op; the rest runs in its shadow.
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

// FINISH_TEXT stores the last block, padded with spaces. It also holds the
// other ends of TAKE_BLOCK, except careful.
#define FINISH_TEXT \
	NEGQ      CX;                                    \
	VMOVDQU   (vectors_prefix+64)(DIALECT)(CX*1), Y2; \
	VPBLENDVB Y2, Y1, SPACES, Y0;                    \
	CMPB      OV(opVector_roomy), $0;                \
	JEQ       exact;                                 \
	TESTL     DX, DX;                                \
	JZ        padded;                                \
pad:                                                 \
	VMOVDQU   Y0, (DI);                              \
	VMOVDQA   SPACES, Y0;                            \
	ADDQ      $32, DI;                               \
	SUBL      $32, DX;                               \
	JGT       pad;                                   \
padded:                                              \
	NEXT;                                            \
exact:                                               \
	VMOVDQA   SPACES, Y1;                            \
	JMP       mfrec_parseStore(SB);                  \
more:                                                \
	VMOVDQU   Y1, (DI);                              \
	ADDQ      $32, DI;                               \
	SUBL      $32, DX;                               \
	CMPQ      SI, LIMIT;                             \
	JBE       block;                                 \
fail:                                                \
	RET

// CLASS_IS tests the class of the character at src. It uses AX.
#define CLASS_IS(src, classes) \
	MOVBLZX src, AX; \
	TESTB   $(classes), Dialect_classes(DIALECT)(AX*1)

// parseString reads a JSON string up to its closing quote.
TEXT mfrec_parseString(SB), HANDLER, $0
	MOVL O(op_size), DX

block:
	VMOVDQU  (SI), Y0
	VPCMPEQB V(vectors_x22), Y0, Y4
	TAKE_BLOCK
	FINISH_TEXT

careful:
	JMP mfrec_parseChars(SB)

// parseCell reads a CSV cell. R12 is 1 inside quotes, and R15 is the cell's start.
TEXT mfrec_parseCell(SB), HANDLER, $0
	MOVL O(op_size), DX
	MOVQ SI, R15
	XORL R12, R12
	CLASS_IS((SI), const_classSpace|const_classFormula|const_classApostrophe|const_classQuote)
	JNZ  oddStart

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

oddStart:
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

#define HEX_DIGIT(src) \
	MOVBLZX src, BX;                       \
	MOVBLZX Dialect_hex(DIALECT)(BX*1), BX; \
	CMPL    BX, $15;                       \
	JA      fail;                          \
	SHLL    $4, AX;                        \
	ORL     BX, AX

// parseChars is the careful path: it reads the rest of a string or a cell a
// character at a time.
TEXT mfrec_parseChars(SB), HANDLER, $0
	PCALIGN $32

char:
	CMPQ    SI, LIMIT
	JA      fail
	MOVBLZX (SI), AX
	MOVBLZX Dialect_unplain(DIALECT)(AX*1), BX
	TESTL   BX, BX
	JZ      special
	INCQ    SI

put:
	DECL DX
	JS   fail
	MOVB BX, (DI)
	INCQ DI
	JMP  char

special:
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
	TESTL R12, R12
	JZ    inBareCell
	CMPL  AX, $'"'
	JNE   ascii
	INCQ  SI
	CMPB  (SI), $'"'
	JEQ   ascii
	JMP   end

inBareCell:
	CMPL  AX, $'"'
	JEQ   fail
	TESTB $const_classEnd, Dialect_classes(DIALECT)(AX*1)
	JZ    ascii
	CLASS_IS(-1(SI), const_classSpace)
	JNZ   fail

end:
	VMOVDQA SPACES, Y0
	VMOVDQA SPACES, Y1
	JMP     mfrec_parseStore(SB)
