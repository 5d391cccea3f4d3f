package frame

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// formats lists the record formats, in the order in which messages name them.
var formats = []*format{
	&fixedFormat,
	&variableFormat,
	&blockedFormat,
	&spannedFormat,
	&textFormat,
	&microFocusFormat,
	&relativeFormat,
	&layoutFormat,
}

// A format is one value of --recfm.
type format struct {
	name    string   // the value of Config.Format
	aliases []string // other spellings, in lower case
	shownAs string   // how a list of the formats shows it, if not by its name alone
	framer  framer

	headerless bool // nothing comes before a record's data
	lineEnds   bool // --line-end applies
	rdw        bool // --rdw and --rdw-adjust apply
	blocks     bool // --bdw and --blksize apply
}

// A framer reads and writes the records of a format. It may also be a fileHeaderFramer or a
// packingFramer.
type framer interface {
	// newScanner returns the scanner for a Reader, whose Config is valid.
	newScanner(r *Reader) (scanner, error)
	// appendRecord does the work of Appender.Append. It runs for every record, and so has a
	// pointer receiver, which an interface calls without a wrapper.
	appendRecord(c *Config, dst, record []byte) ([]byte, error)
}

// A scanner finds the records in a Reader's buffer.
type scanner interface {
	// scan adds to b the whole records in b.buf[r.pos:], and moves r.pos past them. It returns nil
	// to ask for more input, and may set r.need to say how much. Once r.eof is set it must use up
	// the bytes, fail, or set r.full.
	scan(r *Reader, b *Batch) error
}

// A fileHeaderFramer writes some bytes before the first record.
type fileHeaderFramer interface {
	fileHeader(c *Config) []byte
}

// A packingFramer has work to do that depends on the order of the records, such as filling blocks.
type packingFramer interface {
	// newPacker returns nil if, under c, the records are written just as they are framed.
	newPacker(c *Config) packer
}

// A packer turns the output of appendRecord into the bytes of the file.
type packer interface {
	// pack takes whole records, and appends to dst whatever is ready to be written.
	pack(dst, framed []byte) ([]byte, error)
	// finish appends to dst whatever has been held back.
	finish(dst []byte) []byte
}

// formatNamed returns the format for a value of Config.Format. The default is Fixed, which also
// stands in for a name that Validate refuses.
func formatNamed(name string) *format {
	for _, f := range formats {
		if f.name == name {
			return f
		}
	}
	return &fixedFormat
}

func (c *Config) format() *format {
	f := formatNamed(c.Format)
	if f == &fixedFormat && c.BDW == WithBDW {
		return &fixedBlocksFormat
	}
	return f
}

// ParseFormat returns the Format that a --recfm value such as "FB" or "vba" stands for.
func ParseFormat(s string) (string, error) {
	name := strings.ToLower(strings.TrimSpace(s))
	for _, f := range formats {
		if name == f.name || slices.Contains(f.aliases, name) {
			return f.name, nil
		}
	}
	var known []string
	for _, f := range formats {
		known = append(known, cmp.Or(f.shownAs, f.name))
	}
	last := len(known) - 1
	return "", fmt.Errorf("unknown --recfm %q: use %s or %s", s, strings.Join(known[:last], ", "), known[last])
}

// HasRDW reports whether the records of a format have a length header that Config.RDW describes.
func HasRDW(format string) bool { return formatNamed(format).rdw }

// IsHeaderless reports whether nothing comes before the data of the records.
func (c *Config) IsHeaderless() bool { return c.format().headerless }
