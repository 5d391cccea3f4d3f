//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "parse_amd64.h"

// This file has Parse's handlers for zoned, packed and binary numbers. Their twin is parse_number.go.
//
// Each is a handler as ops_amd64.h describes: it is jumped to with OP at its op, SI at the number's
// text and DI at the field's bytes. It ends by jumping to the next op's handler, or fails by
// returning. The op's opVector says in which lanes the digits, the point and the sign lie.
//
// A handler first reads the text, and moves SI past it. That gives
//
//	X0    the value of one digit in each lane, just where Run would have it
//	BX    1 for a minus, else 0
//
// It then turns the lanes into the field's bytes. A number with too many whole digits for one X
// register, or for its field, goes to the handler's label wide and is read by way of SCRATCH.

// NO_LEADING_ZERO fails for a number such as 012: the digit at src is 0, and more, the count of
// whole digits after it, is not. R15 becomes all ones for a 0, so that one branch tests both.
#define NO_LEADING_ZERO(src, more) \
	CMPB  src, $'1'; \
	SBBL  R15, R15;  \
	TESTL R15, more; \
	JNZ   fail

// CHECK_SIGN clears BX if the zero flag is set, as it must be for a number that is zero. It then
// fails for a minus in an unsigned field.
#define CHECK_SIGN \
	MOVL    $0, AX;           \
	CMOVLEQ AX, BX;           \
	CMPB    BX, O(op_signed); \
	JA      fail

// READ_NARROW reads a number into X0 and BX. It leaves '0' in every lane of Y5.
//
// It marks in AX every character but the digits and a leading minus. The first mark ends the whole
// digits, and if that is a point, the second ends the decimals. Each part is then slid to its lanes
// and cut from what follows it. For a field of five digits with its point at lane 3:
//
//	the text        - 1 2 . 5 ,
//	AX              0 0 0 1 0 1    CX = 3, the first mark; DX = 1, the whole digits less one
//	whole digits    0 1 2 0 0      slid up by point - (DX+1) lanes, and masked from the point on
//	decimals        0 0 0 5 0      masked to their count, and slid up by point lanes
//	X0              0 1 2 5 0
//
// R12 is DIALECT less point, so that an address from it indexes vectors.slide or vectors.prefix by
// minus point. The counts are compared less one and unsigned, so a count of 0 fails the same test as
// one that is too large.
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

// SCAN_DIGITS puts the values of the digits at SI in Y0 and Y1, with zeros after them, and their
// count in CX. It takes at most 64, and fails if there are none.
#define SCAN_DIGITS \
	VPXOR    (SI), Y5, Y0;                    \
	VPXOR    32(SI), Y5, Y1;                  \
	VPADDUSB V(vectors_x76), Y0, Y2;          \
	VPADDUSB V(vectors_x76), Y1, Y3;          \
	MASK64(Y2, Y3, CX);                       \
	TZCNTQ   CX, CX;                          \
	JZ       fail;                            \
	MOVQ     DIALECT, AX;                     \
	SUBQ     CX, AX;                          \
	VPAND    (vectors_prefix+64)(AX), Y0, Y0; \
	VPAND    (vectors_prefix+96)(AX), Y1, Y1

// READ_WIDE goes on where READ_NARROW gave up, and works as readNumber in the Go twin does.
//
// It clears the first 64 bytes of SCRATCH, and lays the digits there so that the field's last decimal
// is byte 63. R12 is the point's place, 64 less the scale. The whole digits end there, and the
// decimals start there. The number fits if its first digit that is not 0 is among the last op.digits.
#define READ_WIDE \
	ADDQ     BX, SI;                 \
	SCAN_DIGITS;                     \
	LEAL     -1(CX), DX;             \
	NO_LEADING_ZERO((SI), DX);       \
	MOVL     $const_numberSpan, R12; \
	SUBB     O(op_scale), R12;       \
	MOVL     R12, DX;                \
	SUBL     CX, DX;                 \
	JB       fail;                   \
	VMOVDQU  ZERO, (SCRATCH);        \
	VMOVDQU  ZERO, 32(SCRATCH);      \
	VMOVDQU  Y0, (SCRATCH)(DX*1);    \
	VMOVDQU  Y1, 32(SCRATCH)(DX*1);  \
	MOVB     $0, 64(SCRATCH);        \
	ADDQ     CX, SI;                 \
	CMPB     (SI), $'.';             \
	JNE      placed;                 \
	INCQ     SI;                     \
	CMPQ     SI, LIMIT;              \
	JA       fail;                   \
	SCAN_DIGITS;                     \
	CMPB     CX, O(op_scale);        \
	JA       fail;                   \
	VMOVDQU  Y0, (SCRATCH)(R12*1);   \
	VMOVDQU  Y1, 32(SCRATCH)(R12*1); \
	ADDQ     CX, SI;                 \
