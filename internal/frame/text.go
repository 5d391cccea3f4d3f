package frame

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// Text is the format with one record on each line. A line may be shorter than its layout.
const Text = "text"

var textFormat = format{name: Text, framer: &textFramer{}, headerless: true, lineEnds: true}

type textFramer struct{}

func (*textFramer) newScanner(r *Reader) (scanner, error) {
	// Short lines grow when they are padded to the layout's length, so their number is bounded.
	const maxPaddedBatch, minLines = 8 << 20, 64
	c := &r.cfg
	maxLines := max(maxPaddedBatch/max(c.MaxLength, 1), minLines)
	if c.Chars {
		maxLines /= charset.CellSize
	}
	if c.InsertNull {
		return &nullScanner{maxLines: maxLines}, nil
	}
	return &textScanner{
		end:      c.lineEnd(),
		mixed:    c.mixesLineEnds(),
		pastBOM:  c.EBCDIC || c.midFile(),
		maxLines: maxLines,
	}, nil
}

func (*textFramer) appendRecord(c *Config, dst, record []byte) ([]byte, error) {
	if c.InsertNull {
		return appendWithNulls(c, dst, record), nil
	}
	end := c.lineEnd()
	if end == nil {
		end = asciiLF
		if c.EBCDIC {
			end = ebcdicNL
		}
	}
	var out []byte
	if c.Chars {
		var err error
		out, err = appendLine(dst, record)
		if err != nil {
			return dst, err
		}
	} else {
		out = append(dst, record...)
	}
	line := out[len(dst):]
	if i := bytes.Index(line, end); i >= 0 {
		return dst, fmt.Errorf("the record holds a line end (% X) at offset %d, which would split it: take it out, or use --recfm f or v",
			end, i)
	}
	if c.mixesLineEnds() && bytes.HasSuffix(line, []byte{'\r'}) {
		return dst, errors.New("the record ends in CR (0D), which would be read as part of its line end: use --line-end lf, or --recfm f or v")
	}
	return append(out, end...), nil
}

// mixesLineEnds reports whether each line may end in either LF or CR LF.
func (c *Config) mixesLineEnds() bool {
	return !c.EBCDIC && (c.LineEnd == "" || c.LineEnd == anyLineEnd)
}

const mendNotText = "if the file has no line ends, try --recfm f or v; else check --codepage and --line-end"

// A textScanner reads one record a line.
type textScanner struct {
	end           []byte // the file's own line end; nil until it is found
	mixed         bool   // lines may end in LF or CR LF
	pastBOM       bool   // any byte order mark has been skipped
	sawLineEnd    bool
	ragged        bool  // some line was not as long as the layout
	firstBoundary int64 // a first range that ends before this offset might be judged to have another line end
	lastLength    int   // of the line before
	maxLines      int   // in a batch
	emptyLines    int64 // how many of the last lines were empty

	cells detachedRecord // memory for addCells
}

func (s *textScanner) scan(r *Reader, b *Batch) error {
	if !s.pastBOM {
		rest := b.buf[r.pos:]
		if len(rest) < len(utf8BOM) && !r.eof && bytes.HasPrefix(utf8BOM, rest) {
			return nil
		}
		r.pos += len(rest) - len(bytes.TrimPrefix(rest, utf8BOM))
		s.pastBOM = true
	}
	if s.end == nil {
		if err := s.findEnd(r, b); err != nil {
			return err
		}
		if s.end == nil {
			return s.waitForMore(r, b)
		}
	}
	if r.cfg.EBCDIC && r.cfg.LineEnd == "" {
		// A Reader that starts mid-file takes the first line end that it meets for the file's.
		b.canStartRange = func(line []byte) bool {
			return indexEBCDICLineEnd(line) < 0 && !bytes.HasSuffix(line, ebcdicCRLF[:1])
		}
	}
	b.firstBoundary = s.firstBoundary
	return s.scanLines(r, b)
}

func (s *textScanner) scanLines(r *Reader, b *Batch) error {
	for b.n < s.maxLines {
		rest := b.buf[r.pos:]
		n := -1 // the length of the line, once its end is found
		endSize := len(s.end)
		longest := r.cfg.fullLength(rest)
		if !s.mixed {
			n = bytes.Index(rest, s.end)
		} else if lf := bytes.IndexByte(rest, '\n'); lf >= 0 {
			n, endSize = s.lineAt(r, rest, lf, longest)
			if endSize == 0 {
				r.pos += lf
				return r.errorf(b, 1, "if it is data, use --line-end crlf; if it ends a line, --line-end any",
					"a lone LF is in a file whose lines end in CR LF")
			}
		}
		switch {
		case n > MaxRecord:
			return s.tooLong(r, b)
		case n < 0 && r.eof:
			return s.finish(r, b)
		case n < 0:
			return s.waitForMore(r, b)
		}
		if !s.sawLineEnd {
			if err := refuseUTF16(r, b, rest[:n]); err != nil {
				return err
			}
		}
		s.countEmpty(&r.cfg, rest[:n])
		lead := 0
		if s.mixed && !s.canRestart(rest[:n], endSize, longest) {
			lead = noBoundary
		}
		if n <= longest && !r.cfg.Chars {
			b.add(r.pos, n, lead)
		} else if err := s.addUnusual(r, b, n, lead); err != nil {
			return err
		}
		r.pos += n + endSize
		s.sawLineEnd = true
		s.lastLength = n
		s.ragged = s.ragged || n != longest
	}
	r.full = true
	return nil
}

