//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "parse_amd64.h"

// Each handler reads a number into the lanes of X0, where Run has its digits,
// with 1 in BX for a minus. One with too many whole digits for that goes to
// the label wide, and through SCRATCH.

// NO_LEADING_ZERO fails if the digit at src is a 0 and more, the count of the
// digits after it, is not. It does not branch on either alone. It uses R15.
#define NO_LEADING_ZERO(src, more) \
	CMPB  src, $'1'; \
	SBBL  R15, R15;  \
	TESTL R15, more; \
	JNZ   fail

// CHECK_SIGN drops the minus of a zero, which the flags show, and refuses one in an unsigned field.
#define CHECK_SIGN \
	MOVL    $0, AX;          \
	CMOVLEQ AX, BX;          \
	CMPB    BX, O(op_signed); \
	JA      fail

// READ_NARROW marks all but digits and a leading minus in AX. The first mark,
// CX, ends the whole digits, and the second ends the decimals.
#define READ_NARROW \
	VMOVDQU   V(vectors_x30), Y5;                         \
	VPXOR     (SI), Y5, Y0;                               \
	VPADDUSB  V(vectors_x76), Y0, Y0;                     \
	VPMOVMSKB Y0, AX;                                     \
	XORL      BX, BX;                                     \
	CMPB      (SI), $'-';                                 \
	SETEQ     BX;                                         \
	XORL      BX, AX;                                     \
	TZCNTL    AX, CX;                                     \
	LEAL      -1(CX), DX;                                 \
	SUBL      BX, DX;                                     \
	CMPB      DX, OV(opVector_maxWhole);                  \
	JAE       wide;                                       \
	NO_LEADING_ZERO((SI)(BX*1), DX);                      \
	MOVBLZX   OV(opVector_point), R15;                    \
	MOVQ      DIALECT, R12;                               \
	SUBQ      R15, R12;                                   \
	VPXOR     (SI)(BX*1), X5, X0;                         \
	VPSHUFB   (vectors_slide+16+1)(R12)(DX*1), X0, X0;    \
	VPAND     (vectors_prefix+64)(R12), X0, X0;           \
	ADDQ      CX, SI;                                     \
	CMPB      (SI), $'.';                                 \
	JNE       aligned;                                    \
	BLSRL     AX, AX;                                     \
	TZCNTL    AX, AX;                                     \
	SUBL      CX, AX;                                     \
	LEAL      -2(AX), DX;                                 \
	CMPB      DX, O(op_scale);                            \
	JAE       fail;                                       \
	NOTQ      DX;                                         \
	VPXOR     1(SI), X5, X1;                              \
	VPAND     (vectors_prefix+64)(DIALECT)(DX*1), X1, X1; \
	VPSHUFB   (vectors_slide+16)(R12), X1, X1;            \
	VPOR      X1, X0, X0;                                 \
	ADDQ      AX, SI;                                     \
aligned:                                                  \
	VPTEST    X0, X0;                                     \
	CHECK_SIGN

// SCAN_DIGITS puts the values of the digits at SI in Y0 and Y1, with zeros after
// them, and their count, at least 1 and at most 64, in CX.
#define SCAN_DIGITS \
	VPXOR    (SI), Y5, Y0;                               \
	VPXOR    32(SI), Y5, Y1;                             \
	VPADDUSB V(vectors_x76), Y0, Y2;                     \
	VPADDUSB V(vectors_x76), Y1, Y3;                     \
	MASK64(Y2, Y3, CX);                                  \
	TZCNTQ   CX, CX;                                     \
	JZ       fail;                                       \
	MOVQ     DIALECT, AX;                                \
	SUBQ     CX, AX;                                     \
	VPAND    (vectors_prefix+64)(AX), Y0, Y0;            \
	VPAND    (vectors_prefix+96)(AX), Y1, Y1

// READ_WIDE goes on from READ_NARROW. It leaves the digits in SCRATCH, ending at
// byte 64, with zeros around them. R12 is the point's place there.
#define READ_WIDE \
	ADDQ     BX, SI;                  \
	SCAN_DIGITS;                      \
	LEAL     -1(CX), DX;              \
	NO_LEADING_ZERO((SI), DX);        \
	MOVL     $const_numberSpan, R12;  \
	SUBB     O(op_scale), R12;        \
	MOVL     R12, DX;                 \
	SUBL     CX, DX;                  \
	JB       fail;                    \
	VMOVDQU  ZERO, (SCRATCH);         \
	VMOVDQU  ZERO, 32(SCRATCH);       \
	VMOVDQU  Y0, (SCRATCH)(DX*1);     \
	VMOVDQU  Y1, 32(SCRATCH)(DX*1);   \
	MOVB     $0, 64(SCRATCH);         \
	ADDQ     CX, SI;                  \
	CMPB     (SI), $'.';              \
	JNE      placed;                  \
	INCQ     SI;                      \
	CMPQ     SI, LIMIT;               \
	JA       fail;                    \
	SCAN_DIGITS;                      \
	CMPB     CX, O(op_scale);         \
	JA       fail;                    \
	VMOVDQU  Y0, (SCRATCH)(R12*1);    \
	VMOVDQU  Y1, 32(SCRATCH)(R12*1);  \
	ADDQ     CX, SI;                  \
