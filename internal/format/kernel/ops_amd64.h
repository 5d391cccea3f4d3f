// The assembly is threaded code. An entry point calls the first op's handler,
// each handler jumps to the next one's, and the last to run returns. Handlers
// have no frame, follow no Go calling convention and share these registers.
// AX, BX, CX, DX, R12, R15 and Y0 to Y5 are free, unless a comment says otherwise.

// This file introduces the kernel's assembly, and holds what Run and Parse share.
//
// # How a program runs
//
// A program is an array of ops, and each op holds the address of its handler: a routine for one
// kind of field. Go calls an entry point, runAVX2 or parseAVX2, which calls the first op's handler.
// Each handler ends by jumping straight to the next op's, and the last one returns. This is called
// threaded code. It needs no switch on the kind of op, and the tables stay in registers throughout.
//
//	Go -> runAVX2 -> runZoned -> runShortText -> runPackedScaled -> runEnd
//	         ^-------------------- once for each pass -----------------'
//
// Handlers have no frame and follow no Go calling convention, so Go must never call one. They take
// their arguments in the registers named here and in run_amd64.h or parse_amd64.h. A handler may
// change AX, BX, CX, DX, R12, R15 and Y0 to Y5, unless one of those files says otherwise.
//
// # An op
//
// See op in program.go and opVector in program_amd64.go. The Go compiler writes the offset of each
// of their fields into go_asm.h, so O(op_size) is o.size and OV(opVector_mask) is o.mask.
//
//	literal, literalLen    up to 32 bytes of text that come before the field
//	run, parse             the two handlers
//	offset, size           the field's bytes, counted from RECORD
//	mask, pattern, ...     whatever could be worked out beforehand for this field
//
// # Buffers
//
// No handler checks a bound. Each loads and stores whole registers, reaching past the field and
// past the end of its text, and then moves its pointer by the true length. The next store covers
// the excess. kernel_amd64.go makes sure of that much room (see overread, overwrite and
// textOverread), and guard_test.go proves it against pages that fault.
//
// # Reading the instructions
//
// The destination comes last. A Y register has 32 bytes, called lanes, and the X register of the
// same number is its lower half. Examples show lane 0 on the left, and bytes in hexadecimal. In a
// mask, bit n stands for lane n.
//
//	VPSHUFB i, t, d       d[n] = t[i[n] & 15], or 0 if i[n] is negative: a lookup or a shuffle
//	VPCMPEQB a, b, d      d[n] = FF if b[n] == a[n], else 00; VPCMPGTB tests b[n] > a[n]
//	VPMOVMSKB v, r        bit n of r = the high bit of v[n]: from lanes to a mask
//	VPBLENDVB m, a, b, d  d[n] = a[n] if m[n] has its high bit, else b[n]
//	VPBROADCASTB x, d     every lane of d = x
//	VPADDUSB, VPSUBSB     add and subtract, stopping at the limits of an unsigned or a signed byte
//	TZCNT, LZCNT          count the zero bits below the lowest 1, or above the highest
//	BZHI n, x, d          d = the lowest n bits of x; sets the zero flag
//	ANDN a, b, d          d = a &^ b, and VPANDN likewise
//	CMOVcc a, d           d = a if the condition holds, with no branch to mispredict
//
// # Adding a step
//
//  1. Describe the field in field.Fast. Add a kind, and a case to Program.Field that adds the
//     longest text of the field to Program.room.
//  2. Write the Go twin, in runOnePass and parse, and add the kind to the reference and the
//     generator in the tests.
//  3. Add a case to op.prepare. With handlers.runStop and handlers.parseFail the assembly leaves
//     the field to its caller, which is correct but slow.
//  4. Write the handlers, each as TEXT mfrec_name(SB), HANDLER, $0, and end them with NEXT. To
//     refuse a value, jump to mfrec_runStop with DI unchanged, or in Parse just return.
//  5. List them in handlerTable and in handlers_amd64.s, and name them in op.prepare.
//  6. Run the tests, both with and without -tags purego.

#define OP      R8  // the current op
#define RECORD  R9  // the record at this pass's base
#define DIALECT R10 // the Dialect, which starts with its vectors
#define SCRATCH R11 // 192 bytes in the entry point's frame
#define PASSES  R14 // how many passes are left, counting this one

// Y15, which has no name, is 0x10 in every lane.
#define SPACES Y6 // the file's space in every lane
#define ZERO   Y7 // 00 in every lane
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
	VPBROADCASTB OV(opVector_signLane), Y3;      \
	VPCMPEQB     V(vectors_laneNumbers), Y3, Y2; \
	VPCMPEQB     V(vectors_laneNumbers+32), Y3, Y3

// NEXT_ROW looks 32 bytes up in the next of some chained rows (see chainRows), and XORs what it
// finds into Y1. Y2 holds the bytes less the first byte of the row before, and loses 16 more.
#define NEXT_ROW(row) \
	VPSUBSB Y15, Y2, Y2; \
	VPSHUFB Y2, row, Y3; \
	VPXOR   Y3, Y1, Y1
