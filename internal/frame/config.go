package frame

import (
	"cmp"
	"errors"
	"fmt"
)

// MaxRecord is the length of the longest record, whatever a header claims.
const MaxRecord = 16 << 20

// The values of Config.BDW.
const (
	WithBDW    = "yes"
	WithoutBDW = "no"
)

// A Config describes the framing of a file, for reading and for writing.
type Config struct {
	Format string // a name from ParseFormat; "" is Fixed
	RDW    string // the form of a record's header; "" is ibm
	Adjust int    // added to the length read from each record's header
	BDW    string // whether there are block headers; "" finds out, and writes them under vb and vbs

	Length    int // of a fixed record, or of the room in a slot
	MinLength int // of the shortest record that the layout describes, or 0; helps to find blocks
	MaxLength int // of the longest, or 0 if unknown
	BlockSize int // the largest block written; 0 picks one

	// BatchSize asks for smaller batches than usual, where a byte of input makes much output.
	BatchSize int

	SkipBytes     int64 // before the first record, counted from the start of the whole file
	SkipTailBytes int64 // at the end of the reader

	// DropFirst and DropLast are how many records a Reader leaves out: at the start of the whole
	// file, and at the end of the reader.
	DropFirst, DropLast int64

	// LineEnd is lf, crlf, cr, nl, ascii-lf, ascii-crlf or any. Under Text, "" finds out. Under
	// Fixed and Layout, each record is followed by it. Under Relative, it marks a live slot.
	LineEnd string
	EBCDIC  bool

	InsertNull bool // under Text, 00 stands before each data byte under 20

	// Chars says, under Text, that the lengths count characters of UTF-8. Records are then charset.Cells.
	Chars bool

	// Dialect says whose slots a Relative file has. With "" any are read.
	Dialect string

	// Measure returns, under Layout, the length of the record at rest[0], which may exceed
	// len(rest). Unless eof says that rest is all that is left, it is longer than MaxLength.
	Measure func(rest []byte, first, eof bool) (int, error)

	MarkLast bool // Batch.Last must be exact, at the cost of holding one record back

	// For a range of a file that starts at a Batch.BoundaryOffset: the number of its first
	// record (0 means 1), and that offset.
	FirstRecord, FirstOffset int64
}

// Validate reports a value that is unknown, out of range or of no use with the format.
// It does not ask for Measure, which only a Reader needs.
func (c Config) Validate() error {
	c.Format = cmp.Or(c.Format, Fixed)
	name, err := ParseFormat(c.Format)
	switch {
	case err != nil:
		return err
	case name != c.Format:
		return fmt.Errorf("record format %q must be spelled %q", c.Format, name)
	case c.SkipBytes < 0 || c.SkipTailBytes < 0:
		return errors.New("--skip-bytes and --skip-tail-bytes cannot be negative")
	case c.FirstRecord < 0 || c.FirstOffset < 0:
		return errors.New("a range cannot start at a negative record number or offset")
	case c.Format == Fixed && (c.Length < 1 || c.Length > MaxRecord):
		return fmt.Errorf("a fixed record cannot have %d bytes: --lrecl must be from 1 to %d", c.Length, MaxRecord)
	case c.MaxLength < 0 || c.MaxLength > MaxRecord:
		return fmt.Errorf("a record cannot have %d bytes: the limit is %d", c.MaxLength, MaxRecord)
	}
	return cmp.Or(c.validateHeaders(), c.validateRelative(), c.validateLineEnd(), c.validateText(), c.validateDrops())
}

func (c *Config) validateHeaders() error {
	format := c.format()
	rdw, known := LookupRDW(c.RDW)
	smallestBlock := 2*rdw.Size() + 1 // a block header, a record header and a byte
	if c.Format == Fixed {
		smallestBlock = rdw.Size() + c.Length
	}
	switch {
	case !known:
		return fmt.Errorf("unknown --rdw %q: use ibm, data, le, be16, be32 or le32", c.RDW)
	case !format.rdw && (rdw != StandardRDW || c.Adjust != 0):
		return fmt.Errorf("--rdw and --rdw-adjust describe record headers, which --recfm %s does not use: add --recfm v",
			c.Format)
	case c.Format == Spanned && rdw.header.shape != highHalf:
		return fmt.Errorf("--rdw %s has no room for the segment codes of --recfm vbs: use --rdw ibm or data", c.RDW)
	case c.Adjust < -MaxRecord || c.Adjust > MaxRecord:
		return fmt.Errorf("--rdw-adjust %d is more than the longest record", c.Adjust)
	case c.BDW != "" && c.BDW != WithBDW && c.BDW != WithoutBDW:
		return fmt.Errorf("unknown --bdw %q: use yes or no", c.BDW)
	case c.BDW == WithBDW && !format.blocks:
		return errors.New("--bdw yes needs --recfm fb, vb or vbs")
	case c.BlockSize < 0:
		return errors.New("--blksize cannot be negative")
	case c.BlockSize != 0 && format.blocks && (c.BlockSize < smallestBlock || c.BlockSize > c.largestBlock()):
		return fmt.Errorf("--blksize must be from %d to %d", smallestBlock, c.largestBlock())
	}
	return nil
}

func (c *Config) validateLineEnd() error {
	switch {
	case c.LineEnd == "":
		return nil
	case c.format() == &fixedBlocksFormat:
		return errors.New("--line-end cannot go with --bdw yes")
	case !c.format().lineEnds:
		return fmt.Errorf("--line-end goes with --recfm text, f, layout or relative, not %s", c.Format)
	case c.LineEnd == "nl" && !c.EBCDIC:
		return errors.New("--line-end nl is the EBCDIC line end: with this code page use lf or crlf")
	case c.LineEnd == anyLineEnd && (c.EBCDIC || c.Format != Text):
		return errors.New("--line-end any goes with --recfm text and a code page that is not EBCDIC")
	case c.lineEnd() == nil:
		return fmt.Errorf("unknown --line-end %q: use lf, crlf, cr, nl, ascii-lf, ascii-crlf or any", c.LineEnd)
	}
	return nil
}

func (c *Config) validateText() error {
	switch {
	case c.InsertNull && (c.Format != Text || c.EBCDIC):
		return errors.New("--insert-null goes with --recfm text and a code page that is not EBCDIC")
	case c.Chars && c.Format != Text:
		return errors.New("--widths chars goes with --recfm text")
	case c.Chars && c.InsertNull:
		return errors.New("--insert-null is for binary data, which a file under --widths chars cannot hold")
	}
	return nil
}

// longest returns MaxLength, or the limit if that is unknown.
func (c *Config) longest() int { return cmp.Or(c.MaxLength, MaxRecord) }

// midFile reports whether the input is a range that starts after the file's first record, and so
// past any file header or byte order mark.
func (c *Config) midFile() bool { return c.FirstOffset > c.SkipBytes }

// space returns the byte that pads a record.
func (c *Config) space() byte {
	if c.EBCDIC {
		return 0x40
	}
	return ' '
}
