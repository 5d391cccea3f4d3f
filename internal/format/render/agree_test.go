package render_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/record"
)

// Decode renders fast fields with kernels. Whatever the bytes, it must write the value that
// the field's codec gives, and find a fault in just the records in which a codec finds one.
func TestKernelsAgreeWithCodecs(t *testing.T) {
	var seed uint64
	for _, page := range []string{"037", "273", "424", "930", "ascii", "latin1", "windows-1252", "utf-8", "shift-jis"} {
		for _, trim := range []string{"right", "none", "both"} {
			for _, blank := range []string{"null", "zero", "error"} {
				t.Run(page+"/"+trim+"/"+blank, func(t *testing.T) {
					for range 4 {
						seed++
						s := newSample(t, seed, record.Options{CodePage: page, Trim: trim, Blank: blank, OnError: "null", StrictSigns: seed%4 == 0})
						s.checkJSON(t)
						s.checkCSV(t)
					}
				})
			}
		}
	}
}

// A sample is a random record layout, with records and what the codecs make of them.
type sample struct {
	*rand.Rand
	set    *charset.Set
	source string
	plan   *record.Plan
	codecs []*field.Codec // one for each value of a record, so a table's is repeated

	data   []byte
	values [][]any // nil, a string or a json.Number
	faulty int64
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newSample(t *testing.T, seed uint64, options record.Options) *sample {
	s := &sample{Rand: rand.New(rand.NewPCG(seed, 0)), set: must(charset.Lookup(options.CodePage)), source: "01 R.\n"}
	for i := range 2 + s.IntN(12) {
		s.source += fmt.Sprintf("02 F%d %s%s.\n", i, s.declaration(), s.pick("", "", "", " OCCURS 2", " OCCURS 9"))
	}
	dialect := copybook.Dialect(s.pick("ibm", "ibmi", "mf", "gnucobol"))
	layout := must(copybook.Parse("test", []byte(s.source), copybook.Options{Dialect: dialect}))
	s.plan = must(record.Compile(layout, options))
	for _, item := range layout.Records[0].Children {
		c := must(field.New(item, "", field.Options{
			Charset: s.set, Dialect: dialect, StrictSigns: options.StrictSigns,
			Trim: field.Trim(options.Trim), Blank: field.Blank(options.Blank),
		}))
		if c.Fast.Kind == field.NotFast && item.Editing == nil {
			t.Fatalf("no kernel would read %s in\n%s", item.Name, s.source)
		}
		for range item.Extent() / item.Length {
			s.codecs = append(s.codecs, c)
		}
	}
	s.source = fmt.Sprintf("seed %d, dialect %s:\n%s", seed, dialect, s.source)
	for range 30 {
		s.addRecord()
	}
	return s
}

func (s *sample) pick(choices ...string) string { return choices[s.IntN(len(choices))] }

func (s *sample) declaration() string {
	if s.IntN(3) == 0 {
		return fmt.Sprintf("PIC X(%d)", 1+s.IntN([]int{4, 20, 100}[s.IntN(3)]))
	}
	if s.IntN(15) == 0 {
		return s.pick("PIC -9(4)", "PIC -Z,ZZ9.99") // the kernel leaves these to their codecs
	}
	digits := 1 + s.IntN([]int{4, 18, 38}[s.IntN(3)])
	scale := s.IntN(2) * s.IntN(digits+1)
	picture := strings.Repeat("9", digits-scale) + "V" + strings.Repeat("9", scale)
	if scale == digits && digits < 30 {
		picture = strings.Replace(picture, "V", s.pick("V", "VPP"), 1)
	}
	if s.IntN(4) == 0 {
		return "PIC S" + picture + s.pick(" LEADING", " LEADING SEPARATE", " TRAILING SEPARATE")
	}
	return "PIC " + s.pick("", "S", "S") + picture + s.pick("", " COMP-3", " COMP-3", " COMP", " COMP-5")
}

func (s *sample) addRecord() {
	var row []any
	faulty, clean := false, s.IntN(3) == 0
	for _, c := range s.codecs {
		raw := s.validBytes(c)
		if !clean && s.IntN(len(s.codecs)) < 2 {
			s.spoil(raw)
		}
		var value any
		switch text, err := c.Append(nil, raw); {
		case err != nil:
			faulty = faulty || !errors.Is(err, field.Null)
		case c.Type == field.Text:
			value = string(text)
		default:
			value = json.Number(text)
		}
		s.data, row = append(s.data, raw...), append(row, value)
	}
	if s.values = append(s.values, row); faulty {
		s.faulty++
	}
}

func (s *sample) validBytes(c *field.Codec) []byte {
	raw := make([]byte, c.Size)
	if c.Type == field.Text {
		s.putText(c, raw)
		return raw
	}
	digits := []byte(s.pick("", "-"))
	if !c.Signed {
		digits = nil
	}
	for range 1 + s.IntN(c.Item.Digits) {
		digits = append(digits, "001234567899"[s.IntN(12)])
	}
	if err := c.EncodeDecimal(raw, must(decimal.Parse(fmt.Sprintf("%se-%d", digits, c.Scale)))); err != nil {
		panic(err)
	}
	return raw
}

// putText writes as much as fits of a text with characters that need escapes, quotes or shifts.
func (s *sample) putText(c *field.Codec, raw []byte) {
	alphabet := []rune(s.pick("ABC019 ", "AB  \x00", "A \"\\,;'=-\t\n\r\x01\x7f", "A éß€\u00a0\u0085\u2028", "A ｱ日本表ソ\u3000"))
	fitted, text := bytes.Repeat([]byte{s.set.Space()}, len(raw)), ""
	for range s.IntN(len(raw) + 2) {
		if longer := text + string(alphabet[s.IntN(len(alphabet))]); c.Encode(raw, []byte(longer)) == nil {
			text = longer
			copy(fitted, raw)
		}
	}
	copy(raw, fitted)
}

// spoil blanks all or one end of a field, or changes a byte or a nibble of it.
func (s *sample) spoil(raw []byte) {
	blanks := bytes.Repeat([]byte{[]byte{s.set.Space(), s.set.Space(), 0x00, 0xFF}[s.IntN(4)]}, len(raw))
	at := []int{0, len(raw) - 1, s.IntN(len(raw))}[s.IntN(3)]
	switch s.IntN(7) {
	case 0, 1:
		copy(raw, blanks)
	case 2:
		copy(raw[:at], blanks)
	case 3:
		copy(raw[at:], blanks)
	case 4:
		raw[at] ^= byte(s.IntN(16)) << (4 * s.IntN(2))
	case 5:
		raw[at] = byte(s.Uint32())
	default:
		for i := range raw {
			raw[i] = byte(s.Uint32())
		}
	}
}

func (s *sample) decode(t *testing.T, c record.Conversion) *bytes.Buffer {
	t.Helper()
	var out bytes.Buffer
	summary, err := s.plan.Decode(t.Context(), &out, c, record.Stream("in", bytes.NewReader(s.data)))
	if err != nil || summary.Faulty != s.faulty {
		t.Fatalf("%d faulty records, want %d; error %v\n%s", summary.Faulty, s.faulty, err, s.source)
	}
	return &out
}

func (s *sample) checkJSON(t *testing.T) {
	t.Helper()
	quoted := s.IntN(3) == 0
	lines := json.NewDecoder(s.decode(t, record.Conversion{NumbersAsStrings: quoted}))
	lines.UseNumber()
	for n, values := range s.values {
		var object map[string]any
		if err := lines.Decode(&object); err != nil {
			t.Fatalf("record %d: %v\n%s", n+1, err, s.source)
		}
		var got, want []any
		for i := range len(object) {
			value := object[fmt.Sprint("F", i)]
			if elements, ok := value.([]any); ok {
				got = append(got, elements...)
			} else {
				got = append(got, value)
			}
		}
		for _, value := range values {
			if number, ok := value.(json.Number); ok && quoted {
				value = number.String()
			}
			want = append(want, value)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("JSON record %d (-codec +Decode):\n%s%s", n+1, diff, s.source)
		}
	}
}

func (s *sample) checkCSV(t *testing.T) {
	t.Helper()
	delimiter := ",;\t"[s.IntN(3)]
	reader := csv.NewReader(s.decode(t, record.Conversion{Format: record.CSV, Delimiter: delimiter}))
	reader.Comma = rune(delimiter)
	rows, err := reader.ReadAll()
	if err != nil || len(rows) != 1+len(s.values) {
		t.Fatalf("%d rows, want a header and %d; error %v\n%s", len(rows), len(s.values), err, s.source)
	}
	for n, values := range s.values {
		want := make([]string, len(values))
		for i, value := range values {
			if value != nil {
				want[i] = strings.ReplaceAll(fmt.Sprint(value), "\r\n", "\n") // as encoding/csv reads it
			}
		}
		if diff := cmp.Diff(want, rows[n+1]); diff != "" {
			t.Fatalf("CSV record %d (-codec +Decode):\n%s%s", n+1, diff, s.source)
		}
	}
}
