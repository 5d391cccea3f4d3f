// Package parquet reads and writes Apache Parquet files.
//
// # The format
//
// A file is a series of row groups, and then a footer that holds the schema and says where
// everything is. A row group has one column chunk for each leaf of the schema. A column chunk is a
// series of pages, each compressed by itself: perhaps a dictionary of values, and then the data.
// The footer and the pages' headers are structs in Thrift's compact protocol.
//
// Only leaves are stored. A leaf has an entry for each of its values, and also for each null or
// empty list on the way to it. Two small numbers in each entry give back the nesting. The
// definition level counts how many of the optional and repeated fields on the leaf's path are
// present. The repetition level says in which list, counted from the outermost, the entry starts
// a new element, and is 0 if it starts a new row. For an optional list of optional numbers:
//
//	row        repetition  definition  value
//	[7, null]  0           3           7
//	           1           2
//	[]         0           1
//	null       0           0
//
// # Why there is no library here
//
// The Parquet libraries for Go each add more to the program's size and first build than this whole
// project does. Also, the writer of arrow-go keeps the description of every column chunk in memory
// until the end, which for wide records is far more than a row group. So libraries do only the
// compression, and the tests in record/columnar check both directions against arrow-go.
//
// # Files
//
//	format.go            the format's constants
//	read.go              the source: row groups, cut into chunks of rows
//	read_metadata.go     the footer and the pages' headers
//	read_schema.go       the schema, as columns to bind to a plan
//	read_leaf.go         the pages of one leaf
//	read_values.go       the plain, dictionary, RLE and split encodings of values
//	read_delta.go        the delta encodings
//	read_alp.go          the ALP encoding of floats
//	read_bits.go         bytes, packed bits, and the hybrid of runs and packed bits
//	read_rows.go         from entries back to nested rows
//	read_fast.go         from entries straight to records, a column at a time
//	read_thrift.go       Thrift's compact protocol
//	write.go             the sink: row groups, encoded in the background
//	write_chunk.go       the pages of one leaf
//	write_levels.go      from nested columns to levels
//	write_dictionary.go  finding the distinct values
//	write_statistics.go  finding the least and the greatest value
//	write_compress.go    the choice of compression
//	write_snappy.go      a quicker Snappy, for values that seldom repeat
//	write_spool.go       keeping a large footer out of memory
//
// The files write_metadata.go, write_hybrid.go and write_thrift.go mirror those for reading.
package parquet

import "bytes"

const (
	formatName = "Parquet"

	magic          = "PAR1" // starts and ends a file
	encryptedMagic = "PARE" // takes its place if the footer is encrypted

	// lengthBytes is the size of the length before a string, before a page's levels, and after
	// the footer. It is little-endian.
	lengthBytes = 4

	// groupSize is how many numbers the hybrid encoding packs together, so that they fill whole
	// bytes at any width.
	groupSize = 8
)

// HasMagic reports whether head is how a Parquet file starts. PAR1 alone could be a CSV header,
// so the first byte of a page's header must follow. An empty file's footer starts with that too.
func HasMagic(head []byte) bool {
	const firstField = 1<<4 | thriftI32
	return bytes.HasPrefix(head, append([]byte(magic), firstField))
}

// The types of Thrift's compact protocol. A boolean field has its value in its type.
const (
	thriftStop   = 0 // ends a struct
	thriftTrue   = 1
	thriftFalse  = 2
	thriftByte   = 3
	thriftI16    = 4
	thriftI32    = 5
	thriftI64    = 6
	thriftDouble = 7
	thriftBinary = 8
	thriftList   = 9
	thriftSet    = 10
	thriftMap    = 11
	thriftStruct = 12
	thriftUUID   = 13

	// thriftLongList, as the length in a list's header, says that the real length follows.
	thriftLongList = 15
)

// The remaining constants are those of parquet.thrift, in the parquet-format repository.

// The physical types, which say how a value is stored.
const (
	physicalBool   = 0
	physicalInt32  = 1
	physicalInt64  = 2
	physicalInt96  = 3 // the timestamp of Spark, Hive and Impala
	physicalFloat  = 4
	physicalDouble = 5
	physicalBytes  = 6
	physicalFixed  = 7 // bytes whose length the schema gives
)

// The logical types, which say what a value means. Each is a field of the union LogicalType.
const (
	logicalNone      = 0
	logicalString    = 1
	logicalMap       = 2
	logicalList      = 3
	logicalEnum      = 4
	logicalDecimal   = 5
	logicalDate      = 6
	logicalTime      = 7
	logicalTimestamp = 8
	logicalInterval  = 9
	logicalInt       = 10
	logicalNull      = 11
	logicalJSON      = 12
	logicalBSON      = 13
	logicalUUID      = 14
	logicalFloat16   = 15
	logicalVariant   = 16
	logicalGeometry  = 17
	logicalGeography = 18
	logicalUnknown   = -1 // stands for any other
)

// The converted types, which are the older form of the logical ones.
const (
	convertedUTF8            = 0
	convertedMap             = 1
	convertedMapKeyValue     = 2
	convertedList            = 3
	convertedEnum            = 4
	convertedDecimal         = 5
	convertedDate            = 6
	convertedTimeMillis      = 7
	convertedTimeMicros      = 8
	convertedTimestampMillis = 9
	convertedTimestampMicros = 10
	convertedUint8           = 11
	convertedUint16          = 12
	convertedUint32          = 13
	convertedUint64          = 14
	convertedInt8            = 15
	convertedInt16           = 16
	convertedInt32           = 17
	convertedInt64           = 18
	convertedJSON            = 19
	convertedBSON            = 20
	convertedInterval        = 21
)

// How often a field occurs in its parent.
const (
	required = 0
	optional = 1
	repeated = 2
)

// The kinds of page.
const (
	dataPage       = 0
	dictionaryPage = 2
	dataPageV2     = 3
)

// The encodings of values and of levels.
const (
	encodingPlain           = 0
	encodingPlainDictionary = 2 // the older name, for both a dictionary and its indexes
	encodingRLE             = 3 // the hybrid of runs and packed bits
	encodingBitPacked       = 4 // for levels, in the oldest files
	encodingDelta           = 5
	encodingDeltaLength     = 6
	encodingDeltaBytes      = 7
	encodingDictionary      = 8
	encodingByteStreamSplit = 9
	encodingALP             = 10
)

// The compression formats.
const (
	compressionNone      = 0
	compressionSnappy    = 1
	compressionGzip      = 2
	compressionLZO       = 3
	compressionBrotli    = 4
	compressionLZ4Hadoop = 5
	compressionZstd      = 6
	compressionLZ4Raw    = 7
)
