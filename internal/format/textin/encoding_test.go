package textin

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestDecoding(t *testing.T) {
	long := strings.Repeat("plain text ", 30)
	for _, test := range []struct {
		name, flag, input, want string
		warns                   bool
	}{
		{name: "empty"},
		{name: "short", input: "a", want: "a"},
		{name: "UTF-8", input: long + "é€😀", want: long + "é€😀"},
		{name: "UTF-8 mark", input: BOM + "é", want: "é"},
		{name: "mark alone", input: BOM},
		{name: "mark outranks flag", flag: "cp1252", input: BOM + "é", want: "é"},
		{name: "UTF-16LE", input: "\xFF\xFEa\x00\xE9\x00\x3D\xD8\x00\xDE", want: "aé😀"},
		{name: "UTF-16BE", input: "\xFE\xFF\x00a\xD8\x3D\xDE\x00", want: "a😀"},
		{name: "UTF-16LE unmarked", input: "a\x00b\x00\xE9\x00", want: "abé"},
		{name: "UTF-16BE unmarked", flag: "utf-16", input: "\x00a\x00b", want: "ab"},
		{name: "UTF-32", input: "\xFF\xFE\x00\x00\x00\xF6\x01\x00", want: "😀"},
		{name: "lone surrogate", input: "\xFF\xFE\x3D\xD8a\x00", want: "\xFFa"},
		{name: "half a code unit", input: "\xFF\xFEa\x00b", want: "a\xFF"},
		{name: "Windows-1252", input: long + "caf\xE9 \x80", want: long + "café €", warns: true},
		{name: "Windows-1252 at the end", input: "caf\xE9", want: "café", warns: true},
		{name: "not in Windows-1252", input: "\xE9 \x81", want: "é \xFF", warns: true},
		{name: "UTF-8 is never given up", input: "é" + long + "\xE9", want: "é" + long + "\xE9"},
		{name: "UTF-8 after a guess", input: "\xE9" + long + "é", want: "é" + long + "\xFF", warns: true},
		{name: "named Windows-1252", flag: "Windows_1252", input: "é", want: "Ã©"},
		{name: "named UTF-8", flag: "UTF8", input: "\xE9", want: "\xE9"},
		{name: "Cyrillic", flag: "1251", input: "\xC4\xE0", want: "Да"},
		{name: "DOS", flag: "cp850", input: "\x82", want: "é"},
		{name: "Shift JIS", flag: "cp932", input: long + "\x93\xFA\x96\x7B", want: long + "日本"},
		{name: "cut Shift JIS", flag: "shift_jis", input: "a\x93", want: "a\xFF"},
	} {
		t.Run(test.name, func(t *testing.T) {
			for _, wrap := range []func(io.Reader) io.Reader{iotest.DataErrReader, iotest.OneByteReader, iotest.HalfReader} {
				d := &decoder{r: wrap(strings.NewReader(test.input))}
				if test.flag != "" {
					var err error
					if d.set, err = lookupCharset(test.flag); err != nil {
						t.Fatal(err)
					}
				}
				got, err := io.ReadAll(d)
				if string(got) != test.want || err != nil || (d.warning != "") != test.warns {
					t.Errorf("got %q, %v, warning %q; want %q", got, err, d.warning, test.want)
				}
			}
		})
	}
}

func TestLooksLikeJSON(t *testing.T) {
	for head, want := range map[string]bool{
		`{"A":1}`: true, " \r\n[ {": true, "[]": true, "[": true, BOM + "{": true, "\xFF\xFE{\x00\"": true,
		"\x00[\x00{": true, "// note\n{": true, "```json\n{": true,
		"": false, "A,B": false, `"A","B"`: false, "[Report]\nA,B": false, "\xFF\xFEA\x00": false, "```\nA,B": false,
	} {
		if got := LooksLikeJSON([]byte(head)); got != want {
			t.Errorf("LooksLikeJSON(%q) = %v", head, got)
		}
	}
}
