package copybook

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/picture"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A clause is one part of an entry, such as PIC X(4) or OCCURS 3. Clauses may come in any order.
type clause struct {
	words      []string                          // those that can start it; the first names it in messages
	parse      func(*cobolParser, *entry) *Error // is called with the cursor at its first word
	repeatable bool                              // an entry may have several
}

// clauses holds each clause under the words that can start it. It is filled by init, because the
// functions in it refer back to it.
var clauses = map[string]*clause{}

func init() {
	for _, c := range []*clause{
		{words: []string{"PICTURE", "PIC"}, parse: (*cobolParser).parsePictureClause},
		{words: []string{"USAGE", "GROUP-USAGE", "SQL"}, parse: (*cobolParser).parseUsageClause},
		{words: []string{"OCCURS"}, parse: (*cobolParser).parseOccursClause},
		{words: []string{"REDEFINES"}, parse: (*cobolParser).parseRedefinesClause},
		{words: []string{"VALUE", "VALUES"}, parse: (*cobolParser).parseValueClause},
		{words: []string{"SIGN", "LEADING", "TRAILING"}, parse: (*cobolParser).parseSignClause},
		{words: []string{"SYNCHRONIZED", "SYNCHRONISED", "SYNC"}, parse: (*cobolParser).parseSyncClause},
		{words: []string{"JUSTIFIED", "JUST"}, parse: (*cobolParser).parseJustifiedClause},
		{words: []string{"BLANK"}, parse: (*cobolParser).parseBlankClause},
		{words: []string{"BYTE-LENGTH"}, parse: (*cobolParser).parseByteLengthClause},
		{words: []string{"TYPEDEF"}, parse: (*cobolParser).parseTypedefClause},
		{words: []string{"TYPE", "LIKE", "SAME"}, parse: (*cobolParser).parseTypeClause},
		{words: []string{"DATE"}, parse: (*cobolParser).skipDateFormatClause},
		{words: []string{"FORMAT"}, parse: (*cobolParser).parseFormatClause},
		{words: []string{"EXTERNAL", "GLOBAL", "VOLATILE", "BASED"}, parse: (*cobolParser).skipScopeClause, repeatable: true},
		{words: []string{"INDEXED", "ASCENDING", "DESCENDING"}, parse: (*cobolParser).skipKeyPhrase, repeatable: true},
	} {
		for _, word := range c.words {
			clauses[word] = c
		}
	}
}

// clauseOf returns the clause that a token starts, or nil.
func clauseOf(t scan.Token) *clause {
	switch {
	case t.Kind != scan.Word:
		return nil
	case usageOf(t) != nil:
		return clauses["USAGE"] // the word USAGE may be left out
	}
	return clauses[strings.ToUpper(t.Text)]
}

func (p *cobolParser) atClause() bool { return clauseOf(p.peek(0)) != nil }

// atTypeName reports whether the next word names a TYPEDEF, which Micro Focus takes with no USAGE.
func (p *cobolParser) atTypeName() bool {
	model := p.findEntry(reference{p.peek(0)})
	return p.peek(0).Kind == scan.Word && model != nil && model.typedef
}

// parseClauses reads the clauses of an entry, up to its period.
func (p *cobolParser) parseClauses(e *entry) *Error {
	var seen []*clause
	var varying scan.Token
	for !p.atEntryEnd() {
		if p.peek(1).Is("EXTERNAL", "GLOBAL", "TYPEDEF") {
			p.accept("IS")
		}
		c := clauseOf(p.peek(0))
		if c == nil && (unreservedUsageOf(p.peek(0)) != "" || p.atTypeName()) {
			c = clauses["USAGE"]
		}
		if p.peek(0).Is("VARYING") && e.picture != nil {
			varying = p.next()
			continue
		}
		if c == nil {
			return p.expected("a clause such as PIC, USAGE or OCCURS, or a period")
		}
		if !c.repeatable {
			if slices.Contains(seen, c) {
				return errorAt(p.peek(0), "%s has a second %s clause; is a period or a level number missing?", e.name, c.words[0])
			}
			seen = append(seen, c)
		}
		if err := c.parse(p, e); err != nil {
			return err
		}
	}
	if varying.Kind != scan.End {
		return p.expandVarying(e, varying)
	}
	return nil
}

// parseUsageClause reads [USAGE [IS]] and then a usage, a SQL TYPE, or the name of a TYPEDEF.
func (p *cobolParser) parseUsageClause(e *entry) *Error {
	if p.accept("USAGE", "GROUP-USAGE") {
		p.accept("IS")
	}
	t := p.peek(0)
	switch {
	case t.Is("SQL"):
		return p.parseSQLType(e)
	case usageOf(t) != nil:
		p.next()
		e.setUsage(canonicalUsage(t.Text))
		if foreignUsage.MatchString(e.usageName) {
			p.noteForeign(t, e.usageName)
		}
		p.parseUsageSuffix(e)
		return nil
	case t.Kind == scan.Word:
		if model := p.findEntry(reference{t}); model != nil && model.typedef {
			p.next()
			return p.copyDescription(e, model, t)
		}
		if name := unreservedUsageOf(t); name != "" {
			p.noteForeign(p.next(), t.Text)
			e.setUsage(name)
			return nil
		}
	}
	return p.expected("a usage such as DISPLAY, COMP or COMP-3")
}

