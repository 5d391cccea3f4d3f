package record

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/source"
)

// DecodeTables is like [Plan.Decode], but writes relational tables: one for each record type
// and one for each OCCURS table, all flat. Rows are keyed by _record and, in an OCCURS table,
// by _index; with several inputs also by _file.
//
// It calls create once for each table before it reads anything, and does not close the writers.
func (p *Plan) DecodeTables(ctx context.Context, create func(table string) (io.Writer, error), c Conversion, inputs ...Input) (Summary, error) {
	s, err := c.parse()
	if err != nil {
		return Summary{}, err
	}
	if s.Lossless {
		return Summary{}, &OptionError{errors.New("--lossless cannot go with --tables, since encode does not read tables back")}
	}
	core, err := p.relational()
	if err != nil {
		return Summary{}, &OptionError{err}
	}
	s.WithFile = s.WithFile || len(inputs) > 1
	s.WithRecordNumber = true
	sink, err := newTablesSink(core.Relations, create, s)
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

// tableOptions gives a table its key columns.
func (s settings) tableOptions(rel *plan.Relation) stream.Options {
	s.WithRecordNumber = true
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
}

func newTablesSink(relations []*plan.Relation, create func(table string) (io.Writer, error), s settings) (*tablesSink, error) {
	sink := &tablesSink{relations: relations}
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

// tablesRows holds a batch of rows for each table.
type tablesRows struct {
	relations []*plan.Relation
	tables    []stream.Rows
	splitter  plan.RowSplitter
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
	for i, rel := range b.relations {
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
