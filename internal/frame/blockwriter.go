package frame

import (
	"cmp"
	"errors"
	"fmt"
)

// defaultBlockSize is half a track of a 3390 disk, the size that z/OS itself picks.
const defaultBlockSize = 27998

// unsegmented is the header with which Append hands a spanned record to the Writer. Only the
// Writer knows how much room is left in the block, and so where to cut the record into segments.
var unsegmented = headerForm{shape: plain32}

var errNotFramed = errors.New("frame: Write was not given whole records from Append")

func (c *Config) writesBlocks() bool { return c.format().blocks && c.BDW != WithoutBDW }

// largestBlock returns the size of the largest block that a block header can describe.
func (c *Config) largestBlock() int {
	bdw := c.blockForm()
	_, most := bdw.limits()
	return bdw.size() + most
}

// allowsBlock reports whether a block of this size, with its header, may be written.
func (c *Config) allowsBlock(size int) bool {
	if c.BlockSize != 0 {
		return size <= c.BlockSize
	}
	return size <= defaultBlockSize || size <= c.largestBlock() // the first test is the cheap one
}

// A blockPacker gathers variable records into blocks, and cuts spanned ones into segments.
type blockPacker struct {
	rdw, bdw  headerForm
	writesBDW bool
	adjust    int    // the value of --rdw-adjust, for messages
	capacity  int    // of a block, without its header
	block     []byte // the records of the block being filled
}

func newBlockPacker(c *Config) *blockPacker {
	return &blockPacker{
		rdw:       c.recordForm(),
		bdw:       c.blockForm(),
		writesBDW: c.writesBlocks(),
		adjust:    c.Adjust,
		capacity:  cmp.Or(c.BlockSize, defaultBlockSize) - c.blockForm().size(),
	}
}

func (p *blockPacker) pack(dst, framed []byte) ([]byte, error) {
	header := p.rdw
	if p.rdw.spanned {
		header = unsegmented
	}
	for len(framed) > 0 {
		if len(framed) < header.size() {
			return dst, errNotFramed
		}
		length, _, ok := header.parse(framed)
		end := header.size() + length
		if !ok || end > len(framed) {
			return dst, errNotFramed
		}
		if p.rdw.spanned {
			var err error
			dst, err = p.addSegments(dst, framed[header.size():end])
			if err != nil {
				return dst, err
			}
		} else {
			// A record that is too long for a block of the default size gets one to itself.
			if end > p.room() {
				dst = p.finish(dst)
			}
			p.block = append(p.block, framed[:end]...)
		}
		framed = framed[end:]
	}
	return dst, nil
}

// room returns how many more bytes fit in the current block.
func (p *blockPacker) room() int { return p.capacity - len(p.block) }

// addSegments adds a record in as many segments as it takes, and appends the blocks that it fills to dst.
func (p *blockPacker) addSegments(dst, data []byte) ([]byte, error) {
	headerSize := p.rdw.size()
	least, most := p.rdw.limits()
	most = min(most, maxClassic-2*headerSize) // leaves room for an RDW and a BDW
	for code := byte(firstSegment); ; code = middleSegment {
		if headerSize+max(least, 1) > p.room() {
			dst = p.finish(dst)
		}
		n := min(len(data), p.room()-headerSize, most)
		if n < least || n <= 0 && len(data) > 0 {
			return dst, fmt.Errorf("a segment of %d bytes cannot be written with --rdw-adjust %d", n, p.adjust)
		}
		if n == len(data) {
			code &^= firstSegment // first becomes whole, and middle becomes last
		}
		p.block = p.rdw.append(p.block, n, code)
		p.block = append(p.block, data[:n]...)
		data = data[n:]
		if len(data) == 0 {
			return dst, nil
		}
		dst = p.finish(dst) // a block holds at most one segment of a record
	}
}

// finish appends the current block to dst, and starts an empty one.
func (p *blockPacker) finish(dst []byte) []byte {
	if len(p.block) > 0 && p.writesBDW {
		dst = p.bdw.append(dst, len(p.block), 0)
	}
	dst = append(dst, p.block...)
	p.block = p.block[:0]
	return dst
}
