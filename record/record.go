package record

import (
	"cmp"
	"reflect"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/slotindex"
	"github.com/mfrec/mfrec/internal/structs"
)

// The reasons why a record has no value to give. They are wrapped in an *[Error].
var (
	// ErrNull is for a value that [Plan.Decode] would write as null.
	ErrNull = structs.ErrNull
	// ErrAbsent is for a field in a view that does not apply, or past the end of its table.
	ErrAbsent = structs.ErrAbsent
)

// noParent is how structs.Source says that a record has no parent.
const noParent = -1

// A Record is one record, read from a file or made by [Plan.NewRecord]; the zero value
// is of no use. Even its getters are for one goroutine at a time.
//
// Its methods take a field as a name or a *[Field], and then an index for each table around
// that field, outermost first. Indexes count from 0, as in Go, although messages show COBOL's
// subscripts, which count from 1.
//
// A getter that cannot give the exact value returns an *[Error]; a name or a type that does not
// fit the layout is a *[BindError]. Has, Len and IsNull have no error to return, so theirs
// comes from the next [Reader.Read], [Record.Decode], [Writer.Write] or [Record.Err].
type Record struct {
	plan    *Plan
	catalog *catalog
	core    *plan.Record   // has the record's bytes loaded
	source  structs.Source // the record's place in its file, and the index of its fields
	indexed bool           // source.SlotIndex describes the bytes that core has loaded
	draft

	first, last bool // in its file, which makes it the header or the trailer
	faults      []*Error
	batch       *frame.Batch // holds the record at index, unless it is new or a clone
	index       int
	misuse      error // the first error that a method had no way to return

	// Decode remembers the type that it was given last, to save looking its binding up.
	boundType reflect.Type
	binding   *structs.Binding
}

// NewRecord returns a record that has no values yet, for [Record.Set] to fill.
func (p *Plan) NewRecord() *Record {
	r := p.wrap(p.core.NewRecord())
	r.stale = true
	return r
}

// wrap returns a record that has no place in a file.
func (p *Plan) wrap(core *plan.Record) *Record {
	source := structs.Source{Charset: p.charset(), Offset: noOffset, Parent: noParent}
	return &Record{plan: p, catalog: p.catalog, core: core, source: source}
}

// Clone returns a copy that shares nothing with r, and so outlasts the next read and may go to
// another goroutine.
func (r *Record) Clone() *Record {
	c := r.plan.wrap(r.plan.core.NewRecord())
	c.source = r.source
	c.source.SlotIndex = nil
	c.source.Scratch = nil
	c.first, c.last = r.first, r.last
	c.core.SetCarried(r.core.CloneCarried())
	c.faults = r.faults
	c.misuse = r.misuse
	c.draft = r.clone()
	if !c.stale {
		c.load(c.original, r.first, r.last)
	}
	return c
}

func (r *Record) load(data []byte, first, last bool) {
	r.core.Load(data, first, last)
	r.source.Raw = data
	r.indexed = false
}

// Number returns the record's position in its file, from 1, or 0 for a new record.
func (r *Record) Number() int64 { return r.source.Number }

// Offset returns where the record or its header starts in its file, or -1 for a new record.
func (r *Record) Offset() int64 { return r.source.Offset }

// Parent returns the Number of the record that Options.Parents makes this one's parent, or 0.
func (r *Record) Parent() int64 { return max(r.source.Parent, 0) }

// Faults returns what was wrong with a record that was kept under OnError "null".
func (r *Record) Faults() []*Error { return r.faults }

// Err returns the first error that Has, Len or IsNull met in this record.
func (r *Record) Err() error { return r.misuse }

// Raw returns the bytes of the whole record, without any header. They must not be changed, and
// last as long as the record does.
func (r *Record) Raw() ([]byte, error) {
	data, err := r.data()
	return r.plan.charset().InFile(data), err
}

// data applies any edits, and returns the record as a plan reads it.
func (r *Record) data() ([]byte, error) {
	if err := r.applyEdits(); err != nil {
		return nil, err
	}
	return r.source.Raw, nil
}

// slotIndex applies any edits, and returns where the record's fields then lie.
func (r *Record) slotIndex() (*slotindex.Index, error) {
	if r.indexed && !r.stale {
		return r.source.SlotIndex, nil
	}
	if err := r.applyEdits(); err != nil {
		return nil, err
	}
	if r.source.SlotIndex == nil {
		r.source.SlotIndex = slotindex.New(r.core)
	}
	r.source.SlotIndex.Refresh()
	r.indexed = true
	return r.source.SlotIndex, nil
}

// describe says where in its file a fault of the record lies, as far as that is known.
func (r *Record) describe(f *fault.Error) *Error {
	if r.batch != nil && len(r.edits) == 0 {
		return errorInBatch(r.source.File, r.batch, r.index, *f)
	}
	return newError(r.source.File, r.source.Number, f)
}

// Decode stores the record in the struct that v points to, as the package comment describes.
// Every field that is bound is set, and shares no memory with the record or an earlier result.
//
// v may also point to a map[string]any, which is replaced by one in the shape of the record's
// JSON. Exact numbers in it are of type decimal.Decimal, and dates and timestamps time.Time.
func (r *Record) Decode(v any) error {
	if m, ok := v.(*map[string]any); ok && m != nil {
		return r.decodeMap(m)
	}
	value := reflect.ValueOf(v)
	if value.Kind() != reflect.Pointer || value.Elem().Kind() != reflect.Struct {
		return bindErrorf("Decode needs a pointer to a struct, and got %s", describeValue(value))
	}
	if value.Type() != r.boundType {
		binding, err := r.catalog.binding(r.plan.core, value.Type().Elem())
		if err != nil {
			return err
		}
		if binding.Unreadable != nil {
			return &BindError{binding.Unreadable}
		}
		r.boundType = value.Type()
		r.binding = binding
	}
	if _, err := r.slotIndex(); err != nil || r.misuse != nil {
		return cmp.Or(r.misuse, err)
	}
	if f := r.binding.Decode(&r.source, value); f != nil {
		return r.describe(f)
	}
	return nil
}

// describeValue names a value's type for a message.
func describeValue(v reflect.Value) string {
	switch {
	case !v.IsValid():
		return "nil"
	case v.Kind() == reflect.Pointer && v.IsNil():
		return "a nil " + v.Type().String()
	}
	return v.Type().String()
}
