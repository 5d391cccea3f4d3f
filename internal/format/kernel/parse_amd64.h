// These are the registers and macros of Parse's handlers, beyond those of ops_amd64.h.
//
// A handler is entered with its op's literal already matched, SI at the value's text and DI at the
// field's bytes. It fills the field, moves SI past the value, and ends with NEXT. It fails by
// returning, and must have a label named fail that does so, since NEXT may jump there.

#define LIMIT R13 // loads are safe while SI is not past this

// Dialect.plainStored for the characters from 0x20 to 0x7F, as chained rows.
#define ROW2 Y8
#define ROW3 Y9
#define ROW4 Y10
#define ROW5 Y11
#define ROW6 Y12
#define ROW7 Y13

// BEGIN_OP matches the op's literal and points DI at its field, or jumps to fail. It compares
// 32 bytes, and then ignores the differences past the literal's length.
#define BEGIN_OP \
	CMPQ      SI, LIMIT;             \
	JA        fail;                  \
	VMOVDQU   (SI), Y0;              \
	VPCMPEQB  O(op_literal), Y0, Y0; \
	VPMOVMSKB Y0, AX;                \
	NOTL      AX;                    \
	MOVQ      O(op_literalLen), CX;  \
	BZHIL     CX, AX, AX;            \
	JNZ       fail;                  \
	ADDQ      CX, SI;                \
	MOVL      O(op_offset), DI;      \
	ADDQ      RECORD, DI

// NEXT begins the next op and jumps to its handler.
#define NEXT \
	ADDQ $op__size, OP; \
	BEGIN_OP;           \
	JMP  *OV(opVector_parse)
