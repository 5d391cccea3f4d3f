// While Run's handlers work, DI is the end of the output and SI is the field.
// A handler is entered with its op's literal already written.

#define NIBBLE    Y5 // 0x0F in every lane, so not free here
#define DISTANCES Y8
#define ROW_BITS  Y9
#define COLUMNS   Y10
#define ROW4      Y11
#define ROW5      Y12
#define ROW6      Y13
#define ROW7      Y14

// BEGIN_OP writes the op's literal from src, and finds its field.
#define BEGIN_OP(src) \
	VMOVDQU src, Y0;              \
	VMOVDQU Y0, (DI);             \
	ADDQ    O(op_literalLen), DI; \
	MOVL    O(op_offset), SI;     \
	ADDQ    RECORD, SI

#define NEXT \
	ADDQ $op__size, OP;      \
	BEGIN_OP(O(op_literal)); \
	JMP  *OV(opVector_run)
