package record

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/lossless"
	"github.com/mfrec/mfrec/internal/source"
)

// DecodeTables is like [Plan.Decode], but writes relational tables: one for each record type
// and one for each OCCURS table, all flat. Rows are keyed by _record and, in an OCCURS table,
// by _index; with several inputs also by _file. [Plan.EncodeTables] reads them back.
//
// It calls create once for each table before it reads anything, and does not close the writers.
func (p *Plan) DecodeTables(ctx context.Context, create func(table string) (io.Writer, error), c Conversion, inputs ...Input) (Summary, error) {
	s, err := c.parse()
	if err != nil {
		return Summary{}, err
	}
	core, err := p.relational()
	if err == nil && s.Lossless {
		err = p.checkSelectedNames(core)
	}
	if err != nil {
		return Summary{}, &OptionError{err}
	}
	s.WithFile = s.WithFile || len(inputs) > 1
	s.WithRecordNumber = true
	sink, err := newTablesSink(core, create, s)
	if err != nil {
		return Summary{}, err
	}

	r := p.newReadRun(core, sink, s)
	streams := 0
	err = r.eachStream(inputs, func(in *source.Stream) error {
		// One input may turn out to hold several streams, whose record numbers would collide.
		streams++
		if streams > 1 && !s.WithFile {
			err := fmt.Errorf("%s is a second file in one input; add --with-file, so that the keys tell them apart", in.Name)
			return &OptionError{err}
		}
		_, err := r.readStream(ctx, in)
		return err
	})
	return r.close(err)
}

// tableOptions gives a table its key columns. Only that of a record type has _raw.
func (s settings) tableOptions(rel *plan.Relation) stream.Options {
	s.WithRecordNumber = true
	s.Lossless = s.Lossless && len(rel.Indexes) == 0
	o := s.formatOptions()
	if rel.Child {
		o.Keys = append(o.Keys, plan.ParentKey)
	}
	o.Keys = append(o.Keys, rel.Indexes...)
	return o
}

// A tablesSink has a sink for each table, and gives each its part of every record.
type tablesSink struct {
	relations []*plan.Relation
	tables    []stream.Sink

	// These are nil unless Conversion.Lossless is set.
	newChecker func() *lossless.Checker
	rounding   []*plan.Relation // the OCCURS tables whose floats the format may round
}

func newTablesSink(core *plan.Plan, create func(table string) (io.Writer, error), s settings) (*tablesSink, error) {
	relations := core.Relations
	sink := &tablesSink{relations: relations}
	if s.Lossless {
		// Rows are flat, yet show the lengths of arrays. So a record must come back from both kinds
		// of format, and the engine tries only one.
		sink.newChecker = func() *lossless.Checker { return lossless.NewChecker(core, !s.Format.Flat()) }
		sink.rounding = roundingRelations(relations, s.Format)
	}
	for _, rel := range relations {
		w, err := create(rel.Name)
		if err != nil {
			return nil, err
		}
		options := s.tableOptions(rel)
		options.Tables = len(relations)
		table, err := s.Format.NewSink(w, rel.Plan, options)
		if err != nil {
			return nil, &OptionError{err}
		}
		sink.tables = append(sink.tables, table)
	}
	return sink, nil
}

// roundingRelations returns the OCCURS tables that have floats, unless the format is text. Parquet
// and Arrow add _raw to a row in which they round one, but these tables have no such column.
func roundingRelations(relations []*plan.Relation, format Format) []*plan.Relation {
	switch format.(type) {
	case jsonFormat, csvFormat:
		return nil
	}
	return slices.DeleteFunc(slices.Clone(relations), func(rel *plan.Relation) bool {
		isFloat := func(leaf *plan.Node) bool { return leaf.Codec.Type == field.Float }
		return len(rel.Indexes) == 0 || !slices.ContainsFunc(rel.Leaves(), isFloat)
	})
}

// tablesRows holds a batch of rows for each table.
type tablesRows struct {
	relations []*plan.Relation
	tables    []stream.Rows
	splitter  plan.RowSplitter
	row       stream.Row
	roundTrip *lossless.Checker
	rounding  []*plan.Relation
}

func (s *tablesSink) NewRows() stream.Rows {
	b := &tablesRows{relations: s.relations, rounding: s.rounding}
	if s.newChecker != nil {
		b.roundTrip = s.newChecker()
	}
	for _, table := range s.tables {
		b.tables = append(b.tables, table.NewRows())
	}
	return b
}

func (s *tablesSink) Write(batch stream.Rows) error {
	for i, rows := range batch.(*tablesRows).tables {
		if err := s.tables[i].Write(rows); err != nil {
			return err
		}
	}
	return nil
}

func (s *tablesSink) Close() ([]string, error) {
	var all []string
	for _, table := range s.tables {
		warnings, err := table.Close()
		if err != nil {
			return nil, err
		}
		all = append(all, warnings...)
	}
	return all, nil
}

func (b *tablesRows) Reset() {
	for _, rows := range b.tables {
		rows.Reset()
	}
}

// Append splits a record into rows. It validates all of the record first, since a fault in one
// table must keep the record out of the others too.
func (b *tablesRows) Append(whole *stream.Row) {
	whole.Record.Validate()
	if !whole.Record.Keep() {
		return
	}
	row := &b.row
	row.File = whole.File
	row.Number = whole.Number
	b.splitter.Load(whole.Record)
	raw := b.raw(whole)
	for i, rel := range b.relations {
		row.Raw = nil
		if len(rel.Indexes) == 0 || slices.Contains(b.rounding, rel) { // those then need not warn
			row.Raw = raw
		}
		b.splitter.Rows(rel, func(part *plan.Record, indexes []int64) {
			row.Record = part
			row.Keys = append(row.Keys[:0], whole.Keys...)
			if rel.Child {
				row.Keys = append(row.Keys, whole.Parent)
			}
			row.Keys = append(row.Keys, indexes...)
			b.tables[i].Append(row)
		})
	}
}

// raw returns the bytes of the record that is being split, if its rows might not give them back.
func (b *tablesRows) raw(whole *stream.Row) []byte {
	if whole.Raw != nil || b.roundTrip == nil {
		return whole.Raw
	}
	mayRound := false
	for _, rel := range b.rounding {
		b.splitter.Rows(rel, func(*plan.Record, []int64) { mayRound = true })
	}
	if mayRound || !b.roundTrip.RoundTrips(whole.Record) {
		return whole.Record.InFile()
	}
	return nil
}
