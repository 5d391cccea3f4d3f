package record

import "github.com/mfrec/mfrec/copybook"

// Options describe a file and its values. Each has the meaning, the keywords and the default
// of the mfrec flag in its comment. Names of fields match in any letter case, and GROUP.NAME
// qualifies one. The flags that shape the layout itself, such as --join and --prefix, are in
// [copybook.Options].
type Options struct {
	// How values are stored.
	CodePage  string   // --codepage: "037" if empty
	Float     string   // --float: hex, ieee or ieee-le; the dialect's if empty
	ASCIISign string   // --ascii-sign: letters or zone; the dialect's if empty
	ODO       string   // --odo: slide or fixed; the dialect's if empty
	Fields    []string // --field: NAME=HOW

	Counts []string // --count: TABLE=N:CONDITION or TABLE=N:else
	NullIf []string // --null-if: NAMES:CONDITION

	Century     int    // --century: two-digit years lie in the hundred years from this one
	Control     string // --control: keep, space or drop
	StrictSigns bool   // --strict-signs

	// Which records a zip, TERSE or XMIT file stands for.
	Member      string // --member: a pattern; needed only if there are several
	NoContainer bool   // --no-container

	// Where records begin and end.
	RecordFormat  string   // --recfm: f, v, vb, vbs, text, mf, relative or layout
	RecordLength  int      // --lrecl: the layout's if 0
	BlockSize     int      // --blksize
	RDW           string   // --rdw: ibm, data, le, be16, be32 or le32
	RDWAdjust     int      // --rdw-adjust
	BDW           string   // --bdw: yes or no; found from the data if empty
	LineEnd       string   // --line-end
	InsertNull    bool     // --insert-null
	Widths        string   // --widths: bytes or chars
	LengthField   string   // --length-field: NAME, NAME+N or NAME-N
	Lengths       []string // --length: N:CONDITION or N:else
	SkipBytes     int64    // --skip-bytes
	SkipTailBytes int64    // --skip-tail-bytes
	DropFirst     int64    // --drop-first
	DropLast      int64    // --drop-last

	// Which parts of the layout apply to a record.
	Record  string   // --record
	Header  string   // --header
	Trailer string   // --trailer
	When    []string // --when: VIEW:FIELD=A,B or VIEW:AN-88-NAME or VIEW:else
	Parents []string // --parent: CHILD:PARENT

	// What is read.
	Where   []string // --where: a record must meet every condition
	Select  []string // --select: fields, groups or patterns; all if empty
	Exclude []string // --exclude
	Only    string   // --only
	Carry   []string // --carry
	Flatten bool     // --flatten: for rows, maps and JSON; getters and structs go by the layout
	Names   string   // --names: copybook, snake or camel
	Filler  bool     // --filler
	Trim    string   // --trim: right, none or both
	Blank   string   // --blank: null, zero or error
	Short   string   // --short: error or null

	// What is written.
	Null     string // --null: initialize, spaces or low-values
	Round    bool   // --round
	Truncate bool   // --truncate

	OnError string // --on-error: fail, null or skip
	// Strict (--strict) makes a run that has any warning in its Summary end with [ErrStrict], and
	// a check with one fail. Faults that OnError tolerates are not warnings.
	Strict bool
	// NoSanityCheck (--no-sanity-check) reads a file even if its first records show that the
	// code page or the record format is wrong.
	NoSanityCheck bool

	// Reparse, if set, returns the layout under another dialect. It lets [Detect], and the
	// diagnosis in an [Error], try the other dialects.
	Reparse func(copybook.Dialect) (*copybook.Layout, error)
	// Rearrange, if set, does the same with one more flag for the copybook, "prefix" or "db2", and
	// lets them try those. It returns an error for a flag that is not to be tried.
	Rearrange func(copybook.Dialect, Flag) (*copybook.Layout, error)
}
