package detect_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/record"
)

// outcome puts a detection in one line: the flags, and the topic of any refusal.
func outcome(d *record.Detection) string {
	var words []string
	for _, flag := range d.Flags {
		words = append(words, "--"+flag.Name, flag.Value)
	}
	if !d.Sure {
		return "refused: " + d.Findings[0].Topic
	}
	return strings.Join(words, " ")
}

func TestCodePages(t *testing.T) {
	for _, c := range []struct{ page, text, want, mention string }{
		{"273", "SMITH,JONES & SON,12 HIGH ST.", "", "cannot tell"},
		{"037", "SYS$LIB,ACCT#A,PAY@ROLL,A$B#C", "", "cannot tell"},
		{"037", "ann@example.com,bob@example.org,cy@example.net,$12.00", "", ""},
		{"037", "José,Müller,François,Peña", "", ""},
		{"273", "Müller,Köln,Straße,MÜNCHEN,Bäcker,Österreich", "--codepage 273", "Müller"},
		{"297", "Hélène,Crème,François,Société,Besançon,Frère", "--codepage 297", "Hélène"},
		{"875", "ΑΘΗΝΑ,ΠΑΤΡΑ,Νίκος,Μαρία", "--codepage 875", "ΑΘΗΝΑ"},
		{"1025", "Москва,Иванов,ПЕТРОВ,Казань", "--codepage 1025", "Москва"},
		{"277", "Søren,Århus,Bjørn,Næstved,Køge", "refused: codepage", "Sören"},
		{"930", "ﾀﾅｶ 日本語,東京 TOKYO,大阪 OSAKA", "refused: codepage", "double-byte"},
		{"utf-8", "Müller,Köln,Smith", "--codepage utf-8", "Müller"},
		{"latin1", "Müller,Köln,Smith,José", "--codepage windows-1252", "Müller"},
		{"shift-jis", "日本語,東京,大阪府", "refused: codepage", "shift-jis"},
	} {
		page, err := charset.Lookup(c.page)
		if err != nil {
			t.Fatal(err)
		}
		var file []byte
		for i, name := range strings.Split(c.text, ",") {
			raw, err := page.Encode(nil, fmt.Appendf(nil, "%04d%s", i, name))
			if err != nil {
				t.Fatal(err)
			}
			file = slices.Concat(file, raw, bytes.Repeat([]byte{page.Space()}, 28-len(raw)))
		}
		d := examine(t, "01 R. 05 N PIC 9(4). 05 NAME PIC X(24).", file)
		if got := outcome(d); got != c.want || !strings.Contains(fmt.Sprint(d.Findings), c.mention) {
			t.Errorf("%s in %s: got %q, want %q and a mention of %q\n%v", c.text, c.page, got, c.want, c.mention, d.Findings)
		}
	}
}

// hexDouble returns a positive number as an IBM long float: a power of 16, and a 56-bit fraction.
func hexDouble(x float64) uint64 {
	exponent := int(math.Floor(math.Log2(x)/4)) + 1
	return uint64(64+exponent)<<56 | uint64(math.Ldexp(x, 56-4*exponent))
}

func TestFloatFormats(t *testing.T) {
	prices := []float64{12.5, 1999.25, 0.75, 310, 86400.5, 7.125}
	for _, c := range []struct {
		name, usage, want string
		store             func(x float64) []byte
	}{
		{"hex", "COMP-2", "", func(x float64) []byte { return binary.BigEndian.AppendUint64(nil, hexDouble(x)) }},
		{"short hex", "COMP-1", "", func(x float64) []byte { return binary.BigEndian.AppendUint64(nil, hexDouble(x))[:4] }},
		{"IEEE", "COMP-2", "--float ieee", func(x float64) []byte { return binary.BigEndian.AppendUint64(nil, math.Float64bits(x+0.01)) }},
		{"little-endian", "COMP-1", "--float ieee-le", func(x float64) []byte {
			return binary.LittleEndian.AppendUint32(nil, math.Float32bits(float32(x)))
		}},
		{"1 in hex, or 9 in IEEE", "COMP-1", "refused: float", func(float64) []byte { return []byte{0x41, 0x10, 0, 0} }},
		{"zeros", "COMP-1", "", func(float64) []byte { return make([]byte, 4) }},
	} {
		var file []byte
		for _, price := range prices {
			file = append(append(file, 0xF1, 0xF2, 0xF3), c.store(price)...)
		}
		d := examine(t, "01 R. 05 N PIC 999. 05 PRICE "+c.usage+".", file)
		if got := outcome(d); got != c.want {
			t.Errorf("%s: got %q, want %q\n%v", c.name, got, c.want, d.Findings)
		}
	}
}

