package copybook

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/directive"
	"github.com/mfrec/mfrec/copybook/internal/picture"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// COBOL goes through these stages, with plain data between them:
//
//	text    -> tokens   find the margins, and scan       internal/scan
//	tokens  -> tokens   carry out COPY and REPLACE       copy.go, replace.go
//	tokens  -> tokens   choose the branches of >>IF      conditional.go, internal/directive
//	tokens  -> entries  parse                            program.go, directive.go, entry.go, clause.go
//	entries -> items    work out kinds and lengths       build.go, field.go
//	items   -> items    work out offsets                 place.go
//	items   -> records  link DEPENDING ON and RENAMES    resolve.go
//
// ast.go defines the entries, cursor.go walks the tokens, and section.go collects the errors.
// The longer clauses are in picture.go, occurs.go and sql.go, and values are in value.go,
// literal.go, constant.go and expression.go. usage.go and dialect.go hold the facts about storage.
// comma.go and foreign.go draw conclusions about the compiler from the source.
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

	*program           // the one being read or built
	given      program // has the rules and options of a program with no CBL line
	directives []pendingDirective
	variables  *directive.Variables
	foreign    scan.Token // the first sign that the compiler is not IBM's; its Text says what it is

	open    []*entry         // the last entry and the groups above it, outermost first
	certain *entry           // the last record that no conditional compilation puts in doubt
	file    *fileDescription // the FD being read, if any
	// headingDoubt is set if the last heading or FD may not have been compiled.
	headingDoubt *scan.Token
	// fileEndDoubt is set if that heading is all that ends the records of an FD.
	fileEndDoubt *scan.Token

	arranger *arranger // nil unless records are joined or have a prefix

	items       int // built so far, to limit their number
	warnedOfTag bool
}

// parseCOBOL runs the stages, and notes in l what the compiler options say about the data.
func (l *Layout) parseCOBOL(name, text string, members *loader, opts Options) ([]*Item, []*Error, error) {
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
	roots, records := p.buildRecords(p.recordEntries(name), opts.Record)
	l.CodePage = p.chooseCodePage(roots, opts.Record)
	p.checkFileLengths(roots, records)
	if opts.Dialect == "" {
		p.checkDialect(roots, records)
	}
	p.warnOfUnknownValues()
	p.errors = slices.Concat(p.global.errors, p.errors)
	if len(records) == 0 && len(p.errors) == 0 {
		return nil, nil, errorInFile(name, "the source declares no fields; a copybook has entries such as 05 NAME PIC X(20)")
	}
	return records, p.warnings, joinErrors(p.errors)
}

func newCOBOLParser(opts Options) (*cobolParser, error) {
	p := &cobolParser{
		program: &program{
			rules:     dialects[cmp.Or(opts.Dialect, IBM)],
			symbols:   picture.Symbols{DecimalComma: opts.DecimalComma, Currencies: map[rune]string{}},
			hexSigns:  map[rune]string{},
			constants: map[string]constant{},
			named:     map[string][]*entry{},
		},
		variables: directive.NewVariables(opts.Define),
		arranger:  opts.arranger,
	}
	p.section = &p.global
	if value, ok := p.variables.Lookup("P64"); ok && !value.Off {
		// What makes $IF P64 SET true also makes pointers wider.
		p.options = []string{"P64"}
		p.rules.applyOption("P64")
	}
	p.given = *p.program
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
	p.warnings = slices.Concat(p.global.warnings, p.warnings)
}

// buildRecords builds each record. If the caller wants one that is sound, errors in the others do not
// count, and those are left out with a warning.
func (p *cobolParser) buildRecords(roots []*entry, wanted string) (built []*entry, records []*Item) {
	chosen := p.section
	name := parseRecordName(wanted)
	var found, wantedIsBroken bool
	var broken []string
	for _, root := range roots {
		if root.file != nil {
			root.file.declared++
		}
		p.section = &section{}
		record := p.buildIn(root.program, root)
		own := p.section
		p.section = chosen
		for _, err := range own.errors {
			p.report(err)
		}
		isWanted := wanted != "" && name.fits(root.name, root.program.scope)
		found = found || isWanted
		if len(own.errors) > 0 {
			// NAME:2 counts records, so none of that name may be left out.
			wantedIsBroken = wantedIsBroken || isWanted
			broken = append(broken, cmp.Or(root.name, fillerName))
			continue
		}
		for _, warning := range own.warnings {
			p.addWarning(warning)
		}
		p.arranger.noteRecord(record, root.redefines.Text)
		built = append(built, root)
		records = append(records, record)
	}
	if found && !wantedIsBroken && len(p.errors) > 0 {
		note := *p.errors[0]
		note.Msg = fmt.Sprintf("this is outside %s: %s", wanted, note.Msg)
		if broken != nil {
			note.Msg += fmt.Sprintf("; left out for errors: %.500s", strings.Join(broken, ", "))
		}
		p.warnings = append(p.warnings, &note)
		p.errors = nil
	}
	return built, records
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
