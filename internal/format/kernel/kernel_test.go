package kernel

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/zoned"
)

// kernels gives p as this machine runs it, and its Go twin.
func kernels(p *Program) map[string]*Program {
	return map[string]*Program{"native": p, "go": inGo(p)}
}

var (
	jsonStyle  = testStyle{Table: cp1140, EBCDIC: true, JSON: true, BlankIsNull: true, PlusNibble: 0xC}
	csvStyle   = testStyle{Table: cp1140, EBCDIC: true, Delimiter: ',', BlankIsNull: true, PlusNibble: 0xC}
	asciiStyle = testStyle{Table: cp1252, JSON: true, PlusNibble: 0xC}
)

func text(size int) testField { return testField{kind: kindText, size: size} }

func zonedOf(size, scale int, sign zoned.Sign) testField {
	return testField{kind: kindZoned, size: size, scale: scale, sign: sign}
}

func packed(digits, scale int, sign zoned.Sign) testField {
	return testField{kind: kindPacked, size: digits/2 + 1, digits: digits, scale: scale, sign: sign}
}

func binaryOf(size, scale int, sign zoned.Sign) testField {
	return testField{kind: kindBinary, size: size, scale: scale, sign: sign}
}

func single(s testStyle, f testField) *Program {
	return (&layout{style: s, fields: []testField{f}, tail: "\n"}).compile()
}

func TestRunValues(t *testing.T) {
	stop := stopMark(0)
	tests := []struct {
		style     testStyle
		field     testField
		hex, want string
	}{
		{jsonStyle, zonedOf(4, 0, zoned.Trailing), "F1F2F3D4", "-1234"},
		{jsonStyle, zonedOf(4, 2, zoned.Leading), "B0F0F0F5", "-0.05"},
		{jsonStyle, zonedOf(5, 0, zoned.LeadingSeparate), "60F1F2F3F4", "-1234"},
		{jsonStyle, zonedOf(3, 5, zoned.Unsigned), "F1F2C3", "0.00123"},
		{jsonStyle, zonedOf(2, 1, zoned.Trailing), "F0D0", "0.0"},
		{jsonStyle, zonedOf(2, 0, zoned.Unsigned), "F0D1", stop},
		{jsonStyle, zonedOf(2, 0, zoned.Unsigned), "40F1", stop},
		{jsonStyle, zonedOf(2, 0, zoned.Unsigned), "4040", "null"},
		{jsonStyle, zonedOf(39, 0, zoned.Unsigned), strings.Repeat("F1", 39), stop},
		{asciiStyle, zonedOf(3, 0, zoned.Trailing), "313273", "-123"},
		{asciiStyle, zonedOf(3, 0, zoned.Trailing), "31324C", "-123"},
		{asciiStyle, zonedOf(2, 0, zoned.Trailing), "2020", stop},
		{jsonStyle, packed(4, 2, zoned.Trailing), "01234D", "-12.34"},
		{jsonStyle, packed(4, 0, zoned.Trailing), "11234C", stop},
		{jsonStyle, packed(3, 0, zoned.Trailing), "1A3C", stop},
		{jsonStyle, packed(3, 0, zoned.Unsigned), "123F", "123"},
		{jsonStyle, packed(3, 0, zoned.Unsigned), "123D", stop},
		{jsonStyle, packed(38, 38, zoned.Trailing), "0" + strings.Repeat("9", 38) + "D", "-0." + strings.Repeat("9", 38)},
		{csvStyle, packed(3, 0, zoned.Trailing), "FFFF", ""},
		{jsonStyle, binaryOf(2, 0, zoned.Trailing), "FB2E", "-1234"},
		{jsonStyle, binaryOf(8, 2, zoned.Trailing), "8000000000000000", "-92233720368547758.08"},
		{jsonStyle, binaryOf(8, 0, zoned.Unsigned), "FFFFFFFFFFFFFFFF", "18446744073709551615"},
		{jsonStyle, text(4), "C1820040", `"Ab"`},
		{jsonStyle, text(6), "7FE02501519F", `"\"\\\n\u0001é€"`},
		{jsonStyle, text(2), "FFFF", "null"},
		{asciiStyle, text(2), "4181", stop},
		{csvStyle, text(3), "C16B7F", `"A,"""`},
		{csvStyle, text(3), "40C140", `" A"`},
		{csvStyle, text(2), "7EF1", stop},
	}
	for _, test := range tests {
		rec, err := hex.DecodeString(test.hex)
		if err != nil {
			t.Fatal(err)
		}
		for name, p := range kernels(single(test.style, test.field)) {
			if got := string(runAll(p, nil, roomy(rec), 0, 0, 1)); got != test.want+"\n" {
				t.Errorf("%s: %s gave %q, want %q", name, test.hex, got, test.want)
			}
		}
	}
}

