package infer

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/display"
)

// verifiedDraft runs the draft on the sample, and weakens the fields that have faults until none
// has. That ends, since a field is weakened at most twice, and any bytes can be read as hex.
func (d *drafter) verifiedDraft() (*Draft, error) {
	for {
		draft := &Draft{Copybook: d.write(), Settings: d.settings()}
		p, _, err := d.compile(draft.Copybook, draft.Settings)
		if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrFlags, err)
		}
		faults, first := d.countFaults(p)
		if first == nil {
			return draft, nil
		}
		if !d.weaken(faults) {
			return nil, fmt.Errorf("no draft was found that reads the sample: %w", first)
		}
	}
}

func (d *drafter) compile(source string, s Settings) (*plan.Plan, frame.Config, error) {
	options := copybook.Options{Language: copybook.COBOL, Dialect: s.Dialect}
	layout, err := copybook.Parse("draft", []byte(source), options)
	if err != nil {
		return nil, frame.Config{}, err
	}
	return d.Compile(layout, s)
}

// settings returns the flags for the types and fields as they stand.
func (d *drafter) settings() Settings {
	s := Settings{Reading: d.reading}
	for _, t := range d.types {
		switch t.name {
		case headerName:
			s.Header = t.name
		case trailerName:
			s.Trailer = t.name
		}
		for _, condition := range t.when {
			s.When = append(s.When, t.name+":"+condition)
		}
		for _, f := range t.fields {
			if f.kind == opaque {
				s.Fields = append(s.Fields, t.nameOf(f)+"=hex")
			}
		}
		last := t.fields[len(t.fields)-1]
		length := shortest(t.members)
		endsInLastText := last.kind == text && length > last.start
		if length < last.end && !endsInLastText && d.framing.Format != frame.Text {
			s.Short = "null"
		}
	}
	return s
}

// countFaults returns the number of records in which each field has a fault, and the first fault.
func (d *drafter) countFaults(p *plan.Plan) (faults map[string]int, first error) {
	faults = map[string]int{}
	r := p.NewRecord()
	r.SetVariable(p.Variable() || d.framing.Format == frame.Relative)
	for i, data := range d.records {
		r.Load(data, i == 0, d.hasLast && i == len(d.records)-1)
		r.Validate()
		for _, f := range r.Faults() {
			if f.Node != nil {
				faults[f.Node.Item.Name]++
			}
			if first == nil {
				described := r.Describe(f)
				first = &described
			}
		}
	}
	return faults, first
}

// weaken makes PIC X of the fields that have faults, and reports whether there was one to change.
func (d *drafter) weaken(faults map[string]int) (changed bool) {
	for _, t := range d.types {
		for i, f := range slices.Clone(t.fields) {
			count := faults[t.nameOf(f)]
			if count == 0 || f.kind == opaque {
				continue
			}
			where := display.Count(int64(count), "record")
			weaker := field{span: f.span, kind: opaque, certainty: guess}
			weaker.remark = fmt.Sprintf("would be %s, but is invalid in %s", f.clauses(), where)
			switch f.kind {
			case zoned:
				weaker.kind = text
			case text:
				weaker.remark = fmt.Sprintf("is no text in %s; another --codepage may read it", where)
			}
			t.fields[i] = weaker
			changed = true
		}
	}
	return changed
}
