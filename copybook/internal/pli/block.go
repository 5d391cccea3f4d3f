package pli

import "slices"

// A program is made of blocks: procedures and BEGIN blocks, one inside another. A name, an alias or
// a DEFAULT statement holds in all of its own block, before and after the place where it stands,
// and in the blocks inside, unless they have their own.
//
// Every block ends with END. So do the groups DO and SELECT, which are no scopes, but must be
// followed to tell which END is whose. END with a label also closes all that is open inside the
// block or group with that label.

// A block is a scope. The outermost one is the source itself.
type block struct {
	path     []string // the labels of the block and of those around it, outermost first
	parent   *block
	defaults defaults
	rules    []defaultRule
	aliases  map[string][]attribute // from DEFINE ALIAS; nil attributes if it cannot be used
}

// outward yields the block and those around it, from the inside out.
func (b *block) outward(yield func(*block) bool) {
	for b != nil && yield(b) {
		b = b.parent
	}
}

// An opening is a block or a group that awaits its END.
type opening struct {
	labels []token
	outer  *block // the scope to return to
}

// startCompilation starts an outermost block, which sees no name of the programs before it.
func (p *parser) startCompilation(d defaults) {
	p.block = &block{defaults: d}
	p.open = nil
}

// followBlocks notes the block or group that a statement opens or closes.
func (p *parser) followBlocks(tokens []token) *Error {
	labels, unit := innermostUnit(tokens)
	if len(unit) == 0 || isAssignment(unit) {
		return nil
	}
	head := unit[0]
	isProcedure := head.is("PROC", "PROCEDURE", "PACKAGE")
	switch {
	case head.is("END"):
		p.closeBlocks(unit)
		return nil
	case !isProcedure && !head.is("BEGIN", "DO", "SELECT"):
		return nil
	case len(p.open) >= maxNesting:
		return errorAt(head.pos, "blocks and groups are nested more than %d deep", maxNesting)
	}
	p.isProgram = p.isProgram || isProcedure
	p.open = append(p.open, opening{labels: labels, outer: p.block})
	if isProcedure || head.is("BEGIN") {
		p.block = &block{parent: p.block, path: p.block.path, defaults: p.block.defaults}
		if len(labels) > 0 {
			p.block.path = slices.Concat(p.block.path, []string{labels[0].text})
		}
	}
	return nil
}

// closeBlocks carries out an END statement.
func (p *parser) closeBlocks(end []token) {
	if len(p.open) == 0 {
		if p.strayEnd == nil {
			p.strayEnd = &end[0].pos
		}
		return
	}
	closed := len(p.open) - 1
	for i, o := range p.open {
		if len(end) > 1 && slices.ContainsFunc(o.labels, func(label token) bool { return end[1].is(label.word) }) {
			closed = i
		}
	}
	p.block = p.open[closed].outer
	p.open = p.open[:closed]
}

// innermostUnit returns the statement that follows any IF ... THEN, ELSE, WHEN (...), OTHERWISE
// and ON ..., with its labels.
func innermostUnit(tokens []token) (labels, unit []token) {
	for range maxNesting {
		labels, unit = cutPrefixes(tokens)
		c := &cursor{tokens: unit}
		head := c.next()
		switch {
		case head.is("IF") && indexOfThen(unit) > 0:
			tokens = unit[indexOfThen(unit)+1:]
		case isAssignment(unit):
			return labels, unit
		case head.is("ELSE", "OTHERWISE", "OTHER"):
			tokens = unit[1:]
		case head.is("WHEN") && c.peek().is("("):
			_, _ = c.parenthesized() // if it is not closed, nothing is left
			tokens = unit[c.at:]
		case head.is("ON") && indexOutside(unit, "BEGIN") > 0:
			tokens = unit[indexOutside(unit, "BEGIN"):]
		default:
			return labels, unit
		}
	}
	return nil, nil
}

// indexOfThen returns the index of the THEN that ends the condition of an IF, or -1. A variable may
// be named THEN too, but only the keyword follows an operand.
func indexOfThen(statement []token) int {
	for i := 2; i < len(statement); i++ {
		before := statement[i-1]
		if statement[i].is("THEN") && (before.kind != symbolToken || before.is(")")) {
			return i
		}
	}
	return -1
}

// cutPrefixes takes the labels, such as NEXT: or CASE(2):, and the condition prefixes, such as
// (SIZE):, from the start of a statement.
func cutPrefixes(tokens []token) (labels, rest []token) {
	for {
		c := &cursor{tokens: tokens}
		first := c.peek()
		if first.kind == nameToken {
			c.next()
		}
		if c.peek().is("(") {
			_, _ = c.parenthesized() // if it is not closed, no colon follows
		}
		if c.at == 0 || !c.accept(":") {
			return labels, tokens
		}
		if first.kind == nameToken {
			labels = append(labels, first)
		}
		tokens = tokens[c.at:]
	}
}

// isAssignment reports whether a statement starts with a variable that it sets. No word is reserved,
// so END = 1 and DO(2) += 1 are assignments, while DO I = 1 TO 3 is not.
func isAssignment(tokens []token) bool {
	c := &cursor{tokens: tokens}
	_, err := takeReference(c)
	return err == nil && c.peek().is("=", ",", "+", "-", "*", "/", "|", "&") && indexOutside(tokens, "=") > 0
}
