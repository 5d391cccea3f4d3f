// Package carry follows the records of a file to find the values of the fields that --carry names.
//
// A value depends on all the records before it, so a [Tracker] runs in the serial step that reads
// batches. It notes in each batch's [Log] where the values change, and workers need nothing else.
package carry

import (
	"sort"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
)

// A Tracker follows the records of one file, or of one range of it, in order.
type Tracker struct {
	record     *plan.Record
	walks      *walkcache.Cache
	latest     []plan.Carried // their bytes belong to the tracker
	fromHeader int            // how many of them only the first record can set
}

// NewTracker returns a Tracker for a plan's CarrySource, or nil if that is nil. midFile says that
// there are records before those that it will be given.
func NewTracker(source *plan.Plan, midFile bool) *Tracker {
	if source == nil {
		return nil
	}
	count, fromHeader := source.CarriedCount()
	t := &Tracker{
		record:     source.NewRecord(),
		walks:      walkcache.New(source),
		latest:     make([]plan.Carried, count),
		fromHeader: fromHeader,
	}
	if midFile {
		for i := range t.latest {
			t.latest[i].State = plan.CarryBeforeRange
		}
	}
	return t
}

// NeedsHeader reports whether any value comes from the first record of the file.
func (t *Tracker) NeedsHeader() bool { return t.fromHeader > 0 }

// NeedsOnlyHeader reports whether they all do, so that Next need not see any other record.
func (t *Tracker) NeedsOnlyHeader() bool { return t.fromHeader == len(t.latest) }

// Next takes the next record and its number, and returns how many of the values it sets.
func (t *Tracker) Next(data []byte, number int64, first, last bool) (set int) {
	if !first && !last {
		if walk := t.walks.Find(data); walk != nil && t.takeValid(walk, data, number) {
			return len(walk.Values)
		}
	}
	t.record.Load(data, first, last)
	t.record.Validate()
	for i := range t.latest {
		if state, raw, ok := t.record.Offer(i); ok {
			t.set(i, state, number, raw)
			set++
		}
	}
	return set
}

// takeValid is the fast path of Next. The plan shows only the carried fields, so those are the values
// of the walk, and most walks have none. It gives up at one that is null or invalid.
func (t *Tracker) takeValid(walk *walkcache.Walk, data []byte, number int64) bool {
	for i := range walk.Values {
		value := &walk.Values[i]
		raw := data[value.Offset:][:value.Codec.Size]
		if value.Codec.Check(raw) != nil {
			return false
		}
		t.set(t.record.Plan().CarriedIndex(value.Node), plan.CarryValue, number, raw)
	}
	return true
}

func (t *Tracker) set(i int, state plan.CarryState, number int64, raw []byte) {
	latest := &t.latest[i]
	latest.State = state
	latest.Record = number
	latest.Bytes = append(latest.Bytes[:0], raw...)
}

// SetsAll reports whether a record in the middle of a file sets every value, so that those before
// it do not matter.
func (t *Tracker) SetsAll(data []byte, number int64, last bool) bool {
	return t.Next(data, number, false, last) == len(t.latest)
}

// A Log has the carried values for the records of one batch. Records in a row that have the same
// values are called a stretch. The zero value is ready for Reset.
type Log struct {
	starts []int          // the index of each stretch's first record
	values []plan.Carried // for each stretch, one for each field
	bytes  []byte         // what the values point into
	fields int
	found  int // the stretch that At returned last
}

// Reset starts a batch, with the values that the tracker has so far.
func (l *Log) Reset(t *Tracker) {
	*l = Log{starts: l.starts[:0], values: l.values[:0], bytes: l.bytes[:0], fields: len(t.latest)}
	l.Add(0, t)
}

// Add notes that the tracker's values apply from record i on.
func (l *Log) Add(i int, t *Tracker) {
	l.starts = append(l.starts, i)
	for _, value := range t.latest {
		start := len(l.bytes)
		l.bytes = append(l.bytes, value.Bytes...)
		value.Bytes = l.bytes[start:]
		l.values = append(l.values, value)
	}
}

// At returns the values for record i, and the index at which their stretch ends, or else limit.
func (l *Log) At(i, limit int) (values []plan.Carried, end int) {
	if i < l.starts[l.found] { // the batch is being read again
		l.found = sort.SearchInts(l.starts, i+1) - 1
	}
	for l.found+1 < len(l.starts) && l.starts[l.found+1] <= i {
		l.found++
	}
	if l.found+1 < len(l.starts) {
		limit = min(limit, l.starts[l.found+1])
	}
	return l.values[l.found*l.fields:][:l.fields], limit
}
