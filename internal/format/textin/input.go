package textin

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

const (
	chunkSize = 256 << 10
	// RowLimit is the longest row, in bytes of UTF-8, unless the layout itself needs more.
	RowLimit = 16 << 20
	// Slack is how many zero bytes follow a chunk's text, within its capacity.
	Slack = 64
)

// A CutFunc is given text that starts at a row, and returns the length of the whole rows in
// it, or 0 to see more. At the end of the input it must take something. The text has Slack.
type CutFunc func(text []byte, eof bool) int

// An Input cuts one input into chunks of UTF-8, and gathers their warnings.
type Input struct {
	// Overlong is the likely mend for a row that passes the limit.
	Overlong string

	text            decoder
	limit, readSize int
	pending         []byte // read, and not yet in a chunk
	line            int64  // on which pending starts
	lineEnd         byte   // what lines are counted by; 0 until the first has ended
	err             error

	mu       sync.Mutex
	warnings map[Warning]notice
}

// NewInput checks the options that concern reading. It reads nothing.
func NewInput(r io.Reader, p *plan.Plan, o stream.Options) (*Input, error) {
	if _, err := ParseMark(o.DecimalMark); err != nil {
		return nil, err
	}
	in := &Input{text: decoder{r: r}, limit: max(RowLimit, room(p.Root)), line: 1, warnings: map[Warning]notice{}}
	if o.Encoding == "" || o.Encoding == "auto" {
		return in, nil
	}
	var err error
	in.text.set, err = lookupCharset(o.Encoding)
	return in, err
}

// room is more than the text that n can take up, indented, escaped and repeated in _raw.
func room(n *plan.Node) int {
	const most = 1 << 30
	size := int64(len(n.Key) + 64)
	switch n.Kind {
	case plan.Leaf:
		size += 10 * int64(n.Codec.Size)
	case plan.Table:
		size += int64(n.Max) * int64(room(n.Element))
	case plan.Group:
		for _, child := range n.Children {
			size += int64(room(child))
		}
	}
	return int(min(size, most))
}

// Read refills c with the rows that have arrived, or returns io.EOF. It never holds more than
// the limit, so a row is too long or not however the input is delivered.
func (in *Input) Read(c *Chunk, cut CutFunc) error {
	text := append(slices.Grow(c.Text[:0], len(in.pending)+Slack), in.pending...)
	for tried := 0; ; text = in.fill(text) {
		stuck := in.err != nil || len(text) >= in.limit
		eof := errors.Is(in.err, io.EOF)
		// A long row is searched again only once it has grown by half, to keep the work linear.
		if len(text) > 0 && (in.findLineEnd(text) || stuck) && (stuck || tried < chunkSize || len(text) > tried+tried/2) {
			if n := cut(withSlack(text), eof); n > 0 {
				in.deliver(c, text, n)
				return nil
			}
			tried = len(text)
		}
		if in.err != nil {
			return in.err
		}
		if stuck {
			return fmt.Errorf("line %d: the row is longer than the limit of %d MiB; %s", in.line, in.limit>>20, in.Overlong)
		}
	}
}

func (in *Input) fill(text []byte) []byte {
	// The first reads are small, so that a small input takes little memory.
	in.readSize = min(max(2*in.readSize, 512), chunkSize)
	size := in.readSize
	for size < 2*len(text) {
		size *= 2
	}
	size = min(size, in.limit)
	if cap(text) < size+Slack {
		text = append(make([]byte, 0, size+Slack), text...)
	}
	var n int
	n, in.err = in.text.Read(text[len(text):size])
	return text[:len(text)+n]
}

// findLineEnd learns whether lines end in a lone CR, and reports false if it needs one more byte.
func (in *Input) findLineEnd(text []byte) bool {
	if in.lineEnd != 0 {
		return true
	}
	first, _, hasLF := bytes.Cut(text, []byte("\n"))
	switch cr := bytes.IndexByte(first, '\r'); {
	case cr >= 0 && cr < len(first)-1:
		in.lineEnd = '\r'
	case hasLF:
		in.lineEnd = '\n'
	case cr >= 0:
		return false
	}
	return true
}

func (in *Input) deliver(c *Chunk, text []byte, n int) {
	in.pending = append(in.pending[:0], text[n:]...)
	text = withSlack(text[:n])
	*c = Chunk{Text: text, input: in, set: in.text.set, line: in.line, lineEnd: [1]byte{'\n'}}
	if in.lineEnd != 0 {
		c.lineEnd[0] = in.lineEnd
	}
	in.line += int64(bytes.Count(text, c.lineEnd[:]))
}

func withSlack(text []byte) []byte {
	return append(text, make([]byte, Slack)...)[:len(text)]
}

// A Warning is a kind of thing to warn of. Only the first of each kind is reported.
type Warning uint8

// The kinds of warning.
const (
	SkippedTitle Warning = iota
	DroppedSpaces
	RoundedNumber
)

type notice struct {
	line    int64
	message string
}

func (in *Input) warn(kind Warning, n notice) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if earlier, ok := in.warnings[kind]; !ok || n.line < earlier.line {
		in.warnings[kind] = n
	}
}

// Close returns what to warn the user of, once every chunk is done.
func (in *Input) Close() (warnings []string) {
	if in.text.warning != "" {
		warnings = append(warnings, in.text.warning)
	}
	for _, kind := range slices.Sorted(maps.Keys(in.warnings)) {
		warnings = append(warnings, fmt.Sprintf("line %d: %s", in.warnings[kind].line, in.warnings[kind].message))
	}
	return warnings
}
