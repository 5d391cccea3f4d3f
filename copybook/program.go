package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A copybook is just entries, but the source may also be a whole program:
//
//	IDENTIFICATION DIVISION.     skipped
//	ENVIRONMENT DIVISION.        skipped, but for DECIMAL-POINT IS COMMA and CURRENCY SIGN
//	DATA DIVISION.
//	FILE SECTION.                each FD, with the records of that file
//	WORKING-STORAGE SECTION.     other records; likewise LOCAL-STORAGE and LINKAGE
//	SCREEN SECTION.              skipped; likewise REPORT and COMMUNICATION
//	PROCEDURE DIVISION.          parsing stops here

// A region is a kind of part of a program. It says what to do with words that start no heading.
type region int

const (
	dataRegion    region = iota // they are entries
	headerRegion                // they are skipped, up to anything that looks like an entry
	skippedRegion               // they are skipped, even if they look like entries
)

// parseSource reads a copybook, or the divisions of a program.
func (p *cobolParser) parseSource() {
	p.section = &p.storage
	current := dataRegion
	for !p.done() {
		t := p.peek(0)
		next := p.peek(1)
		switch {
		case t.Kind == scan.Period:
			p.next()
		case t.Is("PROCEDURE") && next.Is("DIVISION"):
			return
		case !isLevel(t) && next.Is("DIVISION", "SECTION"), t.Is("PROGRAM-ID", "SPECIAL-NAMES", "FILE-CONTROL"):
			current = p.parseHeading()
		case t.Is("FD", "SD"):
			current = dataRegion
			p.parseFileDescription()
		case t.Is("SELECT"):
			p.skipSentence()
		case t.Is("DECIMAL-POINT"):
			p.skip("DECIMAL-POINT", "IS", "COMMA")
			p.symbols.DecimalComma = true
		case t.Is("CURRENCY") && (next.Is("SIGN", "IS") || next.Kind == scan.Literal):
			if err := p.parseCurrencyClause(); err != nil {
				p.global.fail(t, "%v", err)
			}
		case current == dataRegion, current == headerRegion && p.atNextEntry():
			current = dataRegion
			p.parseEntry()
		default:
			p.next()
			if t.Kind == scan.Bad && current == headerRegion {
				p.global.warn(t, "%s", t.Text) // a member that is missing may have held SPECIAL-NAMES
			}
		}
	}
}

// parseHeading reads the heading of a division, a section or a paragraph, and returns the kind of
// region that it starts.
func (p *cobolParser) parseHeading() region {
	name := p.peek(0)
	p.skipSentence()
	p.open = nil
	p.file = nil
	p.section = &p.storage
	switch {
	case name.Is("FILE"):
		p.section = &p.files
		return dataRegion
	case name.Is("DATA", "WORKING-STORAGE", "LOCAL-STORAGE", "LINKAGE"):
		return dataRegion
	case name.Is("SCREEN", "REPORT", "COMMUNICATION"):
		return skippedRegion
	}
	return headerRegion
}

// parseFileDescription reads an FD or SD entry, and keeps its record length. The other clauses say
// nothing of a record's bytes.
func (p *cobolParser) parseFileDescription() {
	p.section = &p.files
	p.open = nil
	p.file = &fileDescription{}
	for !p.done() {
		t := p.peek(0)
		if t.StartsLine && t.Is("01") {
			return // the period is missing
		}
		p.next()
		switch {
		case t.Kind == scan.Period:
			return
		case t.Kind == scan.Bad:
			p.fail(t, "%s", t.Text)
		case t.Is("RECORD"):
			p.accept("CONTAINS")
			n, err := strconv.Atoi(p.peek(0).Text)
			if err == nil && !p.peek(1).Is("TO") {
				p.file.length = n
				p.file.lengthAt = p.peek(0)
			}
		}
	}
}

// checkFileLengths warns of each FD that gives another length than its records have. Either
// they are not the whole record, or they were measured by the wrong compiler's rules.
func (p *cobolParser) checkFileLengths(roots []*entry, records []*Item) {
	for i, root := range roots {
		if root.file != nil {
			root.file.longest = max(root.file.longest, records[i].Extent())
		}
	}
	for i, root := range roots {
		f := root.file
		firstOfFile := f != nil && (i == 0 || roots[i-1].file != f)
		if firstOfFile && f.length > 0 && f.length != f.longest {
			p.warn(f.lengthAt, "the file's records are said to have %d bytes, but its longest 01 level has %d; "+
				"check --dialect, or give the true length with --lrecl", f.length, f.longest)
		}
	}
}

// parseCurrencyClause reads CURRENCY SIGN IS 'EUR' [WITH PICTURE SYMBOL 'U']. The sign is what the
// data holds, and the symbol stands for it in pictures.
func (p *cobolParser) parseCurrencyClause() error {
	p.skip("CURRENCY", "SIGN", "IS")
	sign := p.next()
	symbol := sign
	if p.peek(0).Is("WITH", "PICTURE") {
		p.skip("WITH", "PICTURE", "SYMBOL")
		symbol = p.next()
	}
	if sign.Kind != scan.Literal || symbol.Kind != scan.Literal {
		return errors.New("CURRENCY SIGN needs a literal")
	}
	if sign.Prefix == "X" {
		// Only the code page says what these bytes are. The usual one is X'9F', the euro.
		sign.Text = "€"
		if symbol.Prefix == "X" {
			symbol.Text = sign.Text
		}
	}
	return p.setCurrency(symbol.Text, sign.Text)
}

// reservedSymbols have a meaning in or around a picture, so they cannot stand for a currency.
const reservedSymbols = `0123456789ABCDEGNPRSVXZ +-,.*/;()"'=`

// setCurrency declares a currency symbol. If sign is empty, the symbol stands for itself.
func (p *cobolParser) setCurrency(symbol, sign string) error {
	r, _ := utf8.DecodeRuneInString(symbol)
	r = unicode.ToUpper(r)
	if utf8.RuneCountInString(symbol) != 1 || strings.ContainsRune(reservedSymbols, r) {
		return fmt.Errorf("%q cannot be a currency symbol: "+
			"it must be one character with no other meaning in a picture, as in £ or U=EUR", symbol)
	}
	p.symbols.Currencies[r] = cmp.Or(sign, symbol)
	return nil
}
