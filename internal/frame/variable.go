package frame

import (
	"errors"
	"fmt"
)

// The formats of records that each have a length header.
const (
	Variable = "v"   // without blocks
	Blocked  = "vb"  // in blocks, whose headers a transfer may have dropped
	Spanned  = "vbs" // like Blocked, and a record may be split into segments
)

var (
	variableFormat = format{name: Variable, aliases: []string{"va", "vm"}, framer: &variableFramer{}, rdw: true}
	blockedFormat  = format{name: Blocked, aliases: []string{"vba", "vbm"}, framer: &variableFramer{}, rdw: true, blocks: true}
	spannedFormat  = format{name: Spanned, aliases: []string{"vs", "vbsa", "vbsm"}, framer: &variableFramer{}, rdw: true, blocks: true}
)

type variableFramer struct{}

func (*variableFramer) appendRecord(c *Config, dst, record []byte) ([]byte, error) {
	n := len(record)
	if c.Format == Spanned {
		return append(unsegmented.append(dst, n, 0), record...), nil
	}
	rdw := c.recordForm()
	least, most := rdw.limits()
	blockSize := n + 2*rdw.size() // of a block with just this record
	inBlocks := c.Format == Blocked && c.BDW != WithoutBDW
	switch {
	case n < least:
		return dst, fmt.Errorf("the record has %d bytes, fewer than --rdw-adjust adds to its header's length", n)
	case n > most:
		return dst, fmt.Errorf("the record has %d bytes, and its header can count at most %d: try --recfm vbs, or --rdw be32",
			n, most)
	case inBlocks && !c.allowsBlock(blockSize):
		return dst, fmt.Errorf("the record needs a block of %d bytes: raise --blksize, or try --recfm vbs", blockSize)
	}
	return append(rdw.append(dst, n, wholeSegment), record...), nil
}

func (*variableFramer) newPacker(c *Config) packer {
	if c.Format == Spanned || c.writesBlocks() {
		return newBlockPacker(c)
	}
	return nil
}

// maxSegments bounds the memory that remembers where the pieces of a spanned record lay.
const maxSegments = 1 << 18

// A variableScanner reads records behind length headers, in blocks or not, spanned or not.
type variableScanner struct {
	rdw, bdw     headerForm
	decided      bool // whether there are blocks is known
	blocked      bool
	suspectAbove int // a record longer than this is checked for being a block

	firstBoundary int64 // a first range that ends before this offset would be judged otherwise

	blockLeft int            // bytes of the current block not yet used
	lead      int            // the next record's extent.lead
	partial   detachedRecord // the segments so far of a spanned record
}

func (*variableFramer) newScanner(r *Reader) (scanner, error) {
	c := &r.cfg
	rdw := c.recordForm()
	s := &variableScanner{rdw: rdw, lead: rdw.size(), suspectAbove: MaxRecord}
	// Blocks are looked for even under --recfm v, to refuse them. But a plain length is too like a
	// field of the record to overrule the user, and a later range leaves the check to the first.
	trustsUser := c.Format == Variable && (!rdw.halfZero() || c.midFile())
	s.decided = c.BDW == WithoutBDW || trustsUser
	if c.BDW == "" && rdw.halfZero() {
		s.suspectAbove = c.longest()
	}
	return s, nil
}

func (s *variableScanner) scan(r *Reader, b *Batch) error {
	if !s.decided {
		err := s.decideBlocks(r, b)
		if err != nil || !s.decided {
			return err
		}
	}
	b.headerSize = s.rdw.size()
	b.firstBoundary = s.firstBoundary
	if r.cfg.format().blocks && !s.blocked && r.cfg.BDW == "" {
		b.canStartRange = s.unlikeBlock
	}
	err := s.scanRecords(r, b)
	if err == nil && r.eof {
		err = s.finish(r, b)
	}
	if cut, ok := errors.AsType[*Error](err); ok && s.partial.present {
		cut.Rest = nil // it lacks the earlier segments
	}
	if err != nil {
		s.improveMend(r, b, err)
	}
	return err
}

// decideBlocks settles whether there are blocks, once enough of the input is there.
func (s *variableScanner) decideBlocks(r *Reader, b *Batch) error {
	c := &r.cfg
	data := b.buf[r.pos:]
	bdw, answer := findBlocks(c, data, r.eof)
	switch {
	case answer == needMore:
		return nil
	case answer != noBlocks && c.Format == Variable:
		return s.blockAsRecord(r, b)
	case answer == noBlocks && c.BDW == WithBDW:
		bdw = c.blockForm()
		answer = hasBlocks
	case answer == noBlocks && c.BDW == "" && !c.midFile():
		// Block headers that pass for record headers would hide a wrong --rdw.
		name, other := findBlocksOfOtherRDW(*c, data, r.eof)
		if other == needMore {
			return nil
		}
		if other == hasBlocks {
			return r.errorf(b, 2*s.rdw.size(), "try --recfm vb --rdw "+name+"; if there are no blocks, add --bdw no",
				"this is a block header (BDW), and the record headers in the block have another form")
		}
	}
	s.bdw = bdw
	s.blocked = answer != noBlocks
	s.decided = true
	s.firstBoundary = b.base + int64(r.pos+s.shortestFirstRange(c, data))
	return nil
}

