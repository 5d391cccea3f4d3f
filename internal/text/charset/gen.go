//go:build ignore

// Gen writes corrections/*.gz, which say where ICU's uconv (Debian's icu-devtools) differs from
// golang.org/x/text. A file is a list of steps. Each moves a code and a character by so much, and
// says that this code is read as that character or that the character is written as the code.
// Either may be -1, for none. Most steps move both by 1, so they compress to almost nothing.
package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"log"
	"os"
	"os/exec"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

type set struct {
	name, icu string
	base      encoding.Encoding
}

var sets = []set{
	{"shift-jis", "ibm-943_P15A-2003", japanese.ShiftJIS},
	{"euc-jp", "euc-jp-2007", japanese.EUCJP},
	{"euc-kr", "windows-949-2000", korean.EUCKR},
	{"gbk", "windows-936-2000", simplifiedchinese.GBK},
	{"gb18030", "gb18030", simplifiedchinese.GB18030},
	{"big5", "windows-950-2000", traditionalchinese.Big5},
	{"big5-hkscs", "ibm-1375_P100-2008", traditionalchinese.Big5},
}

const none = -1

type step struct {
	Writing    bool
	Code, Char int32
}

func main() {
	for _, s := range sets {
		var packed bytes.Buffer
		w, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
		check(err)
		var last step
		for _, c := range append(s.readings(), s.writings()...) {
			check(binary.Write(w, binary.BigEndian, step{c.Writing, c.Code - last.Code, c.Char - last.Char}))
			last = c
		}
		check(w.Close())
		check(os.WriteFile("corrections/"+s.name+".gz", packed.Bytes(), 0o666))
	}
}

// codes lists the bytes that could be a character. ASCII is left alone, since ICU follows IBM's
// PC in exchanging the control codes 1A, 1C and 7F in Shift JIS, and Windows does not.
func (s set) codes() (codes []string) {
	add := func(code ...byte) { codes = append(codes, string(code)) }
	for a := 0x80; a <= 0xFF; a++ {
		add(byte(a))
		for b := 0x40; b <= 0xFF; b++ {
			add(byte(a), byte(b))
		}
	}
	for n := 0; s.name == "euc-jp" && n < 94*94; n++ {
		add(0x8F, byte(0xA1+n/94), byte(0xA1+n%94))
	}
	for n := 0; s.name == "gb18030" && n < 4*12600; n++ {
		add(byte(0x81+n/12600), byte('0'+n/1260%10), byte(0x81+n/10%126), byte('0'+n%10))
	}
	return codes
}

// readings returns the codes that ICU reads otherwise.
func (s set) readings() (list []step) {
	codes := s.codes()
	for i, text := range convert(s.icu, "UTF-8", codes) {
		ours, _ := s.base.NewDecoder().String(codes[i])
		if ours == "\uFFFD" {
			ours = ""
		}
		if onlyChar(text) != onlyChar(ours) {
			list = append(list, step{Code: number(codes[i]), Char: onlyChar(text)})
		}
	}
	return list
}

// writings returns the characters that ICU writes otherwise, and all that it writes past U+FFFF,
// except in GB 18030, where those are calculated. A code that reads as another character is no code.
func (s set) writings() (list []step) {
	const lastBasic, lastIdeograph = 0xFFFF, 0x2FFFF
	var texts []string
	for r := rune(utf8.RuneSelf); r <= lastIdeograph; r++ {
		if utf8.ValidRune(r) && (r <= lastBasic || s.name != "gb18030") {
			texts = append(texts, string(r))
		}
	}
	codes := convert("UTF-8", s.icu, texts)
	for i, back := range convert(s.icu, "UTF-8", codes) {
		r := onlyChar(texts[i])
		if back != texts[i] {
			codes[i] = ""
		}
		ours, err := s.base.NewEncoder().String(texts[i])
		if err != nil || r > lastBasic {
			ours = ""
		}
		if ours != codes[i] {
			list = append(list, step{Writing: true, Code: number(codes[i]), Char: r})
		}
	}
	return list
}

// onlyChar returns the character of a text that has just one.
func onlyChar(text string) rune {
	if chars := []rune(text); len(chars) == 1 {
		return chars[0]
	}
	return none
}

func number(code string) (n int32) {
	if code == "" {
		return none
	}
	for i := range len(code) {
		n = n<<8 | int32(code[i])
	}
	return n
}

// convert converts many strings in one run, and gives "" for those that have a fault.
func convert(from, to string, items []string) []string {
	const separator = "\n"
	cmd := exec.Command("uconv", "--no-fallback",
		"--from-callback", "escape-c", "--to-callback", "escape-c", "-f", from, "-t", to)
	cmd.Stdin = strings.NewReader(strings.Join(items, separator) + separator)
	out, err := cmd.Output()
	check(err)
	results := strings.Split(strings.TrimSuffix(string(out), separator), separator)
	if len(results) != len(items) {
		log.Fatalf("%s to %s: %d results for %d items", from, to, len(results), len(items))
	}
	for i, result := range results {
		const shortestEscape = len(`\x80`)
		if len(result) >= shortestEscape && strings.Contains(result, `\`) {
			results[i] = ""
		}
	}
	return results
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