placed:                               \
	VPCMPEQB (SCRATCH), ZERO, Y2;     \
	VPCMPEQB 32(SCRATCH), ZERO, Y3;   \
	MASK64(Y2, Y3, DX);               \
	XORQ     $-1, DX;                 \
	CHECK_SIGN;                       \
	TZCNTQ   DX, DX;                  \
	ADDB     O(op_digits), DX;        \
	CMPL     DX, $const_numberSpan;   \
	JB       fail

// LOAD_WIDE loads the digits from SCRATCH into their lanes of Y0 and Y1.
#define LOAD_WIDE \
	MOVBLZX OV(opVector_width), AX; \
	NEGQ    AX;                     \
	VMOVDQU 64(SCRATCH)(AX*1), Y0;  \
	VMOVDQU 96(SCRATCH)(AX*1), Y1

// SIGNS loads into both halves of Y4 what the sign's lane becomes, by its digit.
#define SIGNS \
	MOVBLZX        OV(opVector_signWriter), AX; \
	SHLL           $4, BX;                      \
	ADDL           BX, AX;                      \
	VBROADCASTI128 vectors_signs(DIALECT)(AX*1), Y4

// TO_ZONED turns digits into bytes. lane marks the sign's lane.
#define TO_ZONED(digits, lane, signs, t) \
	VPSHUFB   digits, signs, t;                 \
	VPOR      V(vectors_zones), digits, digits; \
	VPBLENDVB lane, t, digits, digits

// STORE stores X0 with the given move if there is room, and goes on to the next op.
#define STORE(move) \
	CMPB OV(opVector_roomy), $0; \
	JEQ  exact;                  \
	move X0, (DI);               \
	NEXT;                        \
fail:                            \
	RET;                         \
exact:                           \
	MOVL O(op_size), DX;         \
	JMP  mfrec_parseStore(SB)

TEXT mfrec_parseZoned(SB), HANDLER, $0
	READ_NARROW
	SIGNS
	VMOVDQU OV(opVector_pattern), X2
	TO_ZONED(X0, X2, X4, X5)
	STORE(VMOVDQU)

wide:
	READ_WIDE
	LOAD_WIDE
	SIGNS
	SIGN_LANE
	TO_ZONED(Y0, Y2, Y4, Y5)
	TO_ZONED(Y1, Y3, Y4, Y5)
	JMP exact

TEXT mfrec_parsePacked(SB), HANDLER, $0
	READ_NARROW
	SIGNS
	VMOVDQU    OV(opVector_pattern), X2
	VPCMPGTB   V(vectors_x09), X2, X2
	VPBLENDVB  X2, X4, X0, X0
	VPMADDUBSW V(vectors_joinNibbles), X0, X0
	VPACKUSWB  X0, X0, X0
	STORE(VMOVQ)

wide:
	READ_WIDE
	LOAD_WIDE
	SIGNS
	SIGN_LANE
	VPBLENDVB  Y2, Y4, Y0, Y0
	VPBLENDVB  Y3, Y4, Y1, Y1
	VPMADDUBSW V(vectors_joinNibbles), Y0, Y0
	VPMADDUBSW V(vectors_joinNibbles), Y1, Y1
	VPACKUSWB  Y1, Y0, Y0
	VPERMQ     $0xD8, Y0, Y0                  // the pack interleaves the halves
	JMP        exact

// JOIN_DIGITS turns each 16 digits of v into two doublewords of eight.
#define JOIN_DIGITS(v) \
	VPMADDUBSW V(vectors_join10), v, v;  \
	VPMADDWD   V(vectors_join100), v, v; \
	VPACKUSDW  v, v, v;                  \
	VPMADDWD   V(vectors_join1e4), v, v

// VALUE puts the value of the two doublewords in v into dst. It uses DX.
#define VALUE(v, dst) \
	VMOVQ  v, dst;             \
	MOVL   dst, DX;            \
	SHRQ   $32, dst;           \
	IMUL3Q $100000000, DX, DX; \
	ADDQ   DX, dst

TEXT mfrec_parseBinary(SB), HANDLER, $0
	READ_NARROW
	JOIN_DIGITS(X0)
	VALUE(X0, AX)

magnitude:
	// The most that fits has a bit less if signed, and is then one more for a minus.
	MOVBLZX OV(opVector_unusedBits), CX
	MOVBLZX O(op_signed), R12
	ADDL    CX, R12
	MOVQ    $-1, DX
	SHRXQ   R12, DX, DX
	ADDQ    BX, DX
	CMPQ    AX, DX
	JA      fail

	MOVQ    AX, DX
	NEGQ    DX
	TESTL   BX, BX
	CMOVQNE DX, AX
	SHLXQ   CX, AX, DX
	BSWAPQ  DX
	CMPB    O(op_littleEndian), $0
	CMOVQEQ DX, AX
	VMOVQ   AX, X0
	STORE(VMOVQ)

wide:
	READ_WIDE
	VMOVDQU      32(SCRATCH), Y0
	JOIN_DIGITS(Y0)
	VEXTRACTI128 $1, Y0, X1
	VALUE(X0, AX)
	VALUE(X1, CX)
	MOVQ         $10000000000000000, DX
	MULQ         DX
	JCS          fail
	ADDQ         CX, AX
	JCS          fail
	JMP          magnitude
