// Package plan compiles a layout once, and with the result decodes or encodes one record at a time.
//
// It alone knows the structure of a record: which keys there are, how many elements a table has,
// which views apply, and when invalid bytes are a fault. A format sees only a tree of [Node] for
// the shape that all records share, and for each record a list of [Span] that says where its
// fields are.
//
// # An example
//
//	01 ORDER.
//	   05 N     PIC 9.
//	   05 ITEM  PIC X(2) OCCURS 0 TO 3 DEPENDING ON N.
//	   05 TOTAL PIC 9(4).
//
// [Compile] turns this into three steps, which [Plan.String] prints:
//
//	block 0: bytes 0-1
//	  value N: offset 0, size 1, slot 1, column 0
//	  open ITEM: slot 2
//	table ITEM: 0 to 3 times by N at 0, stride 2, slots 1, columns 1, slides
//	  block 1: bytes 1-3
//	    value ITEM(1): offset 1, size 2, slot 3, column 1
//	block 2: bytes 7-11
//	  close ITEM: slot 2
//	  value TOTAL: offset 7, size 4, slot 6, column 4
//
// A block is a straight run of tokens, with no decision inside it. Between the blocks stands a step
// for each decision: a table's count, a string's length or a choice of views. Most layouts need
// no decision and are a single block; such a plan is called static.
//
// To walk a record is to run the steps and take those decisions. For the record "2AABB0150" the
// walk reads N, and gives three spans, each a block placed in this record:
//
//	block 0  once   base  0   N at 0
//	block 1  twice  base  0   ITEM at 1 and 3
//	block 2  once   base -2   TOTAL at 7-2 = 5
//
// # Sliding offsets
//
// Every offset in a plan is that of the first element of each table, in a record whose tables are
// all full. A walk keeps one number, the base, to add to those offsets. It rises by the stride for
// each element of a table. After the table it is below its old value by the size of the unused
// elements: the table slides what follows it. Under [Options.FixedODO] tables do not slide, and the
// base goes back to what it was. If a count is unusable, nothing after a sliding table can be
// found, and those spans are called lost.
//
// # Slots
//
// A slot is a number for each group, table and value that a record can have, counting every
// element. Above, ORDER is 0, N is 1, the table is 2, its elements are 3 to 5, and TOTAL is 6.
// Unlike an offset, a slot is the same in every record. So input can store its values by slot
// ([Values]) before anything is known of where they go, and a fault's slot tells which element and
// which view it lies in. Columns number the values alone in the same way, for flat formats.
//
// # Registers
//
// A decision reads a field that the walk may have passed long ago, when the base was different.
// So a mark step near that field saves the base in a register, and the decision adds the field's
// offset to the register. Register 0 is always zero, and serves fields that never move, such as N.
// The others are cleared before each walk, so a mark also tells afterwards whether the record has
// some part. See reference.go.
//
// # Views and faults
//
// The items that REDEFINES puts on the same bytes are a set of views, and so are several 01 levels.
// If --when, --header or --trailer says which view applies, a record has only that one. Otherwise
// it has them all, and it is normal that some make no sense: a number is invalid where the bytes
// hold the other view's text. Such a value is null, and is no fault so long as another view of the
// same bytes is wholly valid. See fault.go.
//
// # Encoding
//
// One walker serves both directions. A [Record] takes its decisions from bytes, and an [Encoder]
// takes them from values. Given two ITEMs and no N, the encoder counts them and writes N itself;
// given an N that disagrees, it refuses. Of a set of views it writes the one that --when picks,
// or else the first that has values (infer.go), and it checks that the values of the other
// views agree with those bytes (overlay.go).
//
// Values do not always determine bytes: FILLER is not shown, and a number can have several valid
// signs. Lossless output therefore carries the original record, and the encoder patches only the
// edited values into it. See patch.go.
//
// # Files
//
// Compiling, in order:
//
//	plan.go       Options, Plan and Compile
//	build.go      the layout's items become parts (part.go)
//	bind.go       names in options are tied to parts; also when.go, segment.go and length.go
//	select.go     which parts the output has; also only.go and carry.go
//	condition.go  a condition is bound at a place; holds.go and meets.go test it
//	nullif.go     --null-if; count.go and lengthrule.go have --count and --length, with rule.go
//	implied.go    the conditions that a layout itself states
//	unpadded.go   strings that are stored without their padding
//	reference.go  how a decision finds its field
//	shape.go      parts get nodes (node.go), keys and slots; columns.go names the columns
//	flatten.go    parts become steps (step.go), which print.go shows
//	flat.go       the flat plan of --flatten
//	relation.go   the flat tables of relational output
//
// Running:
//
//	walk.go       the walker
//	record.go     decoding, with cell.go, decide.go, filter.go, fault.go and describe.go
//	position.go   the header and the trailer
//	cut.go        records that end before their fields do
//	survey.go     what is suspicious without being a fault; findings.go words the warnings
//	measure.go    a record's length from its own fields
//	trace.go      which bytes decided a walk
//	rows.go       a record as rows of its relations
//	values.go     the input to encoding; edit.go fills it from a record and changes it
//	encode.go     encoding, with infer.go, overlay.go, patch.go and readback.go
//	nullwrite.go  nulls are written so that their --null-if holds
//	fastencode.go the fast path of encoding, with fastpatch.go
//
// Schemas and reports ask about a plan through query.go and inspection.go. The packages below this
// one build on its exported names: carry, hierarchy, lossless, slotindex and walkcache.
package plan
