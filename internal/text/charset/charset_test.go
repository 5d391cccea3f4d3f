package charset_test

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"github.com/mfrec/mfrec/internal/text/charset"
)

func lookup(t *testing.T, name string) *charset.Set {
	t.Helper()
	s, err := charset.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSpellings(t *testing.T) {
	for want, spellings := range map[string]string{
		"037":           "37 037 cp037 CP37 IBM-037 ibm037 IBM_037 csIBM037 ebcdic EBCDIC-CP-US ccsid37",
		"1140":          "IBM01140 CCSID01140 x-IBM1140",
		"273":           "20273",
		"939":           "5035",
		"1047,swaplfnl": "1047,swaplfnl IBM-1047,SWAPLFNL ibm-1047-s390 IBM1047_LF",
		"ascii":         "ASCII us-ascii",
		"utf-8":         "UTF8 1208",
		"latin1":        "ISO-8859-1 latin-1 819",
		"windows-1252":  "cp1252 1252",
		"shift-jis":     "Shift_JIS sjis cp932",
		"ibm1401":       "IBM-1401 1401",
	} {
		for name := range strings.FieldsSeq(spellings) {
			if s := lookup(t, name); s != lookup(t, want) || s.Name() != want {
				t.Errorf("%s is %s, want %s", name, s.Name(), want)
			}
		}
	}
	for name, want := range map[string]string{
		"1074": "1047", "latn1": "did you mean latin1?", "": "give a CCSID", "ascii,swaplfnl": "unknown", "no": "unknown",
	} {
		if _, err := charset.Lookup(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Lookup(%q): %v; want %q in it", name, err, want)
		}
	}
}

func TestEverySet(t *testing.T) {
	for _, name := range charset.Names() {
		s := lookup(t, name)
		space := " "
		if name == charset.Kanji {
			space = "\u3000"
		}
		if blank, err := s.Encode(nil, []byte(space)); s.Name() != name || string(blank) != s.Blank() {
			t.Errorf("%s: named %s, with the space % X, %v", name, s.Name(), blank, err)
		}
		for b, r := range s.Table() {
			text, err := s.Decode(nil, []byte{byte(b)})
			if stands := err == nil && len(text) > 0; stands != (r >= 0) || stands && string(text) != string(r) {
				t.Errorf("%s: %02X decodes to %q, %v, but the table has %d", name, b, text, err, r)
			}
		}
	}
}

func TestBothWays(t *testing.T) {
	for _, tt := range [][3]string{
		{"windows-1252", "€é", "\x80\xE9"},
		{"utf-8", "é\uFFFD", "é\uFFFD"},
		{"utf-16", "ë😀", "\x00\xEB\xD8\x3D\xDE\x00"},
		{"shift-jis", "A日ｱ", "A\x93\xFA\xB1"},
		{"gbk", "中", "\xD6\xD0"},
		{"ibm1401", "12L 0A&", "\001\002\043\000\012\061\060"},
		{"ibm1620", "A 1.-S", "\x04\x01\x00\x00\x07\x01\x00\x03\x02\x00\x06\x02"},
	} {
		s := lookup(t, tt[0])
		if got, err := s.Encode([]byte("x"), []byte(tt[1])); string(got) != "x"+tt[2] {
			t.Errorf("%s: %q encodes to % X, %v", tt[0], tt[1], got, err)
		}
		if got, err := s.Decode([]byte("x"), []byte(tt[2])); string(got) != "x"+tt[1] {
			t.Errorf("%s: % X decodes to %q, %v", tt[0], tt[2], got, err)
		}
	}
}

func TestUndecodable(t *testing.T) {
	for _, tt := range []struct {
		set, data string
		at        int
		want      error
	}{
		{"ascii", "a\x80", 1, charset.ErrUnmapped},
		{"windows-1252", "\x81", 0, charset.ErrUnmapped},
		{"utf-8", "é\xFFa", 2, charset.ErrUnmapped},
		{"utf-8", "a\xC3", 1, charset.ErrCut},
		{"utf-16", "\x00a\xDE\x00\x00a", 2, charset.ErrUnmapped},
		{"utf-16", "\x00a\xD8\x3D", 2, charset.ErrCut},
		{"shift-jis", "a\x80", 1, charset.ErrUnmapped},
		{"shift-jis", "a\x93\xFA\x93", 3, charset.ErrUnmapped},
		{"930", "\xC1\x0E\x45\x0F", 2, charset.ErrCut},
		{"ibm1401", "\x40", 0, charset.ErrUnmapped},
		{"ibm1620", "\x04\x01\x04\x00", 2, charset.ErrUnmapped},
	} {
		s := lookup(t, tt.set)
		got, err := s.Decode([]byte("x"), []byte(tt.data))
		if at := s.Locate([]byte(tt.data)); !errors.Is(err, tt.want) || string(got) != "x" || at != tt.at || s.Total() {
			t.Errorf("%s: % X gives %q, %v at %d", tt.set, tt.data, got, err, at)
		}
	}
}

func TestUnencodable(t *testing.T) {
	for _, name := range []string{"037", "ascii", "930", "shift-jis", "ibm1620"} {
		if _, err := lookup(t, name).Encode(nil, []byte("A😀")); err == nil || !strings.Contains(err.Error(), "U+1F600") {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, name := range []string{"037", "utf-8", "utf-16", "gb18030"} {
		if _, err := lookup(t, name).Encode(nil, []byte("A\xFF")); err == nil {
			t.Errorf("%s takes invalid UTF-8", name)
		}
	}
	if got, err := lookup(t, "037").Encode(nil, []byte("e\u0301")); string(got) != "\x51" {
		t.Errorf("a decomposed é gives % X, %v", got, err)
	}
}

func TestGraphic(t *testing.T) {
	for name, want := range map[string]string{"930": "\x45\x62\x40\x40", "shift-jis": "\x93\xFA\x81\x40"} {
		g, _ := lookup(t, name).Graphic()
		if got, err := g.Encode(nil, []byte("日\u3000")); string(got) != want || g.Blank() != want[2:] {
			t.Errorf("%s: % X, %v", name, got, err)
		}
		if _, err := g.Encode(nil, []byte("A")); err == nil {
			t.Errorf("%s takes a single-byte character", name)
		}
	}
	if _, ok := lookup(t, "037").Graphic(); ok {
		t.Error("037 has a double-byte half")
	}
}

func TestNoFallbacks(t *testing.T) {
	for _, name := range []string{"shift-jis", "euc-jp", "euc-kr", "gbk", "gb18030", "big5", "big5-hkscs"} {
		s := lookup(t, name)
		for r := range rune(0xD800) {
			text := string(r)
			if data, err := s.Encode(nil, []byte(text)); err == nil {
				if back, err := s.Decode(nil, data); norm.NFC.String(string(back)) != norm.NFC.String(text) {
					t.Fatalf("%s: %U is written as % X, which is %q, %v", name, r, data, back, err)
				}
			}
		}
	}
}
