package frame

import (
	"bytes"
	"errors"
)

// Layout is the format of records that are each as long as their own fields say. Nothing lies between
// them, unless it is a line end.
const Layout = "layout"

var layoutFormat = format{name: Layout, framer: &layoutFramer{}, headerless: true, lineEnds: true}

type layoutFramer struct{}

func (*layoutFramer) newScanner(r *Reader) (scanner, error) {
	if r.cfg.Measure == nil {
		return nil, errors.New("--recfm layout needs a layout to measure records with")
	}
	r.size = max(r.size, 2*r.cfg.MaxLength) // Measure must see more than the longest record
	return layoutScanner{end: r.cfg.lineEnd()}, nil
}

func (*layoutFramer) appendRecord(c *Config, dst, record []byte) ([]byte, error) {
	if len(record) == 0 {
		return dst, errors.New("an empty record cannot be written without a header: try --recfm v")
	}
	return append(append(dst, record...), c.lineEnd()...), nil
}

// largeRecord is the length from which a record is a good part of a batch.
const largeRecord = batchSize / 4

const mendLength = "check the field that gives the length or count, and that the copybook and --codepage are this file's"

const mendLineEnd = "check --line-end; if the length counts the line end, take that off, as in --length-field NAME-2"

// A layoutScanner reads records that have no header, asking Config.Measure for each length.
type layoutScanner struct {
	end []byte // the line end, or nil
}

func (s layoutScanner) scan(r *Reader, b *Batch) error {
	c := &r.cfg
	for r.pos < len(b.buf) {
		rest := b.buf[r.pos:]
		if len(rest) <= c.MaxLength+2*len(s.end) && !r.eof {
			if c.MaxLength > largeRecord {
				r.need = 2 * c.MaxLength // or each small read would carry all of this over again
			}
			return nil
		}
		if len(s.end) > 0 && r.eof && len(rest) == 1 && rest[0] == ctrlZ {
			r.pos++
			return nil
		}
		isFirst := b.IsFirst(b.n)
		n, err := c.Measure(s.withoutLastEnd(rest, r.eof), isFirst, r.eof)
		switch {
		case err != nil:
			e := r.errorf(b, len(rest), "", "the record's length cannot be found: %v", err)
			e.Err = err
			return e
		case n < 1 || n > MaxRecord:
			return r.errorf(b, len(rest), mendLength,
				"the record's length works out as %d, which is not from 1 to %d", n, MaxRecord)
		case n > len(rest):
			r.need = n
			return r.incomplete(b, "a record", n)
		case len(s.end) == 0 || n == len(rest) && r.eof && !bytes.HasSuffix(rest, s.end):
			// The last record may lack its line end.
		case n+len(s.end) > len(rest) && !r.eof:
			return nil
		case !bytes.HasPrefix(rest[n:], s.end):
			r.pos += n
			return r.errorf(b, len(s.end), mendLineEnd, "the record's %d bytes are not followed by the line end % X", n, s.end)
		}
		b.add(r.pos, n, 0)
		r.pos += min(n+len(s.end), len(rest))
	}
	return nil
}

// withoutLastEnd takes the last line end off the rest of a file, since a trailer is known by ending there.
func (s layoutScanner) withoutLastEnd(rest []byte, eof bool) []byte {
	if !eof || len(s.end) == 0 {
		return rest
	}
	if records, found := bytes.CutSuffix(bytes.TrimSuffix(rest, []byte{ctrlZ}), s.end); found && len(records) > 0 {
		return records
	}
	return rest
}
