package record

import (
	"io"
	"io/fs"
	"reflect"

	"github.com/mfrec/mfrec/internal/structs"
)

// writeSize is how many bytes a Writer gathers before it writes them.
const writeSize = 64 << 10

// A Writer writes records to a file, framed as the plan's options say. It buffers them, so it
// must be closed. It is for one goroutine at a time.
//
// Options.OnError and Options.Where apply as in [Plan.Encode]. A record whose fault is not
// tolerated is left out, with an *[Error], and the writer can go on.
type Writer struct {
	run     *writeRun // nil if the plan cannot write
	builder *structs.Builder
	framer  recordFramer
	err     error // what every further write returns
}

// NewWriter returns a writer to w.
func (p *Plan) NewWriter(w io.Writer) *Writer {
	run, err := p.newWriteRun(w, settings{maxWritten: unlimited, maxFaulty: unlimited})
	if err != nil {
		return &Writer{err: err}
	}
	return &Writer{run: run, builder: structs.NewBuilder(run.core), framer: run.newFramer()}
}

// Write writes a record of the writer's plan. One that was read and not changed is written byte
// for byte.
func (w *Writer) Write(r *Record) error {
	switch {
	case w.err != nil:
		return w.err
	case r == nil || r.plan != w.run.plan:
		return bindErrorf("the record did not come from the writer's plan; " +
			"to change plans, Decode it into a struct and Encode that")
	case r.misuse != nil:
		return r.misuse
	case r.original != nil && len(r.edits) == 0:
		// The only record of a file is both first and last, and is then read as the header.
		header := r.first && r.plan.options.Header != ""
		return w.add(&encodedRow{data: r.original, header: header, trailer: r.last && !header})
	}
	return w.addBuilt(r.build(w.builder))
}

// Encode writes a struct, or the one that v points to, as the package comment describes.
// Fields that the struct lacks are written as Options.Null says.
func (w *Writer) Encode(v any) error {
	if w.err != nil {
		return w.err
	}
	value := reflect.Indirect(reflect.ValueOf(v))
	if value.Kind() != reflect.Struct {
		return bindErrorf("Encode needs a struct or a pointer to one, and got %s", describeValue(reflect.ValueOf(v)))
	}
	binding, err := w.run.plan.catalog.binding(w.run.core, value.Type())
	if err != nil {
		return err
	}
	if binding.Unwritable != nil {
		return &BindError{binding.Unwritable}
	}
	w.builder.Reset()
	binding.Encode(w.builder, structs.Addressable(value))
	return w.addBuilt(w.builder.Build())
}

// Summary counts the records so far. Read is how many the writer was given. A warning about the
// place of the header or the trailer comes only after Close.
func (w *Writer) Summary() Summary {
	if w.run == nil {
		return Summary{}
	}
	return w.run.summary()
}

// Close writes what is buffered and ends the last block. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.err == fs.ErrClosed { //nolint:errorlint // only the one that is set below
		return nil
	}
	if w.err != nil {
		return w.err
	}
	if err := w.flush(); err != nil {
		return err
	}
	if err := w.run.close(nil); err != nil {
		w.err = err
		return err
	}
	w.err = fs.ErrClosed
	return nil
}

func (w *Writer) flush() error {
	w.err = w.run.out.Write(w.framer.framed)
	w.framer.framed = w.framer.framed[:0]
	return w.err
}

func (w *Writer) addBuilt(built structs.Built) error {
	return w.add(&encodedRow{
		data:    built.Data,
		header:  built.First,
		trailer: built.Last,
		nulls:   built.Nulls,
		faults:  built.Faults,
	})
}

// add takes one row through the engine, as a batch of its own.
func (w *Writer) add(row *encodedRow) error {
	var outcomes [1]rowOutcome
	w.framer.add(row, &outcomes[0])
	var t tally
	w.run.countRows(&t, w.run.budget(), outcomes[:], w.run.total.read+1)
	if err := w.run.commit(&t, 0); err != nil {
		return err
	}
	if len(w.framer.framed) < writeSize {
		return nil
	}
	return w.flush()
}
