//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "run_amd64.h"

// This file has Run's handlers for zoned, packed and binary numbers. Their twin is run_number.go.
//
// Each is a handler as ops_amd64.h describes: it is jumped to with OP at its op, SI at the field's
// bytes and DI at the end of the output, and it ends by jumping to the next op's handler. The op's
// opVector says in which lanes the digits, the units and the sign lie.
//
// A handler first reads the field into
//
//	X0    the value of one digit in each lane (Y0 and Y1 for a wide number)
//	BX    1 for a minus, else 0
//
// It then finds the first digit to write, in AX, and writes the text. No branch depends on the
// sign or on the number of digits, which are too random to predict. For S9(3)V99 COMP-3:
//
//	the field            01 23 4D
//	READ_PACKED          X0 = 0 1 2 3 4 D, BX = 1
//	FIND_FIRST_NIBBLE    AX = 1
//	WRITE_WHOLE          stores -1234 and more, but moves DI only past -12
//	WRITE_FRACTION       stores .34 and more, and moves DI past .34
//
// Bytes that are not a usual number go to the handler's label invalid.

// FIND_FIRST puts in AX the first lane to write: that of the first digit that is not 0, or else
// that of the units. If all the digits are 0 it also clears BX, since a zero has no minus.
//
//	X0                  0 0 0 0 5    with a scale of 2
//	digits above 0      0 0 0 0 1
//	with unitsBit       0 0 1 0 1    the first 1 is in lane 2, so the text is 0.05
#define FIND_FIRST \
	VPCMPGTB  XZERO, X0, X1;             \
	VPMOVMSKB X1, AX;                    \
	ANDL      OV(opVector_mask), AX;     \
	CMOVLEQ   AX, BX;                    \
	ORL       OV(opVector_unitsBit), AX; \
	TZCNTL    AX, AX

// FIND_FIRST_NIBBLE is FIND_FIRST for a packed field. It counts the leading zero bits of the bytes
// themselves and divides by four, so the processor can do it while it still works on X0.
#define FIND_FIRST_NIBBLE \
	MOVQ    (SI), AX;                     \
	BSWAPQ  AX;                           \
	ANDQ    OV(opVector_nibbleMask), AX;  \
	CMOVLEQ AX, BX;                       \
	ORQ     OV(opVector_unitsNibble), AX; \
	LZCNTQ  AX, AX;                       \
	SHRL    $2, AX

// WRITE_WHOLE writes the sign and the digits from lane AX to the point. It leaves the digits'
// characters in X0 and the point's lane in CX.
//
// ORing with 0x30 makes characters, and the shuffle slides them down by AX lanes to drop the leading
// zeros. The minus is always stored, but DI passes it only if BX is 1.
#define WRITE_WHOLE \
	VPOR    V(vectors_x30), X0, X0;                    \
	VPSHUFB (vectors_slide+16)(DIALECT)(AX*1), X0, X1; \
	MOVB    $'-', (DI);                                \
	ADDQ    BX, DI;                                    \
	VMOVDQU X1, (DI);                                  \
	MOVBLZX OV(opVector_point), CX;                    \
	SUBQ    AX, DI;                                    \
	ADDQ    CX, DI

// WRITE_FRACTION writes the point, and the digits of X0 from lane CX. With a scale of 0,
// fractionLen is 0 and DI does not move.
#define WRITE_FRACTION \
	VPSHUFB (vectors_slide+16)(DIALECT)(CX*1), X0, X1; \
	MOVB    $'.', (DI);                                \
	VMOVDQU X1, 1(DI);                                 \
	MOVBLZX OV(opVector_fractionLen), AX;              \
	ADDQ    AX, DI

// READ_SIGN puts the sign's byte in DX and what Dialect.minus says of it in BX: 0 for plus and 1
// for minus. For any other byte it jumps to invalid.
#define READ_SIGN \
	MOVBLZX O(op_signAt), DX;                 \
	MOVBLZX (SI)(DX*1), DX;                   \
	MOVWLZX O(op_signTable), BX;              \
	ADDL    DX, BX;                           \
	MOVBLZX Dialect_minus(DIALECT)(BX*1), BX; \
	CMPL    BX, $1;                           \
	JA      invalid

// CHECK_DIGITS jumps to invalid if a digit's lane of X0 is above 9. Adding 0x76 takes 9 to 0x7F,
// and 10 to 0x80, which has the high bit.
#define CHECK_DIGITS \
	VPADDUSB  V(vectors_x76), X0, X1; \
	VPMOVMSKB X1, AX;                 \
	TESTL     AX, OV(opVector_mask);  \
	JNZ       invalid

