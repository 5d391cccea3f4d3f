// Package dump shows records to a person: field by field if there is a layout, else in hex.
//
// With a layout, a [Dumper] is the sink of an ordinary decoding run, so it sees the same views and
// faults as a conversion does. The workers only pick out the chosen records (dump.go, choice.go).
// Each of those is then laid out as a table of its fields and of the bytes between them (table.go),
// with long values wrapped over several rows (rows.go).
//
// Without a layout, a [Hex] shows each record, or the whole file, in lines of hex (hex.go).
package dump

import (
	"errors"
	"io"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/hierarchy"
	"github.com/mfrec/mfrec/internal/text/display"
)

// ErrDone ends the reading of a file once nothing more of it is wanted.
var ErrDone = errors.New("all the chosen records have been shown")

// Options say which records to show, and how.
type Options struct {
	Choice Choice
	Faulty bool  // only those with a fault
	Limit  int64 // the most records to show of each file
	Color  bool
}

// A Progress says how far the dump of one file has come.
type Progress struct {
	Read, Shown int64 // records, or lines of plain hex
	More        bool  // the limit kept something back
}

// stopsAt reports whether the limit keeps back one more record that is ready to be shown, and notes it in More.
func (p *Progress) stopsAt(limit int64) bool {
	p.More = p.Shown == limit
	return p.More
}

// A Dumper is the [stream.Sink] that shows records field by field.
type Dumper struct {
	Options
	Progress
	// Inspection finds the faults, as decoding would.
	Inspection *plan.Inspection
	// withFiller gives the values to show. It cannot find the faults, since it would make them
	// of FILLER, which nobody reads.
	withFiller *plan.Plan
	w          io.Writer
}

// New returns a Dumper that writes to w.
func New(w io.Writer, p *plan.Plan, o Options) (*Dumper, error) {
	judged, err := p.Inspection()
	if err != nil {
		return nil, err
	}
	options := p.Options
	options.Filler = true
	withFiller, err := plan.Compile(p.Layout, options)
	if err != nil {
		withFiller = p // some FILLER cannot be read, so its bytes appear as those of no field
	}
	return &Dumper{Options: o, Inspection: judged, withFiller: withFiller, w: w}, nil
}

// NewRows implements stream.Sink. The batch must be attached to its records before it is filled.
func (d *Dumper) NewRows() stream.Rows { return &batch{Dumper: d} }

// Write implements stream.Sink. It returns ErrDone when it wants no more of the file.
func (d *Dumper) Write(rows stream.Rows) error {
	b := rows.(*batch)
	for _, chosen := range b.chosen {
		if d.stopsAt(d.Limit) {
			return ErrDone
		}
		d.Shown++
		page := &display.Page{Color: d.Color}
		newTable(d, b.source, chosen).write(page, b.file)
		if _, err := d.w.Write(page.Bytes()); err != nil {
			return err
		}
	}
	d.Read = b.source.First + int64(b.source.Len()) - 1
	if !d.Choice.wantsAfter(d.Read) {
		return ErrDone
	}
	return nil
}

// Close implements stream.Sink.
func (d *Dumper) Close() ([]string, error) { return nil, nil }

// A batch finds the records to show. Putting them into words is left to Write, which alone
// knows how many are still wanted.
type batch struct {
	*Dumper
	source *frame.Batch
	file   string
	chosen []chosenRecord
}

// A chosenRecord is what it takes to load a record again as the worker saw it.
type chosenRecord struct {
	index       int  // in its batch
	first, last bool // in its file
	parent      hierarchy.Link
	carried     []plan.Carried
}

// Attach says where the batch's records come from.
func (b *batch) Attach(source *frame.Batch) { b.source = source }

// Reset implements stream.Rows.
func (b *batch) Reset() { b.chosen = b.chosen[:0] }

// Append implements stream.Rows. It keeps one record more than the limit, so that Write can tell
// that there were more.
func (b *batch) Append(row *stream.Row) {
	first, last := row.Record.Place()
	if int64(len(b.chosen)) > b.Limit || !b.Choice.has(row.Number, last) {
		return
	}
	if b.Faulty {
		row.Record.Validate()
		if len(row.Record.Faults()) == 0 {
			return
		}
	}
	b.file = row.File
	index := int(row.Number - b.source.First)
	chosen := chosenRecord{index: index, first: first, last: last, parent: row.Link, carried: row.Record.CloneCarried()}
	b.chosen = append(b.chosen, chosen)
}
