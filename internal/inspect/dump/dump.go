// Package dump shows records to a person: field by field if there is a layout, else in hex.
package dump

import (
	"errors"
	"io"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/display"
)

// ErrDone ends the reading of a file once nothing more of it is wanted.
var ErrDone = errors.New("all the chosen records have been shown")

// Options say which records to show, and how.
type Options struct {
	Choice Choice
	Faulty bool  // only those with a fault
	Limit  int64 // for each file
	Color  bool
}

// A Progress says how far the dump of one file has come.
type Progress struct {
	Read, Shown int64
	More        bool // the limit kept something back
}

// A Dumper is the [stream.Sink] that shows records field by field.
type Dumper struct {
	Options
	Progress
	// Judged finds the faults, as decoding would.
	Judged *plan.Inspection
	// shown has FILLER too, which would make faults of bytes that nobody reads.
	shown *plan.Plan
	w     io.Writer
}

// New returns a Dumper that writes to w.
func New(w io.Writer, p *plan.Plan, o Options) (*Dumper, error) {
	judged, err := p.Inspection()
	if err != nil {
		return nil, err
	}
	withFiller := p.Options
	withFiller.Filler = true
	shown, err := plan.Compile(p.Layout, withFiller)
	if err != nil {
		shown = p // some FILLER cannot be read, so its bytes appear as those of no field
	}
	return &Dumper{Options: o, Judged: judged, shown: shown, w: w}, nil
}

// NewRows implements stream.Sink. The batch must be attached to its records before it is filled.
func (d *Dumper) NewRows() stream.Rows { return &batch{Dumper: d} }

// Write implements stream.Sink. It returns ErrDone when it wants no more of the file.
func (d *Dumper) Write(rows stream.Rows) error {
	b := rows.(*batch)
	for _, chosen := range b.chosen {
		if d.More = d.Shown == d.Limit; d.More {
			return ErrDone
		}
		d.Shown++
		page := &display.Page{Color: d.Color}
		newSheet(d, b.source, chosen).write(page, b.file)
		if _, err := d.w.Write(page.Bytes()); err != nil {
			return err
		}
	}
	if d.Read = b.source.First + int64(b.source.Len()) - 1; !d.Choice.wantsAfter(d.Read) {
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

type chosenRecord struct {
	index       int // in its batch
	first, last bool
	kinship     plan.ParentLink
}

// Attach says where the batch's records come from.
func (b *batch) Attach(source *frame.Batch) { b.source = source }

func (b *batch) Reset() { b.chosen = b.chosen[:0] }

func (b *batch) Append(row *stream.Row) {
	i := int(row.Number - b.source.First)
	first, last := row.Record.Place()
	if int64(len(b.chosen)) > b.Limit || !b.Choice.has(row.Number, last) {
		return
	}
	if b.Faulty {
		if row.Record.Validate(); len(row.Record.Faults()) == 0 {
			return
		}
	}
	b.file, b.chosen = row.File, append(b.chosen, chosenRecord{i, first, last, row.ParentLink})
}
