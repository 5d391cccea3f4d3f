package detect

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// Evidence is counted in bits: roughly, how much likelier the bytes are under a reading than
// by chance. Padding counts for nothing, whichever field it falls in.
const (
	digitGain     = 3 // for each byte of a valid zoned or edited number
	packedGain    = 5 // for a valid packed number, and then one for each byte
	spareByteGain = 1.5
	wideGain      = -6 // for a binary number past its picture
	conditionGain = 5  // for a value that an 88 level names
	invalidGain   = -8
	faultGain     = -6 // for each fault that no other view excuses
	shortGain     = -24
	surplusGain   = -5
)

// A layout may have millions of fields, so the work is bounded as well as the sample.
const (
	mostCells  = 20_000  // of one record
	cellBudget = 200_000 // for one step
)

// A verdict is what one field's bytes are.
type verdict int

const (
	unproven verdict = iota // any bytes would do, or it is blank
	valid
	wide
	invalid
)

// A grader weighs records against one plan.
type grader struct {
	*alphabet
	plan   *plan.Plan
	record *plan.Record
	named  [][][2][]byte // by node, the ranges of bytes that its 88 levels name
	best   []float64     // for each byte of a record, the gain of the view that explains it best
	work   int           // cells graded so far
}

func newGrader(p *plan.Plan, pageKnown bool) *grader {
	g := &grader{alphabet: newAlphabet(p.Options.Field.Charset, pageKnown), plan: p, record: p.NewRecord()}
	g.named = make([][][2][]byte, len(p.Nodes))
	for _, n := range p.Nodes {
		if n.Kind == plan.Leaf {
			g.named[n.ID] = namedRanges(n)
		}
	}
	return g
}

func namedRanges(n *plan.Node) (ranges [][2][]byte) {
	for _, condition := range n.Item.Conditions {
		for _, values := range condition.Values {
			from, to := make([]byte, n.Codec.Size), make([]byte, n.Codec.Size)
			last := values.From
			if values.To != nil {
				last = *values.To
			}
			if n.Codec.EncodeLiteral(from, values.From) == nil && n.Codec.EncodeLiteral(to, last) == nil {
				ranges = append(ranges, [2][]byte{from, to})
			}
		}
	}
	return ranges
}

func (g *grader) isNamed(n *plan.Node, raw []byte) bool {
	return slices.ContainsFunc(g.named[n.ID], func(r [2][]byte) bool {
		return bytes.Compare(r[0], raw) <= 0 && bytes.Compare(raw, r[1]) <= 0
	})
}

// cell weighs raw as the value of a cell.
func (g *grader) cell(c plan.Cell, raw []byte) (gain float64, v verdict) {
	if gain, v = g.value(c.Codec, raw); v != invalid && g.isNamed(c.Node, raw) && g.filled(raw) > 0 {
		gain += conditionGain
	}
	return gain, v
}

func (g *grader) value(codec *field.Codec, raw []byte) (float64, verdict) {
	if !codec.Total {
		if err := codec.Check(raw); errors.Is(err, field.Null) {
			return 0, unproven
		} else if err != nil {
			return invalidGain, invalid
		}
	}
	item := codec.Item
	switch {
	case codec.Fast.Kind == field.FastText:
		return g.weigh(raw), unproven
	case codec.Type == field.Text:
		return 0, unproven
	case codec.Type == field.Float:
		return weighFloatBytes(raw), unproven
	case item.Kind == copybook.Binary:
		return g.binary(codec, raw)
	case item.Kind == copybook.Packed:
		return packedGain + float64(len(raw)), valid
	case item.Kind == copybook.Zoned || item.Kind == copybook.Edited:
		return digitGain * float64(g.filled(raw)), valid
	}
	return 0, unproven
}

