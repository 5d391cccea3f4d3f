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

type faultKey struct {
	site  plan.Site
	cause string
}

// faultGroups keeps groups in the order of their first faults.
type faultGroups struct {
	groups []*FaultGroup
	index  map[faultKey]*FaultGroup
}

func (s *faultGroups) start(key faultKey, room int) *FaultGroup {
	if s.index == nil {
		s.index = map[faultKey]*FaultGroup{}
	}
	g := &FaultGroup{Cause: key.cause, key: key, room: room}
	s.groups, s.index[key] = append(s.groups, g), g
	return g
}

// A faultLog is the groups of a whole run. Workers consult it, so as to put into words only
// the faults that may yet be wanted.
type faultLog struct {
	faultGroups
	mu       sync.Mutex
	examples int // for each group
}

func (l *faultLog) room(key faultKey) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	if g := l.index[key]; g != nil {
		return g.room
	}
	return l.examples
}

func (l *faultLog) merge(later *faultGroups) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, more := range later.groups {
		g := l.index[more.key]
		if g == nil {
			g = l.start(more.key, l.examples)
		}
		n := min(g.room, len(more.Examples))
		g.Count, g.Examples, g.room = g.Count+more.Count, append(g.Examples, more.Examples[:n]...), g.room-n
	}
}

func (b *batch) addFault(row *stream.Row, f *plan.Fault) {
	if f.InValue() {
		b.Fields[b.fields[f.Node.ID]].Faulty++
	}
	key := faultKey{f.Site(), rootCause(f.Err).Error()}
	g := b.found.index[key]
	if g == nil {
		g = b.found.start(key, b.faults.room(key))
	}
	g.Count++
	if n := len(g.Examples); g.room == 0 || n > 0 && g.Examples[n-1].Record == row.Number {
		return
	}
	problem := row.Record.Describe(*f)
	problem.Bytes = bytes.Clone(problem.Bytes)
	offset := b.source.DataOffset(int(row.Number-b.source.First), min(problem.Offset, len(row.Record.Stored())))
	g.Examples, g.room = append(g.Examples, Example{problem, row.File, row.Number, offset}), g.room-1
}

// rootCause strips the details that differ from one value to the next.
func rootCause(err error) error {
	for inner := err; inner != nil; inner = errors.Unwrap(inner) {
		err = inner
	}
	return err
}
