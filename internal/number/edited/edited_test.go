package edited_test

import (
	"errors"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/edited"
)

type layout interface {
	Parse(text []byte) (decimal.Decimal, error)
	Append(dst []byte, d decimal.Decimal) ([]byte, error)
}

func cobol(mask string) copybook.Editing {
	return copybook.Editing{Mask: mask, Language: copybook.COBOL}
}
func pli(mask string) copybook.Editing { return copybook.Editing{Mask: mask, Language: copybook.PLI} }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func checkRead(t *testing.T, mask string, l layout, shown, value string) {
	t.Helper()
	if got, err := l.Parse([]byte(shown)); err != nil || got.Cmp(must(decimal.Parse(value))) != 0 {
		t.Errorf("%s: Parse(%q) = %v, %v; want %s", mask, shown, got, err, value)
	}
}

func checkBoth(t *testing.T, mask string, l layout, value, shown string) {
	t.Helper()
	if got, err := l.Append(nil, must(decimal.Parse(value))); err != nil || string(got) != shown {
		t.Errorf("%s: Append(%s) = %q, %v; want %q", mask, value, got, err, shown)
	}
	checkRead(t, mask, l, shown, value)
}

func TestAgainstGnuCOBOL(t *testing.T) {
	for line := range strings.Lines(string(must(os.ReadFile("testdata/gnucobol.txt")))) {
		if !strings.HasPrefix(line, "#") {
			f := strings.Split(line, "|")
			checkBoth(t, f[0], must(edited.Compile(cobol(f[0]), must(strconv.Atoi(f[1])))), f[2], f[3])
		}
	}
}

func TestBothWays(t *testing.T) {
	euro := copybook.Editing{Mask: "$$,$$9.99", Currency: "€", DecimalComma: true}
	for _, tt := range []struct {
		editing      copybook.Editing
		scale        int
		value, shown string
	}{
		{euro, 2, "1234.5", "€1.234,50"},
		{euro, 2, "4.5", "    €4,50"},
		{copybook.Editing{Mask: "$$$9", Currency: "EUR "}, 0, "7", "  EUR 7"},
		{copybook.Editing{Mask: "$ZZ9-", Currency: "Fr."}, 0, "-7", "Fr.  7-"},
		// The standard's rules, where GnuCOBOL 3.1 loses the sign or keeps a leading / or 0.
		{cobol("-$$$9.99"), 2, "1", "   $1.00"},
		{cobol("+$ZZ9.99"), 2, "-1", "-$  1.00"},
		{cobol("ZZ/ZZ/Z9"), 0, "100", "    1/00"},
		{cobol("ZZ0ZZ9"), 0, "12", "    12"},
		// The examples of IBM's PL/I Language Reference.
		{pli("Z9V999"), 3, "12.345", "12345"},
		{pli("S999"), 0, "50", "+050"},
		{pli("S999"), 0, "-243", "-243"},
		{pli("--,--9"), 0, "-1234", "-1,234"},
		{pli("ZZV9T"), 2, "21.05", "210E"},
		{pli("ZZV9T"), 2, "-0.07", "  0P"},
		{pli("999I"), 0, "1021", "102A"},
		{pli("R99"), 0, "-132", "J32"},
		{pli("ZZZ99"), 0, "100", "  100"},
		{pli("ZZZZZ"), 0, "0", "     "},
		{pli("$99V.99"), 2, "12.45", "$12.45"},
		{pli("99"), -2, "1200", "12"},
		// Worked out from its rules.
		{pli("999I"), 0, "-1021", "1021"},
		{pli("R99"), 0, "132", "132"},
		{pli("+99"), 0, "-5", " 05"},
		{pli("+99"), 0, "5", "+05"},
		{pli("SSS9"), 0, "5", "  +5"},
		{pli("YY9Y9"), 0, "1000", " 10 0"},
		{pli("ZZ.V99"), 2, "0.12", "   12"},
		{pli("ZZV.99"), 2, "0.12", "  .12"},
		{pli("99.99"), 0, "1234", "12.34"},
		{pli("99CR"), 0, "-1", "01CR"},
	} {
		checkBoth(t, tt.editing.Mask, must(edited.Compile(tt.editing, tt.scale)), tt.value, tt.shown)
	}
}