// addUnusual adds a line of n bytes that may be too long for the layout, or have to become cells.
func (s *textScanner) addUnusual(r *Reader, b *Batch, n, lead int) error {
	if r.cfg.Chars {
		return s.addCells(r, b, n, lead)
	}
	hasEnd := r.pos+n < len(b.buf)
	for _, room := range [...]int{r.cfg.MaxLength, s.lastLength} { // the copybook may not give the whole record
		if err := refuseDeadSlots(r, b, b.buf[r.pos:][:n], hasEnd, room); err != nil {
			return err
		}
	}
	b.add(r.pos, n, lead)
	return nil
}

// canRestart reports whether a new Reader would learn from this line alone what s knows: the
// file's line end, and whether its lines vary.
func (s *textScanner) canRestart(line []byte, endSize, longest int) bool {
	if endSize != len(s.end) || s.ragged && len(line) == longest {
		return false
	}
	if endSize == len(asciiLF) {
		return len(line) == 0 || line[len(line)-1] != '\r'
	}
	return len(line) != longest || bytes.IndexByte(line, '\n') < 0
}

// lineAt returns the length of the line whose first LF is at rest[lf], and that of its line end.
// The first is -1 if more input is needed, and the second 0 if the LF may as well be data.
//
// A binary or packed field can hold the bytes of CR and LF. They are taken for data only where
// that gives the line the full length of the layout, which is longest, like every line before it.
func (s *textScanner) lineAt(r *Reader, rest []byte, lf, longest int) (n, endSize int) {
	const lfSize, crlfSize = 1, 2
	if lf > 0 && rest[lf-1] == '\r' {
		crIsData := len(s.end) == lfSize && lf == longest && !s.ragged && r.cfg.LineEnd != anyLineEnd
		if !crIsData {
			return lf - 1, crlfSize
		}
	}
	if len(s.end) == lfSize || lf >= longest {
		return lf, lfSize
	}

	// The file's lines end in CR LF, and this is a lone LF within a record's length.
	crlf := bytes.Index(rest[:min(len(rest), longest+crlfSize)], asciiCRLF)
	switch {
	case crlf == longest && !s.ragged:
		return crlf, crlfSize
	case crlf >= 0:
		return 0, 0
	case len(rest) < longest+crlfSize && !r.eof:
		return -1, lfSize
	}
	return lf, lfSize
}

// findEnd sets s.end if enough of the file is there to tell.
func (s *textScanner) findEnd(r *Reader, b *Batch) error {
	rest := b.buf[r.pos:]
	if !r.cfg.EBCDIC {
		switch lf := bytes.IndexByte(rest, '\n'); {
		case lf > 0 && rest[lf-1] == '\r':
			s.end = asciiCRLF
		case lf >= 0 || r.eof:
			s.end = asciiLF
		}
		return nil
	}
	if first := indexEBCDICLineEnd(rest); first >= 0 && r.cfg.midFile() {
		s.end = r.cfg.lineEndOf(rest[:first+1]).Bytes
		return nil
	}
	ends, judged := findEBCDICLineEnd(rest, r.cfg.longest(), r.eof)
	if judged > 0 {
		s.firstBoundary = b.base + int64(r.pos+judged)
	}
	if len(ends) > 1 {
		var names []string
		for _, end := range ends {
			names = append(names, r.cfg.lineEndOf(end).nameInEBCDIC)
		}
		return r.errorf(b, len(rest), "say which with --line-end "+strings.Join(names, " or "),
			"the file holds more than one kind of line end, and any of them could be data")
	}
	if len(ends) == 1 {
		s.end = ends[0]
	}
	return nil
}

// waitForMore asks for more of an unfinished line. The line is searched anew each time, so for a
// long one it asks for a quarter more, which keeps the total work in proportion to its length.
func (s *textScanner) waitForMore(r *Reader, b *Batch) error {
	const limit = MaxRecord + 3 // with CR LF or Ctrl-Z
	have := len(b.buf) - r.pos
	if have >= limit {
		return s.tooLong(r, b)
	}
	if have > batchSize {
		r.need = min(have+have/4, limit)
	}
	return nil
}

func (s *textScanner) tooLong(r *Reader, b *Batch) error {
	if err := s.refuseOtherText(r, b); err != nil {
		return err
	}
	return r.errorf(b, maxShownBytes, mendNotText, "the line is longer than the limit of %d bytes", MaxRecord)
}

// finish takes what follows the last line end.
func (s *textScanner) finish(r *Reader, b *Batch) error {
	c := &r.cfg
	line := b.buf[r.pos:]
	// 1A is also a packed +1, so it stays where it could be the end of a record.
	mayEndRecord := len(line) > 1 && (c.EBCDIC || len(line) == c.fullLength(line))
	if !mayEndRecord {
		line = bytes.TrimSuffix(line, []byte{ctrlZ})
	}
	if len(line) > MaxRecord {
		return s.tooLong(r, b)
	}
	if err := s.refuseOtherText(r, b); err != nil {
		return err
	}
	// A whole file of two records or more without a line end is not text.
	if !s.sawLineEnd && !c.midFile() && c.width(line) >= 2*c.longest() {
		mend := mendNotText
		if c.EBCDIC && bytes.HasSuffix(line, asciiLF) {
			mend = "it ends as ASCII text does: try --codepage ascii, or for EBCDIC data --line-end " + c.lineEndOf(line).nameInEBCDIC
		}
		return r.errorf(b, len(line), mend, "there is no line end in %d bytes, though a record has at most %d",
			len(line), c.MaxLength)
	}
	if len(line) > 0 {
		if err := s.addUnusual(r, b, len(line), noBoundary); err != nil {
			return err
		}
		s.countEmpty(c, line)
	}
	r.pos = len(b.buf)
	return nil
}
