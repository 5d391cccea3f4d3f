package field_test

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// build makes a codec from "DECLARATION; option=value ...". A declaration that starts with
// DCL is PL/I.
func build(spec string) (*field.Codec, error) {
	declaration, settings, _ := strings.Cut(spec, ";")
	o := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		o[name] = cmp.Or(value, "true")
	}
	set, err := charset.Lookup(cmp.Or(o["cp"], "037"))
	if err != nil {
		return nil, err
	}
	opts := field.Options{
		Charset: set, Dialect: copybook.Dialect(cmp.Or(o["dialect"], "ibm")), Float: field.FloatFormat(o["float"]), ASCIISign: field.ASCIISign(o["sign"]),
		Blank: field.Blank(o["blank"]), Trim: field.Trim(o["trim"]), Null: field.NullFill(o["null"]), Round: o["round"] != "", Truncate: o["truncate"] != "",
	}
	source, language := "       01 R.\n        05 F "+declaration+".\n", copybook.COBOL
	if attributes, ok := strings.CutPrefix(declaration, "DCL"); ok {
		source, language = " DCL 1 R, 2 F"+attributes+";\n", copybook.PLI
	}
	layout, err := copybook.Parse("test", []byte(source),
		copybook.Options{Language: language, Dialect: opts.Dialect, DecimalFloat: field.FloatFormat(o["dfp"]) != ""})
	if err != nil {
		return nil, err
	}
	return field.New(layout.Records[0].Children[0], o["how"], opts)
}

func codec(t testing.TB, spec string) *field.Codec {
	t.Helper()
	c, err := build(spec)
	if err != nil {
		t.Fatalf("%s: %v", spec, err)
	}
	return c
}

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

type example struct{ spec, data, value string }

// checkRead takes <null> for a null, and ! before a part of a fault's explanation.
func checkRead(t *testing.T, e example) {
	t.Helper()
	c, src := codec(t, e.spec), unhex(e.data)
	if len(src) != c.Size {
		t.Fatalf("%s has %d bytes, not %d", e.spec, c.Size, len(src))
	}
	out, err := c.Append([]byte(">"), src)
	got := string(out[1:])
	if checked := c.Check(src); !errors.Is(checked, err) {
		t.Errorf("%s: %s: Check gives %v, Append %v", e.spec, e.data, checked, err)
	}
	if errors.Is(err, field.Null) {
		got += "<null>"
	} else if err != nil {
		cause, mend := c.Explain(src, err)
		got += "!" + cause + "; " + mend
	}
	if !matches(got, e.value) {
		t.Errorf("%s: %s reads as %q, want %q", e.spec, e.data, got, e.value)
	}
}

func matches(got, want string) bool {
	part, fault := strings.CutPrefix(want, "!")
	return got == want || fault && strings.HasPrefix(got, "!") && strings.Contains(got, part)
}

func checkWritten(t *testing.T, e example, write func(*field.Codec, []byte) error) {
	t.Helper()
	c := codec(t, e.spec)
	record := bytes.Repeat([]byte{0xEE}, c.Size+8)
	err := write(c, record[:c.Size])
	got := fmt.Sprintf("%X", record[:c.Size])
	if err != nil {
		got = "!" + err.Error()
	}
	if !matches(got, e.data) && got != strings.ReplaceAll(e.data, " ", "") {
		t.Errorf("%s: %q is written as %s, want %s", e.spec, e.value, got, e.data)
	}
	if bytes.Count(record[c.Size:], []byte{0xEE}) != 8 {
		t.Errorf("%s: %q is written past the field", e.spec, e.value)
	}
}

func checkWrite(t *testing.T, e example) {
	t.Helper()
	checkWritten(t, e, func(c *field.Codec, dst []byte) error { return c.Encode(dst, []byte(e.value)) })
}

