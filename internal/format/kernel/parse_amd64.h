// While Parse's handlers work, SI is the text and DI is the field. A handler
// is entered with its op's literal already matched, and fails by returning.

#define LIMIT R13 // loads are safe while SI is not past this

#define ROW2 Y8
#define ROW3 Y9
#define ROW4 Y10
#define ROW5 Y11
#define ROW6 Y12
#define ROW7 Y13

// BEGIN_OP matches the op's literal and finds its field, or jumps to fail.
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

#define NEXT \
	ADDQ $op__size, OP; \
	BEGIN_OP;           \
	JMP  *OV(opVector_parse)
