package infer

import "slices"

// A kind is how a field is stored. It is also the first word of the field's name.
type kind string

const (
	text   kind = "TEXT"
	zoned  kind = "ZONED"
	packed kind = "PACKED"
	binary kind = "BINARY"
	opaque kind = "BYTES" // none of the others, so it is read as hex
)

// A certainty says how far a field's kind and boundaries can be trusted.
type certainty string

const (
	sure   certainty = "sure"   // the bytes allow hardly anything else
	likely certainty = "likely" // the kind is clear, but a boundary could lie elsewhere
	guess  certainty = "guess"  // other kinds would give the same bytes
)

// enoughRecords is how many it takes for a column to show more than a guess.
const enoughRecords = 8

// A field is an elementary item of the draft.
type field struct {
	span
	kind      kind
	signed    bool
	separate  string // LEADING or TRAILING, if the sign has a byte of its own
	certainty certainty
	remark    string
}

// findFields shares out all the columns of a record type among fields.
func (t *recordType) findFields(a *alphabet) {
	t.table = newTable(a, t.members)
	if len(t.columns) == 0 {
		t.columns = make([]column, 1) // a copybook cannot describe an empty record
	}
	t.shareOut(t.findDates, t.findPacked, t.findZoned, t.findRest)
	if t.isPackedByChance() {
		t.shareOut(t.findDates, t.findZoned, t.findRest)
	}
	t.closeFields()
}

// closeFields makes one field of the columns that were not examined, and of all that follows too
// many unknown fields. Those show that the bytes have no layout to find, and each takes a flag.
func (t *recordType) closeFields() {
	const maxOpaque = 100
	rest := span{maxColumns, longest(t.members)}
	count := 0
	for i, f := range t.fields {
		if f.kind == opaque {
			count++
		}
		if count == maxOpaque {
			rest.start = f.start
			t.fields = t.fields[:i]
			break
		}
	}
	if rest.size() > 0 {
		t.fields = append(t.fields, field{span: rest, kind: opaque, certainty: guess, remark: "not examined"})
	}
}

// isPackedByChance reports whether the packed fields are all guesses, among more bytes that are
// binary or unknown. Some of those are bound to look like signs.
func (t *recordType) isPackedByChance() bool {
	sizes := map[kind]int{}
	for _, f := range t.fields {
		if f.kind == packed && f.certainty != guess {
			return false
		}
		if !t.all(f.span, blank) {
			sizes[f.kind] += f.size()
		}
	}
	return sizes[binary]+sizes[opaque] > 2*sizes[packed]
}

// shareOut lets each finder in turn take fields from the columns that are left.
func (t *recordType) shareOut(finders ...func(span) []field) {
	t.fields = nil
	if code := t.code; code.size() > 0 && code.end <= len(t.columns) && t.all(code, plain) {
		t.fields = []field{{span: code, kind: text, certainty: likely, remark: "tells the record type"}}
	}
	for _, find := range finders {
		for _, gap := range t.gaps() {
			t.fields = append(t.fields, find(gap)...)
		}
		slices.SortFunc(t.fields, func(a, b field) int { return a.start - b.start })
	}
	for i, f := range t.fields {
		if t.columns[f.start].records < enoughRecords {
			t.fields[i].certainty = guess
		}
	}
}

// gaps returns the spans that no field has taken.
func (t *recordType) gaps() (gaps []span) {
	start := 0
	for _, f := range t.fields {
		gaps = append(gaps, span{start, f.start})
		start = f.end
	}
	gaps = append(gaps, span{start, len(t.columns)})
	return slices.DeleteFunc(gaps, func(s span) bool { return s.size() == 0 })
}

// all reports whether the columns of a span hold only bytes of some classes.
func (t *table) all(s span, of class) bool {
	for i := s.start; i < s.end; i++ {
		if !t.columns[i].only(of) {
			return false
		}
	}
	return true
}

// varies reports whether the records differ within a span, where they are not blank.
func (t *table) varies(s span) bool {
	var first []byte
	for value := range t.values(s) {
		switch {
		case t.isUnset(value):
		case first == nil:
			first = value
		case !slices.Equal(value, first):
			return true
		}
	}
	return false
}

// isWhole reports whether no record ends inside a span, as none can inside a number.
func (t *table) isWhole(s span) bool {
	return t.columns[s.start].records == t.columns[s.end-1].records
}
