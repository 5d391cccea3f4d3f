package record

// This file gives a whole record to programs that have no struct for it.

import (
	"bytes"
	"cmp"
	"errors"

	"github.com/mfrec/mfrec/internal/format/json"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/structs"
)

// decodeMap is Decode for a map, which it replaces.
func (r *Record) decodeMap(m *map[string]any) error {
	if _, err := r.slotIndex(); err != nil || r.misuse != nil {
		return cmp.Or(r.misuse, err)
	}
	*m = structs.Map(&r.source, r.plan.core.Rows().Root, 0)
	return nil
}

// A marshaler writes single records as JSON. It is slow to make, so a plan keeps a pool of them.
type marshaler struct {
	text   bytes.Buffer
	sink   stream.Sink
	rows   stream.Rows
	record *plan.Record
}

func (p *Plan) newMarshaler() *marshaler {
	m := &marshaler{record: p.core.Rows().NewRecord()}
	m.sink = json.NewSink(&m.text, p.core.Rows(), stream.Options{}, false)
	m.rows = m.sink.NewRows()
	return m
}

// MarshalJSON returns the object that [Plan.Decode] writes for the record, without any children
// that Options.Parents gives it.
func (r *Record) MarshalJSON() ([]byte, error) {
	raw, err := r.data()
	if err != nil {
		return nil, err
	}
	m, ok := r.catalog.marshalers.Get().(*marshaler)
	if !ok {
		m = r.plan.newMarshaler()
	}
	defer r.catalog.marshalers.Put(m)
	m.text.Reset()
	m.rows.Reset()
	first, last := r.core.Place()
	m.record.Load(raw, first, last)
	m.record.SetCarried(r.core.CloneCarried())
	if !m.record.IsOfOtherType() {
		m.rows.Append(&stream.Row{Record: m.record})
	}
	if err := m.sink.Write(m.rows); err != nil {
		return nil, err
	}
	if m.text.Len() > 0 {
		return bytes.Clone(bytes.TrimSuffix(m.text.Bytes(), []byte("\n"))), nil
	}
	if faults := m.record.Faults(); len(faults) > 0 {
		f := m.record.Describe(faults[0])
		return nil, r.describe(&f)
	}
	return nil, errors.New("the record has no row in JSON")
}
