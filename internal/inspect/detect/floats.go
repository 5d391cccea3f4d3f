package detect

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/number/float"
)

// Any bytes are a float in every format, so validity cannot tell the formats apart. But in the
// right one, numbers are of an everyday size and often have few digits: 41 18 00 00 is 1.5 as an
// IBM hexadecimal float, and about 8.7e-42 as a little-endian IEEE one.

// A floatFormat is a value of --float, with the evidence for it.
type floatFormat struct {
	name        field.FloatFormat
	description string
	format      float.Format
	score       float64
}

// chooseFloat finds the format of the COMP-1 and COMP-2 fields.
func (d *detector) chooseFloat(c *candidate) {
	const defaultBonus = 5 // less than baseMargin, so that it cannot decide alone
	if d.Given.Float != "" || !hasItem(c.layout, followsFloatFlag) {
		return
	}
	defaultName := defaultFloat(c.layout)
	values, firstField := c.sampleFloats()
	if len(values) == 0 {
		d.add(Note, topicFloat, "If the rest of the file has others, check one against the source.",
			"Every float in the sample is zero or blank, so nothing shows their format; --float %s is kept.", defaultName)
		return
	}

	formats := []*floatFormat{
		{name: field.FloatHex, description: "IBM hexadecimal", format: float.Hex},
		{name: field.FloatIEEE, description: "IEEE big-endian", format: float.IEEE},
		{name: field.FloatIEEELittle, description: "IEEE little-endian", format: float.IEEELittle},
	}
	for _, f := range formats {
		// An ASCII file is not from a mainframe, so there the mainframe's default means nothing.
		if f.name == defaultName && (c.ebcdic() || f.name != field.FloatHex) {
			f.score = defaultBonus
		}
		for _, raw := range values {
			f.score += f.scoreValue(raw)
		}
	}
	slices.SortStableFunc(formats, func(a, b *floatFormat) int { return cmp.Compare(b.score, a.score) })
	best, next := formats[0], formats[1]
	if best.name != defaultName {
		d.Reading.Float = string(best.name)
	}
	example := fmt.Sprintf("%s is %s with --float %s, and %s with --float %s",
		firstField, best.text(values[0]), best.name, next.text(values[0]), next.name)
	if best.score-next.score < baseMargin {
		d.add(Doubt, topicFloat, "Find out which value is right, and give that flag.",
			"The floats are plausible in two formats: %s.", example)
		return
	}
	d.add(Evidence, topicFloat, "", "The floats are most plausible as %s: %s.", best.description, example)
}

// followsFloatFlag reports whether an item is a float that --float applies to.
func followsFloatFlag(item *copybook.Item) bool { return item.Kind == copybook.Float && !item.HexFloat }

// defaultFloat returns the format that a conversion uses without --float.
func defaultFloat(layout *copybook.Layout) field.FloatFormat {
	switch {
	case isOpenSystems(layout.Dialect):
		return field.FloatIEEELittle
	case layout.Dialect == copybook.IBMi || hasItem(layout, func(item *copybook.Item) bool { return item.IEEE }):
		return field.FloatIEEE
	}
	return field.FloatHex
}

// sampleFloats returns the different floats of the first records, other than zero, and the name
// of the field that holds the first.
func (c *candidate) sampleFloats() (values [][]byte, firstField string) {
	const maxValues = 500
	seen := map[string]bool{}
	for r := range c.records(maxExamined) {
		for cell := range r.Values() {
			if cell.Codec.Type != field.Float || !followsFloatFlag(cell.Codec.Item) {
				continue
			}
			raw, present := r.Peek(cell)
			if !present || c.alphabet.Filled(raw) == 0 || seen[string(raw)] {
				continue
			}
			seen[string(raw)] = true
			if len(values) == 0 {
				firstField = cell.Codec.Item.Name
			}
			values = append(values, slices.Clone(raw))
			if len(values) == maxValues {
				return values, firstField
			}
		}
	}
	return values, firstField
}

// text returns the value of a float in this format.
func (f *floatFormat) text(raw []byte) string { return string(float.Append(nil, raw, f.format)) }

// scoreValue returns the evidence that one value gives for the format.
func (f *floatFormat) scoreValue(raw []byte) float64 {
	const (
		impossibleScore = -30 // also the lowest score, so that one wild value cannot decide

		// Everyday numbers lie between these powers of ten. Each further one costs some bits.
		minPower, maxPower = -4, 10
		bitsPerPower       = 1.5

		// The decimal digits that floats of 4 and 8 bytes hold. Random bytes need them all.
		shortDigits, longDigits = 6, 15

		normalizedScore = 0.15 // for passing a test that other bytes fail now and then
	)
	text := f.text(raw)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value == 0 || math.IsNaN(value) || math.IsInf(value, 0) {
		return impossibleScore
	}
	power := math.Log10(math.Abs(value))
	score := -bitsPerPower * max(minPower-power, power-maxPower, 0)

	precision := longDigits
	if len(raw) == 4 {
		precision = shortDigits
	}
	if digits := significantDigits(text); digits < precision {
		score += bitsPerDigit * float64(precision-digits)
	}

	if f.format == float.Hex {
		// A machine normalizes a hexadecimal float, so that its fraction does not start with a zero digit.
		if raw[1]>>4 == 0 {
			return impossibleScore
		}
		score += normalizedScore
	}
	return max(score, impossibleScore)
}

// significantDigits counts the digits of a number without its outer zeros: 2 for "-0.0250e3".
func significantDigits(number string) int {
	mantissa, _, _ := strings.Cut(strings.ToLower(number), "e")
	return len(strings.Trim(strings.Replace(mantissa, ".", "", 1), "-0"))
}