// READ_UNSIGNED reads a zoned number with no sign. XORing with the zone turns F1 F2 F3 into 1 2 3,
// and a byte that is not a digit into something above 9.
#define READ_UNSIGNED \
	VMOVDQU (SI), X0;                 \
	VPXOR   V(vectors_zones), X0, X0; \
	CHECK_DIGITS;                     \
	XORL    BX, BX

// READ_ZONED reads a zoned number with a sign. The sign's lane is replaced by the digit that
// Dialect.punched finds under the sign, which is 0 for a separate one.
//
//	the field      F1 F2 D3
//	XOR zones      01 02 23
//	pattern        00 00 FF
//	blended        01 02 03
#define READ_ZONED \
	READ_SIGN;                                       \
	VMOVDQU      (SI), X0;                           \
	VPXOR        V(vectors_zones), X0, X0;           \
	VPBROADCASTB Dialect_punched(DIALECT)(DX*1), X1; \
	VMOVDQU      OV(opVector_pattern), X2;           \
	VPBLENDVB    X2, X1, X0, X0;                     \
	CHECK_DIGITS

// NIBBLES splits the bytes at src into a lane for each nibble. It widens each byte to 16 bits:
//
//	widened          0x0012
//	times 0x1001     0x2012    a copy of the low nibble lands on top
//	shifted by 4     0x0201    which in memory order is the lanes 01 02
#define NIBBLES(src, dst) \
	VPMOVZXBW src, dst;                    \
	VPMULLW   V(vectors_spread), dst, dst; \
	VPSRLW    $4, dst, dst

// READ_PACKED reads a packed number. The op's pattern has the largest value that each lane may
// have, so one comparison checks both the digits and the pad nibble.
#define READ_PACKED \
	READ_SIGN;                              \
	NIBBLES((SI), X0);                      \
	VPCMPGTB  OV(opVector_pattern), X0, X1; \
	VPMOVMSKB X1, AX;                       \
	TESTL     AX, AX;                       \
	JNZ       invalid

// runUnsigned writes a narrow zoned integer with no sign. Such a field may still carry a plus on
// its last digit, so what fails here is tried again by runZoned.
TEXT mfrec_runUnsigned(SB), HANDLER, $0
	READ_UNSIGNED
	FIND_FIRST
	WRITE_WHOLE
	NEXT

invalid:
	JMP mfrec_runZoned(SB)

// runUnsignedScaled is runUnsigned for a number with decimals.
TEXT mfrec_runUnsignedScaled(SB), HANDLER, $0
	READ_UNSIGNED
	FIND_FIRST
	WRITE_WHOLE
	WRITE_FRACTION
	NEXT

invalid:
	JMP mfrec_runZonedScaled(SB)

// runZoned writes a narrow zoned integer, wherever its sign is.
TEXT mfrec_runZoned(SB), HANDLER, $0
	READ_ZONED
	FIND_FIRST
	WRITE_WHOLE
	NEXT

invalid:
	JMP mfrec_runBlank(SB)

// runZonedScaled is runZoned for a number with decimals.
TEXT mfrec_runZonedScaled(SB), HANDLER, $0
	READ_ZONED
	FIND_FIRST
	WRITE_WHOLE
	WRITE_FRACTION
	NEXT

invalid:
	JMP mfrec_runBlank(SB)

// runPacked writes a narrow packed integer.
TEXT mfrec_runPacked(SB), HANDLER, $0
	READ_PACKED
	FIND_FIRST_NIBBLE
	WRITE_WHOLE
	NEXT

invalid:
	JMP mfrec_runBlank(SB)

// runPackedScaled is runPacked for a number with decimals.
TEXT mfrec_runPackedScaled(SB), HANDLER, $0
	READ_PACKED
	FIND_FIRST_NIBBLE
	WRITE_WHOLE
	WRITE_FRACTION
	NEXT

invalid:
	JMP mfrec_runBlank(SB)

// CHECK_WIDE is CHECK_DIGITS for Y0 and Y1. It leaves the number of digits' lanes in CX.
#define CHECK_WIDE \
	MOVBLZX  OV(opVector_width), CX; \
	VPADDUSB V(vectors_x76), Y0, Y2; \
	VPADDUSB V(vectors_x76), Y1, Y3; \
	MASK64(Y2, Y3, AX);              \
	BZHIQ    CX, AX, AX;             \
	JNZ      invalid

