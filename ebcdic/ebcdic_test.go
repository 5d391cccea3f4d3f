package ebcdic_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/mfrec/mfrec/ebcdic"
)

func lookup(t testing.TB, name string) *ebcdic.CodePage {
	t.Helper()
	page, err := ebcdic.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return page
}

// trickle drives a transformer with one more byte of input or of room only when it asks.
func trickle(t transform.Transformer, input string) (string, error) {
	var out []byte
	for start, end, room := 0, 0, 0; ; {
		dst := make([]byte, room)
		nDst, nSrc, err := t.Transform(dst, []byte(input[start:end]), end == len(input))
		out, start, room = append(out, dst[:nDst]...), start+nSrc, room-nDst
		switch {
		case errors.Is(err, transform.ErrShortDst):
			room++
		case end < len(input) && (err == nil || errors.Is(err, transform.ErrShortSrc)):
			end++
		default:
			return string(out), err
		}
	}
}

// The bytes are what GNU iconv gives, or IBM's tables for the letters that it lacks in 274 and 275.
func TestText(t *testing.T) {
	for _, tt := range [][3]string{
		{"037", "[A]\n", "\xBA\xC1\xBB\x25"},
		{"1047", "[A]\n", "\xAD\xC1\xBD\x25"},
		{"1047,swaplfnl", "\n\u0085", "\x15\x25"},
		{"1140", "€", "\x9F"},
		{"273", "äöüß", "\xC0\x6A\xD0\xA1"},
		{"274", "@é{", "\x44\xC0\x51"},
		{"275", "Çã#", "\x5B\x79\xEF"},
		{"1025", "Да", "\xBC\x77"},
		{"1026", "ªğ", "\x9A\xD0"},
		{"939", "A日本B", "\xC1\x0E\x45\x62\x45\x66\x0F\xC2"},
		{"930", "日", "\x0E\x45\x62\x0F"},
		{"933", "한", "\x0E\xD0\x65\x0F"},
		{"1390", "か\u309Aか", "\x0E\xEC\xB5\x44\x86\x0F"},
	} {
		page, text, data := lookup(t, tt[0]), tt[1], tt[2]
		for _, way := range []struct {
			transformer transform.Transformer
			in, want    string
		}{{page.NewEncoder(), text, data}, {page.NewDecoder(), data, text}} {
			if got, err := trickle(way.transformer, way.in); got != way.want || err != nil {
				t.Errorf("%s: %q in pieces gives %q, %v; want %q", page, way.in, got, err, way.want)
			}
			got, err := io.ReadAll(transform.NewReader(iotest.OneByteReader(strings.NewReader(way.in)), way.transformer))
			if string(got) != way.want || err != nil {
				t.Errorf("%s: %q gives %q, %v; want %q", page, way.in, got, err, way.want)
			}
		}
	}
}

func TestEveryCodeRoundTrips(t *testing.T) {
	oneWayInICU := map[string]int{"838": 5, "937": 189, "1160": 4, "1371": 190, "1390": 1, "1399": 1}
	for _, name := range ebcdic.Names() {
		page := lookup(t, name)
		decoder, encoder := page.NewDecoder(), page.NewEncoder()
		var codes []string
		for b := range 256 {
			codes = append(codes, string([]byte{byte(b)}))
		}
		if shiftOut, _ := decoder.String("\x0E"); shiftOut == "" {
			for code := 0x4040; code <= 0xFEFE; code++ {
				codes = append(codes, string([]byte{0x0E, byte(code >> 8), byte(code), 0x0F}))
			}
		}
		mapped := 0
		oneWay := 0
		for _, code := range codes {
			if text, err := decoder.String(code); err == nil && text != "" {
				mapped++
				back, err := encoder.String(text)
				if again, _ := decoder.String(back); again != text || text == "\uFFFD" {
					t.Fatalf("%s: % X is %q, which is % X, %v", name, code, text, back, err)
				}
				if back != code {
					oneWay++
				}
			}
		}
		if oneWay != oneWayInICU[name] {
			t.Errorf("%s: %d codes come back as others, want %d", name, oneWay, oneWayInICU[name])
		}
		if digits, _ := decoder.String("\xF0\xF9\x40\x4E\x60"); digits != "09 +-" || mapped < 128 {
			t.Errorf("%s: %d characters, and the invariant ones are %q", name, mapped, digits)
		}
	}
}

func TestErrors(t *testing.T) {
	page := lookup(t, "939")
	for data, want := range map[string]error{
		"\xC1\x41":         &ebcdic.DecodeError{CodePage: "939", Offset: 1, Bytes: []byte{0x41}},
		"\xC1\x0E\xFE\xFE": &ebcdic.DecodeError{CodePage: "939", Offset: 2, Bytes: []byte{0xFE, 0xFE}},
		"\x0E\x45\x62\x45": &ebcdic.DecodeError{CodePage: "939", Offset: 3, Bytes: []byte{0x45}},
	} {
		_, err := trickle(page.NewDecoder(), data)
		if diff := cmp.Diff(want, err); diff != "" {
			t.Errorf("% X: (-want +got)\n%s", data, diff)
		}
	}
	for _, text := range []string{"\xFF", "\xE6\x97", "\x0E", "😀"} {
		if _, err := page.NewEncoder().String(text); !errors.As(err, new(*ebcdic.EncodeError)) {
			t.Errorf("encoding %q: %v", text, err)
		}
	}
	got, err := encoding.ReplaceUnsupported(page.NewEncoder()).String("日😀A")
	if want := "\x0E\x45\x62\x0F\x3F\xC1"; got != want || err != nil {
		t.Errorf("ReplaceUnsupported gives % X, %v; want % X", got, err, want)
	}
	if _, err := ebcdic.Lookup("ascii"); err == nil {
		t.Error("ascii is taken for EBCDIC")
	}
}

func FuzzSplitInput(f *testing.F) {
	f.Add("\xC1\x0E\x45\x62\x45\x66\x0F\xC2")
	f.Add("Aか\u309A日")
	page := lookup(f, "1399")
	f.Fuzz(func(t *testing.T, input string) {
		for _, transformer := range []transform.Transformer{page.NewDecoder(), page.NewEncoder()} {
			pieces, piecesErr := trickle(transformer, input)
			whole, _, wholeErr := transform.String(transformer, input)
			if (piecesErr == nil) != (wholeErr == nil) || wholeErr == nil && pieces != whole {
				t.Errorf("%q: %q, %v in pieces, but %q, %v whole", input, pieces, piecesErr, whole, wholeErr)
			}
		}
	})
}