// binary weighs a binary number. Most are far smaller than their field, and few exceed their picture.
func (g *grader) binary(codec *field.Codec, raw []byte) (float64, verdict) {
	number, err := codec.Decimal(raw)
	if err != nil || g.filled(raw) == 0 && (raw[0] != 0 || number.Sign() == 0) {
		return 0, unproven
	}
	if digits := codec.Item.Digits; digits > 0 && number.Digits() > digits {
		return wideGain, wide
	}
	const bitsPerDigit = 3.32
	spare := float64(len(raw)) - float64(number.Digits())*bitsPerDigit/8
	return spareByteGain * max(spare, 0), unproven
}

// weighFloatBytes looks for an everyday exponent, which every format keeps at one end or the other.
func weighFloatBytes(raw []byte) float64 {
	const everydayGain = 3
	for _, b := range []byte{raw[0], raw[len(raw)-1]} {
		if exponent := b & 0x7F; exponent >= 0x3A && exponent <= 0x4C {
			return everydayGain
		}
	}
	return 0
}

// A mark is the grade of one record, or the sum of several.
type mark struct {
	gain        float64 // from the fields that the record has
	valid, wide int     // numbers
	invalid     int     // faults, but for a short record
	packed      [invalid + 1]int
	short       int // records
	surplus     int // bytes past the layout that are not padding
	filled, odd int // bytes that are not padding, and those of them that no view makes sense of
}

func (m *mark) add(o mark) {
	m.gain, m.valid, m.wide, m.invalid = m.gain+o.gain, m.valid+o.valid, m.wide+o.wide, m.invalid+o.invalid
	m.short, m.surplus, m.filled, m.odd = m.short+o.short, m.surplus+o.surplus, m.filled+o.filled, m.odd+o.odd
	for v := range m.packed {
		m.packed[v] += o.packed[v]
	}
}

func (m *mark) faulty() bool { return m.invalid > 0 || m.short > 0 }

// grade weighs one record, and leaves it loaded.
func (g *grader) grade(data []byte, first, last bool) (m mark) {
	r := g.record
	r.Load(data, first, last)
	unexplained := math.Inf(-1)
	g.best = g.best[:0]
	for range data {
		g.best = append(g.best, unexplained)
	}
	cells := 0
	for c := range r.Values() {
		if raw, ok := r.Bytes(c); ok && len(raw) > 0 {
			g.gradeCell(&m, c, raw)
		}
		if cells++; cells == mostCells {
			break
		}
	}
	g.work += cells + len(data)/8 + 1
	for i, b := range data {
		if gain := g.best[i]; gain != unexplained {
			m.gain += gain
			if gain < 0 && g.gain[b] == controlGain {
				m.odd++
			}
		}
	}
	m.filled = g.filled(data)
	for _, fault := range r.Faults() {
		if errors.Is(fault.Err, plan.ErrShort) {
			m.short = 1
		} else {
			m.invalid++
			m.gain += faultGain
		}
	}
	if extra := r.ExtraBytes(); extra > 0 {
		m.surplus = g.filled(data[len(data)-extra:])
	}
	return m
}

func (g *grader) gradeCell(m *mark, c plan.Cell, raw []byte) {
	gain, v := g.cell(c, raw)
	switch v {
	case valid:
		m.valid++
	case wide:
		m.wide++
	case invalid:
		g.record.Note(c, c.Codec.Check(raw))
	}
	if c.Codec.Item.Kind == copybook.Packed {
		m.packed[v]++
	}
	// A line that was padded keeps all of its evidence on the bytes that it had.
	end := min(c.Offset+len(raw), len(g.record.Stored()))
	for i := c.Offset; i < end; i++ {
		g.best[i] = max(g.best[i], gain/float64(end-c.Offset))
	}
}

// budget returns a function that reports whether a step that starts now may go on.
func (g *grader) budget() (left func() bool) {
	limit := g.work + cellBudget
	return func() bool { return g.work < limit }
}

// probe weighs the bytes at the start of data as the first size bytes of a record.
func (g *grader) probe(data []byte, size int) mark {
	return g.grade(data[:min(size, len(data))], false, false)
}
