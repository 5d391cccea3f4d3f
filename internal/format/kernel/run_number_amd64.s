//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ops_amd64.h"
#include "run_amd64.h"

// Each handler puts the values of the digits in the lanes of X0 (of Y0 and Y1
// for a wide number) and 1 in BX for a minus. Then it writes them.

// FIND_FIRST puts in AX the first lane to write: that of the first digit that
// is not 0, or else that of the units. It drops the minus of a zero.
#define FIND_FIRST \
	VPCMPGTB  XZERO, X0, X1;             \
	VPMOVMSKB X1, AX;                    \
	ANDL      OV(opVector_mask), AX;     \
	CMOVLEQ   AX, BX;                    \
	ORL       OV(opVector_unitsBit), AX; \
	TZCNTL    AX, AX

// FIND_FIRST_NIBBLE is FIND_FIRST from packed bytes, so it need not wait for X0.
#define FIND_FIRST_NIBBLE \
	MOVQ    (SI), AX;                     \
	BSWAPQ  AX;                           \
	ANDQ    OV(opVector_nibbleMask), AX;  \
	CMOVLEQ AX, BX;                       \
	ORQ     OV(opVector_unitsNibble), AX; \
	LZCNTQ  AX, AX;                       \
	SHRL    $2, AX

// WRITE_WHOLE writes the sign and the digits from lane AX to the point. It
// leaves the digits' characters in X0 and the point's lane in CX.
#define WRITE_WHOLE \
	VPOR    V(vectors_x30), X0, X0;                    \
	VPSHUFB (vectors_slide+16)(DIALECT)(AX*1), X0, X1; \
	MOVB    $'-', (DI);                                \
	ADDQ    BX, DI;                                    \
	VMOVDQU X1, (DI);                                  \
	MOVBLZX OV(opVector_point), CX;                    \
	SUBQ    AX, DI;                                    \
	ADDQ    CX, DI

#define WRITE_FRACTION \
	VPSHUFB (vectors_slide+16)(DIALECT)(CX*1), X0, X1; \
	MOVB    $'.', (DI);                                \
	VMOVDQU X1, 1(DI);                                 \
	MOVBLZX OV(opVector_fractionLen), AX;              \
	ADDQ    AX, DI

// READ_SIGN puts the sign's byte in DX, and 0, 1 or invalid in BX.
#define READ_SIGN \
	MOVBLZX O(op_signAt), DX;                \
	MOVBLZX (SI)(DX*1), DX;                  \
	MOVWLZX O(op_signTable), BX;             \
	ADDL    DX, BX;                          \
	MOVBLZX Dialect_minus(DIALECT)(BX*1), BX; \
	CMPL    BX, $1;                          \
	JA      odd

#define CHECK_DIGITS \
	VPADDUSB  V(vectors_x76), X0, X1; \
	VPMOVMSKB X1, AX;                 \
	TESTL     AX, OV(opVector_mask);  \
	JNZ       odd

#define READ_UNSIGNED \
	VMOVDQU (SI), X0;                 \
	VPXOR   V(vectors_zones), X0, X0; \
	CHECK_DIGITS;                     \
	XORL    BX, BX

#define READ_ZONED \
	READ_SIGN;                                      \
	VMOVDQU      (SI), X0;                          \
	VPXOR        V(vectors_zones), X0, X0;          \
	VPBROADCASTB Dialect_punched(DIALECT)(DX*1), X1; \
	VMOVDQU      OV(opVector_pattern), X2;          \
	VPBLENDVB    X2, X1, X0, X0;                    \
	CHECK_DIGITS

// NIBBLES splits the bytes at src into a lane for each nibble. In a word, the
// product puts a copy of the low nibble on top, and the shift brings both down.
#define NIBBLES(src, dst) \
	VPMOVZXBW src, dst;                    \
	VPMULLW   V(vectors_spread), dst, dst; \
	VPSRLW    $4, dst, dst

#define READ_PACKED \
	READ_SIGN;                              \
	NIBBLES((SI), X0);                      \
	VPCMPGTB  OV(opVector_pattern), X0, X1; \
	VPMOVMSKB X1, AX;                       \
	TESTL     AX, AX;                       \
	JNZ       odd

