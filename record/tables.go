package record

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// DecodeTables is like [Plan.Decode], but writes relational tables: one for each record type
// and one for each OCCURS table, all flat. Rows are keyed by _record and, in an OCCURS table,
// by _index; with several inputs also by _file.
//
// It calls create once for each table before it reads anything, and does not close the writers.
func (p *Plan) DecodeTables(ctx context.Context, create func(table string) (io.Writer, error), c Conversion, inputs ...Input) (Summary, error) {
	if err := c.normalize(); err != nil {
		return Summary{}, err
	}
	if c.Lossless {
		return Summary{}, &OptionError{errors.New("--lossless cannot go with --tables, since encode does not read tables back")}
	}
	core, err := p.relational()
	if err != nil {
		return Summary{}, &OptionError{err}
	}
	c.WithFile, c.WithRecordNumber = c.WithFile || len(inputs) > 1, true
	sink := &tablesSink{relations: core.Relations}
	for _, rel := range core.Relations {
		w, err := create(rel.Name)
		if err != nil {
			return Summary{}, err
		}
		o := c.tableOptions(rel)
		o.Tables = len(core.Relations)
		table, err := c.Format.NewSink(w, rel.Plan, o)
		if err != nil {
			return Summary{}, &OptionError{err}
		}
		sink.tables = append(sink.tables, table)
	}
	return p.decodeTo(ctx, core, sink, c, inputs)
}

// tableOptions gives a table its key columns.
func (c Conversion) tableOptions(rel *plan.Relation) stream.Options {
	c.WithRecordNumber = true
	o := c.streamOptions()
	if rel.Child {
		o.Keys = append(o.Keys, plan.ParentKey)
	}
	o.Keys = append(o.Keys, rel.Indexes...)
	return o
}

// A tablesSink deals each record out to the sinks of its relations.
type tablesSink struct {
	relations []*plan.Relation
	tables    []stream.Sink
}

type tablesRows struct {
	relations []*plan.Relation
	tables    []stream.Rows
	divider   plan.RowSplitter
	row       stream.Row
}

func (s *tablesSink) NewRows() stream.Rows {
	b := &tablesRows{relations: s.relations}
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
		all = slices.Concat(all, warnings)
	}
	return all, nil
}

func (b *tablesRows) Reset() {
	for _, rows := range b.tables {
		rows.Reset()
	}
}

func (b *tablesRows) Append(whole *stream.Row) {
	if whole.Record.Validate(); !whole.Record.Keep() {
		return
	}
	row := &b.row
	row.File, row.Number = whole.File, whole.Number
	for i, rel := range b.relations {
		b.divider.Rows(whole.Record, rel, func(part *plan.Record, indexes []int64) {
			row.Record, row.Keys = part, append(row.Keys[:0], whole.Keys...)
			if rel.Child {
				row.Keys = append(row.Keys, whole.Parent)
			}
			row.Keys = append(row.Keys, indexes...)
			b.tables[i].Append(row)
		})
	}
}