var bothWays = []example{
	{"PIC X(4)", "C1C24040", "AB"},
	{"PIC X(4)", "40C14040", " A"},
	{"PIC X(2)", "4040", ""},
	{"PIC X(3); trim=none", "C14040", "A  "},
	{"PIC X(4) JUST", "4040C1C2", "AB"},
	{"PIC XX/X", "C1C261C3", "AB/C"},
	{"PIC X(9); cp=939", "C10E456245660FC240", "A日本B"},
	{"PIC X(3); cp=utf-8", "C3A920", "é"},
	{"PIC X(6); cp=ibm1620", "0401 0700 0000", "A0"},
	{"PIC N(3)", "005A 0100 0020", "ZĀ"},
	{"PIC G(2) DISPLAY-1; cp=930", "4562 4040", "日"},
	{"PIC G(2) DISPLAY-1", "4040 4040", ""},
	{"PIC N(2); how=codepage:930", "4562 4040", "日"},
	{"PIC U(1)", "C3A92020", "é"},

	{"PIC 9(4)", "F1F2F3F4", "1234"},
	{"PIC S99V99", "F0F0F0D5", "-0.05"},
	{"PIC S99", "F1C2", "12"},
	{"PIC S99; dialect=ibmi", "F1F2", "12"},
	{"PIC S99 SIGN LEADING", "D1F2", "-12"},
	{"PIC S99 SIGN LEADING SEPARATE", "4EF1F2", "12"},
	{"PIC S99 SIGN TRAILING SEPARATE; cp=ascii", "31322D", "-12"},
	{"PIC S99; cp=273", "F1D0", "-10"},
	{"PIC S99; cp=ascii", "314B", "-12"},
	{"PIC S99; cp=ascii dialect=mf", "3172", "-12"},
	{"PIC S99; cp=ascii dialect=gnucobol sign=letters", "3142", "12"},
	{"PIC S99; cp=ascii sign=zone", "3132", "12"},
	{"PIC S99; how=codepage:ascii", "314B", "-12"},
	{"PIC S999; cp=ibm1401", "010223", "-123"},
	{"PIC 999PP", "F1F2F3", "12300"},
	{"PIC VPP999", "F1F2F3", "0.00123"},
	{"PIC 9V9 BLANK WHEN ZERO", "4040", "0.0"},
	{"PIC S99 NATIONAL SIGN LEADING SEPARATE", "002D00310032", "-12"},

	{"PIC S9(5)V99 COMP-3", "0012345D", "-123.45"},
	{"PIC 9(4) COMP-3", "01234F", "1234"},
	{"PIC S999 COMP-3; dialect=ibmi", "123F", "123"},
	{"PIC S999PP COMP-3", "123C", "12300"},
	{"PIC 9(4) COMP-6", "4040", "4040"},
	{"PIC 9(4) COMP-6", "0000", "0"},

	{"PIC S9(4) COMP", "FB2E", "-1234"},
	{"PIC S9(4) COMP", "8000", "-32768"},
	{"PIC 9(4) COMP", "FFFF", "65535"},
	{"PIC S99V99 COMP", "4040", "164.48"},
	{"PIC S9(4) COMP-5; dialect=gnucobol", "2EFB", "-1234"},
	{"PIC 9(18) COMP", "FFFFFFFFFFFFFFFF", "18446744073709551615"},
	{"PIC S9(37) COMP", "8000000000000000 0000000000000000", "-170141183460469231731687303715884105728"},
	{"PIC 9(37) COMP", "FFFFFFFFFFFFFFFF FFFFFFFFFFFFFFFF", "340282366920938463463374607431768211455"},
	{"DCL FIXED BIN(15,3)", "FFF5", "-1.375"},
	{"DCL FIXED BIN(31,31)", "00000001", "0.0000000004656612873077392578125"},
	{"DCL FIXED BIN(15,-2)", "0003", "12"},

	{"COMP-1", "C34D2000", "-1234"},
	{"COMP-1; dialect=ibmi", "449A4000", "1234"},
	{"COMP-1; dialect=gnucobol", "00409A44", "1234"},
	{"COMP-2; float=ieee", "FFF0000000000000", "-Infinity"},
	{"DCL FLOAT BIN(21) IEEE", "449A4000", "1234"},
	{"DCL FLOAT DEC(7); dfp", "A23003D0", "-7.50"},
	{"PIC +99.99E+99", "4EF1F24BF3F4C54EF0F2", "1234"},

	{"PIC $$9.9CR", "405BF14BF5C3D9", "-1.5"},
	{"PIC ZZZ", "404040", "0"},
	{"PIC Z9.9 BLANK WHEN ZERO", "40404040", "0.0"},
	{"PIC -Z9 NATIONAL", "002D00200035", "-5"},
	{"PIC S9.99", "F14BF2D0", "-1.20"},
	{"DCL PIC 'ZZV9T'; cp=273", "F2F1F0C0", "21.00"},
	{"DCL PIC 'R99'; cp=273", "D0F3F2", "-32"},
	{"DCL PIC '9I'; cp=ascii sign=zone", "3142", "12"},
	{"DCL PIC '9I'", "F1F2", "-12"},
	{"DCL PIC '99F(2)'", "F1F2", "1200"},

	{"DCL CHAR(3) VARYING", "0002C14040", "A "},
	{"DCL CHAR(2) VARYING4", "00000001C140", "A"},
	{"DCL CHAR(3) VARYINGZ", "C1400000", "A "},
	{"DCL WIDECHAR(2) VARYING", "000101000020", "Ā"},
	{"DCL WIDECHAR(2) VARYINGZ", "010000410000", "ĀA"},
	{"DCL BIT(8)", "A5", "10100101"},
	{"DCL BIT(9) VARYING", "0003A000", "101"},

	{"PIC S999 COMP-3; how=hex", "12AF", "12AF"},
	{"PIC 999; how=text", "D561C1", "N/A"},
	{"PIC 99V99 COMP; how=tens-complement", "9568", "-4.32"},
	{"PIC X(4); how=decimal32", "A23003D0", "-7.50"},
	{"PIC 9(8); how=date:YYYYMMDD", "F2F0F2F4F0F2F2F9", "2024-02-29"},
	{"PIC S9(7) COMP-3; how=date:CYYMMDD", "0991231C", "1999-12-31"},
	{"PIC S9(7) COMP-3; how=date:cyymmdd", "1000101C", "2000-01-01"},
	{"PIC 9(7) COMP-3; how=date:YYYYDDD", "2024366F", "2024-12-31"},
	{"PIC 9(7) COMP-3; how=date:CYYDDD", "0124060F", "2024-02-29"},
	{"PIC 9(8) COMP; how=date:DDMMYYYY", "000F9828", "1992-02-01"},
	{"PIC X(11); how=date:MM/DD/YYYY cp=ascii", "30312F30322F3139363920", "1969-01-02"},
	{"PIC 9999/99/99; how=date:YYYY/MM/DD cp=ascii", "393939392F31322F3331", "9999-12-31"},
}

