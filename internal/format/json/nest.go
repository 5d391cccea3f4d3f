package json

import (
	"fmt"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// maxFamily bounds the JSON of a record and its descendants, which is held until it is whole.
const maxFamily = 256 << 20

// A nester puts each child record into an array in its parent. Workers render records as
// usual, and Write, which is serial, joins them.
type nester struct {
	lines  *sink // renders one object a line
	out    *sink // writes the joined objects
	joined rows
	open   []relative
	size   int
	strays int64
}

// A relative is a record whose descendants may still follow.
type relative struct {
	segment  *plan.Segment
	file     string
	number   int64
	object   []byte   // without its closing brace
	children [][]byte // for each child type, objects with a comma after each
}

// NewNested is like New, for a plan whose records have parents.
func NewNested(w io.Writer, p *plan.Plan, o stream.Options, array bool) (stream.Sink, error) {
	for _, s := range p.Segments {
		if s.Parent != nil && slices.ContainsFunc(p.Root.Children, func(n *plan.Node) bool { return n.Key == s.Key && !n.Conditional }) {
			return nil, fmt.Errorf("--parent: records have a key %s already, so their children cannot go under it", s.Key)
		}
	}
	return &nester{lines: NewSink(nil, p, o, false).(*sink), out: &sink{w: w, array: array}}, nil
}

type familyRows struct {
	rows
	members []member
}

type member struct {
	plan.ParentLink
	file   string
	number int64
	end    int // of its line
}

func (n *nester) NewRows() stream.Rows { return &familyRows{rows: rows{sink: n.lines}} }

func (b *familyRows) Reset() {
	b.rows.Reset()
	b.members = b.members[:0]
}

func (b *familyRows) Append(row *stream.Row) {
	if b.rows.Append(row); row.Record.Keep() {
		b.members = append(b.members, member{row.ParentLink, row.File, row.Number, len(b.text)})
	}
}

func (n *nester) Write(batch stream.Rows) error {
	b, start := batch.(*familyRows), 0
	for _, m := range b.members {
		for len(n.open) > 0 && (n.innermost().number != m.Parent || n.innermost().file != m.file) {
			n.closeInnermost()
		}
		if len(n.open) == 0 && m.Parent >= 0 {
			n.strays++
		}
		if n.size += m.end - start; n.size > maxFamily {
			return fmt.Errorf("%s: record %d and its descendants take more than %d MiB as one JSON object; use --tables",
				m.file, n.open[0].number, maxFamily>>20)
		}
		n.push(m, b.text[start:m.end-len("}\n")])
		start = m.end
	}
	return n.flush()
}

func (n *nester) innermost() *relative { return &n.open[len(n.open)-1] }

// push reuses the buffers of the last record at the same depth.
func (n *nester) push(m member, object []byte) {
	n.open = slices.Grow(n.open, 1)[:len(n.open)+1]
	r := n.innermost()
	r.segment, r.file, r.number, r.object = m.Segment, m.file, m.number, append(r.object[:0], object...)
	if r.children = r.children[:0]; m.Segment != nil {
		r.children = slices.Grow(r.children, len(m.Segment.Children))[:len(m.Segment.Children)]
	}
	for i := range r.children {
		r.children[i] = r.children[i][:0]
	}
}

func (n *nester) closeInnermost() {
	r := n.innermost()
	if n.open = n.open[:len(n.open)-1]; len(n.open) > 0 {
		parent := n.innermost()
		i := slices.Index(parent.segment.Children, r.segment)
		parent.children[i] = append(r.appendTo(parent.children[i]), ',')
		return
	}
	if n.size = 0; n.out.array {
		n.joined.text = r.appendTo(append(n.joined.text, ",\n"...))
	} else {
		n.joined.text = append(r.appendTo(n.joined.text), '\n')
	}
}

func (r *relative) appendTo(text []byte) []byte {
	text = append(text, r.object...)
	for i, children := range r.children {
		if text[len(text)-1] != '{' {
			text = append(text, ',')
		}
		text = append(AppendString(text, r.segment.Children[i].Key), ':', '[')
		text = append(dropComma(append(text, children...)), ']')
	}
	return append(text, '}')
}

func (n *nester) flush() error {
	defer n.joined.Reset()
	return n.out.Write(&n.joined)
}

func (n *nester) Close() (warnings []string, err error) {
	for len(n.open) > 0 {
		n.closeInnermost()
	}
	if err := n.flush(); err != nil {
		return nil, err
	}
	if n.strays > 0 {
		warnings = []string{fmt.Sprintf("%d of the child records stand at the top level, because their parents were left out", n.strays)}
	}
	_, err = n.out.Close()
	return warnings, err
}
