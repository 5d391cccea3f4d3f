package tables

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// A table reads the rows of a file, and holds one at a time.
type table struct {
	File
	source stream.Source
	chunk  stream.Chunk
	filled bool // the chunk may have more rows

	// The row in hand, unless done.
	done   bool
	number int64
	values *plan.Values
	fault  *fault.Error
	file   string  // its _file; a new row without one has that of the row above
	record float64 // its _record, or 0 for a new row. A fraction puts a row between two others.
	parent float64 // its _parent, or 0
}

func openTable(f File) (*table, error) {
	rows := f.Relation.InputPlan(f.Keys)
	source, err := f.Open(rows)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return &table{File: f, source: source, chunk: source.NewChunk(), values: rows.NewValues()}, nil
}

// holdsRecords tells the table of a record type from that of an OCCURS.
func (t *table) holdsRecords() bool { return len(t.Relation.Indexes) == 0 }

// advance takes the next row in hand.
func (t *table) advance() error {
	err := t.parse()
	t.fault = nil
	switch bad, isFault := errors.AsType[*fault.Error](err); {
	case isFault:
		t.fault = bad
	case errors.Is(err, io.EOF):
		t.done = true
		return nil
	case err != nil:
		return fmt.Errorf("%s: %w", t.Name, err)
	}
	t.number++
	return t.readKeys()
}

// parse is Chunk.Next, over all the chunks of the file.
func (t *table) parse() error {
	for {
		if t.filled {
			t.values.Reset()
			if err := t.chunk.Next(t.values); !errors.Is(err, io.EOF) {
				return err
			}
			t.commitWarnings()
			t.filled = false
		}
		if err := t.source.Read(t.chunk); err != nil {
			return err
		}
		t.filled = true
	}
}

func (t *table) commitWarnings() {
	if chunk, ok := t.chunk.(stream.WarningChunk); ok && t.filled {
		chunk.Commit()
	}
}

// close returns the warnings about the rows that were read.
func (t *table) close() []string {
	t.commitWarnings()
	warnings := t.source.Close()
	for i, warning := range warnings {
		warnings[i] = t.Name + ": " + warning
	}
	return warnings
}

// readKeys finds where the row belongs. If that cannot be known the run must end, since some
// record would be written without the row.
func (t *table) readKeys() error {
	var bad *fault.Error
	t.record, bad = t.numberIn(plan.RecordKey)
	if bad != nil {
		return t.stop(bad.Error())
	}
	if t.record == 0 && !t.holdsRecords() {
		return t.stop("the row has no _record; give it that of the record that it is a part of")
	}
	t.parent, bad = t.numberIn(plan.ParentKey)
	if t.fault == nil {
		t.fault = bad
	}
	file := t.key(plan.FileKey)
	if string(file) != t.file && (len(file) > 0 || t.record > 0) {
		t.file = string(file)
	}
	return nil
}

// key returns the text of a key column, which may be absent.
func (t *table) key(name string) []byte {
	i := slices.Index(t.Keys, name)
	if i < 0 {
		return nil
	}
	return t.values.Text(i + 1)
}

// numberIn returns the number in a key column, or 0 if it is empty.
func (t *table) numberIn(name string) (float64, *fault.Error) {
	text := bytes.TrimSpace(t.key(name))
	if len(text) == 0 {
		return 0, nil
	}
	n, err := strconv.ParseFloat(string(text), 64)
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) || n <= 0 {
		return 0, &fault.Error{Field: name, Cause: fault.Quote(text) + " is not a number above 0"}
	}
	return n, nil
}

// shift returns the slots from the first element of an OCCURS table to that of the row.
func (t *table) shift() (int, *fault.Error) {
	shift := 0
	for i, occurs := range t.Relation.Tables() {
		name := t.Relation.Indexes[i]
		index, bad := t.numberIn(name)
		switch {
		case bad != nil:
			return 0, bad
		case index == 0:
			return 0, &fault.Error{Field: name, Cause: "the row has none", Mend: "give the element's position, from 1"}
		case index != math.Trunc(index) || index > float64(occurs.Max):
			cause := fmt.Sprintf("it is %s, but %s has the elements 1 to %d", show(index), occurs.Key, occurs.Max)
			return 0, &fault.Error{Field: name, Cause: cause}
		}
		shift += (int(index) - 1) * occurs.Element.Slots
	}
	return shift, nil
}

// stop returns an error about the row in hand that ends the run. A fault of the row's own is the
// likelier cause, so that is given too.
func (t *table) stop(cause string) error {
	if t.fault != nil {
		cause = t.fault.Error() + "\n  " + cause
	}
	line, _ := t.chunk.Last()
	return fmt.Errorf("%s: %s", place(t.Name, t.number, line), cause)
}

// place says where a row is, as the engine does for a fault.
func place(file string, number, line int64) string {
	if line == 0 {
		return fmt.Sprintf("%s: record %d", file, number)
	}
	return fmt.Sprintf("%s: record %d, line %d", file, number, line)
}

func show(key float64) string { return strconv.FormatFloat(key, 'f', -1, 64) }