func TestLenientPadding(t *testing.T) {
	for _, tt := range [][3]string{
		{"ZZ,ZZ9.99", "00,012.50", "12.5"},
		{"ZZ,ZZ9.99", "000012.50", "12.5"},
		{"99999.99", "   12.50", "12.5"},
		{"-9999.99", "  -12.50", "-12.5"},
		{"-9999.99", "+0012.50", "12.5"},
		{"+9999.99", " 0012.50", "12.5"},
		{"-----.99", "-0012.50", "-12.5"},
		{"-----.99", "00012.50", "12.5"},
		{"ZZZZ.99-", " -12.50 ", "-12.5"},
		{"$$$$9.99", "   12.50", "12.5"},
		{"ZZ/Z9.99", "  /12.50", "12.5"},
		{"Z0ZZ9.99", " 0 12.50", "12.5"},
		{"-$$$9.99", " -$12.50", "-12.5"},
	} {
		checkRead(t, tt[0], must(edited.Compile(cobol(tt[0]), 2)), tt[1], tt[2])
	}
}

func TestNumbersOutOfPlace(t *testing.T) {
	euro := copybook.Editing{Mask: "ZZZ,ZZ9.99$", Currency: "€", DecimalComma: true}
	const fault = ""
	for _, tt := range []struct {
		editing      copybook.Editing
		scale        int
		shown, value string
	}{
		{cobol("--,---,--9.99"), 2, "      4567.89", "4567.89"},
		{cobol("--,---,--9.99"), 2, "  -1234567.89", "-1234567.89"},
		{cobol("--,---,--9.99"), 2, "-4,567.8     ", "-4567.8"},
		{cobol("--,---,--9.99"), 2, "     4567.89-", "-4567.89"},
		{cobol("--,---,--9.99"), 2, "+000004567.89", "4567.89"},
		{cobol("ZZ9.99"), 2, "12.50 ", "12.5"},
		{cobol("ZZ9.99"), 2, "    .5", "0.5"},
		{cobol("ZZZZZZ9.99"), 2, "  1,234.50", "1234.5"},
		{cobol("Z,ZZ,ZZ9.99"), 2, "1,23,456.7 ", "123456.7"},
		{cobol("$**,**9.99CR"), 2, "$**1234.50CR", "-1234.5"},
		{cobol("$$,$$9.99BDB"), 2, "$1234.50 DB ", "-1234.5"},
		{cobol("Z,ZZ9-"), 0, " 1234-", "-1234"},
		{cobol("Z,ZZ9V99"), 2, " 123456", "1234.56"},
		{cobol("Z,ZZ9V99"), 2, " 1234.5", "1234.5"},
		{cobol("Z,ZZ9PP"), -2, " 1234", "123400"},
		{euro, 2, "  1234,50 €", "1234.5"},
		{pli("Z,ZZ9V.99"), 2, " 1234.50", "1234.5"},
		{pli("+Z,ZZ9"), 0, " +1234", "1234"},
		// The scale is in doubt.
		{cobol("Z,ZZ9.99"), 2, "    1234", fault},
		{cobol("Z,ZZ9.99"), 2, " 1234   ", fault},
		{cobol("Z,ZZ9.99"), 2, "   1,234", fault},
		{cobol("Z,ZZ9.99"), 2, "   1.230", fault},
		{cobol("Z,ZZ9.99"), 2, "1.234,50", fault},
		{cobol("Z,ZZ9"), 0, "12   ", fault},
		{cobol("ZZZZ9"), 0, "1,234", fault},
		{cobol("Z,ZZ9V99"), 2, "  12,34", fault},
		{cobol("Z,ZZ9PP"), -2, "1234.", fault},
		{cobol("Z,ZZ900"), 0, " 123400", fault},
		{euro, 2, "  1234.50 €", fault},
		{pli("Z,ZZ9.99"), 0, "  123456", fault},
		// The sign is in doubt, or not allowed.
		{pli("+Z,ZZ9"), 0, "  1234", fault},
		{cobol("Z,ZZ9.99"), 2, "-1234.50", fault},
		{cobol("--,--9.99CR"), 2, " -1234.50CR", fault},
		{cobol("--,--9.99"), 2, "-1234.50-", fault},
		// It is malformed, or more than the picture holds.
		{cobol("ZZZ,ZZ9.99"), 2, "  12,34.50", fault},
		{cobol("ZZZ,ZZ9.99"), 2, " 1,,234.50", fault},
		{cobol("ZZZ,ZZ9.99"), 2, ",234.50   ", fault},
		{cobol("ZZZ,ZZ9.99"), 2, "  1234,.50", fault},
		{cobol("Z,ZZZ,ZZ9.99"), 2, " 1234,567.50", fault},
		{cobol("ZZZ,ZZ9.99"), 2, "1234.50  7", fault},
		{cobol("$ZZ,ZZ9.99"), 2, "$1234.50 $", fault},
		{cobol("ZZZ,ZZ9.99"), 2, "1234567.50", fault},
	} {
		p := must(edited.Compile(tt.editing, tt.scale))
		if tt.value != fault {
			checkRead(t, tt.editing.Mask, p, tt.shown, tt.value)
		} else if got, err := p.Parse([]byte(tt.shown)); !errors.Is(err, edited.ErrMismatch) {
			t.Errorf("%s: Parse(%q) = %v, %v; want a mismatch", tt.editing.Mask, tt.shown, got, err)
		}
	}
}

