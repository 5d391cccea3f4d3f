package copybook

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/picture"
)

// COBOL goes through these stages, with plain data between them:
//
//	text    -> tokens   find the margins, and scan       internal/scan
//	tokens  -> tokens   carry out COPY and REPLACE       copy.go, replace.go
//	tokens  -> tokens   apply the compiler's directives  directive.go
//	tokens  -> entries  parse                            program.go, entry.go, clause.go
//	entries -> items    work out kinds and lengths       build.go, field.go
//	items   -> items    work out offsets                 place.go
//	items   -> records  link DEPENDING ON and RENAMES    resolve.go
//
// ast.go defines the entries, cursor.go walks the tokens, and section.go collects the errors.
// The longer clauses are in picture.go, occurs.go and sql.go, and values are in literal.go,
// constant.go and expression.go. usage.go and dialect.go hold the facts about storage.
//
// A new clause needs a line in the table in clause.go, a new usage one in usage.go, and a new
// difference between compilers a field of storageRules.

// A cobolParser turns tokens into a tree of entries.
type cobolParser struct {
	cursor
	*section // the one being read: normally one of the next three

	global  section // has no entries, only the errors and warnings that concern every record
	files   section // the FILE SECTION
	storage section // every other section, or all of a copybook

	rules     storageRules
	symbols   picture.Symbols
	constants map[string]constant // by upper-case name
	named     map[string][]*entry // by upper-case name, in source order
	open      []*entry            // the last entry and the groups above it, outermost first
	file      *fileDescription    // the FD being read, if any

	items       int // built so far, to limit their number
	warnedOfTag bool
}

// parseCOBOL runs the stages.
func parseCOBOL(name, text string, members *loader, opts Options) (records []*Item, warnings []*Error, err error) {
	p, err := newCOBOLParser(opts)
	if err != nil {
		return nil, nil, err
	}
	tokens, err := preprocess(name, text, members, opts)
	if err != nil {
		return nil, nil, err
	}
	p.tokens = p.takeDirectives(tokens)
	p.parseSource()

	p.chooseSection(opts.Record)
	roots := p.recordEntries(name)
	for _, root := range roots {
		records = append(records, p.buildRecord(root))
	}
	p.checkFileLengths(roots, records)
	if len(records) == 0 && len(p.errors) == 0 {
		return nil, nil, errorInFile(name, "the source declares no fields; a copybook has entries such as 05 NAME PIC X(20)")
	}
	return records, p.warnings, joinErrors(p.errors)
}

func newCOBOLParser(opts Options) (*cobolParser, error) {
	p := &cobolParser{
		rules:     dialects[opts.Dialect],
		symbols:   picture.Symbols{DecimalComma: opts.DecimalComma, Currencies: map[rune]string{}},
		constants: map[string]constant{},
		named:     map[string][]*entry{},
	}
	p.section = &p.global
	if opts.Currency != "" {
		symbol, sign, _ := strings.Cut(opts.Currency, "=")
		if err := p.setCurrency(symbol, sign); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// chooseSection makes the section that supplies the records the current one. That is the FILE
// SECTION if there is one, unless the record that the caller wants is only elsewhere.
func (p *cobolParser) chooseSection(record string) {
	hasFiles := len(p.files.roots) > 0 || len(p.files.errors) > 0
	onlyInStorage := p.storage.declares(record) && !p.files.declares(record)
	p.section = &p.storage
	if hasFiles && !onlyInStorage {
		p.section = &p.files
	}
	p.errors = slices.Concat(p.global.errors, p.errors)
	p.warnings = slices.Concat(p.global.warnings, p.warnings)
}

// recordEntries picks the entries of the current section that describe records. Those are its
// 01 levels, or failing that its 77 levels, or failing that its type definitions.
func (p *cobolParser) recordEntries(sourceName string) []*entry {
	hasFields := slices.ContainsFunc(p.roots, func(e *entry) bool {
		return !e.isEmptyRecord() && !e.typedef && e.level != levelIndependent
	})
	var records, independent []*entry
	for _, e := range p.roots {
		switch {
		case e.typedef:
			// It has no storage.
		case e.isEmptyRecord() && hasFields:
			p.warnLeftOut(e)
		case e.level == levelIndependent:
			independent = append(independent, e)
		default:
			records = append(records, e)
		}
	}
	if len(records) == 0 {
		records = independent
	}
	if len(records) == 0 {
		return p.roots
	}
	if len(records) > 1 {
		p.nameFragments(records, sourceName)
	}
	return records
}

func (p *cobolParser) warnLeftOut(e *entry) {
	p.warn(e.at, "%s has no picture and no fields under it, so it is left out", e.name)
}

// nameFragments gives the source's name to each record that has no 01 level, so that it can be told
// from the others.
func (p *cobolParser) nameFragments(records []*entry, sourceName string) {
	name := strings.TrimSuffix(filepath.Base(sourceName), filepath.Ext(sourceName))
	for _, e := range records {
		if e.level == levelNone {
			e.name = strings.ToUpper(name)
			e.level = levelRecord
			p.warn(e.at, "these entries have no 01 level above them, so they form a record named %s", e.name)
		}
	}
}