// shortestFirstRange returns how much of data a range must hold to come to the same decision
// about blocks. It finds out by deciding again on the first unit alone, then on two, and so on.
func (s *variableScanner) shortestFirstRange(c *Config, data []byte) (length int) {
	if c.BDW != "" {
		return 0
	}
	outer := s.rdw
	if s.blocked {
		outer = s.bdw
	}
	at := 0
	for unit := 0; unit < 2*maxUnits && at+outer.size() <= len(data); unit++ {
		n, _, ok := outer.parse(data[at:])
		if !ok || n > len(data)-at-outer.size() {
			break
		}
		at += outer.size() + n
		bdw, answer := findBlocks(c, data[:at], true)
		blocked := answer != noBlocks
		if blocked != s.blocked || blocked && bdw != s.bdw {
			length = at + 1
		}
	}
	return length
}

// unlikeBlock reports whether a Reader that started at record would see at once that it is no block.
func (s *variableScanner) unlikeBlock(record []byte) bool {
	if len(record) < s.rdw.size() {
		return len(record) > 0 || s.rdw.adjust != 0
	}
	n, _, ok := s.rdw.orSpanned().parse(record)
	return !ok || n > len(record)
}

// scanRecords follows the headers through the buffer.
func (s *variableScanner) scanRecords(r *Reader, b *Batch) error {
	size := s.rdw.size()
	for {
		rest := b.buf[r.pos:]
		if len(rest) < size {
			return r.incomplete(b, "a header", size)
		}
		if s.blocked && s.blockLeft == 0 {
			if err := s.openBlock(r, b); err != nil {
				return err
			}
			continue
		}
		n, code, ok := s.rdw.parse(rest)
		switch {
		case !ok:
			return s.badHeader(r, b, s.rdw, "record")
		case s.blocked && size+n > s.blockLeft:
			return r.errorf(b, size, mendDamaged,
				"the record and its header take %d bytes, but their block has only %d left", size+n, s.blockLeft)
		case size+n > len(rest):
			return r.incomplete(b, "a record and its header", size+n)
		case code != wholeSegment || s.partial.present:
			if err := s.addSegment(r, b, rest[size:size+n], code); err != nil {
				return err
			}
		case n > s.suspectAbove && followInner(s.rdw, rest[size:size+n], n).isBlock():
			return s.blockAsRecord(r, b)
		default:
			b.add(r.pos+size, n, s.lead)
		}
		r.pos += size + n
		if s.blocked {
			s.blockLeft -= size + n
			s.lead = noBoundary // no range starts inside a block
		}
	}
}

// openBlock reads a block header.
func (s *variableScanner) openBlock(r *Reader, b *Batch) error {
	size := s.bdw.size()
	n, _, ok := s.bdw.parse(b.buf[r.pos:])
	if !ok {
		return s.badHeader(r, b, s.bdw, "block")
	}
	if n < size {
		return r.errorf(b, size, mendDamaged, "the block header leaves no room for a record")
	}
	r.pos += size
	s.blockLeft = n
	s.lead = 2 * size // a range may start at this block
	return nil
}

// addSegment takes one segment of a spanned record, and with the last one adds the record to b.
func (s *variableScanner) addSegment(r *Reader, b *Batch, data []byte, code byte) error {
	p := &s.partial
	size := s.rdw.size()
	offset := b.base + int64(r.pos+size)
	switch opens := code == wholeSegment || code == firstSegment; {
	case opens && p.present:
		return r.errorf(b, size, mendDamaged,
			"a new record starts before the spanned record at byte %d has had its last segment", p.offset)
	case !opens && !p.present:
		return r.errorf(b, size, "the start of the file, or a block of it, may be missing",
			"the segment continues a record that never began")
	case opens:
		p.offset = offset - int64(size)
		p.boundary = offset - int64(s.lead)
		p.lead = int32(s.lead)
		p.data = p.data[:0]
		p.pieces = p.pieces[:0]
		p.present = true
	case len(p.data)+len(data) > MaxRecord || len(p.pieces) == maxSegments:
		return r.errorf(b, size, mendDamaged,
			"the spanned record at byte %d is over the limit of %d bytes or %d segments", p.offset, MaxRecord,
			maxSegments)
	}
	p.pieces = append(p.pieces, piece{at: len(p.data), offset: offset})
	p.data = append(p.data, data...)
	if code == lastSegment {
		b.attach(p)
	}
	return nil
}

// finish checks that the file does not end in the middle of a block or of a spanned record.
func (s *variableScanner) finish(r *Reader, b *Batch) error {
	var e *Error
	switch {
	case s.partial.present:
		e = r.errorf(b, 0, mendTruncated, "the file ends before the last segment of the spanned record at byte %d",
			s.partial.offset)
	case s.blockLeft > 0:
		e = r.errorf(b, 0, mendTruncated, "the file ends %d bytes before its last block does", s.blockLeft)
	default:
		return nil
	}
	e.Truncated = true
	return e
}