placed:                              \
	VPCMPEQB (SCRATCH), ZERO, Y2;    \
	VPCMPEQB 32(SCRATCH), ZERO, Y3;  \
	MASK64(Y2, Y3, DX);              \
	XORQ     $-1, DX;                \
	CHECK_SIGN;                      \
	TZCNTQ   DX, DX;                 \
	ADDB     O(op_digits), DX;       \
	CMPL     DX, $const_numberSpan;  \
	JB       fail

// LOAD_WIDE loads the digits from SCRATCH into their lanes of Y0 and Y1.
#define LOAD_WIDE \
	MOVBLZX OV(opVector_width), AX; \
	NEGQ    AX;                     \
	VMOVDQU 64(SCRATCH)(AX*1), Y0;  \
	VMOVDQU 96(SCRATCH)(AX*1), Y1

// SIGNS loads a table into both halves of Y4. It gives, for the digit in the sign's lane, what that
// lane becomes. For an overpunched EBCDIC minus it is D0 to D9, and for a packed one it is D throughout.
#define SIGNS \
	MOVBLZX        OV(opVector_signWriter), AX; \
	SHLL           $4, BX;                      \
	ADDL           BX, AX;                      \
	VBROADCASTI128 vectors_signs(DIALECT)(AX*1), Y4

// TO_ZONED turns digits into the bytes of a zoned number. lane marks the sign's lane. It uses t.
//
//	digits                01 02 03
//	looked up in signs    D1 D2 D3
//	ORed with the zone    F1 F2 F3
//	blended by lane       F1 F2 D3
#define TO_ZONED(digits, lane, signs, t) \
	VPSHUFB   digits, signs, t;                 \
	VPOR      V(vectors_zones), digits, digits; \
	VPBLENDVB lane, t, digits, digits

// STORE stores X0 in the field, and goes on to the next op. It uses the given move if the op may
// spill, and else parseStore. It also holds the handler's labels fail and exact.
#define STORE(move) \
	CMPB OV(opVector_maySpill), $0; \
	JEQ  exact;                     \
	move X0, (DI);                  \
	NEXT;                           \
fail:                               \
	RET;                            \
exact:                              \
	MOVL O(op_size), DX;            \
	JMP  mfrec_parseStore(SB)

// parseZoned reads a number into a zoned field.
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

// parsePacked reads a number into a packed field. It puts the sign in the lanes after the digits,
// which are those whose pattern is above 9, and then joins each pair of lanes into a byte.
//
//	digits               0 1   2 3   4 0
//	with the sign        0 1   2 3   4 D
//	16*first + second    0001  0023  004D    by VPMADDUBSW, in 16 bits each
//	narrowed             01    23    4D      by VPACKUSWB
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

// JOIN_DIGITS turns each 16 digits of v into two numbers of eight digits, in 32 bits each. Each
// multiplication weighs two neighbours and adds them. For one of the two numbers:
//
//	digits             1 2  3 4  5 6  7 8
//	by 10 and 1        12   34   56   78
//	by 100 and 1       1234      5678        and then narrowed to 16 bits each
//	by 10,000 and 1    12345678
#define JOIN_DIGITS(v) \
	VPMADDUBSW V(vectors_join10), v, v;  \
	VPMADDWD   V(vectors_join100), v, v; \
	VPACKUSDW  v, v, v;                  \
	VPMADDWD   V(vectors_join1e4), v, v

// VALUE joins the two numbers that JOIN_DIGITS left in v, as first*10^8 + second. It uses DX.
#define VALUE(v, dst) \
	VMOVQ  v, dst;             \
	MOVL   dst, DX;            \
	SHRQ   $32, dst;           \
	IMUL3Q $100000000, DX, DX; \
	ADDQ   DX, dst

// parseBinary reads a number into a binary field. It joins the digits into a magnitude in AX,
// checks that the field can hold it, and stores it in two's complement.
TEXT mfrec_parseBinary(SB), HANDLER, $0
	READ_NARROW
	JOIN_DIGITS(X0)
	VALUE(X0, AX)

magnitude:
	// Put in DX the most that fits. In one byte that is 255, or if signed 127, and 128 for a minus.
	MOVBLZX OV(opVector_unusedBits), CX
	MOVBLZX O(op_signed), R12
	ADDL    CX, R12
	MOVQ    $-1, DX
	SHRXQ   R12, DX, DX
	ADDQ    BX, DX
	CMPQ    AX, DX
	JA      fail

	// Negate it for a minus. For a big-endian field, shift it to the top and swap its bytes.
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
	// Join the last 32 digits as two numbers of 16, and fail if first*10^16 + second overflows.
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
