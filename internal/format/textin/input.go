package textin

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

const (
	// Reads start at firstReadSize and double up to chunkSize, so that a small input takes
	// little memory, and a large one gives each worker plenty to do at a time.
	firstReadSize = 512
	chunkSize     = 256 << 10

	// defaultRowLimit is the longest row, in bytes of UTF-8, unless the layout itself needs
	// more. Without a limit, one missing quote would draw the whole input into memory.
	defaultRowLimit = 16 << 20

	// slack is how many zero bytes follow a chunk's text, within its capacity. They let a
	// parser load whole words and look ahead without testing for the end.
	slack = 64
)

// A CutFunc finds where rows end. It is given text that starts at a row, and returns the length
// of the whole rows in it, or 0 to be called again with more text. When eof is true there is no
// more, and it must take something. The text is followed by zero bytes, as in [Chunk.Padded].
type CutFunc func(text []byte, eof bool) int

// An Input cuts one input into chunks of UTF-8, and gathers their warnings.
type Input struct {
	// Mark is the decimal mark that the user named, if any.
	Mark Mark

	decoder      decoder
	rowLimit     int
	overlongMend string // the advice for a row that passes rowLimit
	readSize     int
	err          error // from the last read

	pending []byte // text that has been read, and is not yet in a chunk
	line    int64  // the line on which pending starts
	lineEnd byte   // the byte by which lines are counted; 0 until the first line has ended

	warnings warningSet
}

// NewInput checks the options that concern reading, but reads nothing yet. overlongMend is the
// advice to give for a row that is too long.
func NewInput(r io.Reader, p *plan.Plan, o stream.Options, overlongMend string) (*Input, error) {
	mark, err := ParseMark(o.DecimalMark)
	if err != nil {
		return nil, err
	}
	in := &Input{
		Mark:         mark,
		decoder:      decoder{r: r},
		rowLimit:     max(defaultRowLimit, maxTextSize(p.Root)),
		overlongMend: overlongMend,
		line:         1,
	}
	if len(p.Segments) > 0 { // a row may hold a whole family, and have been indented since
		in.rowLimit = max(in.rowLimit, 2*stream.MaxFamilySize)
	}
	if o.Encoding != "" && o.Encoding != "auto" {
		in.decoder.set, err = lookupCharset(o.Encoding)
		if err != nil {
			return nil, err
		}
	}
	return in, nil
}

// maxTextSize returns a generous bound on the text that n can take up in a row.
func maxTextSize(n *plan.Node) int {
	const (
		perNode = 64      // for indentation and punctuation
		perByte = 10      // a byte may be escaped as \u00XX, and repeated as hex in _raw
		ceiling = 1 << 30 // keeps the result within a 32-bit int
	)
	size := int64(len(n.Key) + perNode)
	switch n.Kind {
	case plan.Leaf:
		size += perByte * int64(n.Codec.Size)
	case plan.Table:
		size += int64(n.Max) * int64(maxTextSize(n.Element))
	case plan.Group:
		for _, child := range n.Children {
			size += int64(maxTextSize(child))
		}
	}
	return int(min(size, ceiling))
}

// Read refills c with the whole rows that have arrived, or returns io.EOF. It does not wait for
// a full chunk, so rows from a slow pipe are converted as they come.
//
// It never holds more text than the row limit. So whether a row is too long does not depend on
// how the input is delivered.
func (in *Input) Read(c *Chunk, cut CutFunc) error {
	text := slices.Grow(c.Text[:0], len(in.pending)+slack)
	text = append(text, in.pending...)
	searched := 0 // the length of text when cut last found no row in it
	for {
		lastChance := in.err != nil || len(text) >= in.rowLimit
		lineEndIsClear := in.learnLineEnd(text)
		// A long row is searched again only once it has grown by half, to keep the work linear.
		worthSearching := searched < chunkSize || len(text) > searched+searched/2
		if len(text) > 0 && (lastChance || lineEndIsClear && worthSearching) {
			n := cut(withSlack(text), errors.Is(in.err, io.EOF))
			if n > 0 {
				in.deliver(c, text, n)
				return nil
			}
			searched = len(text)
		}
		if in.err != nil {
			return in.err
		}
		if lastChance {
			return fmt.Errorf("line %d: the row is longer than the limit of %d MiB; %s", in.line, in.rowLimit>>20, in.overlongMend)
		}
		text = in.readMore(text)
	}
}

// readMore appends the result of one read to text, and sets in.err.
func (in *Input) readMore(text []byte) []byte {
	in.readSize = min(max(2*in.readSize, firstReadSize), chunkSize)
	size := in.readSize
	for size < 2*len(text) {
		size *= 2
	}
	size = min(size, in.rowLimit)
	if cap(text) < size+slack {
		text = append(make([]byte, 0, size+slack), text...)
	}
	var n int
	n, in.err = in.decoder.Read(text[len(text):size])
	return text[:len(text)+n]
}

// learnLineEnd decides from the first line whether lines are counted by LF or by a lone CR. It
// reports false if that depends on the next byte, because text stops right after its first CR.
func (in *Input) learnLineEnd(text []byte) bool {
	if in.lineEnd != 0 {
		return true
	}
	beforeLF, _, hasLF := bytes.Cut(text, []byte("\n"))
	cr := bytes.IndexByte(beforeLF, '\r')
	switch {
	case cr >= 0 && cr < len(beforeLF)-1:
		in.lineEnd = '\r'
	case hasLF:
		in.lineEnd = '\n'
	case cr >= 0:
		return false
	}
	return true
}

// deliver puts the first n bytes of text in c, and keeps the rest for the next chunk.
func (in *Input) deliver(c *Chunk, text []byte, n int) {
	in.pending = append(in.pending[:0], text[n:]...)
	*c = Chunk{
		Text:      withSlack(text[:n]),
		set:       in.decoder.set,
		committed: &in.warnings,
		line:      in.line,
		lineEnd:   [1]byte{'\n'},
	}
	if in.lineEnd != 0 {
		c.lineEnd[0] = in.lineEnd
	}
	in.line += c.countLines(0, n)
}

// withSlack writes zero bytes after text, without changing its length.
func withSlack(text []byte) []byte {
	return append(text, make([]byte, slack)...)[:len(text)]
}

// Close returns what to warn the user of. It must not be called while a chunk is in use.
func (in *Input) Close() (warnings []string) {
	if in.decoder.warning != "" {
		warnings = append(warnings, in.decoder.warning)
	}
	return append(warnings, in.warnings.messages()...)
}
