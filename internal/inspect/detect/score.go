package detect

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// The scores of fields and records, in bits of evidence. Those of text are in package clue.
// Padding counts for nothing, whichever field it falls in.
const (
	digitScore     = 3   // for each byte of a valid zoned or edited number: few bytes are digits
	packedScore    = 5   // for a valid packed number, which also gets one for each byte
	spareByteScore = 1.5 // for each leading byte that a binary number does not need
	exponentScore  = 3   // for a float of an everyday size
	conditionScore = 5   // for a value that an 88 level names

	oversizeScore = -6  // for a binary number past its picture, which is legal but rare
	invalidScore  = -8  // for an invalid value, unless another view explains its bytes better
	faultScore    = -6  // for each fault that a conversion would report
	shortScore    = -24 // for a record that ends before its layout does
	longScore     = -5  // for a record with data past its layout, as an old copybook leaves
)

// bitsPerDigit is the information in a decimal digit: log2(10).
const bitsPerDigit = 3.32

// A layout may have millions of fields, so the work is bounded as well as the sample.
const (
	maxFieldsPerRecord = 20_000
	workPerStep        = 200_000 // in fields scored; see scorer.newBudget
	bytesPerWorkUnit   = 8       // going through so many bytes counts as one field
)

// A validity says what one field's bytes prove.
type validity int

const (
	unproven validity = iota // any bytes would do, or the field is blank
	valid                    // a number with the right digits and sign
	oversize                 // a binary number with more digits than its picture
	invalid
	validityCount
)

// A tally is the result of scoring one record, or the sum for several.
type tally struct {
	score    float64            // of the fields that the record has, and of their faults
	valid    int                // numbers
	oversize int                // binary numbers
	invalid  int                // faults, other than that of a short record
	packed   [validityCount]int // packed numbers, by validity
	short    int                // records

	filledBytes  int // bytes that are not padding
	extraBytes   int // those of them that lie past the layout
	controlBytes int // those of them that are control characters, and that no view makes sense of
}

func (t *tally) add(other tally) {
	t.score += other.score
	t.valid += other.valid
	t.oversize += other.oversize
	t.invalid += other.invalid
	for v := range t.packed {
		t.packed[v] += other.packed[v]
	}
	t.short += other.short
	t.filledBytes += other.filledBytes
	t.extraBytes += other.extraBytes
	t.controlBytes += other.controlBytes
}

func (t tally) faulty() bool { return t.invalid > 0 || t.short > 0 }

// allInvalid reports whether there were numbers to check, and none of them was valid.
func (t tally) allInvalid() bool { return t.invalid > 0 && t.valid == 0 }

// A scorer scores records against one plan.
type scorer struct {
	alphabet   *clue.Alphabet
	plan       *plan.Plan
	record     *plan.Record
	conditions [][]valueRange // by node ID, the values that the field's 88 levels name
	initial    [][]byte       // by node ID, the field's VALUE, or nil
	constants  []constant     // the FILLERs that have a VALUE
	byteScores []float64      // for each byte of the record, the best score that any view gives it
	work       int            // fields scored so far
}

// A valueRange is VALUE from THRU to, as stored bytes.
type valueRange struct{ from, to []byte }

func newScorer(p *plan.Plan, pageKnown bool) *scorer {
	s := &scorer{
		alphabet:   clue.NewAlphabet(p.Options.Field.Charset, pageKnown),
		plan:       p,
		record:     p.NewRecord(),
		conditions: make([][]valueRange, len(p.Nodes)),
		initial:    make([][]byte, len(p.Nodes)),
		constants:  findConstants(p),
	}
	for _, n := range p.Nodes {
		if n.Kind == plan.Leaf {
			s.conditions[n.ID] = conditionRanges(n)
			s.initial[n.ID] = initialValue(n)
		}
	}
	return s
}

func conditionRanges(n *plan.Node) (ranges []valueRange) {
	for _, condition := range n.Item.Conditions {
		for _, values := range condition.Values {
			last := values.From
			if values.To != nil {
				last = *values.To
			}
			r := valueRange{from: make([]byte, n.Codec.Size), to: make([]byte, n.Codec.Size)}
			if n.Codec.EncodeLiteral(r.from, values.From) == nil && n.Codec.EncodeLiteral(r.to, last) == nil {
				ranges = append(ranges, r)
			}
		}
	}
	return ranges
}

// newBudget starts a step of bounded work. The function that it returns reports whether the step
// may go on. Work is counted, not timed, so that the result is the same on every machine.
func (s *scorer) newBudget() (hasBudget func() bool) {
	limit := s.work + workPerStep
	return func() bool { return s.work < limit }
}

// scorePrefix scores the first size bytes of data as the start of a record.
func (s *scorer) scorePrefix(data []byte, size int) tally {
	return s.scoreRecord(data[:min(size, len(data))], false, false)
}

