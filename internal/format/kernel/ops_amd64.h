// The assembly is threaded code. An entry point calls the first op's handler,
// each handler jumps to the next one's, and the last to run returns. Handlers
// have no frame, follow no Go calling convention and share these registers.
// AX, BX, CX, DX, R12, R15 and Y0 to Y5 are free, unless a comment says otherwise.

#define OP      R8  // the current op
#define RECORD  R9  // the record at this pass's base
#define DIALECT R10
#define SCRATCH R11 // 192 bytes
#define PASSES  R14 // those left, with this one

#define SPACES Y6
#define ZERO   Y7
#define XZERO  X7

// A field of the op, of its opVector, and of the dialect's vectors.
#define O(offset)  (offset)(OP)
#define OV(offset) (op_opVector+offset)(OP)
#define V(offset)  (offset)(DIALECT)

// HANDLER flags a routine that is jumped to.
#define HANDLER NOSPLIT|NOFRAME

// MASK64 gathers the high bits of two vectors in dst. It uses R15.
#define MASK64(low, high, dst) \
	VPMOVMSKB low, dst;  \
	VPMOVMSKB high, R15; \
	SHLQ      $32, R15;  \
	ORQ       R15, dst

// SIGN_LANE sets the sign's lane in the 64 lanes of Y2 and Y3, and clears the rest.
#define SIGN_LANE \
	VPBROADCASTB OV(opVector_signLane), Y3;         \
	VPCMPEQB     V(vectors_laneNumbers), Y3, Y2;    \
	VPCMPEQB     V(vectors_laneNumbers+32), Y3, Y3

// NEXT_ROW adds one more lookup in chained rows (see chainRows) to Y1. Y2 is
// the bytes less the start of the row before, and Y15 is 0x10 in every lane.
#define NEXT_ROW(row) \
	VPSUBSB Y15, Y2, Y2; \
	VPSHUFB Y2, row, Y3; \
	VPXOR   Y3, Y1, Y1
