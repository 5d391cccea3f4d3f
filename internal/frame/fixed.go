package frame

import (
	"bytes"
	"fmt"
	"io"
)

// Fixed is the format of records that all have Config.Length bytes.
const Fixed = "f"

// Blocking (B, S) leaves no trace in a copy of fixed records, and a printer's control character
// (A, M) is just the first byte of the data.
var fixedFormat = format{
	name:       Fixed,
	aliases:    []string{"", "fb", "fs", "fbs", "fa", "fm", "fba", "fbm", "fbsa", "fbsm"},
	shownAs:    "f, fb",
	framer:     &fixedFramer{},
	headerless: true,
	lineEnds:   true,
}

type fixedFramer struct{}

func (*fixedFramer) newScanner(r *Reader) (scanner, error) {
	return &fixedScanner{end: r.cfg.lineEnd()}, nil
}

func (*fixedFramer) appendRecord(c *Config, dst, record []byte) ([]byte, error) {
	if len(record) > c.Length {
		return dst, fmt.Errorf("the record has %d bytes, more than the fixed length of %d: check --lrecl", len(record), c.Length)
	}
	return append(c.appendPadded(dst, record), c.lineEnd()...), nil
}

// appendPadded appends a record, with spaces up to Length.
func (c *Config) appendPadded(dst, record []byte) []byte {
	dst = append(dst, record...)
	space := c.space()
	for range c.Length - len(record) {
		dst = append(dst, space)
	}
	return dst
}

// reserveFixed gives b the next range of a regular file, and leaves the reading to Load.
func (r *Reader) reserveFixed(b *Batch) error {
	s, length := r.file, r.cfg.Length
	whole := (s.end - s.pos) / int64(length)
	if whole == 0 {
		return r.read(b) // which words the fault, if part of a record is left
	}
	b.n = int(min(whole, int64(max(r.size/length, 1))))
	b.stride = length
	b.length = length
	b.readSize = b.n * length
	b.reserve(b.readSize)
	b.buf = b.buf[:b.readSize]
	b.file = s.file
	b.filePos = s.pos
	s.pos += int64(b.readSize)
	r.offset += int64(b.readSize)
	if s.pos == s.end {
		return io.EOF
	}
	return nil
}

// A fixedScanner reads fixed records from a stream, or with a line end after each.
type fixedScanner struct {
	end []byte // the line end, or nil
}

func (s *fixedScanner) scan(r *Reader, b *Batch) error {
	length := r.cfg.Length
	b.length = length
	b.stride = length + len(s.end)
	usable := len(b.buf) - r.pos
	if r.cfg.MarkLast && !r.eof {
		// A record is not the last only if a byte follows it. After a line end, it takes two,
		// since one may be just Ctrl-Z.
		usable--
		if len(s.end) > 0 {
			usable--
		}
	}
	if len(s.end) == 0 {
		n := max(usable, 0) / length
		b.n += n
		r.pos += n * length
	} else {
		for ; usable >= b.stride; usable -= b.stride {
			if !bytes.HasPrefix(b.buf[r.pos+length:], s.end) {
				ascii := s.asciiLineEnd(r, b)
				if ascii == nil {
					return s.noLineEnd(r, b)
				}
				s.end = ascii
			}
			b.n++
			r.pos += b.stride
		}
	}
	if r.eof && r.pos < len(b.buf) {
		return s.finish(r, b)
	}
	return nil
}

// asciiLineEnd returns the ASCII line end of the given name, if it follows the first record.
// That happens when a PC, which writes 0A for LF, has added the line ends to EBCDIC data.
func (s *fixedScanner) asciiLineEnd(r *Reader, b *Batch) []byte {
	if isFirst := b.First+int64(b.n) == max(r.cfg.FirstRecord, 1); !isFirst {
		return nil
	}
	for _, end := range LineEnds {
		if end.nameInASCII == r.cfg.LineEnd && bytes.HasPrefix(b.buf[r.pos+b.length:], end.Bytes) {
			return end.Bytes
		}
	}
	return nil
}

// finish deals with less than a record and its line end at the end of the file.
func (s *fixedScanner) finish(r *Reader, b *Batch) error {
	rest := b.buf[r.pos:]
	if len(s.end) > 0 {
		switch {
		case len(rest) == 1 && rest[0] == ctrlZ:
			r.pos++
			return nil
		case len(rest) == b.length && !bytes.HasSuffix(rest, s.end): // the last record lacks its line end
			b.n++
			r.pos = len(b.buf)
			return nil
		case len(rest) > b.length:
			return s.noLineEnd(r, b)
		}
	}
	return r.truncated(b, s.leftoverMend(r, b), "the file ends after %d of the %d bytes of a record", len(rest), b.length)
}

// leftoverMend guesses why the file does not end with a whole record.
func (s *fixedScanner) leftoverMend(r *Reader, b *Batch) string {
	rest := b.buf[r.pos:]
	size := b.base + int64(len(b.buf)) - max(r.cfg.FirstOffset, r.cfg.SkipBytes)
	if len(s.end) > 0 && bytes.HasSuffix(rest, s.end) {
		return "the last line is short: if lines vary in length, try --recfm text"
	}
	if len(s.end) == 0 {
		if end := r.cfg.lineEndOf(rest); end.Bytes != nil && size%int64(b.length+len(end.Bytes)) == 0 {
			return "the size fits a line end after each record: try --line-end " + end.Name(r.cfg.EBCDIC)
		}
		if IsStrayEnding(rest) {
			return fmt.Sprintf("an editor or a transfer may have added these bytes: try --skip-tail-bytes %d", len(rest))
		}
	}
	return fmt.Sprintf("%d bytes are not a whole number of records: check the copybook and --lrecl, "+
		"try --recfm v or text if records vary in length, or see whether the file was cut short", size)
}

// noLineEnd returns the error for a record that is not followed by its line end.
func (s *fixedScanner) noLineEnd(r *Reader, b *Batch) error {
	after := b.buf[r.pos+b.length:]
	if len(after) < len(asciiCRLF) && !r.eof {
		return nil // one more byte may show which line end it is
	}
	mend := "check the copybook and --lrecl; if lines vary in length, try --recfm text"
	for _, end := range LineEnds {
		if name := end.Name(r.cfg.EBCDIC); name != "" && bytes.HasPrefix(after, end.Bytes) {
			mend = "try --line-end " + name
			break
		}
	}
	if last := len(s.end) - 1; len(after) > last && after[last] == 0 && bytes.HasPrefix(after, s.end[:last]) {
		mend = "if this is a deleted slot of a relative file, " + mendRelative + "; else " + mend
	}
	r.pos += b.length
	return r.errorf(b, len(s.end), mend, "the record's %d bytes are not followed by the line end % X", b.length, s.end)
}
