package plan

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
)

// Describe explains one of the record's faults.
func (r *Record) Describe(f Fault) fault.Error {
	p := fault.Error{Err: f.Err, Offset: min(f.Offset, len(r.data))}
	p.Bytes = r.data[p.Offset:min(p.Offset+f.Size, len(r.data))]
	if f.Node != nil {
		p.Field = f.Node.Path(f.Slot)
	} else if f.about != nil {
		p.Field = f.about.item.Name
	}
	switch {
	case errors.Is(f.Err, ErrShort):
		p.Cause = fmt.Sprintf("the record has %d bytes, but its layout needs %d", len(r.data), max(r.need, f.Offset+f.Size))
		p.Mend = "check the record format and the copybook; --short null makes missing fields null"
	case errors.Is(f.Err, ErrCount):
		describeCount(&p, f)
	case errors.Is(f.Err, ErrNoView):
		describeNoView(&p, f)
	case errors.Is(f.Err, ErrOrphan):
		r.plan.describeOrphan(&p, f)
	default:
		p.Cause, p.Mend = f.codec.Explain(p.Bytes, f.Err)
		if f.Node != nil && r.plan.names.byItem[f.Node.Item].inOptionalView() {
			p.Cause += ", and no other view of these bytes is valid"
			p.Mend = "if a field says which view applies, name it with --when VIEW:FIELD=VALUE"
		}
	}
	return p
}

func describeCount(p *fault.Error, f Fault) {
	of, counter := f.about, f.about.counter.part.item.Name
	p.Field = counter
	text, err := f.codec.Append(nil, p.Bytes)
	switch {
	case errors.Is(err, field.Null):
		p.Cause = fmt.Sprintf("it is blank, so the size of %s is unknown", of.item.Name)
		p.Mend = "--blank zero reads it as 0"
	case err != nil:
		p.Cause, p.Mend = f.codec.Explain(p.Bytes, err)
	default:
		p.Cause = fmt.Sprintf("it is %s, but %s", text, of.describeLimits())
		p.Mend = "check that the copybook is this file's, and --odo if another table comes first"
		if string(text) == "0" && of.kind == Table && of.dimension.Lower == 1 {
			p.Mend = fmt.Sprintf("if the table may be empty, add --replace 'OCCURS %d TO=OCCURS 0 TO'", of.dimension.Min)
		}
	}
}

func (p *part) describeLimits() string {
	if p.kind != Table {
		return fmt.Sprintf("%s holds at most %d bytes", p.item.Name, p.item.Length)
	}
	d := p.dimension
	if d.Lower != 1 {
		return fmt.Sprintf("the last subscript of %s is from %d to %d", p.item.Name, d.Min+d.Lower-1, d.Max+d.Lower-1)
	}
	return fmt.Sprintf("%s occurs %d to %d times", p.item.Name, d.Min, d.Max)
}

func describeNoView(p *fault.Error, f Fault) {
	var names []string
	for _, view := range f.about.set.views {
		if view.named || view.place != anywhere {
			names = append(names, view.item.Name)
		}
	}
	views := listNames(names)
	if f.codec == nil {
		p.Field, p.Cause = "", "none of "+views+" applies here"
		p.Mend = "the copybook needs an 01 level for the records between the header and the trailer"
		return
	}
	p.Field = f.about.when[0].ref.part.item.Name
	p.Mend = "add a --when for this value, or --when VIEW:else"
	if f.Size == 0 {
		p.Cause, p.Mend = "the record ends before this field, so none of "+views+" applies", "check the record format"
		return
	}
	value := "not valid"
	if text, err := f.codec.Append(nil, p.Bytes); err == nil {
		value = strconv.Quote(string(text))
	} else if errors.Is(err, field.Null) {
		value = "blank"
	}
	p.Cause = fmt.Sprintf("it is %s, for which none of %s applies", value, views)
}
