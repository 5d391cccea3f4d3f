package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook/internal/picture"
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
//	PROCEDURE DIVISION.          skipped
//
// Other programs may follow, or be nested before its END PROGRAM. Their sections count as well.

// A program holds the settings that apply to the entries of one program.
type program struct {
	outer   *program // the one that it is nested in
	scope   []string // its name, after those of the programs around it
	rules   storageRules
	options []string // of the compiler, which the rules include
	// inheritsOptions says that they are those of the program before, which a CBL line discards.
	inheritsOptions bool
	symbols         picture.Symbols
	// hexSigns has the bytes of each currency symbol whose sign is a hexadecimal literal.
	hexSigns map[rune]string
	codePage string // the CCSID in the compiler option CODEPAGE, or ""

	constants map[string]constant // by upper-case name
	named     map[string][]*entry // by upper-case name, in source order

	// commaEvidence is the picture that shows a decimal comma which nothing has declared.
	commaEvidence scan.Token
	symbolsDoubt  *scan.Token // set if a clause that sets the symbols may not have been compiled
}

// A region is a kind of part of a program. It says what to do with words that start no heading.
type region int

const (
	dataRegion    region = iota // they are entries
	headerRegion                // they are skipped, up to anything that looks like an entry
	skippedRegion               // they are skipped, even if they look like entries
)

// parseSource reads a copybook, or the divisions of each program.
func (p *cobolParser) parseSource() {
	p.section = &p.storage
	current := dataRegion
	p.inferDecimalComma()
	for !p.done() {
		p.applyDirectives(false)
		t := p.peek(0)
		next := p.peek(1)
		switch {
		case t.Kind == scan.Period:
			p.next()
		case t.Is("PROCEDURE") && next.Is("DIVISION"), p.atProgramEnd():
			p.skipProcedure()
			current = headerRegion
		case startsProgram(t):
			current = p.parseHeading()
			p.startProgram()
		case !isLevel(t) && next.Is("DIVISION", "SECTION"), t.Is("SPECIAL-NAMES", "FILE-CONTROL"):
			current = p.parseHeading()
		case t.Is("FD"), t.Is("SD") && current != skippedRegion: // NEC's screens have an SD too
			current = dataRegion
			p.startFile()
			p.parseFileClauses()
		case current == dataRegion && p.atFileClause():
			if p.file == nil {
				p.startFile()
			}
			p.parseFileClauses()
		case t.Is("SELECT"):
			p.skipSentence()
		case t.Is("DECIMAL-POINT"):
			p.skip("DECIMAL-POINT", "IS", "COMMA")
			p.symbols.DecimalComma = true
			p.commaEvidence = scan.Token{}
			p.symbolsDoubt = cmp.Or(p.symbolsDoubt, t.Doubt)
		case t.Is("CURRENCY") && (next.Is("SIGN", "IS") || next.Kind == scan.Literal):
			p.symbolsDoubt = cmp.Or(p.symbolsDoubt, t.Doubt)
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

func (p *cobolParser) atProgramEnd() bool {
	return p.peek(0).Is("END") && p.peek(1).Is("PROGRAM", "FUNCTION")
}

// skipProcedure moves past what the scanner has left of a PROCEDURE DIVISION, and the END PROGRAM
// lines after it. If the heading is in doubt, the branch after it may declare more data.
func (p *cobolParser) skipProcedure() {
	heading := p.peek(0)
	for !p.done() && !startsProgram(p.peek(0)) {
		t := p.peek(0)
		if heading.Doubt != nil && t.Doubt != heading.Doubt && (p.atNextEntry() || t.Is("FD", "SD") || p.peek(1).Is("SECTION")) {
			return
		}
		if p.atProgramEnd() && p.outer != nil {
			// The compiler's options stay in force for the next program.
			outer := *p.outer
			outer.rules = p.rules
			outer.options = p.options
			p.program = &outer
		}
		p.next()
	}
	if !p.done() {
		next := *p.program // a copy, so that the directives do not reach back
		next.inheritsOptions = true
		p.program = &next
		p.applyDirectives(true)
	}
}

// startProgram reads a program's name. It starts with the settings of the program around it, if any.
func (p *cobolParser) startProgram() {
	if len(p.scope) >= maxDepth {
		p.global.fail(p.peek(-1), "programs are nested more than %d deep; is an END PROGRAM missing?", maxDepth)
		return
	}
	inner := *p.program
	inner.outer = p.program
	inner.symbols.Currencies = maps.Clone(inner.symbols.Currencies)
	inner.hexSigns = maps.Clone(inner.hexSigns)
	inner.scope = append(slices.Clip(inner.scope), p.peek(0).Text)
	inner.constants = map[string]constant{}
	inner.named = map[string][]*entry{}
	p.program = &inner
	p.inferDecimalComma()
}

// parseHeading reads the heading of a division, a section or a paragraph, and returns the kind of
// region that it starts.
func (p *cobolParser) parseHeading() region {
	name := p.next()
	p.headingDoubt = name.Doubt
	p.fileEndDoubt = nil
	if p.file != nil {
		p.fileEndDoubt = name.Doubt
	}
	if name.Is("SCREEN") {
		p.noteForeign(name, "SCREEN SECTION")
	}
	if !startsProgram(name) {
		p.skipSentence()
	}
	p.acceptPeriod()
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

func (p *cobolParser) startFile() {
	p.headingDoubt = p.peek(0).Doubt
	p.fileEndDoubt = nil
	p.section = &p.files
	p.open = nil
	p.file = &fileDescription{}
}

// atFileClause reports whether the clauses of an FD start here, with no FD before them. A member
// that is copied as `FD NAME COPY MEMBER.` starts so.
func (p *cobolParser) atFileClause() bool {
	if len(p.open) > 0 || p.file == nil && len(p.roots) > 0 {
		return false
	}
	t := p.peek(0)
	next := p.peek(1)
	_, err := strconv.Atoi(next.Text)
	hasSize := err == nil || next.Is("CONTAINS", "IS", "VARYING")
	return t.Is("RECORDING", "LINAGE", "CODE-SET") || t.Is("BLOCK", "RECORD") && hasSize ||
		t.Is("LABEL", "DATA") && next.Is("RECORD", "RECORDS") || t.Is("VALUE") && next.Is("OF")
}

// parseFileClauses reads an FD or SD entry, and keeps its record length. The other clauses say
// nothing of a record's bytes.
func (p *cobolParser) parseFileClauses() {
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
			if err == nil && !p.peek(1).Is("TO") && t.Doubt == nil {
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
			root.file.records = append(root.file.records, root)
			root.file.longest = max(root.file.longest, records[i].Extent())
		}
	}
	for i, root := range roots {
		f := root.file
		firstOfFile := f != nil && (i == 0 || roots[i-1].file != f)
		if firstOfFile && f.length > 0 && f.length != f.longest && len(f.records) == f.declared {
			p.warn(f.lengthAt, "the file's records are said to have %d bytes, but its longest 01 level has %d; "+
				"%sgive the true length with --lrecl", f.length, f.longest, p.dialectAdvice(f))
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
		return p.setHexCurrency(symbol, sign)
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
	delete(p.hexSigns, r)
	return nil
}
