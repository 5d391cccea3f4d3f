package record

import (
	"io"
	"io/fs"
	"reflect"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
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
	plan    *Plan
	catalog *catalog
	core    *plan.Plan // with no selection
	builder *structs.Builder
	filter  *plan.Record // for Options.Where
	out     *frame.Writer
	framed  []byte
	summary Summary
	err     error // what every further write returns
}

// NewWriter returns a writer to w.
func (p *Plan) NewWriter(w io.Writer) *Writer {
	core, err := p.whole()
	if err != nil {
		return &Writer{err: &OptionError{err}}
	}
	writer := &Writer{plan: p, catalog: p.catalog, core: core, builder: structs.NewBuilder(core), out: frame.NewWriter(w, p.framing)}
	if len(core.Options.Where) > 0 {
		writer.filter = core.NewRecord()
	}
	return writer
}

// Write writes a record of the writer's plan. One that was read and not changed is written byte
// for byte.
func (w *Writer) Write(r *Record) error {
	switch {
	case w.err != nil:
		return w.err
	case r == nil || r.plan != w.plan:
		return bindErrorf("the record did not come from the writer's plan; to change plans, Decode it into a struct and Encode that")
	case r.misuse != nil:
		return r.misuse
	case r.original != nil && len(r.edits) == 0:
		return w.add(structs.Built{Data: r.original, First: r.first, Last: r.last})
	}
	return w.add(r.build(w.builder))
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
	binding, err := w.catalog.binding(w.core, value.Type())
	if err != nil {
		return err
	}
	if binding.Unwritable != nil {
		return &BindError{binding.Unwritable}
	}
	w.builder.Reset()
	binding.Encode(w.builder, structs.Addressable(value))
	return w.add(w.builder.Build())
}

// Summary counts the records so far. Read is how many the writer was given.
func (w *Writer) Summary() Summary { return w.summary }

// Close writes what is buffered and ends the last block. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.err == fs.ErrClosed { //nolint:errorlint // only the one that is set below
		return nil
	}
	if w.err == nil && w.flush() == nil {
		w.err = w.out.Close()
	}
	err := w.err
	if err == nil {
		w.err = fs.ErrClosed
	}
	return err
}

func (w *Writer) flush() error {
	w.framed, w.err = w.framed[:0], w.out.Write(w.framed)
	return w.err
}

// add frames a record, unless it is filtered out or too faulty, and counts it.
func (w *Writer) add(built structs.Built) error {
	s := &w.summary
	s.Read++
	if w.filter != nil && len(built.Problems) == 0 {
		if w.filter.Load(built.Data, built.First, built.Last); !w.filter.Matches() {
			s.Filtered++
			return nil
		}
	}
	written := w.frame(&built)
	if written {
		s.Written, s.Nulls = s.Written+1, s.Nulls+int64(built.Nulls)
	} else {
		s.Rejected++
	}
	if len(built.Problems) > 0 {
		fault := problemError("", s.Read, &built.Problems[0])
		if s.Faulty++; s.FirstFault == nil {
			s.FirstFault = fault
		}
		if w.plan.options.OnError == "" {
			return fault
		}
	}
	if len(w.framed) < writeSize {
		return nil
	}
	return w.flush()
}

func (w *Writer) frame(built *structs.Built) (written bool) {
	for i := range built.Problems {
		if built.Problems[i].Fatal || !w.core.Options.KeepFaulty {
			return false
		}
	}
	var err error
	if w.framed, err = w.plan.framing.Append(w.framed, built.Data); err != nil {
		built.Problems = append(built.Problems, fault.Error{Err: err, Cause: err.Error()})
	}
	return err == nil
}
