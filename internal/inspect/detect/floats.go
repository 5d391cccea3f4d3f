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
	"github.com/mfrec/mfrec/internal/plan"
)

// mostSurveyed bounds the records that are looked at field by field, once the reading is settled.
const mostSurveyed = 4000

// A floatFormat is a value of --float, with the evidence for it.
type floatFormat struct {
	name, words string
	format      float.Format
	gain        float64
}

// text returns the value of a float in this format.
func (f floatFormat) text(raw []byte) string { return string(float.Append(nil, raw, f.format)) }

// weigh returns the evidence in one value. Any bytes are a float in every format, but read in
// the right one, numbers are of an everyday size and often have few digits.
func (f floatFormat) weigh(raw []byte) float64 {
	const impossible, bitsPerDigit, bitsPerDecade, smallest, largest = -30, 3.32, 1.5, -4, 10
	text := f.text(raw)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value == 0 || math.IsNaN(value) || math.IsInf(value, 0) || f.format == float.Hex && raw[1]>>4 == 0 {
		return impossible // a machine does not store a hex float that starts with a zero digit
	}
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	digits := len(strings.Trim(strings.Replace(mantissa, ".", "", 1), "-0"))
	decade := math.Log10(math.Abs(value))
	gain := -bitsPerDecade * max(smallest-decade, decade-largest, 0)
	if full := map[bool]int{true: 6, false: 15}[len(raw) == 4]; digits < full {
		gain += bitsPerDigit * float64(full-digits)
	}
	if f.format == float.Hex {
		gain += 0.15 // for passing that test, which other bytes fail now and then
	}
	return max(gain, impossible)
}

// floats returns the different floats of the first records, other than zero, with their fields.
func (t *trial) floats() (values [][]byte, names []string) {
	const enough = 500
	seen := map[string]bool{}
	t.each(mostSurveyed, func(r *plan.Record) {
		for c := range r.Values() {
			item := c.Codec.Item
			raw, ok := r.Peek(c)
			if ok && c.Codec.Type == field.Float && item.Kind == copybook.Float && !item.HexFloat &&
				t.filled(raw) > 0 && !seen[string(raw)] && len(values) < enough {
				values, names, seen[string(raw)] = append(values, slices.Clone(raw)), append(names, item.Name), true
			}
		}
	})
	return values, names
}

func (q *inquiry) chooseFloat(t *trial) {
	const margin, usualGain = 6, 5
	if q.Given.Float != "" || !has(t.layout, func(item *copybook.Item) bool { return item.Kind == copybook.Float && !item.HexFloat }) {
		return
	}
	formats := []floatFormat{
		{name: "hex", words: "IBM hexadecimal", format: float.Hex},
		{name: "ieee", words: "IEEE big-endian", format: float.IEEE},
		{name: "ieee-le", words: "IEEE little-endian", format: float.IEEELittle},
	}
	usual := 0
	switch dialect := t.layout.Dialect; {
	case isOpenSystems(dialect):
		usual = 2
	case dialect == copybook.IBMi || has(t.layout, func(item *copybook.Item) bool { return item.IEEE }):
		usual = 1
	}
	usualName := formats[usual].name
	if t.ebcdic() || usual != 0 {
		formats[usual].gain = usualGain
	}
	values, names := t.floats()
	if len(values) == 0 {
		q.add(Note, "float", "If the rest of the file has others, check one against the source.",
			"Every float in the sample is zero or blank, so nothing shows their format; --float %s is kept.", usualName)
		return
	}
	for i := range formats {
		for _, raw := range values {
			formats[i].gain += formats[i].weigh(raw)
		}
	}
	slices.SortStableFunc(formats, func(a, b floatFormat) int { return cmp.Compare(b.gain, a.gain) })
	best, next := formats[0], formats[1]
	example := fmt.Sprintf("%s is %s with --float %s, and %s with --float %s", names[0], best.text(values[0]), best.name, next.text(values[0]), next.name)
	if best.name != usualName {
		q.Reading.Float = best.name
	}
	if best.gain-next.gain < margin {
		q.add(Doubt, "float", "Find out which value is right, and give that flag.", "The floats are plausible in two formats: %s.", example)
		return
	}
	q.add(Evidence, "float", "", "The floats are most plausible as %s: %s.", best.words, example)
}
