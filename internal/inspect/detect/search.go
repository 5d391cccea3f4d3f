package detect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// A trial is a reading, and how the sample fares under it.
type trial struct {
	Reading
	*grader
	layout  *copybook.Layout
	framing frame.Config
	division
	ends bool // the last kept record is the file's last

	total  mark
	faults []int // the indexes of the faulty records
	long   int   // records with data past the layout
	excess int64 // bytes after the last whole fixed record
	score  float64
}

func (t *trial) ebcdic() bool { return t.framing.EBCDIC }

// framed reports whether the records account for every byte, as far as the sample shows.
func (t *trial) framed() bool { return t.fault == nil && t.excess == 0 }

func (t *trial) clean() bool { return t.framed() && len(t.faults) == 0 }

// poor reports whether faults are too common to be bad records in a file that is read rightly.
func (t *trial) poor() bool { return len(t.faults) > 0 && 4*len(t.faults) >= len(t.kept) }

// isAccident reports whether a trial's lines or lengths are bytes of data that happened to serve.
// With few records it has few faults, and so would outscore an honest failure.
func (t *trial) isAccident() bool {
	marked := t.hasHeaders() && formNamed(t.RDW).size == 4 || t.framing.Format == frame.MicroFocus
	if t.count == 0 || !marked && t.fault != nil && t.count < fewestRecords {
		return true
	}
	if t.framing.Format == frame.Text && 2*t.long >= len(t.kept) && (t.shortest != t.longest || t.count < fewestRecords) {
		return slices.ContainsFunc(t.kept, func(line []byte) bool { return !t.readable(line[min(t.plan.MaxLength, len(line)):]) })
	}
	return !marked && t.poor() && t.longest > 2*t.plan.MaxLength && (t.shortest != t.longest || t.count < fewestRecords)
}

// stride returns the distance between fixed records, or 0 if the records are not fixed.
func (t *trial) stride() int {
	if t.framing.Format != frame.Fixed {
		return 0
	}
	if len(t.offsets) > 1 {
		return int(t.offsets[1] - t.offsets[0])
	}
	return t.framing.Length
}

// each loads the first records in turn.
func (t *trial) each(most int, visit func(r *plan.Record)) {
	for i, data := range t.kept[:min(most, len(t.kept))] {
		t.record.Load(data, i == 0, t.ends && i == len(t.kept)-1)
		visit(t.record)
	}
}

// window returns how many bytes each candidate is graded on.
func (q *inquiry) window() int {
	const usual, records = 24 << 10, 4
	longest := 0
	for _, record := range q.Layouts[0].Records {
		longest = max(longest, record.Length)
	}
	return max(usual, records*longest)
}

// try grades a reading on the records within window bytes. It returns nil if there are none.
func (q *inquiry) try(layout *copybook.Layout, r Reading, window int) *trial {
	p, framing, err := q.Compile(layout, r)
	if err != nil {
		return nil // it contradicts what is given
	}
	if framing.Format == frame.Layout {
		framing.Measure = p.NewMeasure()
	}
	t := &trial{Reading: r, layout: layout, framing: framing, division: divide(q.Sample, framing, window)}
	if len(t.kept) == 0 && t.fault == nil {
		return nil
	}
	t.grader, t.ends = newGrader(p, q.Given.CodePage != ""), q.Sample.whole() && t.count == len(t.kept)
	left := t.budget()
	for i, data := range t.kept {
		if !left() {
			t.kept, t.covered, t.ends = t.kept[:i], t.offsets[i], false
			break
		}
		m := t.grade(data, i == 0, t.ends && i == len(t.kept)-1)
		if t.total.add(m); m.faulty() {
			t.faults = append(t.faults, i)
		}
		if m.surplus > 0 {
			t.long++
		}
	}
	if size := q.dataSize(r); t.stride() > 0 && size > 0 && r.LineEnd == "" {
		t.excess = size % int64(t.stride())
	}
	t.score = q.weigh(t, window) - q.prior(t)
	return t
}

// weigh sums the evidence for a trial, scaled so that all trials stand for the same bytes.
func (q *inquiry) weigh(t *trial, window int) float64 {
	const lostByteGain, unframedGain = -0.5, -8
	gain := t.total.gain + shortGain*float64(t.total.short) + surplusGain*float64(t.long) - letterGain*float64(t.total.surplus)
	gain += t.boundaryGain() * float64(len(t.kept))
	for i := 1; i < len(t.kept); i++ {
		gain += float64(likeness(t.kept[i-1], t.kept[i])) / 2
	}
	span, covered := float64(min(window, len(q.body()))), float64(t.covered-q.Given.SkipBytes)
	switch {
	case t.fault != nil && covered < span && t.count == len(t.kept):
		gain += lostByteGain * (span - covered)
	case covered > 0:
		gain *= span / covered
	}
	if !t.framed() {
		gain += unframedGain
	}
	return gain
}

// boundaryGain is the evidence in finding one more record's header or line end where it should be.
func (t *trial) boundaryGain() float64 {
	switch {
	case t.hasHeaders() && formNamed(t.RDW).size == 4, t.framing.Format == frame.MicroFocus:
		return 16
	case t.hasHeaders(), t.LengthField != "":
		return 6
	case t.framing.Format != frame.Text && t.LineEnd == "":
		return 0
	case len(t.kept) > 1 && int(t.offsets[1]-t.offsets[0]) > len(t.kept[0])+1: // CR LF
		return 6
	}
	return 4
}

