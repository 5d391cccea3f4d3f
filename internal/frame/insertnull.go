package frame

import (
	"bytes"
)

// This file reads and writes text under Config.InsertNull. A byte 00 stands before each data byte
// under 20, so that a binary or packed field cannot end its line. Micro Focus calls that INSERTNULL,
// and GnuCOBOL COB_LS_NULLS.

func appendWithNulls(c *Config, dst, record []byte) []byte {
	for _, b := range record {
		if b < ' ' {
			dst = append(dst, 0)
		}
		dst = append(dst, b)
	}
	if end := c.lineEnd(); end != nil {
		return append(dst, end...)
	}
	return append(dst, asciiLF...)
}

// A nullScanner reads lines, and takes the inserted bytes out of them.
type nullScanner struct {
	maxLines int            // in a batch
	scanned  int            // how many bytes of the current line are known not to end it
	line     detachedRecord // only its memory is kept
}

func (s *nullScanner) scan(r *Reader, b *Batch) error {
	for b.n < s.maxLines {
		rest := b.buf[r.pos:]
		s.scanned = skipData(rest, s.scanned)
		n := s.scanned
		after := rest[n:]
		end := r.cfg.lineEndAt(after)
		endsFile := r.eof && (len(after) == 0 || len(after) == 1 && after[0] == ctrlZ)
		switch {
		case n > MaxRecord:
			return r.errorf(b, maxShownBytes, mendNotText, "the line is longer than the limit of %d bytes", MaxRecord)
		case end != nil:
			s.add(r, b, n)
			r.pos += n + len(end)
		case endsFile:
			if n > 0 {
				s.add(r, b, n)
			}
			r.pos = len(b.buf)
			return nil
		case len(after) < len(asciiCRLF) && !r.eof:
			return nil
		default:
			r.pos += n
			return strayControl(r, b)
		}
	}
	r.full = true
	return nil
}

// skipData returns the index of the first byte from i on that is not data, or an inserted 00.
func skipData(line []byte, i int) int {
	for i < len(line) {
		switch {
		case line[i] >= ' ':
			i++
		case line[i] == 0 && i+1 < len(line) && line[i+1] < ' ':
			i += 2
		default:
			return i
		}
	}
	return i
}

// lineEndAt returns the line end that ASCII data starts with, or nil.
func (c *Config) lineEndAt(data []byte) []byte {
	end := c.lineEnd()
	switch {
	case c.mixesLineEnds() && bytes.HasPrefix(data, asciiCRLF):
		return asciiCRLF
	case c.mixesLineEnds():
		end = asciiLF
	}
	if bytes.HasPrefix(data, end) {
		return end
	}
	return nil
}

func strayControl(r *Reader, b *Batch) error {
	const mend = "if the file was written without inserted nulls, leave out --insert-null; else check --line-end"
	if b.buf[r.pos] == 0 {
		return r.errorf(b, 2, mend, "no byte under 20 follows this 00")
	}
	return r.errorf(b, 1, mend, "this control byte has no 00 before it, and does not end the line")
}

// add adds the next n bytes as a record.
func (s *nullScanner) add(r *Reader, b *Batch, n int) {
	s.scanned = 0
	stored := b.buf[r.pos:][:n]
	if bytes.IndexByte(stored, 0) < 0 {
		b.add(r.pos, n, 0)
		return
	}
	line := &s.line
	line.begin(b.base+int64(r.pos), 0)
	for i := 0; i < n; i++ {
		if stored[i] == 0 {
			i++
			line.resumeAt(line.offset + int64(i))
		}
		line.data = append(line.data, stored[i])
	}
	b.attach(line)
}

// begin empties the record, to gather one that starts at offset.
func (d *detachedRecord) begin(offset int64, lead int) {
	d.offset = offset
	d.boundary = offset
	d.lead = int32(lead)
	d.data = d.data[:0]
	d.pieces = append(d.pieces[:0], piece{at: 0, offset: offset})
}

// resumeAt notes that the record's next byte lies at offset.
func (d *detachedRecord) resumeAt(offset int64) {
	d.pieces = append(d.pieces, piece{at: len(d.data), offset: offset})
}
