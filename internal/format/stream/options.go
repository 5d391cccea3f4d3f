package stream

// Options are the user's choices that a format must know of. A format ignores those that do not
// apply to it. The zero value gives every default.
//
// A row has its columns in this order: _file if WithFile is set, then the Keys, then the
// record's own fields, and last _raw if Lossless is set.
type Options struct {
	// WithFile adds the column _file, which holds [Row.File].
	WithFile bool
	// Keys names the integer columns, such as _record and _offset, that hold [Row.Keys].
	Keys []string
	// Lossless adds the column _raw, which holds [Row.Raw].
	Lossless bool

	// NumbersAsStrings puts numbers in quotes, for programs that would round them to floats.
	NumbersAsStrings bool
	// Spreadsheet writes a byte-order mark, and an apostrophe before text that starts like a
	// formula. When reading, it takes that apostrophe off again.
	Spreadsheet bool
	// Delimiter separates cells. If it is 0, a sink uses the format's own, and a source finds
	// it in the input.
	Delimiter byte
	// NoColumnNames means that there is no header line, and the columns are in the order above.
	NoColumnNames bool

	// The next options apply only to a Sink.

	// Workers limits the goroutines that a sink starts itself. 0 means one for each core.
	Workers int
	// Tables is the number of sinks that are open at once under --tables, and so share the
	// run's memory. It is 0 otherwise.
	Tables int

	// The next options apply only to a Source.

	// Name is the name of the input, for messages.
	Name string
	// Columns, if not nil, names the columns under NoColumnNames, for rows that lack some fields.
	Columns []string
	// Encoding names the input's character encoding. If it is empty, the source finds it out.
	Encoding string
	// DecimalMark is [DecimalPoint] or [DecimalComma]. If it is empty, the source goes by the
	// numbers themselves, and refuses one that could be read both ways.
	DecimalMark string
	// KeepSpaces makes the spaces around an unquoted text cell part of its value.
	KeepSpaces bool
	// IgnoreUnknown passes over the keys and columns that the layout lacks.
	IgnoreUnknown bool
}

// The values of --decimal-mark.
const (
	DecimalPoint = "point" // 1,234.50
	DecimalComma = "comma" // 1.234,50
)

// HasLeadingColumns reports whether any column comes before the record's own fields.
func (o *Options) HasLeadingColumns() bool { return o.WithFile || len(o.Keys) > 0 }