// scoreRecord scores one record, and leaves it loaded in s.record.
//
// Views describe the same bytes several times, and usually just one of them applies. So a field's
// score is spread over its bytes, each byte keeps the best score that any view gives it, and the
// record's score is the sum over its bytes.
func (s *scorer) scoreRecord(data []byte, first, last bool) (t tally) {
	r := s.record
	r.Load(data, first, last)
	inNoField := math.Inf(-1)
	s.byteScores = s.byteScores[:0]
	for range data {
		s.byteScores = append(s.byteScores, inNoField)
	}

	fields := 0
	for cell := range r.Values() {
		if raw, ok := r.Bytes(cell); ok && len(raw) > 0 {
			s.addField(&t, cell, raw)
		}
		fields++
		if fields == maxFieldsPerRecord {
			break
		}
	}
	s.work += fields + len(data)/bytesPerWorkUnit + 1

	for i, b := range data {
		if score := s.byteScores[i]; score != inNoField {
			t.score += score
			if score < 0 && s.alphabet.IsControl(b) {
				t.controlBytes++
			}
		}
	}
	for _, fault := range r.Faults() {
		if errors.Is(fault.Err, plan.ErrShort) {
			t.short = 1
		} else {
			t.invalid++
			t.score += faultScore
		}
	}
	t.filledBytes = s.alphabet.Filled(data)
	if extra := r.ExtraBytes(); extra > 0 {
		t.extraBytes = s.alphabet.Filled(data[len(data)-extra:])
	}
	return t
}

// addField counts one field in t, and spreads its score over s.byteScores.
func (s *scorer) addField(t *tally, cell plan.Cell, raw []byte) {
	score, v := s.scoreField(cell, raw)
	switch v {
	case valid:
		t.valid++
	case oversize:
		t.oversize++
	case invalid:
		s.record.Note(cell, cell.Codec.Check(raw)) // the plan decides whether it is a fault
	}
	if cell.Codec.Item.Kind == copybook.Packed {
		t.packed[v]++
	}
	// If a short line was padded, the whole score goes to the bytes that the file has.
	end := min(cell.Offset+len(raw), len(s.record.Stored()))
	for i := cell.Offset; i < end; i++ {
		s.byteScores[i] = max(s.byteScores[i], score/float64(end-cell.Offset))
	}
}

// scoreField scores raw as the value of a field.
func (s *scorer) scoreField(cell plan.Cell, raw []byte) (float64, validity) {
	score, v := s.scoreValue(cell.Codec, raw)
	if v != invalid && s.meetsCondition(cell.Node, raw) && s.alphabet.Filled(raw) > 0 {
		score += conditionScore
	}
	return score, v
}

// meetsCondition reports whether one of a field's 88 levels names this value.
func (s *scorer) meetsCondition(n *plan.Node, raw []byte) bool {
	return slices.ContainsFunc(s.conditions[n.ID], func(r valueRange) bool {
		return bytes.Compare(r.from, raw) <= 0 && bytes.Compare(raw, r.to) <= 0
	})
}

// scoreValue scores raw by its type alone.
func (s *scorer) scoreValue(codec *field.Codec, raw []byte) (float64, validity) {
	if !codec.Total {
		err := codec.Check(raw)
		if errors.Is(err, field.Null) {
			return 0, unproven
		}
		if err != nil {
			return invalidScore, invalid
		}
	}
	switch kind := codec.Item.Kind; {
	case codec.Fast.Kind == field.FastText:
		return s.alphabet.ScoreText(raw), unproven
	case codec.IsVarying() && codec.Item.Charset == copybook.CodePage:
		return s.alphabet.ScoreText(raw[min(field.PrefixSize(codec.Item), len(raw)):]), unproven
	case codec.Type == field.Text: // not in the file's code page, so the alphabet does not apply
		return 0, unproven
	case codec.Type == field.Float:
		return scoreExponent(raw), unproven
	case kind == copybook.Binary:
		return s.scoreBinary(codec, raw)
	case kind == copybook.Packed:
		return packedScore + float64(len(raw)), valid
	case kind == copybook.Zoned || kind == copybook.Edited:
		return digitScore * float64(s.alphabet.Filled(raw)), valid
	}
	return 0, unproven
}

// scoreBinary scores a binary number. Most are far smaller than their field, and few exceed their picture.
func (s *scorer) scoreBinary(codec *field.Codec, raw []byte) (float64, validity) {
	number, err := codec.Decimal(raw)
	if err != nil {
		return 0, unproven
	}
	// 00 40 has only bytes of padding, but is more likely the number 64.
	isPadding := s.alphabet.Filled(raw) == 0 && (raw[0] != 0 || number.Sign() == 0)
	if isPadding {
		return 0, unproven
	}
	if digits := codec.Item.Digits; digits > 0 && number.Digits() > digits {
		return oversizeScore, oversize
	}
	spareBytes := float64(len(raw)) - float64(number.Digits())*bitsPerDigit/8
	return spareByteScore * max(spareBytes, 0), unproven
}

// scoreExponent scores a float whose format is not yet known. Every format starts its exponent in
// the first byte or the last, after the sign bit, and is near 0x40 there for everyday numbers.
func scoreExponent(raw []byte) float64 {
	const signBit, lowest, highest = 0x80, 0x3A, 0x4C
	for _, b := range []byte{raw[0], raw[len(raw)-1]} {
		if exponent := b &^ signBit; exponent >= lowest && exponent <= highest {
			return exponentScore
		}
	}
	return 0
}