// runWideZoned reads a wide zoned number as READ_ZONED does a narrow one, and goes on to runWide.
TEXT mfrec_runWideZoned(SB), HANDLER, $0
	READ_SIGN
	VMOVDQU      V(vectors_zones), Y1
	VPXOR        (SI), Y1, Y0
	VPXOR        32(SI), Y1, Y1
	VPBROADCASTB Dialect_punched(DIALECT)(DX*1), Y4
	SIGN_LANE
	VPBLENDVB    Y2, Y4, Y0, Y0
	VPBLENDVB    Y3, Y4, Y1, Y1
	CHECK_WIDE
	JMP          mfrec_runWide(SB)

invalid:
	JMP mfrec_runBlank(SB)

// runWidePacked reads a wide packed number, 16 bytes into each of Y0 and Y1, and goes on to runWide.
TEXT mfrec_runWidePacked(SB), HANDLER, $0
	READ_SIGN
	NIBBLES((SI), Y0)
	NIBBLES(16(SI), Y1)
	CHECK_WIDE

	// The nibbles before the declared digits must be zeros.
	VPCMPGTB ZERO, Y0, Y2
	VPCMPGTB ZERO, Y1, Y3
	MASK64(Y2, Y3, AX)
	MOVL     CX, DX
	SUBB     O(op_digits), DX
	BZHIQ    DX, AX, AX
	JNZ      invalid
	JMP      mfrec_runWide(SB)

invalid:
	JMP mfrec_runBlank(SB)

// COPY_DIGITS copies 48 characters, enough for any number, from a lane of the digits in SCRATCH
// to the output. The lane may be negative.
#define COPY_DIGITS(lane, to) \
	VMOVDQU 64(SCRATCH)(lane*1), Y0; \
	VMOVDQU 96(SCRATCH)(lane*1), X1; \
	VMOVDQU Y0, (to)(DI);            \
	VMOVDQU X1, (to+32)(DI)

// runWide writes the CX digits in Y0 and Y1, with a minus if BX is 1.
//
// A shuffle cannot move lanes between registers, so the characters go to SCRATCH and are loaded
// again from the first one wanted. They follow 64 zeros, which serve when the point lies before the
// first digit. The digits 123 with a scale of 5 have their point at lane -2:
//
//	SCRATCH    ... 0 0 0 1 2 3
//	lane          -3     0        lane -3 is the units, and the text is 0.00123
TEXT mfrec_runWide(SB), HANDLER, $0
	// Find the first digit that is not 0. If there is none, AX is 64 and the minus is dropped.
	VPCMPGTB ZERO, Y0, Y2
	VPCMPGTB ZERO, Y1, Y3
	MASK64(Y2, Y3, AX)
	BZHIQ    CX, AX, AX
	CMOVLEQ  AX, BX
	TZCNTQ   AX, AX

	VMOVDQU V(vectors_x30), Y2
	VPOR    Y2, Y0, Y0
	VPOR    Y2, Y1, Y1
	VMOVDQU Y2, (SCRATCH)
	VMOVDQU Y2, 32(SCRATCH)
	VMOVDQU Y0, 64(SCRATCH)
	VMOVDQU Y1, 96(SCRATCH)

	MOVBLZX O(op_scale), DX
	SUBQ    DX, CX          // the point's lane
	LEAQ    -1(CX), DX
	CMPQ    AX, DX
	CMOVQGT DX, AX          // the first lane to write

	MOVB    $'-', (DI)
	ADDQ    BX, DI
	COPY_DIGITS(AX, 0)
	SUBQ    AX, DI
	ADDQ    CX, DI
	MOVB    $'.', (DI)
	COPY_DIGITS(CX, 1)
	MOVBLZX OV(opVector_fractionLen), AX
	ADDQ    AX, DI
	NEXT

// runBlank gets a zoned or packed field that is not a usual number. It is null if blanks are null,
// all its bytes equal the first, and that is a space, 00 or FF. Otherwise it is left to the caller.
TEXT mfrec_runBlank(SB), HANDLER, $0
	CMPB         Dialect_blankIsNull(DIALECT), $0
	JEQ          stop
	VPBROADCASTB (SI), Y0
	VPCMPEQB     32(SI), Y0, Y1
	VPCMPEQB     (SI), Y0, Y0
	MASK64(Y0, Y1, AX)
	NOTQ         AX
	MOVL         O(op_size), CX
	BZHIQ        CX, AX, AX
	JNZ          stop
	MOVBLZX      (SI), AX
	CMPB         AX, Dialect_space(DIALECT)
	JEQ          null
	INCB         AX                         // FF and 00 become 0 and 1
	CMPB         AX, $1
	JA           stop