func TestBothWays(t *testing.T) {
	for _, e := range bothWays {
		checkRead(t, e)
		checkWrite(t, e)
	}
}

func TestRead(t *testing.T) {
	for _, e := range []example{
		{"PIC X(4)", "C1004000", "A"},
		{"PIC X(2)", "FFFF", "<null>"},
		{"PIC X(2); trim=none", "FFFF", "<null>"},
		{"PIC X(4); trim=both", "0040C140", "A"},
		{"PIC X(7); cp=930", "0E456240400F40", "日"},
		{"PIC X(6); cp=930", "0E4562404040", "日"},
		{"PIC X(4); cp=shift-jis", "83408140", "ァ"},
		{"PIC X(4); cp=ibm1620", "10000000", ""},
		{"PIC N(2)", "20000000", "\u2000"},
		{"PIC X(3); cp=ascii trim=both", "2041E9", "!byte 3 (E9)"},
		{"PIC X(3); cp=930", "C10E45", "!byte 3 (45) is cut short"},
		{"PIC G(1) DISPLAY-1", "4562", "!--codepage"},
		{"DCL CHAR(1) VARYING", "0002C1", "!is 2, more than"},
		{"DCL CHAR(1) VARYINGZ", "C1C1", "!no null character"},
		{"DCL BIT(3) VARYING", "000400", "!is 4, more than"},

		{"PIC 999", "4040F5", "5"},
		{"PIC 999", "404040", "<null>"},
		{"PIC 999", "000000", "<null>"},
		{"PIC 999 COMP-3", "FFFF", "<null>"},
		{"PIC 999 COMP-3; cp=ascii", "2020", "<null>"},
		{"PIC 99 COMP-6", "FF", "<null>"},
		{"PIC 99 NATIONAL", "00200020", "<null>"},
		{"PIC Z9", "4040", "<null>"},
		{"PIC 99 BLANK WHEN ZERO", "0000", "<null>"},
		{"PIC 99 BLANK WHEN ZERO; blank=error", "4040", "0"},
		{"PIC 9V99 COMP-3; blank=zero", "4040", "0.00"},
		{"PIC 99; blank=error", "0000", "!all low-values"},
		{"PIC X(2); how=packed", "4040", "<null>"},
		{"PIC S9V9", "F0D0", "0.0"},
		{"PIC 99 COMP-3", "123F", "123"},
		{"PIC $9; cp=285", "5BF1", "1"},
		{"PIC 99", "F1D2", "!needs an S"},
		{"PIC 999", "F140F2", "!byte 2 (40) is not a digit"},
		{"PIC S99", "3132", "!--codepage ascii"},
		{"PIC 999", "12345C", "!packed number 12345"},
		{"PIC S9 SIGN LEADING SEPARATE", "F1F1", "!byte 1 (F1) is not + or -"},
		{"PIC 9 NATIONAL", "0041", "!digit"},
		{"PIC S999 COMP-3", "12AC", "!nibble A in byte 2"},
		{"PIC S999 COMP-3", "8182", "!look like the text \"ab\""},
		{"PIC Z9", "C1F1", "!\"A1\" does not match the picture Z9"},
		{"PIC Z9.9", "31322E35", "!look like the ASCII text \"12.5\": try --codepage ascii"},
		{"PIC 9 NATIONAL", "0041", "!not a number in UTF-16 digits"},
		{"PIC 99; how=excess-3", "0F33", "!not a number in excess-3"},
		{"DCL PIC 'ZT'", "F181", "!does not match"},

		{"PIC 9(7) COMP-3; how=date:CYYMMDD", "0000000F", "<null>"},
		{"PIC 9(7) COMP-3; how=date:CYYMMDD blank=zero", "40404040", "<null>"},
		{"PIC X(10); how=date:YYYY-MM-DD cp=ascii", "303030302D30302D3030", "<null>"},
		{"PIC X(10); how=date:MM/DD/YYYY cp=ascii", "20312F30322F32303230", "2020-01-02"},
		{"PIC X(7); how=date:CYYMMDD cp=ascii", "31323031303120", "!not a date"},
		{"PIC 9(7) COMP-3; how=date:CYYMMDD", "1230229F", "!1230229 is not a date of the form CYYMMDD"},
		{"PIC 9(7) COMP-3; how=date:CYYMMDD", "1231301F", "!not a date"},
		{"PIC 9(7) COMP-3; how=date:YYYYDDD", "2023366F", "!not a date"},
		{"PIC 9(7) COMP-3; how=date:YYYYDDD", "2023000F", "!not a date"},
		{"PIC 9(7) COMP-3; how=date:YYYYDDD", "0000001F", "!not a date"},
		{"PIC S9(7) COMP-3; how=date:CYYMMDD", "0991231D", "!not a date"},
		{"PIC 9(7) COMP-3; how=date:YYYYDDD", "2A23001F", "!nibble A"},
	} {
		checkRead(t, e)
	}
}

