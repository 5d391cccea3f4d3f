// Package frame finds where records begin and end, and writes them with the same framing.
// It knows nothing of fields.
//
// On a mainframe, the file system knows where each record ends. A copy on another machine is just
// bytes, so the boundaries must be found from the record format (RECFM):
//
//	f         records of one length, end to end, perhaps with a line end after each   fixed.go
//	v         each record behind a record descriptor word (RDW) with its length       variable.go
//	vb        the same, in blocks, each behind a block descriptor word (BDW)          variable.go
//	vbs       the same, and a record may be split into segments that span blocks      variable.go
//	text      one record on each line                                                 text.go
//	mf        the variable format of Micro Focus COBOL                                microfocus.go
//	relative  slots of one size, each live or dead                                    relative.go
//	layout    records end to end, each as long as its own fields say                  layout.go
//
// An RDW and a BDW count their own four bytes, so the records "AB" and "C" in one block are
//
//	00 0F 00 00   00 06 00 00 C1 C2   00 05 00 00 C3
//
// Other programs write other forms of header (header.go), and transfers often drop the BDWs
// (findblocks.go). Fixed records may have BDWs too (fixedblocks.go). A line of text may differ from
// its record by inserted nulls (insertnull.go) or by being UTF-8 (chars.go).
//
// # Reading
//
// A [Reader] (reader.go, input.go) cuts its input into batches of whole records, which are slices
// of the read buffer (batch.go). The Reader does the buffering, and the format's scanner finds the
// records in the buffer. The result must not depend on how the input arrives, so a scanner that
// cannot yet decide waits for more. When a record cannot be found, the [Error] says which flags
// might help (error.go, diagnose.go).
//
// A large file can be read in ranges, each by a Reader of its own. [Batch.Boundary] says at which
// records a range may start: those from which a new Reader would come to the same decisions.
//
// # Writing
//
// An [Appender] frames records and keeps no state, so that workers can run it in parallel.
// A [Writer] then adds what depends on order: a file header, blocks and segments (writer.go,
// blockwriter.go).
//
// # Adding a record format
//
// Write one file with a format value, its framer and its scanner, and add that value to the table
// in format.go. The shortest example is layout.go.
package frame