null:
	JMP mfrec_runNull(SB)

stop:
	JMP mfrec_runStop(SB)

// SPLIT_1E8 divides AX by 10^8, leaving the quotient in DX and the remainder in AX. It uses R15.
// The constant is 2^90 / 10^8, rounded up, so the quotient is the product shifted by 64 + 26 bits.
#define SPLIT_1E8 \
	MOVQ   $0xABCC77118461CEFD, DX; \
	MULXQ  AX, R15, DX;             \
	SHRQ   $26, DX;                 \
	IMUL3Q $100000000, DX, R15;     \
	SUBQ   R15, AX

// TO_DIGITS turns each 64 bits of v, a number below 10^8, into eight lanes of digits. It uses q and t.
//
// Each of three rounds divides every part, and puts the quotient in the lower half of its place and
// the remainder in the upper. A division is a multiplication by 2^n / divisor and a shift by n.
//
//	one part of 64 bits    12345678
//	by 10,000              1234      5678
//	by 100                 12   34   56   78
//	by 10                  1 2  3 4  5 6  7 8
//
// The last round wants q + (v - 10*q)<<8, which is v<<8 - 2559*q.
#define TO_DIGITS(v, q, t) \
	VPMULUDQ V(vectors_over1e4), v, q;   \
	VPSRLQ   $45, q, q;                  \
	VPMULUDQ V(vectors_times1e4), q, t;  \
	VPSUBD   t, v, v;                    \
	VPSLLQ   $32, v, v;                  \
	VPOR     q, v, v;                    \
	VPMULHUW V(vectors_over100), v, q;   \
	VPSRLW   $3, q, q;                   \
	VPMULLW  V(vectors_times100), q, t;  \
	VPSUBW   t, v, v;                    \
	VPSLLD   $16, v, v;                  \
	VPOR     q, v, v;                    \
	VPMULHUW V(vectors_over10), v, q;    \
	VPMULLW  V(vectors_times2559), q, q; \
	VPSLLW   $8, v, v;                   \
	VPSUBW   q, v, v

// runBinary writes a binary number of up to eight bytes. It takes the magnitude, cuts that into
// parts of eight digits, and turns all the parts into digits at once. FB 2E in a signed field is
// -1234, which gives BX = 1, the parts 0 and 1234, and twelve zeros and 1 2 3 4 in X0.
TEXT mfrec_runBinary(SB), HANDLER, $0
	// Bring the field to the top of AX: by a shift if it is little-endian, else by a byte swap.
	MOVBLZX OV(opVector_unusedBits), CX
	MOVQ    (SI), AX
	SHLXQ   CX, AX, DX
	BSWAPQ  AX
	CMPB    O(op_littleEndian), $0
	CMOVQNE DX, AX

	// Shift it down both ways. If its top bit is set and it is signed, take the negated one.
	MOVQ    AX, BX
	SHRQ    $63, BX
	SARXQ   CX, AX, DX
	SHRXQ   CX, AX, AX
	NEGQ    DX
	ANDB    O(op_signed), BX
	CMOVQNE DX, AX

	// The number is narrow if it has up to 16 digits, and one of those lanes is before the point.
	SPLIT_1E8
	CMPQ    DX, $100000000
	JAE     wide
	CMPB    O(op_scale), $const_lanes
	JAE     wide
	VMOVQ   DX, X0
	VPINSRQ $1, AX, X0, X0
	TO_DIGITS(X0, X1, X2)
	FIND_FIRST
	WRITE_WHOLE
	WRITE_FRACTION
	NEXT

wide:
	// Make four parts, of which the first is 0, and so 32 digits.
	MOVQ        AX, R12
	MOVQ        DX, AX
	SPLIT_1E8
	VMOVQ       AX, X1
	VPINSRQ     $1, R12, X1, X1
	VPINSRQ     $1, DX, XZERO, X0
	VINSERTI128 $1, X1, Y0, Y0
	TO_DIGITS(Y0, Y1, Y2)
	MOVL        $32, CX
	JMP         mfrec_runWide(SB)