func TestParseValues(t *testing.T) {
	twoSemicolons := *cp1252
	twoSemicolons[0x81] = ';'
	tests := []struct {
		style   testStyle
		field   testField
		good    map[string]string
		refused []string
	}{
		{
			jsonStyle, packed(4, 2, zoned.Trailing),
			map[string]string{"-12.34": "01234D", "1.5": "00150C", "7": "00700C", "-0.00": "00000C"},
			[]string{"", "-", "null", "123", "1.234", "1.", ".5", "01", "+1", "1e1", " 1", "--1", `"1"`, "1.2.3"},
		},
		{jsonStyle, zonedOf(2, 0, zoned.Unsigned), map[string]string{"7": "F0F7", "-0": "F0F0"}, []string{"-1", "100", "1.0"}},
		{jsonStyle, zonedOf(2, 4, zoned.Trailing), map[string]string{"-0.0012": "F1D2"}, []string{"0.01", "1"}},
		{jsonStyle, binaryOf(1, 0, zoned.Trailing), map[string]string{"-128": "80", "127": "7F"}, []string{"128", "-129"}},
		{
			jsonStyle, binaryOf(8, 0, zoned.Unsigned),
			map[string]string{"18446744073709551615": "FFFFFFFFFFFFFFFF"},
			[]string{"18446744073709551616", "99999999999999999999", strings.Repeat("1", 70)},
		},
		{
			jsonStyle, text(3),
			map[string]string{`""`: "404040", `"é€"`: "519F40", `"\u00E9\"\/"`: "517F61"},
			[]string{
				"null", "A", `"A`, `"ABCD"`, "\"\t\"", `"\x"`, `"\u00g0"`, `"\ud83d"`, `"日"`, `"😀"`,
				"\"\xC1\x81\"", "\"\xE0\x81\x81\"", "\"\xC3\"", "\"\x80\"",
			},
		},
		{
			csvStyle, text(3),
			map[string]string{"": "404040", "A B": "C140C2", `" ,"""`: "406B7F", "A'": "C17D40"},
			[]string{" A", "A ", "é ", `A"`, `"A"B`, `"A`, "A,B", "=1", `"=1"`, "'=1", "''=", "ABCD"},
		},
		{testStyle{Table: &twoSemicolons, JSON: true}, text(1), map[string]string{`":"`: "3A"}, []string{`";"`}},
	}
	for _, test := range tests {
		for name, p := range kernels(single(test.style, test.field)) {
			rec := make([]byte, test.field.size)
			for in, want := range test.good {
				used, ok := p.Parse(rec, roomy([]byte(in+"\nrest")), 0, 0, 1)
				if got := fmt.Sprintf("%X", rec); !ok || used != len(in)+1 || got != want {
					t.Errorf("%s: %q gave %s, %d, %t; want %s", name, in, got, used, ok, want)
				}
			}
			for _, in := range test.refused {
				if _, ok := p.Parse(rec, roomy([]byte(in+"\n")), 0, 0, 1); ok {
					t.Errorf("%s: %q was taken as %X", name, in, rec)
				}
			}
		}
	}
}

func seeds() uint64 { return pick[uint64](testing.Short(), 300, 2500) }

func checkRun(t *testing.T, l *layout, p *Program, dst, rec []byte, base, count int) {
	t.Helper()
	want := string(dst) + l.render(rec, base, count)
	for name, p := range kernels(p) {
		if diff := cmp.Diff(want, string(runAll(p, dst, rec, base, l.size, count))); diff != "" {
			t.Fatalf("%s: %+v\non %X:\n%s", name, l, rec, diff)
		}
	}
}

func TestRunAgreesWithReference(t *testing.T) {
	for seed := range seeds() {
		g := newGenerator(seed)
		l := g.layout(true)
		p := l.compile()
		for range 3 {
			base, count := g.IntN(3), g.IntN(4)
			dst := append(make([]byte, 0, oneOf(g, 0, 1000, 1<<15)), "before"...)
			checkRun(t, l, p, dst, roomy(g.records(l, base, count, false)), base, count)
		}
	}
}

func TestEveryByteOfEveryTable(t *testing.T) {
	for i, table := range append(ebcdicTables[:len(ebcdicTables):len(ebcdicTables)], asciiTables...) {
		for _, s := range []testStyle{jsonStyle, csvStyle} {
			s.Table, s.EBCDIC = table, i < len(ebcdicTables)
			l := &layout{style: s, fields: []testField{text(1)}, tail: "\n", size: 1}
			rec := make([]byte, 256)
			for b := range rec {
				rec[b] = byte(b)
			}
			checkRun(t, l, l.compile(), nil, roomy(rec), 0, len(rec))
		}
	}
}

