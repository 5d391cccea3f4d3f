// These are the registers and macros of Run's handlers, beyond those of ops_amd64.h.
//
// A handler is entered with its op's literal already written, SI at the field's bytes and DI at
// the end of the output. It writes the value at DI, moves DI past it, and ends with NEXT.

#define NIBBLE Y5 // 0x0F in every lane, so a handler of Run must not change Y5

// The tables of TRANSLATE; see the fields of the same names in vectors.
#define DISTANCES Y8
#define ROW_BITS  Y9
#define COLUMNS   Y10
#define ROW4      Y11
#define ROW5      Y12
#define ROW6      Y13
#define ROW7      Y14

// BEGIN_OP writes the op's literal from src, and points SI at its field. It stores all 32 bytes,
// however short the literal is.
#define BEGIN_OP(src) \
	VMOVDQU src, Y0;              \
	VMOVDQU Y0, (DI);             \
	ADDQ    O(op_literalLen), DI; \
	MOVL    O(op_offset), SI;     \
	ADDQ    RECORD, SI

// NEXT begins the next op and jumps to its handler.
#define NEXT \
	ADDQ $op__size, OP;      \
	BEGIN_OP(O(op_literal)); \
	JMP  *OV(opVector_run)