// parseUsageSuffix reads the words that may follow the name of a usage.
func (p *cobolParser) parseUsageSuffix(e *entry) {
	next := p.peek(0)
	switch {
	case e.usageName == "OBJECT":
		p.accept("REFERENCE")
		if !p.atEntryEnd() && !p.atClause() {
			p.next() // the name of a class
		}
	case strings.HasPrefix(e.usageName, "BINARY-"):
		e.unsigned = next.Is("UNSIGNED")
		p.accept("SIGNED", "UNSIGNED")
	case e.usage.kind == Packed:
		if next.Is("NO") || next.Is("WITH") && p.peek(1).Is("NO") {
			p.skip("WITH", "NO", "SIGN")
			e.usage = usages["COMP-6"]
		}
	}
}

func (p *cobolParser) parseRedefinesClause(e *entry) *Error {
	p.next()
	r, err := p.parseReference()
	if err != nil {
		return err
	}
	e.redefines = r[0] // it can only be a sibling, so qualifiers add nothing
	return nil
}

// parseSignClause reads [SIGN [IS]] LEADING or TRAILING, then [SEPARATE [CHARACTER]]. SIGN SEPARATE
// alone is taken as trailing.
func (p *cobolParser) parseSignClause(e *entry) *Error {
	p.skip("SIGN", "IS")
	e.sign = &signClause{leading: p.peek(0).Is("LEADING")}
	if !p.peek(0).Is("LEADING", "TRAILING", "SEPARATE") {
		return p.expected("LEADING or TRAILING")
	}
	p.accept("LEADING", "TRAILING")
	if p.accept("SEPARATE") {
		e.sign.separate = true
		p.accept("CHARACTER")
	}
	return nil
}

func (p *cobolParser) parseSyncClause(e *entry) *Error {
	p.next()
	p.accept("LEFT", "RIGHT")
	e.sync = true
	return nil
}

func (p *cobolParser) parseJustifiedClause(e *entry) *Error {
	p.next()
	p.accept("RIGHT")
	e.justified = true
	return nil
}

func (p *cobolParser) parseBlankClause(e *entry) *Error {
	p.skip("BLANK", "WHEN")
	if !p.accept("ZERO", "ZEROS", "ZEROES") {
		return p.expected("ZERO")
	}
	e.blankWhenZero = true
	return nil
}

// parseByteLengthClause reads the size of a UTF-8 field that is measured in bytes, not characters.
func (p *cobolParser) parseByteLengthClause(e *entry) (err *Error) {
	p.skip("BYTE-LENGTH", "IS")
	e.byteLength, err = p.parseCount()
	return err
}

func (p *cobolParser) parseTypedefClause(e *entry) *Error {
	p.skip("TYPEDEF", "STRONG")
	e.typedef = true
	return nil
}

// parseTypeClause reads TYPE [TO], LIKE or SAME AS, and the name of the entry to copy.
func (p *cobolParser) parseTypeClause(e *entry) *Error {
	at := p.next()
	p.accept("TO", "AS", "IS")
	model, err := p.parseEarlierEntry()
	if err != nil {
		return err
	}
	return p.copyDescription(e, model, at)
}

// copyDescription gives e the clauses and the children of a model. Its own VALUE and SYNC stay.
func (p *cobolParser) copyDescription(e, model *entry, at scan.Token) *Error {
	if slices.Contains(p.open, model) {
		return errorAt(at, "%s cannot be described by %s, which holds it", e.name, model.name)
	}
	if e.picture != nil || e.usage != nil || len(e.children) > 0 {
		return errorAt(at, "%s has a picture or usage of its own, so it cannot take that of %s", e.name, model.name)
	}
	own := e.description
	e.description = model.description
	e.err = model.err
	// The lists are shared with the model, so appending to them must make a copy.
	e.children = slices.Clip(e.children)
	e.conditions = slices.Clip(e.conditions)
	e.inheritFromGroupsOf(model)
	e.value = cmp.Or(own.value, e.value)
	e.sync = e.sync || own.sync
	return nil
}

// skipDateFormatClause passes DATE FORMAT YYXXXX, which affects only comparisons.
func (p *cobolParser) skipDateFormatClause(*entry) *Error {
	p.skip("DATE", "FORMAT", "IS")
	if t := p.peek(0); t.Kind != scan.Word || strings.Trim(t.Text, "XYxy") != "" {
		return p.expected("a date pattern such as YYXXXX")
	}
	p.next()
	return nil
}

// dateTimeSizes holds the lengths of IBM i's dates and times in their default forms.
var dateTimeSizes = map[string]int{
	"DATE":      len("2001-12-31"),
	"TIME":      len("23.59.59"),
	"TIMESTAMP": len("2001-12-31-23.59.59.000000"),
}

// parseFormatClause reads IBM i's FORMAT DATE, TIME or TIMESTAMP. Such fields are text.
func (p *cobolParser) parseFormatClause(e *entry) *Error {
	p.skip("FORMAT", "OF", "IS")
	size, ok := dateTimeSizes[strings.ToUpper(p.peek(0).Text)]
	if !ok {
		return p.expected("DATE, TIME or TIMESTAMP")
	}
	e.pictureAt = p.next().As(scan.Word, fmt.Sprintf("X(%d)", size))
	e.picture = &picture.Picture{Category: picture.Alphanumeric, Positions: size}
	return nil
}

// skipScopeClause passes a clause that says where storage lives and not how it is laid out.
func (p *cobolParser) skipScopeClause(*entry) *Error {
	word := p.next()
	if word.Is("EXTERNAL") && p.peek(0).Is("AS") {
		p.next()
		p.next() // the external name
	}
	return nil
}