// An unsigned field may still carry a plus, which the signed handler accepts.
TEXT mfrec_runUnsigned(SB), HANDLER, $0
	READ_UNSIGNED
	FIND_FIRST
	WRITE_WHOLE
	NEXT

odd:
	JMP mfrec_runZoned(SB)

TEXT mfrec_runUnsignedScaled(SB), HANDLER, $0
	READ_UNSIGNED
	FIND_FIRST
	WRITE_WHOLE
	WRITE_FRACTION
	NEXT

odd:
	JMP mfrec_runZonedScaled(SB)

TEXT mfrec_runZoned(SB), HANDLER, $0
	READ_ZONED
	FIND_FIRST
	WRITE_WHOLE
	NEXT

odd:
	JMP mfrec_runBlank(SB)

TEXT mfrec_runZonedScaled(SB), HANDLER, $0
	READ_ZONED
	FIND_FIRST
	WRITE_WHOLE
	WRITE_FRACTION
	NEXT

odd:
	JMP mfrec_runBlank(SB)

TEXT mfrec_runPacked(SB), HANDLER, $0
	READ_PACKED
	FIND_FIRST_NIBBLE
	WRITE_WHOLE
	NEXT

odd:
	JMP mfrec_runBlank(SB)

TEXT mfrec_runPackedScaled(SB), HANDLER, $0
	READ_PACKED
	FIND_FIRST_NIBBLE
	WRITE_WHOLE
	WRITE_FRACTION
	NEXT

odd:
	JMP mfrec_runBlank(SB)

// CHECK_WIDE checks the digits in Y0 and Y1, and puts their lanes' count in CX.
#define CHECK_WIDE \
	MOVBLZX  OV(opVector_width), CX; \
	VPADDUSB V(vectors_x76), Y0, Y2; \
	VPADDUSB V(vectors_x76), Y1, Y3; \
	MASK64(Y2, Y3, AX);              \
	BZHIQ    CX, AX, AX;             \
	JNZ      odd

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

odd:
	JMP mfrec_runBlank(SB)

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
	JNZ      odd
	JMP      mfrec_runWide(SB)

odd:
	JMP mfrec_runBlank(SB)

// COPY_DIGITS copies 48 characters from a lane of the digits in SCRATCH.
#define COPY_DIGITS(lane, to) \
	VMOVDQU 64(SCRATCH)(lane*1), Y0; \
	VMOVDQU 96(SCRATCH)(lane*1), X1; \
	VMOVDQU Y0, (to)(DI);            \
	VMOVDQU X1, (to+32)(DI)

// runWide writes the CX digits in Y0 and Y1. They go through SCRATCH, after 64
// zeros that serve when the point lies before the first digit.
TEXT mfrec_runWide(SB), HANDLER, $0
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

// runBlank gets a zoned or packed field that is not a number: a null, or a stop.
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

// SPLIT_1E8 divides AX by 10^8, leaving the quotient in DX and the remainder in AX.
#define SPLIT_1E8 \
	MOVQ   $0xABCC77118461CEFD, DX; \
	MULXQ  AX, R15, DX;             \
	SHRQ   $26, DX;                 \
	IMUL3Q $100000000, DX, R15;     \
	SUBQ   R15, AX

// TO_DIGITS turns each quadword of v, which is below 10^8, into eight digits.
// Each round halves the lanes, with the quotient below the remainder.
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

TEXT mfrec_runBinary(SB), HANDLER, $0
	// Bring the field to the top of AX, and then down with or without its sign.
	MOVBLZX OV(opVector_unusedBits), CX
	MOVQ    (SI), AX
	SHLXQ   CX, AX, DX
	BSWAPQ  AX
	CMPB    O(op_littleEndian), $0
	CMOVQNE DX, AX
	MOVQ    AX, BX
	SHRQ    $63, BX
	SARXQ   CX, AX, DX
	SHRXQ   CX, AX, AX
	NEGQ    DX
	ANDB    O(op_signed), BX
	CMOVQNE DX, AX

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
