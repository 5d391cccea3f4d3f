package plan

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/names"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// Describe puts one of the record's faults into words: the field, the cause and what may mend it.
// It is slow, which is why a Fault holds no text.
func (r *Record) Describe(f Fault) fault.Error {
	start := min(f.Offset, len(r.data))
	end := min(start+f.Size, len(r.data))
	e := fault.Error{Err: f.Err, Offset: start, Bytes: r.data[start:end]}
	if f.Node != nil {
		e.Field = f.Node.Path(f.Slot)
	} else if f.about != nil {
		e.Field = f.about.item.Name
	}
	switch {
	case errors.Is(f.Err, ErrShort):
		e.Cause = fmt.Sprintf("the record has %d bytes, but its layout needs %d", len(r.data), max(r.need, f.Offset+f.Size))
		e.Mend = "check the record format and the copybook; --short null makes missing fields null"
	case errors.Is(f.Err, ErrCount) && f.about.hasCounts:
		r.describeNoCount(&e, f.Slot)
	case errors.Is(f.Err, ErrCount):
		describeCount(&e, f)
	case errors.Is(f.Err, ErrNoView):
		r.describeNoView(&e, f)
	case errors.Is(f.Err, ErrUnlike):
		describeUnlike(&e, f.about)
	case errors.Is(f.Err, ErrMisplaced):
		describeMisplaced(&e, f.about)
	case errors.Is(f.Err, ErrCarried):
		r.describeCarried(&e, f.about)
	case errors.Is(f.Err, ErrOrphan):
		describeOrphan(&e, r.plan.segmentOf(f.about))
	default:
		e.Cause, e.Mend = f.codec.Explain(e.Bytes, f.Err)
		if f.Node != nil && r.plan.Shared(f.Node) {
			e.Cause += ", and no other view of these bytes is valid"
			e.Mend = "if a field says which view applies, name it with --when VIEW:FIELD=VALUE"
		}
	}
	e.Bytes = r.plan.Options.Field.Charset.InFile(e.Bytes)
	return e
}

// describeCount blames the counter, and not the table or the string that it counts.
func describeCount(e *fault.Error, f Fault) {
	counted := f.about
	e.Field = counted.counter.part.item.Name
	text, err := f.codec.Append(nil, e.Bytes)
	switch {
	case errors.Is(err, field.Null):
		e.Cause = fmt.Sprintf("it is blank, so the size of %s is unknown", counted.item.Name)
		e.Mend = "--blank zero reads it as 0"
	case err != nil:
		e.Cause, e.Mend = f.codec.Explain(e.Bytes, err)
	default:
		e.Cause = fmt.Sprintf("it is %s, but %s", text, counted.describeLimits(f.codec.Charset()))
		e.Mend = "check that the copybook is this file's, and --odo if another table comes first"
		if counted.isUnpadded() {
			e.Mend = "check the record format, and that the file's strings are stored without padding"
		}
		if string(text) == "0" && counted.kind == Table && counted.counterBias() == 0 {
			e.Mend = fmt.Sprintf("if the table may be empty, add --replace 'OCCURS %d TO=OCCURS 0 TO'", counted.dimension.Min)
		}
	}
}

// describeLimits says what the counter of a table or a string may hold.
func (p *part) describeLimits(set *charset.Set) string {
	if p.kind != Table {
		return fmt.Sprintf("%s holds at most %d %ss", p.item.Name, (p.item.Length-p.prefixSize())/set.Unit(), set.UnitName())
	}
	d := p.dimension
	if bias := p.counterBias(); bias != 0 {
		return fmt.Sprintf("the last subscript of %s is from %d to %d", p.item.Name, d.Min+bias, d.Max+bias)
	}
	return fmt.Sprintf("%s occurs %d to %d times", p.item.Name, d.Min, d.Max)
}

func (r *Record) describeNoView(e *fault.Error, f Fault) {
	var candidates []string
	for _, view := range f.about.set.views {
		if view.hasRule() {
			candidates = append(candidates, view.item.Name)
		}
	}
	views := names.List(candidates)
	_, first := f.about.set.firstTested()
	others := r.describeOtherTerms(f, first)
	if first == nil && others != "" {
		e.Field = ""
		e.Cause = fmt.Sprintf("the record has %d %ss, for which none of %s applies",
			r.stored/r.plan.Unit(), r.plan.Options.Field.Charset.UnitName(), views)
		e.Mend = "add a --when for this length, or --when VIEW:else"
		return
	}
	if first == nil { // no view has a condition
		e.Field = ""
		e.Cause = "none of " + views + " applies here"
		e.Mend = "the copybook needs a view for the records between the header and the trailer"
		return
	}
	e.Field = first.name
	if f.Size == 0 {
		e.Cause = "the record ends before this field, so none of " + views + " applies"
		e.Mend = "check the record format"
		return
	}
	e.Cause = fmt.Sprintf("it is %s%s, for which none of %s applies", describeValue(f.codec, e.Bytes), others, views)
	e.Mend = "add a --when for this value, or --when VIEW:else"
}

// describeOtherTerms tells what else a set's conditions test besides the first term, which f is
// about. It leaves out the fields that do not lie at a fixed distance from that one.
func (r *Record) describeOtherTerms(f Fault, first *term) string {
	var told []string
	for _, t := range f.about.set.testedTerms {
		var value string
		switch {
		case t.codec == nil:
			value = strconv.Itoa(r.stored / r.plan.Unit())
		case t.name == first.name:
			continue
		default:
			offset := t.layoutOffset()
			if t.register() != 0 {
				offset += f.Offset - first.layoutOffset()
			}
			if t.register() != 0 && t.register() != first.register() || offset < 0 || offset+t.codec.Size > len(r.data) {
				continue
			}
			value = describeValue(t.codec, r.data[offset:offset+t.codec.Size])
		}
		if phrase := " and " + t.name + " is " + value; !slices.Contains(told, phrase) {
			told = append(told, phrase)
		}
	}
	return strings.Join(told, "")
}

func describeValue(codec *field.Codec, raw []byte) string {
	text, err := codec.Append(nil, raw)
	switch {
	case err == nil:
		return strconv.Quote(string(text))
	case errors.Is(err, field.Null):
		return "blank"
	}
	return "not valid"
}

func describeOrphan(e *fault.Error, s *Segment) {
	e.Field = ""
	e.Cause = fmt.Sprintf("this %s record does not follow a %s record, or the other descendants of one",
		s.view.item.Name, s.Parent.view.item.Name)
	e.Mend = "give every record type inside a family its own --parent"
}
