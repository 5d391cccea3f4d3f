package copybook

import (
	"regexp"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// parseOccursClause reads OCCURS [min TO] max [TIMES] [DEPENDING ON counter], with any keys and
// indexes before the DEPENDING. Those after it are read as clauses of their own.
func (p *cobolParser) parseOccursClause(e *entry) *Error {
	o := &occursClause{at: p.next()}
	hasMin := p.peek(1).Is("TO")
	err := p.parseOccursBounds(o, hasMin)
	p.accept("TIMES", "TIME")
	for err == nil && p.peek(0).Is("ASCENDING", "DESCENDING", "INDEXED") {
		err = p.skipKeyPhrase(e)
	}
	if err != nil {
		return err
	}
	if p.accept("DEPENDING") {
		p.accept("ON")
		o.dependingOn, err = p.parseReference()
		if err != nil {
			return err
		}
	}
	least := max(o.min, 1)
	switch {
	case o.max < least:
		return errorAt(o.at, "the largest size of %s must be at least %d", e.name, least)
	case o.dependingOn != nil:
		o.minAssumed = !hasMin
	case o.unbounded:
		return errorAt(o.at, "%s has no DEPENDING ON, so it needs a size; give one with --replace UNBOUNDED=1000", e.name)
	default:
		if hasMin && o.min != o.max {
			p.warn(o.at, "%s has no DEPENDING ON, so it always has %d elements", e.name, o.max)
		}
		o.min = o.max
	}
	e.occurs = o
	return nil
}

// parseOccursBounds reads [min TO] max, where max may be UNBOUNDED.
func (p *cobolParser) parseOccursBounds(o *occursClause, hasMin bool) (err *Error) {
	o.min = 1
	if hasMin {
		o.min, err = p.parseCount()
		if err != nil {
			return err
		}
		p.next() // TO
	}
	if p.accept("UNBOUNDED") {
		o.unbounded = true
		o.max = max(o.min, 2) // any number above 1 has its element padded as a table's is
		return nil
	}
	o.max, err = p.parseCount()
	return err
}

// skipKeyPhrase passes ASCENDING KEY, DESCENDING KEY or INDEXED BY with its names, which take no
// room in the record.
func (p *cobolParser) skipKeyPhrase(*entry) *Error {
	p.next()
	p.skip("KEY", "IS", "ARE", "BY")
	for {
		t := p.peek(0)
		names := strings.ReplaceAll(t.Text, ",", "") // I,J with no space is one word
		if t.Kind != scan.Word || !isName(names) || looksLikeUsage.MatchString(t.Text) {
			return p.expected("the name of a key or an index")
		}
		p.next()
		if p.atEntryEnd() || p.atClause() || p.peek(0).Is("DEPENDING") {
			return nil
		}
	}
}

// looksLikeUsage keeps a usage that is unknown or misspelt from passing as the name of an index.
var looksLikeUsage = regexp.MustCompile(`(?i)^(?:COMP(?:UTATIONAL)?-?\d+|PACKED(?:-DEC)?|SYNCH)$`)
