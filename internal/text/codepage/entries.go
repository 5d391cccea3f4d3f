package codepage

import (
	"fmt"
	"slices"
	"sync"

	"golang.org/x/text/encoding/charmap"
)

// An Entry describes one EBCDIC page without building its tables.
type Entry struct {
	CCSID int    // IBM's number for the page
	Use   string // the languages or countries that it serves

	chars  string           // the character of each byte, U+FFFD where there is none
	double string           // the file that holds the double-byte half
	oneWay []oneWayCode     // in order of code; they are in neither chars nor double
	xtext  *charmap.Charmap // in place of chars, for a page that golang.org/x/text has
}

// Entries lists the EBCDIC pages by CCSID.
var Entries = sync.OnceValue(func() []Entry {
	all := append([]Entry{
		{CCSID: 37, Use: "USA, Canada, Netherlands, Portugal, Brazil", xtext: charmap.CodePage037},
		{CCSID: 1047, Use: "Latin-1 on z/OS UNIX", xtext: charmap.CodePage1047},
		{CCSID: 1140, Use: "037 with the euro", xtext: charmap.CodePage1140},
	}, generated...)
	slices.SortFunc(all, func(a, b Entry) int { return a.CCSID - b.CCSID })
	return all
})

// Name returns the CCSID with at least three digits.
func (e Entry) Name() string { return fmt.Sprintf("%03d", e.CCSID) }

// EBCDIC has two bytes that can end a line.
const (
	newLine  = 0x15 // NL, which is U+0085
	lineFeed = 0x25 // LF
)

// Page builds the page. With swap, NL and LF change places, as on z/OS UNIX.
func (e Entry) Page(swap bool) *Page {
	name := e.Name()
	runes := RunesOfString(e.chars)
	if e.xtext != nil {
		runes = RunesOfCharmap(e.xtext)
	}
	if swap {
		name += swapSuffix
		runes[newLine], runes[lineFeed] = runes[lineFeed], runes[newLine]
	}
	p := New(name, runes)
	p.oneWay = e.oneWay
	for _, c := range e.oneWay {
		if c.code <= 0xFF {
			p.Runes[c.code] = c.char
		}
	}
	if e.double != "" {
		p.double = doubleTables()[e.double]
	}
	return p
}
