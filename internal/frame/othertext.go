package frame

import (
	"bytes"
	"slices"
)

// This file notices what editors do to a text file of records, and what would be misread in silence.

// EmptyLinesAtEnd returns how many of the last records of a text file were empty lines. It is for
// after Next has returned io.EOF.
func (r *Reader) EmptyLinesAtEnd() int64 {
	if s, ok := r.scanner.(*textScanner); ok {
		return s.emptyLines
	}
	return 0
}

// countEmpty counts line if it is empty, and else starts the count again. A few spaces look just as
// empty in an editor, whereas a whole record of them was written by a program.
func (s *textScanner) countEmpty(c *Config, line []byte) {
	blanks := " \t"
	if c.EBCDIC {
		blanks = "\x40"
	}
	s.emptyLines++
	if len(line) >= c.MaxLength || len(bytes.TrimLeft(line, blanks)) > 0 {
		s.emptyLines = 0
	}
}

// IsSeam reports whether a line of a text file starts with a byte order mark, or with the Ctrl-Z that ends
// a file. Both are left where files were joined. A binary field may start with the byte of Ctrl-Z, so
// that counts only before plain text, in a line that does not have the layout's length.
func (c *Config) IsSeam(line []byte) bool {
	if len(line) < 2 || line[0] != ctrlZ {
		return bytes.HasPrefix(line, utf8BOM)
	}
	isControl := func(b byte) bool { return b < ' ' }
	return len(line) != c.MaxLength && !slices.ContainsFunc(line[1:], isControl)
}

// refuseOtherText returns an error if a file in which no line end was found is text of another kind.
func (s *textScanner) refuseOtherText(r *Reader, b *Batch) error {
	c := &r.cfg
	if s.sawLineEnd || c.midFile() {
		return nil
	}
	all := b.buf[r.pos:]
	if err := refuseUTF16(r, b, all); err != nil {
		return err
	}
	// A lone record may hold 0D as data, but then it is whole.
	firstCR := bytes.Index(all, loneCR)
	if c.LineEnd != "" || firstCR < 0 || len(all) == c.fullLength(all) || !c.linesFit(all) {
		return nil
	}
	return certain(r.errorf(b, firstCR+1, "use --line-end cr; if the file is one record and that byte is data, --line-end lf",
		"the lines end in CR (0D) alone"))
}

// linesFit reports whether no line of data is longer than a record, if CR ends a line.
func (c *Config) linesFit(data []byte) bool {
	for line := range bytes.SplitSeq(data, loneCR) {
		if c.width(line) > c.longest() {
			return false
		}
	}
	return true
}

// refuseUTF16 returns an error if the first line of a file is in UTF-16 or UTF-32, where a character
// has zeros beside it. Binary and national fields can look the same, so a line that has the
// layout's length is let be, and so is a shorter one with no byte order mark.
func refuseUTF16(r *Reader, b *Batch, line []byte) error {
	c := &r.cfg
	if c.midFile() || len(line) == c.MaxLength {
		return nil
	}
	pairs := len(line) / 2
	var little, big int // the pairs that are an ASCII character in each byte order
	for i := range pairs {
		first, second := line[2*i], line[2*i+1]
		if isPrintable(first) && second == 0 {
			little++
		}
		if first == 0 && isPrintable(second) {
			big++
		}
	}
	overlong := len(line) > c.MaxLength
	what := "UTF-16 text, which has two bytes"
	from, marked := UTF32Name(line) // iconv's name
	switch {
	case marked, overlong && from != "":
		what = "UTF-32 text, which has four bytes"
	case bytes.HasPrefix(line, []byte{0xFF, 0xFE}) && 4*little >= pairs-1,
		bytes.HasPrefix(line, []byte{0xFE, 0xFF}) && 4*big >= pairs-1:
		from = "UTF-16"
	case overlong && 4*little > 3*pairs:
		from = "UTF-16LE"
	case overlong && 4*big > 3*pairs:
		from = "UTF-16BE"
	default:
		return nil
	}
	mend := "convert it with 'iconv -f " + from + " -t LATIN1', or to another page that has its characters, " +
		"and give that as --codepage"
	return certain(r.errorf(b, len(line), mend, "the file is %s for each character", what))
}

func certain(e *Error) error {
	e.Certain = true
	return e
}

func isPrintable(b byte) bool { return ' ' <= b && b <= '~' }
