package detect

import (
	"bytes"
	"math"
	"strconv"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// proposeWriting adds the flags that a reader does without, but that encode needs to give the same
// file back: whether there are blocks and of what size, and which line end there is.
func (d *detector) proposeWriting(c *candidate) {
	propose := func(name, value string) {
		d.ProposedFlags = append(d.ProposedFlags, Flag{Name: name, Value: value})
	}
	data := d.Sample.from(c.SkipBytes)
	format := c.framing.Format
	mayHaveBlocks := format == frame.Blocked || format == frame.Spanned
	switch {
	case mayHaveBlocks && !c.blocked && c.BDW == "":
		propose("bdw", frame.WithoutBDW)
	case (mayHaveBlocks && c.blocked || c.BDW == frame.WithBDW) && c.framing.BlockSize == 0:
		// One block shows nothing of the limit.
		if blocks := clue.Follow(frame.StandardRDW, data, 0, math.MaxInt); blocks.Links > 1 && !blocks.Broken {
			propose("blksize", strconv.Itoa(frame.StandardRDW.Size()+blocks.Longest))
		}
	case format == frame.Text && c.LineEnd == "" && !c.ebcdic():
		lines := bytes.Count(data, []byte("\n"))
		if lines > 0 && bytes.Count(data, []byte("\r\n")) == lines {
			propose("line-end", "crlf")
		}
	}
	// Without block headers, the places where records were split still show the size of the blocks.
	if format == frame.Spanned && !c.blocked && c.framing.BlockSize == 0 {
		if size := sizeOfLostBlocks(data, c.rdwForm(), c.Adjust); size > 0 {
			propose("blksize", strconv.Itoa(size))
		}
	}
}

// sizeOfLostBlocks returns the size that the blocks of spanned records had, or 0 if it is unknown.
// A record is split only where a block is full, so the bytes from one split to the next are a block,
// or several.
func sizeOfLostBlocks(data []byte, form frame.RDWForm, adjust int) (size int) {
	const codeOffset, goesOn = 2, 0x01 // the bit of a segment's header that says that another follows
	blockStart := 0
	for at := 0; at+form.Size() <= len(data); {
		header := bytes.Clone(data[at : at+form.Size()])
		isSplit := header[codeOffset]&goesOn != 0
		header[codeOffset] = 0
		length, ok := form.Peek(header, adjust)
		if !ok {
			break
		}
		at += form.Size() + length
		if !isSplit {
			continue
		}
		if block := frame.StandardRDW.Size() + at - blockStart; size == 0 || block < size {
			size = block
		}
		blockStart = at
	}
	const largestBlock = 32760
	if size > largestBlock {
		return 0
	}
	return size
}