func TestParseInvertsRun(t *testing.T) {
	for seed := range seeds() {
		g := newGenerator(seed)
		l := g.layout(false)
		base, count := g.IntN(3), 1+g.IntN(3)
		// The bytes outside the fields, before and after, must stay as they are.
		want := append(g.records(l, base, count, true), bytes.Repeat([]byte{0xEE}, 40)...)
		for name, p := range kernels(l.compile()) {
			in := runAll(p, nil, want, base, l.size, count)
			got := bytes.Repeat([]byte{0xEE}, len(want))
			used, ok := p.Parse(got, roomy(in), base, l.size, count)
			if !ok || used != len(in) || !bytes.Equal(got, want) {
				t.Fatalf("%s: %+v\non %q: used %d, %t\n got %X\nwant %X", name, l, in, used, ok, got, want)
			}
		}
	}
}

func TestParseKnowsWhatFits(t *testing.T) {
	for seed := range seeds() {
		g := newGenerator(seed)
		s, f := g.style(), g.field()
		if s.QuoteNumbers = false; f.kind == kindText {
			continue
		}
		for name, p := range kernels(single(s, f)) {
			for range 10 {
				v := g.number(f)
				in, want := f.decimal(v), f.encode(s, v)
				if f.scale > 0 && g.oneIn(2) {
					in = strings.TrimSuffix(strings.TrimRight(in, "0"), ".")
				}
				got := make([]byte, f.size)
				if _, ok := p.Parse(got, roomy([]byte(in+"\n")), 0, 0, 1); ok != (want != nil) || ok && !bytes.Equal(got, want) {
					t.Fatalf("%s: %+v: %s gave %X, %t; want %X", name, f, in, got, ok, want)
				}
			}
		}
	}
}

// checkParse compares the kernels on text that may be anything.
func checkParse(t *testing.T, l *layout, p *Program, in []byte) {
	t.Helper()
	got, want := make([]byte, l.size), make([]byte, l.size)
	used, ok := p.Parse(got, in, 0, l.size, 1)
	wantUsed, wantOK := inGo(p).Parse(want, in, 0, l.size, 1)
	if used != wantUsed || ok != wantOK || ok && !bytes.Equal(got, want) {
		t.Fatalf("%+v\non %q:\nnative %d, %t, %X\n    go %d, %t, %X", l, in, used, ok, got, wantUsed, wantOK, want)
	}
}

func TestKernelsAgreeOnGarbledText(t *testing.T) {
	for seed := range seeds() {
		g := newGenerator(seed)
		l := g.layout(false)
		p := l.compile()
		in := runAll(p, nil, g.records(l, 0, 1, true), 0, l.size, 1)
		for range 30 {
			checkParse(t, l, p, roomy(g.garble(in)))
		}
	}
}

func TestLiteralsAlone(t *testing.T) {
	for _, literal := range []string{"", "[]", strings.Repeat("x", 100)} {
		for name, p := range kernels((&layout{style: jsonStyle, tail: literal}).compile()) {
			out, stop := p.Run(nil, roomy(nil), 0, 0, 3, 0)
			used, ok := p.Parse(make([]byte, 1), roomy(out), 0, 0, 3)
			if string(out) != strings.Repeat(literal, 3) || stop != -1 || used != len(out) || !ok {
				t.Errorf("%s: %q gave %q, %d and then %d, %t", name, literal, out, stop, used, ok)
			}
		}
	}
}

func TestNoAllocation(t *testing.T) {
	l := textHeavy(jsonStyle)
	rec, dst := sampleRecords(l, 1, "abcé"), make([]byte, 0, 1<<14)
	for name, p := range kernels(l.compile()) {
		if n := testing.AllocsPerRun(10, func() {
			out, _ := p.Run(dst, rec, 0, 0, 1, 0)
			p.Parse(rec, out, 0, 0, 1)
		}); n != 0 {
			t.Errorf("%s: %v allocations a record", name, n)
		}
	}
}

// FuzzKernels takes its input both as a record and as text, for the layout that a seed gives.
func FuzzKernels(f *testing.F) {
	for seed := range uint64(20) {
		g := newGenerator(seed)
		l := g.layout(false)
		rec := g.records(l, 0, 1, true)
		f.Add(seed, rec)
		f.Add(seed, []byte(l.render(rec, 0, 1)))
	}
	f.Fuzz(func(t *testing.T, seed uint64, in []byte) {
		l := newGenerator(seed).layout(false)
		p := l.compile()
		checkParse(t, l, p, roomy(in))
		rec := make([]byte, l.size)
		copy(rec, in)
		checkRun(t, l, p, nil, roomy(rec), 0, 1)
	})
}