func TestGarbage(t *testing.T) {
	for _, tt := range [][2]string{
		{"ZZ9.99", "      "}, {"ZZ9.99", "   .  "}, {"ZZ9.99", "1 2.00"},
		{"ZZ9.99", "012500"}, {"ZZ9.99", " 12,50"}, {"ZZ9.99", " -1.00"}, {"ZZ9.99", " $1.00"},
		{"ZZ9.99", "**1.00"}, {"ZZ9.99", "  A.00"}, {"ZZ9.99", "1.00"}, {"ZZ9.99", "  1. 5"},
		{"Z,ZZ9", "12345"}, {"Z,ZZ9", "1 234"}, {"Z,ZZ9", "1.234"}, {"---9", "1234"}, {"---9", "--12"},
		{"-ZZ9", " 1-2"}, {"ZZ9-", " -1-"}, {"ZZ9-", "  10"}, {"99CR", "12C "}, {"99CR", "12 R"},
		{"99CR", "12DB"}, {"$$$9", "$$12"}, {"9990", "1234"}, {"ZZV99", "   5"}, {"99/99", "12-34"},
	} {
		if got, err := must(edited.Compile(cobol(tt[0]), 0)).Parse([]byte(tt[1])); !errors.Is(err, edited.ErrMismatch) {
			t.Errorf("%s: Parse(%q) = %v, %v; want a mismatch", tt[0], tt[1], got, err)
		}
	}
}

func TestDoesNotFit(t *testing.T) {
	p := must(edited.Compile(cobol("$$9.9"), 1))
	for value, want := range map[string]error{"100": decimal.ErrRange, "0.05": decimal.ErrInexact, "-1": edited.ErrNegative} {
		if _, err := p.Append(nil, must(decimal.Parse(value))); !errors.Is(err, want) {
			t.Errorf("Append(%s): %v, want %v", value, err, want)
		}
	}
}

func TestFloat(t *testing.T) {
	for _, tt := range []struct {
		editing      copybook.Editing
		value, shown string
	}{
		{cobol("+99.99E+99"), "1234", "+12.34E+02"},
		{cobol("+99.99E+99"), "0", "+00.00E+00"},
		{cobol("-9V99E-99"), "-0.00123", "-123E-03"},
		{cobol("-.999E-99"), "5", " .500E 01"},
		{cobol("+9.99E+99"), "1e-101", "+0.01E-99"},
		{pli("S9V.99KS9"), "1500", "+1.50+3"},
		{pli("V.999E9"), "0.012", ".012E0"},
	} {
		checkBoth(t, tt.editing.Mask, must(edited.CompileFloat(tt.editing)), tt.value, tt.shown)
	}
	f := must(edited.CompileFloat(cobol("+9.9E+99")))
	for value, want := range map[string]error{"1.23": decimal.ErrInexact, "1e100": decimal.ErrRange} {
		if _, err := f.Append(nil, must(decimal.Parse(value))); !errors.Is(err, want) {
			t.Errorf("Append(%s): %v, want %v", value, err, want)
		}
	}
}

// FuzzParse checks that no mask or text panics, and that a value which was read and can be
// written is read back the same.
func FuzzParse(f *testing.F) {
	f.Add("$$,$$9.99CR", "  $123.45CR", false)
	f.Add("ZZV9T", "  0P", true)
	f.Add("-**,***.**", "-****12.00", false)
	f.Fuzz(func(t *testing.T, mask, text string, isPLI bool) {
		e := cobol(mask)
		if isPLI {
			e = pli(mask)
		}
		p, err := edited.Compile(e, 0)
		if err != nil {
			return
		}
		d, err := p.Parse([]byte(text))
		if err != nil {
			return
		}
		shown, err := p.Append(nil, d)
		if err != nil {
			t.Fatalf("%s: read %q as %v, and cannot write it: %v", mask, text, d, err)
		}
		if back, err := p.Parse(shown); err == nil && back != d {
			t.Fatalf("%s: wrote %v as %q, and read %v", mask, d, shown, back)
		}
	})
}
