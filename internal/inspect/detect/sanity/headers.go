package detect

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// headers looks for a chain of length headers in records that should have none.
func (s *Start) headers() (doubt *Alarm) {
	if format := s.Framing.Format; format != frame.Fixed && format != frame.Text && format != frame.Layout {
		return nil
	}
	for _, form := range headerForms {
		if form.size != 4 {
			continue
		}
		blocked := s.startsWithBlock(form)
		likely, certain := s.weighChain(form, blocked)
		if !likely || doubt != nil && !certain {
			continue
		}
		r, what := form.reading(0), "each record starts with "+form.words
		if blocked {
			r.Format, what = frame.Blocked, "the file has blocks with a header (BDW), and in them "+what
		}
		doubt = &Alarm{
			Cause:   fmt.Sprintf("%s, but the file is being read as --recfm %s, which takes the headers for data", what, s.Framing.Format),
			Mend:    "use " + CommandLine(r.flags()),
			Certain: certain,
		}
		if certain {
			break
		}
	}
	return doubt
}

// weighChain says how well one form of header explains the start of the file. Small binary numbers
// make chains by chance, so a chain proves little unless its lengths are those of the layout, or
// the records make no sense without it.
func (s *Start) weighChain(form headerForm, blocked bool) (likely, certain bool) {
	const enough, long = 64, 2 * fewestRecords
	c := form.follow(s.Head, 0, enough)
	lands := s.whole() && c.end == len(s.Head)
	if !blocked && (c.broken || c.links < fewestRecords && (c.links < 2 || !lands)) {
		return false, false
	}
	// A copybook may describe the header itself, or start with a number that looks like one.
	numeric, text := s.leadingFields()
	if !blocked && s.inStep(form, c.links) {
		return text || s.Plan.MaxLength <= form.size && !numeric, false
	}
	fits := c.shortest >= s.Plan.MinLength() && c.longest <= max(s.Plan.MaxLength, s.Framing.Length)
	numbers := s.numbers()
	switch {
	case numbers.invalid > 0 || s.uneven():
		return true, blocked || fits || lands || !numeric || c.links >= long
	case blocked:
		return true, numbers.valid == 0
	case fits && (lands || !numeric || c.links >= long):
		// One number that never changes is a chain too, if the next record has it in the right place.
		return true, !numeric || c.shortest != c.longest || (form.size+c.longest)%s.Plan.MaxLength != 0
	case numbers.valid > 0:
		return false, false
	case numeric:
		return form.halved && lands && c.links >= long, false
	}
	return true, form.halved && (lands || c.links >= long)
}

// startsWithBlock reports whether the first header is that of a block, which others fill.
func (s *Start) startsWithBlock(form headerForm) bool {
	const proof = 8
	outer := headerForms[0].follow(s.Head, 0, 1)
	if outer.links == 0 || !form.halved {
		return false
	}
	inner := form.follow(s.Head[4:min(outer.end, len(s.Head))], 0, proof)
	fills := inner.end+4 == outer.end
	next := headerForms[0].follow(s.Head, 0, fewestRecords)
	return inner.links == proof || fills && (inner.links > 1 && !next.broken || next.links == fewestRecords && !s.inStep(headerForms[0], fewestRecords))
}

// inStep reports whether the first headers all lie where the conversion finds a record's start.
func (s *Start) inStep(form headerForm, links int) bool {
	record := 0
	for n := 1; n < min(links, 8); n++ {
		at := s.Framing.SkipBytes + int64(form.follow(s.Head, 0, n).end)
		for record < s.Batch.Len() && s.Batch.Offset(record) < at {
			record++
		}
		if record < s.Batch.Len() && s.Batch.Offset(record) != at || record == s.Batch.Len() && s.bare() && (at-s.Framing.SkipBytes)%int64(s.Framing.Length) != 0 {
			return false
		}
	}
	return true
}

// leadingFields says what kinds of field the layout has in its first four bytes.
func (s *Start) leadingFields() (numeric, text bool) {
	for _, n := range s.Plan.Nodes {
		if n.Kind == plan.Leaf && n.Item.Offset < 4 {
			numeric = numeric || isComputational(n.Item)
			text = text || n.Codec.Fast.Kind == field.FastText && n.Item.Offset+n.Item.Length > 4
		}
	}
	return numeric, text && !numeric
}
