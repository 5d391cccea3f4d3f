package frame

import (
	"errors"
)

// Layout is the format of records with nothing between them, each as long as its own fields say.
const Layout = "layout"

var layoutFormat = format{name: Layout, framer: &layoutFramer{}, headerless: true}

type layoutFramer struct{}

func (*layoutFramer) newScanner(r *Reader) (scanner, error) {
	if r.cfg.Measure == nil {
		return nil, errors.New("--recfm layout needs a layout to measure records with")
	}
	r.size = max(r.size, 2*r.cfg.MaxLength) // Measure must see more than the longest record
	return layoutScanner{}, nil
}

func (*layoutFramer) appendRecord(_ *Config, dst, record []byte) ([]byte, error) {
	if len(record) == 0 {
		return dst, errors.New("an empty record cannot be written without a header: try --recfm v")
	}
	return append(dst, record...), nil
}

// largeRecord is the length from which a record is a good part of a batch.
const largeRecord = batchSize / 4

const mendLength = "check the field that gives the length or count, and that the copybook and --codepage are this file's"

// A layoutScanner reads records that have no header, asking Config.Measure for each length.
type layoutScanner struct{}

func (layoutScanner) scan(r *Reader, b *Batch) error {
	c := &r.cfg
	for r.pos < len(b.buf) {
		rest := b.buf[r.pos:]
		if len(rest) <= c.MaxLength && !r.eof {
			if c.MaxLength > largeRecord {
				r.need = 2 * c.MaxLength // or each small read would carry all of this over again
			}
			return nil
		}
		isFirst := b.IsFirst(b.n)
		n, err := c.Measure(rest, isFirst, r.eof)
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
		}
		b.add(r.pos, n, 0)
		r.pos += n
	}
	return nil
}