func TestWrite(t *testing.T) {
	for _, e := range []example{
		{"PIC X(2)", "!takes 3 bytes and the field holds 2; --truncate", "ABC"},
		{"PIC X(2)", "C1C2", "AB  "},
		{"PIC X(2); trim=none", "!too long", "AB "},
		{"PIC X(2)", "!U+20AC", "€"},
		{"PIC X(2); truncate", "C1C2", "ABC" + strings.Repeat("D", 1000)},
		{"PIC X(2) JUST; truncate", "C2C3", "ABC"},
		{"PIC X(6); cp=939 truncate", "C10E45620F40", "A日本"},
		{"PIC X(3); cp=939 truncate", "404040", "日"},
		{"PIC X(2); cp=utf-8 truncate", "4120", "Aé"},
		{"PIC N(2); truncate", "00410020", "A😀"},
		{"PIC U(01)", "!2 characters", "AB"},
		{"DCL CHAR(2) VARYINGZ", "!too long", "ABC"},
		{"DCL CHAR(2) VARYINGZ", "!null character", "A\x00"},
		{"DCL BIT(8)", "!has 3 bits", "101"},
		{"DCL BIT(8)", "!0 and 1", "10120101"},
		{"PIC X(2); how=hex", "!4 hex digits", "ABC"},

		{"PIC 99V9", "F1F2F0", "1.200e1"},
		{"PIC 99V9", "!more decimals than the field's 1; --round", "1.25"},
		{"PIC S99V9; round", "F0F1D3", "-1.25"},
		{"PIC S99V9; truncate", "F0F1D2", "-1.29"},
		{"PIC 99V9; round", "F0F0F0", "-0.01"},
		{"PIC 99V9; round", "!too many digits", "99.96"},
		{"PIC 99V9; truncate", "!largest value is 99.9", "100"},
		{"PIC 9V9 BLANK WHEN ZERO; round", "4040", "0.01"},
		{"PIC 99", "!no sign", "-1"},
		{"PIC Z9", "!no sign", "-1"},
		{"PIC 99", "!\"1,0\" is not a number", "1,0"},
		{"PIC 99PP", "!multiple of 100", "1250"},
		{"PIC 99 COMP-3", "!largest value is 99", "100"},
		{"PIC S9(4) COMP", "!largest value is 32767", "32768"},
		{"PIC S9(4) COMP", "!too many digits", "-32769"},
		{"PIC 9(4) COMP", "!largest value is 65535", "65536"},
		{"PIC 9(4) COMP", "!no sign", "-1"},
		{"DCL FIXED BIN(15,3)", "!multiple of 0.125", "0.1"},
		{"DCL FIXED BIN(15,3); round", "FFFF", "-0.1"},
		{"DCL FIXED BIN(15,3); truncate", "0001", "0.2499"},
		{"DCL FIXED BIN(15,-2); round", "0000", "1.5"},
		{"COMP-1", "!NaN", "NaN"},
		{"COMP-1", "!too large", "1e80"},
		{"PIC +9.9E+99", "!significant digits", "1.25"},
		{"PIC +9.9E+99; round cp=ascii", "2B312E30452B3031", "9.96"},
		{"PIC X(2); how=packed round", "013C", "12.5"},
		{"PIC 9(8); how=date:YYYYMMDD", "!not a date", "2023-02-29"},
		{"PIC 9(8); how=date:YYYYMMDD", "!not a date", "23-02-01"},
		{"PIC 9(7); how=date:CYYMMDD", "!1900 to 2899", "1899-12-31"},
	} {
		checkWrite(t, e)
	}
}