// prior returns the bits of evidence that it takes to believe in a trial's flags.
func (q *inquiry) prior(t *trial) (bits float64) {
	costs := map[string]float64{
		"recfm": 1, "rdw": 2, "rdw-adjust": 8, "lrecl": 8, "length-field": 8, "skip-bytes": 12, "odo": 1, "codepage": 1, "dialect": 1,
	}
	// Other compilers than IBM's seldom write EBCDIC.
	if t.ebcdic() && t.Dialect != q.Given.Dialect {
		bits += 9
	} else if t.ebcdic() && isOpenSystems(t.layout.Dialect) {
		bits += 4
	}
	// Lines can be read as fixed records or as text. Only text survives a line that is cut
	// short, and only fixed records survive a number that holds a line end's bytes.
	if t.framing.Format == frame.Text && has(t.layout, isComputational) || t.stride() > 0 && t.LineEnd != "" && !has(t.layout, isComputational) {
		bits += 2
	}
	for _, flag := range t.Flags(q.Given) {
		bits += costs[flag.Name]
	}
	return bits
}

// A basis is a layout with the settings that decide where its fields lie and what they hold.
type basis struct {
	layout *copybook.Layout
	Reading
}

func (q *inquiry) bases() (bases []basis) {
	pages := q.families()
	seen := map[string]bool{}
	for i, layout := range q.Layouts {
		key := storage(layout)
		if seen[key] {
			continue
		}
		seen[key] = true
		b := basis{layout, q.Given}
		if i > 0 {
			b.Dialect = layout.Dialect
		}
		for _, b.CodePage = range pages {
			for _, b.ODO = range q.tableModes(layout) {
				bases = append(bases, b)
			}
		}
	}
	return bases
}

// families returns a code page for each family that the bytes do not rule out.
func (q *inquiry) families() []string {
	if q.Given.CodePage != "" {
		return []string{q.Given.CodePage}
	}
	if c := censusOf(q.body()); c[ebcdicSpace]+c[ebcdicDigit] > 8*(c[asciiSpace]+c[asciiDigit])+1000 && 3*c.ebcdic() > c.total() {
		return []string{""}
	}
	return []string{"", asciiPage}
}

func isOpenSystems(d copybook.Dialect) bool {
	return d == copybook.MicroFocus || d == copybook.GnuCOBOL
}

func (q *inquiry) tableModes(layout *copybook.Layout) []string {
	switch {
	case q.Given.ODO != "" || layout.Language == copybook.PLI || !has(layout, isCounted):
		return []string{q.Given.ODO}
	case isOpenSystems(layout.Dialect):
		return []string{"", "slide"}
	}
	return []string{"", "fixed"}
}

// storage returns a text that two layouts share if they store every item alike.
func storage(layout *copybook.Layout) string {
	var text strings.Builder
	has(layout, func(item *copybook.Item) bool {
		fmt.Fprintln(&text, item.Kind, item.Offset, item.Length, item.LittleEndian && item.Length > 1, item.Charset)
		return false
	})
	return text.String()
}

// search tries every candidate, and returns the trials with the best first.
func (q *inquiry) search() (trials []*trial) {
	window := q.window()
	var headers []Reading
	for i, b := range q.bases() {
		p, _, err := q.Compile(b.layout, b.Reading)
		if err != nil {
			continue
		}
		if i == 0 {
			headers = q.headerFramings(p.MaxLength)
		}
		for _, r := range q.framings(p, headers) {
			r.Dialect, r.CodePage, r.ODO = b.Dialect, b.CodePage, b.ODO
			if t := q.try(b.layout, r, window); t != nil && (t.Format == q.Given.Format && t.LineEnd == q.Given.LineEnd || !t.isAccident()) {
				trials = append(trials, t)
			}
		}
	}
	rank(trials)
	if len(trials) > 0 && (!trials[0].clean() || trials[0].Length != q.Given.Length) {
		trials = append(trials, q.tryLateStarts(trials, window)...)
		rank(trials)
	}
	return q.withoutContradicted(withoutChained(trials))
}

func rank(trials []*trial) {
	slices.SortStableFunc(trials, func(a, b *trial) int { return cmp.Compare(b.score, a.score) })
}

// withoutChained drops headerless readings that go wrong in a file whose headers make a long chain.
// The chain is no accident, however badly the layout fits the records in it.
func withoutChained(trials []*trial) []*trial {
	const proof = 8
	i := slices.IndexFunc(trials, func(t *trial) bool {
		return t.hasHeaders() && formNamed(t.RDW).halved && t.count >= proof && (t.fault == nil || t.fault.Truncated)
	})
	if i < 0 {
		return trials
	}
	chained := trials[i]
	return slices.DeleteFunc(trials, func(t *trial) bool {
		inStep := chained.shortest == chained.longest && t.stride() > 0 && (chained.longest+4)%t.stride() == 0
		return !t.hasHeaders() && t.LengthField == "" && !inStep && (!t.framed() || t.poor())
	})
}

// withoutContradicted drops fixed lengths that the rhythm of the bytes rules out, which the
// fields alone cannot do if they are all text.
func (q *inquiry) withoutContradicted(trials []*trial) []*trial {
	if !slices.ContainsFunc(trials, func(t *trial) bool { return q.period > 0 && t.stride() == q.period }) {
		return trials
	}
	return slices.DeleteFunc(trials, func(t *trial) bool {
		proven := t.total.valid > 0 && !t.poor()
		return t.stride() > 0 && !proven && contradicts(q.body(), q.period, t.stride())
	})
}
