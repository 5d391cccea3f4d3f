package detect_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// The files here are built by hand from COBOL's storage rules, without mfrec's encoder.

var words = strings.Fields("ACME NORTH WEST Miller Garcia Okafor Chen LTD BANK RIVER Oak Street PARIS Lyon TRUST A1 X PAYMENT Refund OPEN")

// A column is one elementary field: its clauses, and a source of values.
type column struct {
	clauses string
	value   func() []byte
}

// A world is a random layout on a random machine.
type world struct {
	*rand.Rand
	ascii   bool
	dialect copybook.Dialect
	columns []column
	// If most is not 0, a count and a table of up to that many elements precede the last column.
	most     int
	element  column
	fixedODO bool
	overlay  int // the length of a second 01 level of plain text, if not 0
}

// newWorld returns a layout with a field of each of the kinds, and some more of them, which are
// t for text, z for zoned, p for packed and b for binary.
func newWorld(seed uint64, kinds string) *world {
	w := &world{Rand: rand.New(rand.NewPCG(seed, 7)), dialect: copybook.IBM}
	all := []byte(kinds)
	for range 2 + w.IntN(8) {
		all = append(all, kinds[w.IntN(len(kinds))])
	}
	w.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	for _, kind := range all {
		w.columns = append(w.columns, w.column(kind))
	}
	return w
}

func (w *world) addTable() {
	w.most, w.element = 3+w.IntN(6), w.column("zp"[w.IntN(2)])
	w.columns = append(w.columns, w.column("tz"[w.IntN(2)]))
}

func (w *world) text(s string) []byte {
	if w.ascii {
		return []byte(s)
	}
	raw, _ := charmap.CodePage037.NewEncoder().Bytes([]byte(s))
	return raw
}

// digits returns a number of any magnitude that fits n digits.
func (w *world) digits(n int) string {
	text := bytes.Repeat([]byte("0"), n)
	for i := w.IntN(n); i < n; i++ {
		text[i] += byte(w.IntN(10))
	}
	return string(text)
}

func (w *world) column(kind byte) column {
	n := 3 + w.IntN(7)
	switch kind {
	case 'z':
		return column{fmt.Sprintf("PIC 9(%d)", n), func() []byte { return w.text(w.digits(n)) }}
	case 'p':
		n |= 1
		return column{fmt.Sprintf("PIC S9(%d)V99 COMP-3", n-2), func() (raw []byte) {
			_, _ = fmt.Sscanf(w.digits(n)+[]string{"C", "C", "D"}[w.IntN(3)], "%X", &raw)
			return raw
		}}
	case 'b':
		return column{fmt.Sprintf("PIC 9(%d) COMP-5", n), func() []byte { return w.binary(n) }}
	}
	n = 4 + w.IntN(22)
	return column{fmt.Sprintf("PIC X(%d)", n), func() []byte {
		value := words[w.IntN(len(words))]
		if w.IntN(2) == 0 {
			value += " " + words[w.IntN(len(words))]
		}
		return w.text(fmt.Sprintf("%-*.*s", n, n, value))
	}}
}

func (w *world) binary(digits int) []byte {
	var value uint32
	_, _ = fmt.Sscanf(strings.TrimLeft(w.digits(digits), "0"), "%d", &value)
	size := 4
	if digits <= 4 {
		size = 2
	} else if digits <= 7 && w.dialect == copybook.MicroFocus {
		size = 3
	}
	raw := binary.BigEndian.AppendUint32(nil, value)[4-size:]
	if w.dialect != copybook.IBM {
		slices.Reverse(raw)
	}
	return raw
}

func (w *world) source() string {
	lines := []string{"01 REC."}
	for i, c := range w.columns {
		if w.most > 0 && i == len(w.columns)-1 {
			lines = append(lines, "05 N PIC 99.", fmt.Sprintf("05 T %s OCCURS 0 TO %d DEPENDING ON N.", w.element.clauses, w.most))
		}
		lines = append(lines, fmt.Sprintf("05 F%d %s.", i, c.clauses))
	}
	if w.overlay > 0 {
		lines = append(lines, fmt.Sprintf("01 RAW PIC X(%d).", w.overlay))
	}
	return strings.Join(lines, "\n") + "\n"
}

func (w *world) records(count int) (records [][]byte) {
	for range count {
		var raw []byte
		for i, c := range w.columns {
			if w.most > 0 && i == len(w.columns)-1 {
				raw = w.appendTable(raw)
			}
			raw = append(raw, c.value()...)
		}
		records = append(records, raw)
	}
	return records
}

func (w *world) appendTable(raw []byte) []byte {
	n := w.IntN(w.most + 1)
	raw = append(raw, w.text(fmt.Sprintf("%02d", n))...)
	for i := range w.most {
		if element := w.element.value(); i < n {
			raw = append(raw, element...)
		} else if w.fixedODO {
			raw = append(raw, w.text(strings.Repeat(" ", len(element)))...)
		}
	}
	return raw
}

func join(records [][]byte, frame func(raw []byte) []byte) (file []byte) {
	for _, raw := range records {
		file = append(file, frame(raw)...)
	}
	return file
}

func bare(raw []byte) []byte { return raw }

func header(extra int) func([]byte) []byte {
	return func(raw []byte) []byte {
		n := len(raw) + extra
		return append([]byte{byte(n >> 8), byte(n), 0, 0}, raw...)
	}
}

var rdw = header(4)

func blocks(records [][]byte) (file []byte) {
	for block := range slices.Chunk(records, 7) {
		file = append(file, rdw(join(block, rdw))...)
	}
	return file
}

func ended(end string) func([]byte) []byte {
	return func(raw []byte) []byte { return append(slices.Clip(raw), end...) }
}

func parse(t testing.TB, source string, dialect copybook.Dialect) *copybook.Layout {
	t.Helper()
	layout, err := copybook.Parse("test", []byte(source), copybook.Options{Dialect: dialect})
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return layout
}

func examine(t testing.TB, source string, file []byte) *record.Detection {
	t.Helper()
	var opts record.Options
	var layout *copybook.Layout
	if source != "" {
		layout = parse(t, source, copybook.IBM)
		opts.Reparse = func(dialect copybook.Dialect) (*copybook.Layout, error) { return parse(t, source, dialect), nil }
	}
	d, err := record.Detect(layout, opts, record.Stream("in", bytes.NewReader(file)))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// convert decodes a file, and returns the output and all that was said about it.
func convert(t testing.TB, layout *copybook.Layout, opts record.Options, file []byte) (output, said string) {
	t.Helper()
	plan, err := record.Compile(layout, opts)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	summary, err := plan.Decode(t.Context(), &out, record.Conversion{Workers: 1}, record.Stream("in", bytes.NewReader(file)))
	if said = strings.Join(summary.Warnings, "\n"); err != nil {
		said += err.Error()
	}
	return out.String(), said
}
