package frame

import "cmp"

// fixedBlocksFormat is Fixed under --bdw yes: blocks of whole fixed records, each behind a BDW. z/OS
// writes no such headers, but programs that copy tapes add them.
var fixedBlocksFormat = format{name: Fixed, framer: &fixedBlocksFramer{}, blocks: true}

type fixedBlocksFramer struct{ fixedFramer }

func (*fixedBlocksFramer) newScanner(*Reader) (scanner, error) { return &fixedBlocksScanner{}, nil }

func (*fixedBlocksFramer) newPacker(c *Config) packer {
	records := max((cmp.Or(c.BlockSize, defaultBlockSize)-ibmBDW.size())/c.Length, 1)
	return &fixedBlockPacker{capacity: records * c.Length}
}

// HasStride reports whether all records lie the same distance apart, and so are found by arithmetic.
func (c *Config) HasStride() bool { return c.Format == Fixed && c.BDW != WithBDW }

// StartsWithFixedBlock reports whether data starts with a BDW for several records of this length.
func StartsWithFixedBlock(data []byte, length int) bool {
	if length < 1 || len(data) < ibmBDW.size() {
		return false
	}
	n, _, ok := ibmBDW.parse(data)
	return ok && n > length && n <= MaxRecord && n%length == 0
}

type fixedBlocksScanner struct {
	left int // the records that the current block still holds
}

func (s *fixedBlocksScanner) scan(r *Reader, b *Batch) error {
	const mend = "check the copybook and --lrecl; if the file has no block headers, leave out --bdw"
	length := r.cfg.Length
	for {
		rest := b.buf[r.pos:]
		lead, records := 0, s.left
		if records == 0 {
			lead = ibmBDW.size()
			if len(rest) < lead {
				return r.incomplete(b, "a block header", lead)
			}
			n, _, ok := ibmBDW.parse(rest)
			switch {
			case !ok:
				return r.errorf(b, lead, mend, "this is not a block header (BDW)")
			case n == 0 || n%length != 0:
				return r.errorf(b, lead, mend, "the block holds %d bytes, which are not whole records of %d", n, length)
			}
			records = n / length
		}
		if len(rest) < lead+length {
			r.need = lead + length
			if !r.eof {
				return nil
			}
			r.pos += lead
			missing := lead + records*length - len(rest)
			return r.truncated(b, mendTruncated, "the file ends inside a block, %d bytes before its end", missing)
		}
		if lead == 0 {
			b.add(r.pos, length, noBoundary)
		} else {
			b.add(r.pos+lead, length, lead)
		}
		r.pos += lead + length
		s.left = records - 1
	}
}

// A fixedBlockPacker gathers fixed records into blocks.
type fixedBlockPacker struct {
	capacity int // of a block, without its header: a whole number of records
	block    []byte
}

func (p *fixedBlockPacker) pack(dst, framed []byte) ([]byte, error) {
	for len(framed) > 0 {
		n := min(len(framed), p.capacity-len(p.block))
		p.block = append(p.block, framed[:n]...)
		framed = framed[n:]
		if len(p.block) == p.capacity {
			dst = p.finish(dst)
		}
	}
	return dst, nil
}

func (p *fixedBlockPacker) finish(dst []byte) []byte {
	if len(p.block) > 0 {
		dst = append(ibmBDW.append(dst, len(p.block), 0), p.block...)
		p.block = p.block[:0]
	}
	return dst
}
