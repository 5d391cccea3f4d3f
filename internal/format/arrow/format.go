// Package arrow reads and writes Apache Arrow's IPC format, as a stream or as a file.
//
// # The format
//
// A stream is a series of messages: the schema, then record batches and the dictionaries that they
// refer to, and then an end mark. A message is four bytes of 0xFF, the size of its metadata, the
// metadata as a FlatBuffer, and a body. A file, also known as Feather, is such a stream between two
// magic strings, with a footer that repeats the schema and says where each batch is.
//
// A batch has an array for each field of the schema, parents first. The metadata gives each
// array's length and says where in the body its buffers are. Most arrays start with a bitmap of
// the values that are not null, and the type decides which buffers follow. Unlike in Parquet, a
// null takes the room of a value. For the strings "ab", null, "c":
//
//	validity  1 0 1
//	offsets   0 2 2 3
//	data      abc
//
// # Why there is no library here
//
// The package of arrow-go for this format brings in arrays of every type, with their builders and
// a JSON library, which costs megabytes, start-up time and much of the first build. It also trusts
// the counts in its input, so they would have to be parsed and checked here in any case. The tests
// in record/columnar check both directions against it.
//
// # Files
//
//	format.go           the format's constants
//	read.go             the source: batches, cut into chunks of rows
//	read_message.go     finding the messages in a stream or a file
//	read_flatbuffer.go  reading a FlatBuffer without trusting it
//	read_schema.go      the schema, as types and as columns to bind to a plan
//	read_batch.go       from a message to arrays
//	read_array.go       from arrays to rows
//	write.go            the sink: messages, and a file's footer
//	write_array.go      from columns to arrays
//	write_metadata.go   the FlatBuffers
package arrow

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	formatName = "Arrow"

	fileMagic    = "ARROW1"               // ends a file
	fileStart    = fileMagic + "\x00\x00" // starts one
	continuation = "\xFF\xFF\xFF\xFF"     // starts each message
	endMark      = continuation + "\x00\x00\x00\x00"

	// sizeBytes is the size of the number before a message's metadata and after a file's footer.
	sizeBytes = 4
	// claimBytes is the size of the number that starts a compressed buffer. It is the size of the
	// content, or notCompressed.
	claimBytes    = 8
	notCompressed = -1

	// bufferBytes is the size of the buffer around the input or the output.
	bufferBytes = 64 << 10
)

// HasMagic reports whether head, of 8 bytes or more, is how an Arrow file or stream starts.
func HasMagic(head []byte) bool {
	return bytes.HasPrefix(head, []byte(fileStart)) || bytes.HasPrefix(head, []byte(continuation))
}

// machineIsBigEndian is true on IBM Z. The numbers in a body are in the byte order that the schema
// states, which by custom is that of the machine that wrote it. Metadata is always little-endian.
var machineIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// swapBytes changes the byte order of numbers that have width bytes each.
func swapBytes(numbers []byte, width int) {
	for ; len(numbers) >= width; numbers = numbers[width:] {
		slices.Reverse(numbers[:width])
	}
}

// The remaining constants are those of Schema.fbs, Message.fbs and File.fbs, in Arrow's repository.

// The fields of each table, by number. A union takes two: one for its type and one for its value.
const (
	messageVersion    = 0
	messageHeaderType = 1
	messageHeader     = 2
	messageBodyLength = 3

	footerVersion      = 0
	footerSchema       = 1
	footerDictionaries = 2
	footerBatches      = 3

	schemaEndianness = 0
	schemaFields     = 1
	schemaMetadata   = 2

	fieldName       = 0
	fieldNullable   = 1
	fieldTypeID     = 2
	fieldType       = 3
	fieldDictionary = 4
	fieldChildren   = 5
	fieldMetadata   = 6

	pairKey   = 0
	pairValue = 1

	encodingID        = 0
	encodingIndexType = 1

	batchLength         = 0
	batchNodes          = 1
	batchBuffers        = 2
	batchCompression    = 3
	batchVariadicCounts = 4

	compressionCodec = 0

	dictionaryID      = 0
	dictionaryData    = 1
	dictionaryIsDelta = 2

	intBitWidth       = 0
	intIsSigned       = 1
	floatPrecision    = 0
	decimalPrecision  = 0
	decimalScale      = 1
	decimalBitWidth   = 2
	temporalUnit      = 0 // of a Date, Time, Timestamp, Interval or Duration
	timeBitWidth      = 1
	timestampTimezone = 1
	fixedSize         = 0 // of a FixedSizeBinary or FixedSizeList
	unionMode         = 0
)

// The sizes of the structs that metadata has vectors of. Each member takes 8 bytes.
const (
	nodeBytes   = 16 // a FieldNode: an array's length, and its number of nulls
	extentBytes = 16 // a Buffer: its offset in the body, and its size
	blockBytes  = 24 // a Block: a message's offset in the file, and the sizes of its two parts
)

// The kinds of message.
const (
	headerSchema     = 1
	headerDictionary = 2
	headerBatch      = 3
)

// The types of a field.
const (
	typeNull            = 1
	typeInt             = 2
	typeFloat           = 3
	typeBinary          = 4
	typeUTF8            = 5
	typeBool            = 6
	typeDecimal         = 7
	typeDate            = 8
	typeTime            = 9
	typeTimestamp       = 10
	typeInterval        = 11
	typeList            = 12
	typeStruct          = 13
	typeUnion           = 14
	typeFixedSizeBinary = 15
	typeFixedSizeList   = 16
	typeMap             = 17
	typeDuration        = 18
	typeLargeBinary     = 19
	typeLargeUTF8       = 20
	typeLargeList       = 21
	typeRunEnd          = 22
	typeBinaryView      = 23
	typeUTF8View        = 24
	typeListView        = 25
	typeLargeListView   = 26
)

// Values of the other enumerations, and defaults that are not 0.
const (
	version5       = 4 // of the metadata, since Arrow 1.0
	orderBigEndian = 1
	codecLZ4       = 0
	codecZstd      = 1
	floatDouble    = 2
	unionDense     = 1

	unitDay         = 0 // of a Date
	unitMillisecond = 1 // the default of a Date, a Time and a Duration

	defaultDecimalBits = 128
	defaultTimeBits    = 32
)
