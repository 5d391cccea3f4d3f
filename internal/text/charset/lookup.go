package charset

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// An entry is a set that is not EBCDIC.
type entry struct {
	name    string
	aliases string // parted by spaces, as codepage.Normalize gives them
	xtext   encoding.Encoding
}

var entries = []entry{
	{"ascii", "usascii 367 20127", nil},
	{"utf-8", "1208 65001", nil},
	{"utf-16", "utf16be 1200 13488 ucs2", nil},
	{"latin1", "iso88591 88591 l1 819 28591", charmap.ISO8859_1},
	{"iso-8859-2", "latin2 912", charmap.ISO8859_2},
	{"iso-8859-3", "latin3 913", charmap.ISO8859_3},
	{"iso-8859-4", "latin4 914", charmap.ISO8859_4},
	{"iso-8859-5", "915", charmap.ISO8859_5},
	{"iso-8859-6", "1089", charmap.ISO8859_6},
	{"iso-8859-7", "813", charmap.ISO8859_7},
	{"iso-8859-8", "916", charmap.ISO8859_8},
	{"iso-8859-9", "latin5 920", charmap.ISO8859_9},
	{"iso-8859-10", "latin6", charmap.ISO8859_10},
	{"iso-8859-13", "latin7 921", charmap.ISO8859_13},
	{"iso-8859-14", "latin8", charmap.ISO8859_14},
	{"iso-8859-15", "latin9 923", charmap.ISO8859_15},
	{"iso-8859-16", "latin10", charmap.ISO8859_16},
	{"windows-874", "tis620", charmap.Windows874},
	{"windows-1250", "5346", charmap.Windows1250},
	{"windows-1251", "5347", charmap.Windows1251},
	{"windows-1252", "5348 win1252", charmap.Windows1252},
	{"windows-1253", "5349", charmap.Windows1253},
	{"windows-1254", "5350", charmap.Windows1254},
	{"windows-1255", "", charmap.Windows1255},
	{"windows-1256", "", charmap.Windows1256},
	{"windows-1257", "", charmap.Windows1257},
	{"windows-1258", "", charmap.Windows1258},
	{"cp437", "", charmap.CodePage437},
	{"cp850", "", charmap.CodePage850},
	{"cp852", "", charmap.CodePage852},
	{"cp855", "", charmap.CodePage855},
	{"cp858", "", charmap.CodePage858},
	{"cp860", "", charmap.CodePage860},
	{"cp862", "", charmap.CodePage862},
	{"cp863", "", charmap.CodePage863},
	{"cp865", "", charmap.CodePage865},
	{"cp866", "", charmap.CodePage866},
	{"koi8-r", "878", charmap.KOI8R},
	{"koi8-u", "1168", charmap.KOI8U},
	{"macintosh", "macroman", charmap.Macintosh},
	{"shift-jis", "sjis 932 943 ms932 windows31j", japanese.ShiftJIS},
	{"euc-jp", "", japanese.EUCJP},
	{"euc-kr", "949 ms949 uhc", korean.EUCKR},
	{"gbk", "gb2312 936 1386", simplifiedchinese.GBK},
	{"gb18030", "1392 54936", simplifiedchinese.GB18030},
	{"big5", "950", traditionalchinese.Big5},
	{IBM1401, "", nil},
	{IBM1620, "", nil},
}

func (e entry) build() *Set {
	switch e.name {
	case "ascii":
		return fromPage(codepage.New(e.name, asciiRunes()), false)
	case UTF8.name:
		return UTF8
	case UTF16.name:
		return UTF16
	case IBM1401:
		return fromPage(codepage.New(e.name, codepage.RunesOfString(chars1401)), false)
	case IBM1620:
		return &Set{name: e.name, table: codepage.RunesOfString(""), blank: "\x00\x00", coder: coder1620{}}
	}
	if m, ok := e.xtext.(*charmap.Charmap); ok {
		return fromPage(codepage.New(e.name, codepage.RunesOfCharmap(m)), false)
	}
	return fromMultiByte(e.name, e.xtext)
}

// built holds each Set that has been asked for, so that a set has one address.
var built sync.Map

func cached(key string, build func() *Set) *Set {
	s, ok := built.Load(key)
	if !ok {
		s, _ = built.LoadOrStore(key, build())
	}
	return s.(*Set)
}

// Lookup returns the set with that name or CCSID, in any usual spelling. An EBCDIC name may
// end in ",swaplfnl", which makes byte 15 the line feed.
func Lookup(name string) (*Set, error) {
	if e, swap, ok := codepage.Find(name); ok {
		return cached(fmt.Sprint(e.CCSID, swap), func() *Set { return fromPage(e.Page(swap), true) }), nil
	}
	key := codepage.Normalize(name)
	for _, e := range entries {
		if key == codepage.Normalize(e.name) || slices.Contains(strings.Fields(e.aliases), key) {
			return cached(e.name, e.build), nil
		}
	}
	if near := nearNames(key); len(near) > 0 {
		return nil, fmt.Errorf("unknown code page %q; did you mean %s?", name, strings.Join(near, " or "))
	}
	return nil, fmt.Errorf("unknown code page %q; give a CCSID such as 037, 273, 1047 or 1047,swaplfnl, "+
		"or a name such as ascii, utf-8, latin1 or windows-1252", name)
}

// Names lists the sets, the EBCDIC ones first.
func Names() []string {
	var names []string
	for _, e := range codepage.Entries() {
		names = append(names, e.Name())
	}
	for _, e := range entries {
		names = append(names, e.name)
	}
	return names
}

// nearNames returns a few names that are one slip of the finger from key.
func nearNames(key string) []string {
	near := slices.DeleteFunc(Names(), func(name string) bool { return !oneSlip(key, codepage.Normalize(name)) })
	return near[:min(len(near), 4)]
}

// oneSlip reports whether a and b differ by one character, or by two that changed places.
func oneSlip(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
