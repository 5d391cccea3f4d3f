package check

import (
	"bytes"
	"errors"
	"sync"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// A FaultGroup is the faults that have one place in the layout, and one cause.
type FaultGroup struct {
	Cause    string
	Count    int64
	Examples []Example // the first, each from another record

	key  faultKey
	room int // for more examples
}

// An Example is one fault in words.
type Example struct {
	fault.Error
	File               string
	Record, FileOffset int64
}

// A faultKey is what the faults of one group have in common.
type faultKey struct {
	site  plan.Site
	cause string
}

// faultGroups keeps groups in the order of their first faults.
type faultGroups struct {
	groups []*FaultGroup
	index  map[faultKey]*FaultGroup
}

// start adds an empty group with room for so many examples.
func (s *faultGroups) start(key faultKey, room int) *FaultGroup {
	if s.index == nil {
		s.index = map[faultKey]*FaultGroup{}
	}
	g := &FaultGroup{Cause: key.cause, key: key, room: room}
	s.groups = append(s.groups, g)
	s.index[key] = g
	return g
}

// A faultLog is the groups of a whole run. Workers consult it, so as to put into words only
// the faults that may yet be wanted.
type faultLog struct {
	faultGroups
	mu       sync.Mutex
	examples int // for each group
}

// room returns how many more examples of a kind of fault are wanted.
func (l *faultLog) room(key faultKey) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	if g := l.index[key]; g != nil {
		return g.room
	}
	return l.examples
}

// merge adds the groups of the next batch.
func (l *faultLog) merge(later *faultGroups) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, more := range later.groups {
		g := l.index[more.key]
		if g == nil {
			g = l.start(more.key, l.examples)
		}
		n := min(g.room, len(more.Examples))
		g.Count += more.Count
		g.Examples = append(g.Examples, more.Examples[:n]...)
		g.room = g.room - n
	}
}

// addFault counts a fault, and puts it into words if its group wants another example.
func (b *batch) addFault(row *stream.Row, f *plan.Fault) {
	if f.InValue() {
		b.Fields[b.fields[f.Node.ID]].Faulty++
	}
	key := faultKey{site: f.Site(), cause: rootCause(f.Err).Error()}
	g := b.found.index[key]
	if g == nil {
		g = b.found.start(key, b.faults.room(key))
	}
	g.Count++
	n := len(g.Examples)
	sameRecord := n > 0 && g.Examples[n-1].Record == row.Number
	if g.room == 0 || sameRecord {
		return
	}
	described := row.Record.Describe(*f)
	described.Bytes = bytes.Clone(described.Bytes)
	index := int(row.Number - b.source.First)
	offset := b.source.DataOffset(index, min(described.Offset, len(row.Record.Stored())))
	g.Examples = append(g.Examples, Example{Error: described, File: row.File, Record: row.Number, FileOffset: offset})
	g.room--
}

// rootCause strips the details that differ from one value to the next.
func rootCause(err error) error {
	for inner := err; inner != nil; inner = errors.Unwrap(inner) {
		err = inner
	}
	return err
}
