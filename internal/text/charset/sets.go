package charset

import (
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// Kanji names the double-byte half of 930 and 939, used as a code page of its own.
const Kanji = "300"

func kanjiSet() *Set {
	mixed, _, _ := codepage.Find("930")
	s := fromPage(mixed.Page(false), true).graphic
	s.name = Kanji
	s.graphic = s
	return s
}

// An entry is a set that package codepage does not list.
type entry struct {
	name    string
	aliases string            // other names and CCSIDs, as codepage.Normalize gives them, with spaces between
	xtext   encoding.Encoding // from golang.org/x/text, or nil for a set that build makes itself
}

var entries = []entry{
	{name: "ascii", aliases: "usascii 367 20127"},
	{name: "utf-8", aliases: "1208 65001"},
	{name: "utf-16", aliases: "utf16be 1200 13488 ucs2"},
	{name: "utf-16le", aliases: "1202"},
	{name: "latin1", aliases: "iso88591 88591 l1 819 28591", xtext: charmap.ISO8859_1},
	{name: "iso-8859-2", aliases: "latin2 912", xtext: charmap.ISO8859_2},
	{name: "iso-8859-3", aliases: "latin3 913", xtext: charmap.ISO8859_3},
	{name: "iso-8859-4", aliases: "latin4 914", xtext: charmap.ISO8859_4},
	{name: "iso-8859-5", aliases: "915", xtext: charmap.ISO8859_5},
	{name: "iso-8859-6", aliases: "1089", xtext: charmap.ISO8859_6},
	{name: "iso-8859-7", aliases: "813", xtext: charmap.ISO8859_7},
	{name: "iso-8859-8", aliases: "916", xtext: charmap.ISO8859_8},
	{name: "iso-8859-9", aliases: "latin5 920", xtext: charmap.ISO8859_9},
	{name: "iso-8859-10", aliases: "latin6", xtext: charmap.ISO8859_10},
	{name: "iso-8859-13", aliases: "latin7 921", xtext: charmap.ISO8859_13},
	{name: "iso-8859-14", aliases: "latin8", xtext: charmap.ISO8859_14},
	{name: "iso-8859-15", aliases: "latin9 923", xtext: charmap.ISO8859_15},
	{name: "iso-8859-16", aliases: "latin10", xtext: charmap.ISO8859_16},
	{name: "windows-874", aliases: "tis620", xtext: charmap.Windows874},
	{name: "windows-1250", aliases: "5346", xtext: charmap.Windows1250},
	{name: "windows-1251", aliases: "5347", xtext: charmap.Windows1251},
	{name: "windows-1252", aliases: "5348 win1252", xtext: charmap.Windows1252},
	{name: "windows-1253", aliases: "5349", xtext: charmap.Windows1253},
	{name: "windows-1254", aliases: "5350", xtext: charmap.Windows1254},
	{name: "windows-1255", xtext: charmap.Windows1255},
	{name: "windows-1256", xtext: charmap.Windows1256},
	{name: "windows-1257", xtext: charmap.Windows1257},
	{name: "windows-1258", xtext: charmap.Windows1258},
	{name: "cp437", xtext: charmap.CodePage437},
	{name: "cp850", xtext: charmap.CodePage850},
	{name: "cp852", xtext: charmap.CodePage852},
	{name: "cp855", xtext: charmap.CodePage855},
	{name: "cp858", xtext: charmap.CodePage858},
	{name: "cp860", xtext: charmap.CodePage860},
	{name: "cp862", xtext: charmap.CodePage862},
	{name: "cp863", xtext: charmap.CodePage863},
	{name: "cp865", xtext: charmap.CodePage865},
	{name: "cp866", xtext: charmap.CodePage866},
	{name: "koi8-r", aliases: "878", xtext: charmap.KOI8R},
	{name: "koi8-u", aliases: "1168", xtext: charmap.KOI8U},
	{name: "macintosh", aliases: "macroman", xtext: charmap.Macintosh},
	{name: "shift-jis", aliases: "sjis 932 943 ms932 windows31j", xtext: japanese.ShiftJIS},
	{name: "euc-jp", xtext: japanese.EUCJP},
	{name: "euc-kr", aliases: "949 ms949 uhc", xtext: korean.EUCKR},
	{name: "gbk", aliases: "gb2312 936 1386", xtext: simplifiedchinese.GBK},
	{name: "gb18030", aliases: "1392 54936", xtext: simplifiedchinese.GB18030},
	{name: "big5", aliases: "950", xtext: traditionalchinese.Big5},
	{name: "big5-hkscs", aliases: "1375", xtext: traditionalchinese.Big5},
	{name: Kanji},
	{name: IBM1401},
	{name: IBM1620},
}

func (e entry) build() *Set {
	switch e.name {
	case "ascii":
		return fromPage(codepage.New(e.name, asciiRunes()), false)
	case UTF8.name:
		return UTF8
	case UTF16.name:
		return UTF16
	case UTF16LE.name:
		return UTF16LE
	case Kanji:
		return kanjiSet()
	case IBM1401:
		return fromPage(codepage.New(e.name, codepage.RunesOfString(chars1401)), false)
	case IBM1620:
		return &Set{name: e.name, table: codepage.NoRunes(), blank: "\x00\x00", coder: coder1620{}}
	}
	if m, ok := e.xtext.(*charmap.Charmap); ok {
		return fromPage(codepage.New(e.name, codepage.RunesOfCharmap(m)), false)
	}
	return fromMultiByte(e.name, e.xtext)
}