func TestEncodeNull(t *testing.T) {
	for spec, want := range map[string]string{
		"PIC X(2)":                            "4040",
		"PIC X/X":                             "406140",
		"PIC N(1)":                            "0020",
		"PIC S99":                             "F0C0",
		"PIC S9 COMP-3":                       "0C",
		"PIC S9 COMP-3; how=hex":              "0C",
		"PIC Z9.9":                            "40F04BF0",
		"COMP-1":                              "00000000",
		"DCL CHAR(1) VARYING; null=spaces":    "000040",
		"PIC 9(7) COMP-3; how=date:YYYYDDD":   "0000000F",
		"PIC S999 COMP-3; null=spaces":        "4040",
		"PIC S999 COMP; null=spaces":          "0000",
		"PIC 99; null=low-values":             "0000",
		"PIC X(2); null=low-values cp=latin1": "0000",
	} {
		checkWritten(t, example{spec, want, "null"}, func(c *field.Codec, dst []byte) error {
			c.EncodeNull(dst)
			return nil
		})
	}
}

func TestEncodeLiteral(t *testing.T) {
	for spec, want := range map[string]string{
		"PIC X(3) JUST VALUE 'A'":         "C14040",
		"PIC X(3) VALUE ALL 'AB'":         "C1C2C1",
		"PIC X(2) VALUE ZERO":             "F0F0",
		"PIC X(2) VALUE HIGH-VALUES":      "FFFF",
		"PIC X(2) VALUE X'0D'":            "0D40",
		"PIC N(2) VALUE SPACES":           "00200020",
		"PIC G(1) VALUE SPACES; cp=930":   "4040",
		"PIC S9V9 COMP-3 VALUE -1.5":      "015D",
		"PIC S9 COMP-3 VALUE 1; how=hex":  "1C",
		"PIC S99 VALUE ZERO":              "F0C0",
		"PIC 99 VALUE SPACES":             "4040",
		"PIC Z9 VALUE '07'":               "F0F7",
		"PIC Z9 VALUE 7":                  "40F7",
		"DCL CHAR(2) VARYING INIT('A')":   "0001C140",
		"DCL BIT(8) ALIGNED INIT('101'B)": "A0",
	} {
		checkWritten(t, example{spec, want, "VALUE"}, func(c *field.Codec, dst []byte) error {
			return c.EncodeLiteral(dst, *c.Item.Value)
		})
	}
}