func TestViewProposals(t *testing.T) {
	const account = "05 ACCOUNT. 10 BALANCE PIC S9(7) COMP-3. 10 OWNER PIC X(8).\n"
	for _, c := range []struct {
		name, source      string
		applied, proposed []string
	}{
		{
			name:    "each view is valid for just one value",
			source:  "01 R. 05 SEQ PIC 99. 05 KIND PIC X.\n" + account + "05 PAYMENT REDEFINES ACCOUNT. 10 PAYEE PIC X(6). 10 DUE PIC 9(6).",
			applied: []string{"ACCOUNT:KIND=A", "PAYMENT:KIND=P,Q"},
		},
		{
			name:     "a view of nothing but text is always valid",
			source:   "01 R. 05 SEQ PIC 99. 05 KIND PIC X.\n" + account + "05 PAYMENT REDEFINES ACCOUNT. 10 PAYEE PIC X(6). 10 DUE PIC X(6).",
			proposed: []string{"ACCOUNT:KIND=A", "PAYMENT:KIND=P,Q"},
		},
		{
			name: "01 levels",
			source: "01 ACC. 05 SEQ PIC 99. 05 A-KIND PIC X.\n" + account +
				"01 PAY. 05 SEQ PIC 99. 05 P-KIND PIC X. 05 PAYEE PIC X(6). 05 DUE PIC 9(6).",
			applied: []string{"ACC:A-KIND=A", "PAY:P-KIND=P,Q"},
		},
	} {
		w := newWorld(1, "t")
		var file []byte
		for i := range 30 {
			if kind := "AAPQ"[w.IntN(4)]; kind == 'A' {
				file = slices.Concat(file, w.text(fmt.Sprintf("%02dA", i)), []byte{0, 0x12, byte(w.IntN(10)), 0x5C}, w.text("SMITH   "))
			} else {
				file = append(file, w.text(fmt.Sprintf("%02d%cACME  %s", i, kind, w.digits(6)))...)
			}
		}
		d := examine(t, c.source, file)
		if diff := cmp.Diff([][]string{c.applied, c.proposed}, [][]string{d.Options.When, d.ProposedWhen}); diff != "" || !d.Sure {
			t.Errorf("%s: applied and proposed (-want +got):\n%s%v", c.name, diff, d.Findings)
		}
	}
}

func TestACutIsFoundBeyondTheHead(t *testing.T) {
	w := newWorld(3, "tzp")
	fixed := bytes.Repeat(join(w.records(100), bare), 400)
	source := w.source()
	w.addTable()
	for name, c := range map[string]struct {
		source string
		file   []byte
	}{
		"fixed":    {source, fixed},
		"variable": {w.source(), bytes.Repeat(join(w.records(100), rdw), 300)},
		"blocked":  {w.source(), bytes.Repeat(blocks(w.records(100)), 300)},
	} {
		if len(c.file) < 3<<19 {
			t.Fatalf("%s: %d bytes are too few", name, len(c.file))
		}
		if d := examine(t, c.source, c.file); !d.Sure {
			t.Errorf("%s, whole: %v", name, d.Findings)
		}
		if got := outcome(examine(t, c.source, c.file[:len(c.file)-5])); got != "refused: cut" {
			t.Errorf("%s, cut: %s", name, got)
		}
	}
}
