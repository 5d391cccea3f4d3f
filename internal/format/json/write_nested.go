package json

import (
	"fmt"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/hierarchy"
)

// maxTreeSize limits the JSON of one top-level record with all its descendants.
const maxTreeSize = stream.MaxFamilySize

// A nestedSink puts each child record into an array in its parent.
//
// Workers render each record as an object of its own, and Write joins them. In the file, a record
// is followed by its descendants, so Write needs only a stack of the records that are still open.
// For each new record, it closes open ones until the top of the stack is the new record's parent,
// and then pushes the new one. Closing a record moves its text into the record below it on the
// stack, or to the output if there is none. So ORDER, LINE, LINE, ORDER becomes:
//
//	{...,"LINE":[{...},{...}]}
//	{...,"LINE":[]}
type nestedSink struct {
	renderer *sink // renders one object on each line, and writes nothing
	out      output

	stack    []openRecord
	treeSize int    // the bytes of JSON on the stack
	finished []byte // top-level objects that are yet to be written
	orphans  int64  // child records that had to go at the top level
}

// An openRecord is a record whose descendants may still follow.
type openRecord struct {
	segment  *plan.Segment // its record type; nil if --parent does not name that type
	file     string
	number   int64
	object   []byte   // its own JSON, without the closing brace
	children [][]byte // for each of segment.Children, the objects so far, each with a comma after it
}

// NewNested is like [NewSink], for a plan whose records have parents.
func NewNested(w io.Writer, p *plan.Plan, o stream.Options, array bool) (stream.Sink, error) {
	for _, segment := range p.Segments {
		if segment.Parent != nil && everyRecordHasKey(p, segment.Key) {
			return nil, fmt.Errorf("--parent: records have a key %s already, so their children cannot go under it", segment.Key)
		}
	}
	return &nestedSink{renderer: newSink(nil, p, o, false), out: output{w: w, array: array}}, nil
}

func everyRecordHasKey(p *plan.Plan, key string) bool {
	return slices.ContainsFunc(p.Root.Children, func(n *plan.Node) bool {
		return n.Key == key && !n.Conditional
	})
}

// nestedRows is a batch that also notes where each row belongs in the tree.
type nestedRows struct {
	rows
	places []rowPlace
}

// A rowPlace says which record a row is, and whose child.
type rowPlace struct {
	hierarchy.Link
	file   string
	number int64
	end    int // where the row's line ends in the batch's text
}

// NewRows implements stream.Sink.
func (s *nestedSink) NewRows() stream.Rows {
	return &nestedRows{rows: rows{sink: s.renderer, fast: s.renderer.fastRows}}
}

// Reset implements stream.Rows.
func (b *nestedRows) Reset() {
	b.rows.Reset()
	b.places = b.places[:0]
}

// Append implements stream.Rows.
func (b *nestedRows) Append(row *stream.Row) {
	b.rows.Append(row)
	if row.Record.Keep() {
		b.places = append(b.places, rowPlace{
			Link:   row.Link,
			file:   row.File,
			number: row.Number,
			end:    len(b.text),
		})
	}
}

// Write implements stream.Sink.
func (s *nestedSink) Write(batch stream.Rows) error {
	b := batch.(*nestedRows)
	s.renderer.long.Add(b.fast.Watch.Tally)
	start := 0
	for _, place := range b.places {
		line := b.text[start:place.end]
		start = place.end

		for len(s.stack) > 0 && !s.top().isParentOf(place) {
			s.closeTop()
		}
		if len(s.stack) == 0 && place.Parent >= 0 {
			s.orphans++
		}
		s.treeSize += len(line)
		if s.treeSize > maxTreeSize {
			return fmt.Errorf("%s: record %d and its descendants take more than %d MiB as one JSON object; use --tables",
				place.file, s.stack[0].number, maxTreeSize>>20)
		}
		s.push(place, line[:len(line)-len("}\n")])
	}
	return s.flush()
}

func (r *openRecord) isParentOf(child rowPlace) bool {
	return r.number == child.Parent && r.file == child.file
}

func (s *nestedSink) top() *openRecord { return &s.stack[len(s.stack)-1] }

// push opens a record. It reuses the buffers of the last record that was at the same depth.
func (s *nestedSink) push(place rowPlace, object []byte) {
	s.stack = slices.Grow(s.stack, 1)[:len(s.stack)+1]
	r := s.top()
	r.segment = place.Segment
	r.file = place.file
	r.number = place.number
	r.object = append(r.object[:0], object...)

	childTypes := 0
	if place.Segment != nil {
		childTypes = len(place.Segment.Children)
	}
	r.children = slices.Grow(r.children[:0], childTypes)[:childTypes]
	for i := range r.children {
		r.children[i] = r.children[i][:0]
	}
}

// closeTop pops a record, and moves its text into its parent or to s.finished.
func (s *nestedSink) closeTop() {
	r := s.top()
	s.stack = s.stack[:len(s.stack)-1]
	if len(s.stack) > 0 {
		parent := s.top()
		i := slices.Index(parent.segment.Children, r.segment)
		parent.children[i] = append(r.appendTo(parent.children[i]), ',')
		return
	}
	s.treeSize = 0
	if s.out.array {
		s.finished = append(s.finished, elementPrefix...)
		s.finished = r.appendTo(s.finished)
	} else {
		s.finished = r.appendTo(s.finished)
		s.finished = append(s.finished, '\n')
	}
}

// appendTo appends the record's whole object: its own keys, then an array for each child type.
func (r *openRecord) appendTo(text []byte) []byte {
	text = append(text, r.object...)
	for i, children := range r.children {
		if text[len(text)-1] != '{' {
			text = append(text, ',')
		}
		text = appendKey(text, r.segment.Children[i].Key)
		text = append(text, '[')
		text = append(text, dropComma(children)...)
		text = append(text, ']')
	}
	return append(text, '}')
}

// flush writes the top-level objects that are finished.
func (s *nestedSink) flush() error {
	err := s.out.write(s.finished)
	s.finished = s.finished[:0]
	return err
}

// Close implements stream.Sink.
func (s *nestedSink) Close() (warnings []string, err error) {
	for len(s.stack) > 0 {
		s.closeTop()
	}
	if err := s.flush(); err != nil {
		return nil, err
	}
	if s.orphans > 0 {
		warnings = []string{
			fmt.Sprintf("%d of the child records stand at the top level, because their parents were left out", s.orphans),
		}
	}
	return append(warnings, s.renderer.warnings()...), s.out.finish()
}
