package pli

import (
	"cmp"
	"slices"
	"strings"
)

// The preprocessor has variables, and replaces the name of an active one with its value:
//
//	%DCL WIDTH FIXED;  %WIDTH = 8;
//	%IF WIDTH > 4 %THEN %DO; 2 NOTE CHAR(WIDTH), %END;
//
// Variables, %IF, %DO groups and a %GOTO that jumps forward are carried out. Procedures, loops and
// %SELECT are not, and a value may come from outside the source. What depends on any of these is
// kept, but marked with a doubt. A doubt spoils a declaration, and is harmless in other statements.

// A macro is a preprocessor variable or procedure.
type macro struct {
	value       macroValue
	isKnown     bool // value is what the compiler would have
	isFixed     bool // it holds a number, and not text
	isActive    bool // its name is replaced in the source
	isProcedure bool
	noRescan    bool     // names in its value are not replaced
	sets        []string // what a procedure may assign to; nil until its body has been read
	doubt       *Error   // why it is not known whether it is active
}

func (p *preprocessor) macroNamed(name string) *macro {
	if p.macros[name] == nil {
		p.macros[name] = &macro{}
	}
	return p.macros[name]
}

// A flow says whether the text being read is part of the program.
type flow struct {
	skipping bool
	doubt    *Error // why that is not known
}

// isSkipping reports whether the text is in a branch that is not taken, or is jumped over.
func (p *preprocessor) isSkipping() bool { return p.flow.skipping || p.jumpTo.word != "" }

// currentDoubt returns why it is not known whether the text is part of the program, or nil.
func (p *preprocessor) currentDoubt() *Error {
	if p.flow.doubt == nil && len(p.possibleJumps) > 0 {
		return p.possibleJumps[0].doubt
	}
	return p.flow.doubt
}

func unsupportedMacro(verb token) *Error {
	return errorAt(verb.pos, "the preprocessor statement %%%.40s could change the layout and is not supported; "+
		"use the source that the preprocessor writes (the MDECK option)", verb.text)
}

// statement reads the preprocessor statement after a %, with any text that it controls.
func (p *preprocessor) statement(c *cursor) *Error {
	p.nesting++
	defer func() { p.nesting-- }()
	if p.nesting > maxNesting {
		return errorAt(c.peek().pos, "preprocessor statements are nested more than %d deep", maxNesting)
	}
	labels := p.takeLabels(c)
	verb := c.peek()
	switch {
	case verb.is("IF"):
		return p.ifStatement(c)
	case verb.is("WHEN", "OTHERWISE", "OTHER"):
		c.next()
		if verb.is("WHEN") && c.peek().is("(") {
			_, _ = c.parenthesized() // if it is not closed, the %SELECT has no %END
		}
		c.accept("%")
		return p.statement(c)
	}
	tokens := c.statement()
	switch {
	case isAssignment(tokens):
		if !p.isSkipping() {
			p.assign(tokens)
		}
		return nil
	case verb.is("PROC", "PROCEDURE"):
		return p.skipProcedure(c, verb, labels)
	case verb.is("DO", "SELECT"):
		return p.group(c, tokens)
	case p.isSkipping():
		return nil
	}
	return p.directive(tokens)
}

// takeLabels moves past a statement's labels, and ends the jumps to them.
func (p *preprocessor) takeLabels(c *cursor) []token {
	var labels []token
	for c.at+1 < len(c.tokens) && c.peek().kind == nameToken && c.tokens[c.at+1].is(":") {
		labels = append(labels, c.next())
		c.next()
	}
	for _, label := range labels {
		if p.flow.skipping {
			break
		}
		if p.jumpTo.word == label.word {
			p.jumpTo = token{}
		}
		p.possibleJumps = slices.DeleteFunc(p.possibleJumps, func(t token) bool { return t.word == label.word })
	}
	return labels
}

// jump starts to pass over the text up to a label.
func (p *preprocessor) jump(label token) {
	label.doubt = p.currentDoubt()
	switch {
	case label.doubt == nil:
		p.jumpTo = label
	case len(p.possibleJumps) < maxNesting:
		p.possibleJumps = append(p.possibleJumps, label)
	default:
		p.possibleJumps[0].word = "" // no label ends it, so the source is refused
	}
}

// checkJumps refuses a %GOTO whose label has not come by the end of the source.
func (p *preprocessor) checkJumps() *Error {
	label := p.jumpTo
	if len(p.possibleJumps) > 0 {
		label = p.possibleJumps[0]
	}
	if label.kind == endToken {
		return nil
	}
	label.text = "GOTO"
	return unsupportedMacro(label)
}

// ifStatement reads %IF ... %THEN ..., and any %ELSE.
func (p *preprocessor) ifStatement(c *cursor) *Error {
	verb := c.next()
	start := c.at
	for !c.done() && !c.peek().is("%", "THEN", ";") {
		c.next()
	}
	condition := c.tokens[start:c.at]
	c.accept("%")
	if !c.accept("THEN") {
		return c.peek().unexpected("%THEN")
	}
	outer := p.flow
	defer func() { p.flow = outer }()
	then, otherwise := p.branches(verb, condition)
	p.flow = then
	c.accept("%")
	if err := p.statement(c); err != nil {
		return err
	}
	if !c.acceptAll("%", "ELSE") {
		return nil
	}
	p.flow = otherwise
	c.accept("%")
	return p.statement(c)
}

// branches returns how to read the two branches of a %IF.
func (p *preprocessor) branches(verb token, condition []token) (then, otherwise flow) {
	if p.isSkipping() {
		return flow{skipping: true}, flow{skipping: true}
	}
	e := &macroEvaluator{preprocessor: p}
	holds := e.toNumber(e.evaluate(condition)) != 0
	doubt := p.currentDoubt()
	if doubt == nil && e.failed {
		doubt = errorAt(verb.pos, "this %%IF could change the layout, and its condition cannot be worked out; %s", e.remedy())
	}
	if doubt != nil {
		return flow{doubt: doubt}, flow{doubt: doubt}
	}
	return flow{skipping: !holds}, flow{skipping: holds}
}

// group reads the text from a %DO or a %SELECT to its %END.
func (p *preprocessor) group(c *cursor, head []token) *Error {
	outer := p.flow
	defer func() { p.flow = outer }()
	switch {
	case len(head) == 2 && head[1].is("SKIP"):
		p.flow.skipping = true
	case len(head) > 1 || head[0].is("SELECT"):
		p.flow.doubt = cmp.Or(p.flow.doubt, unsupportedMacro(head[0]))
		if len(head) > 2 && head[2].is("=") && !p.isSkipping() {
			p.macroNamed(head[1].word).isKnown = false
		}
	}
	for !c.done() {
		if p.acceptEnd(c) {
			return nil
		}
		if err := p.step(c); err != nil {
			return err
		}
	}
	return errorAt(head[0].pos, "this %%%s has no %%END", head[0].word)
}

// acceptEnd moves past a %END statement, if one is next.
func (p *preprocessor) acceptEnd(c *cursor) bool {
	if !c.peek().is("%") {
		return false
	}
	rest := c.tokens[c.at+1:]
	for len(rest) > 1 && rest[1].is(":") {
		rest = rest[2:] // a label
	}
	if len(rest) == 0 || !rest[0].is("END") {
		return false
	}
	c.next()
	p.takeLabels(c)
	c.statement()
	return true
}

// skipProcedure passes over the body of a preprocessor procedure, and notes what it assigns to.
func (p *preprocessor) skipProcedure(c *cursor, verb token, labels []token) *Error {
	sets := []string{}
	for !p.acceptEnd(c) {
		if c.done() {
			return errorAt(verb.pos, "this preprocessor procedure has no %%END")
		}
		t := c.next()
		if t.kind == nameToken && c.peek().is("=", "+", "-", "|") {
			sets = append(sets, t.word)
		}
	}
	for _, label := range labels {
		m := p.macroNamed(label.word)
		m.isProcedure = true
		m.sets = sets
	}
	p.procedureSets = append(p.procedureSets, sets...)
	return nil
}

// call forgets the values that a procedure may change. It may call any other procedure.
func (p *preprocessor) call(procedure *macro) {
	p.work += len(p.macros) + len(p.procedureSets)
	if procedure.sets == nil {
		for _, m := range p.macros {
			m.isKnown = false
		}
	}
	for _, name := range p.procedureSets {
		p.macroNamed(name).isKnown = false
	}
}

// declareMacros carries out %DECLARE A FIXED, (B, C) CHARACTER, D ENTRY. factored holds the attributes
// after the parentheses that the tokens are in.
func (p *preprocessor) declareMacros(tokens, factored []token, depth int) {
	for _, item := range splitAt(tokens, ",") {
		c := &cursor{tokens: item}
		if c.peek().is("(") && depth < maxDepth {
			list, _ := c.parenthesized() // if it is not closed, it declares nothing
			p.declareMacros(list, slices.Concat(item[c.at:min(c.at+maxAttributes, len(item))], factored), depth+1)
			continue
		}
		name := c.next()
		attrs := slices.Concat(item[c.at:], factored)
		has := func(words ...string) bool {
			return slices.ContainsFunc(attrs, func(t token) bool { return t.is(words...) })
		}
		m := p.macroNamed(name.word)
		m.isKnown = false
		m.isFixed = has("FIXED")
		m.isProcedure = m.isProcedure || has("ENTRY", "BUILTIN")
		m.isActive = !has("NOSCAN")
		m.noRescan = has("SCAN", "NORESCAN")
		m.doubt = p.currentDoubt()
	}
}

// activate carries out %ACTIVATE or %DEACTIVATE.
func (p *preprocessor) activate(tokens []token, active bool) {
	for _, item := range splitAt(tokens, ",") {
		if len(item) > 0 {
			m := p.macroNamed(item[0].word)
			m.isActive = active
			m.noRescan = len(item) > 1 && item[1].is("NORESCAN", "SCAN")
			m.doubt = p.currentDoubt()
		}
	}
}

// assign carries out %NAME = expression.
func (p *preprocessor) assign(tokens []token) {
	m := p.macroNamed(tokens[0].word)
	e := &macroEvaluator{preprocessor: p}
	m.value = e.convert(e.evaluate(tokens[2:]), m)
	m.isKnown = !e.failed && tokens[1].is("=") && p.currentDoubt() == nil
}

// valueOf returns the value of a variable. One that the caller gives holds against the source's.
func (p *preprocessor) valueOf(name string) (value macroValue, ok bool) {
	m := p.macros[name]
	if text, given := p.opts.Define[name]; given {
		e := &macroEvaluator{preprocessor: p}
		value = macroValue{text: strings.Trim(text, `'"`)}
		if m != nil {
			value = e.convert(value, m)
		}
		return value, !e.failed
	}
	if m == nil {
		return macroValue{}, false
	}
	if m.isProcedure {
		p.call(m)
	}
	return m.value, m.isKnown && !m.isProcedure
}

// expand adds a token to the result, or what it stands for. depth counts the replacements around it.
func (p *preprocessor) expand(t token, depth int) {
	p.work++
	m := p.macros[t.word]
	if t.kind != nameToken || m == nil || !m.isActive && m.doubt == nil {
		p.addReplaced(t)
		return
	}
	if p.work > maxWork {
		return // readFile refuses the source
	}
	value, ok := p.valueOf(t.word)
	p.work += len(value.text)
	tokens, _, err := scan(t.pos.File, []string{value.text}, Options{Margins: Margins{Left: 1}})
	if !ok || err != nil || m.doubt != nil || depth > maxDepth {
		e := &macroEvaluator{}
		if !m.isProcedure {
			e.unknown = t.text
		}
		t.isMacro = true
		unknown := errorAt(t.pos, "the preprocessor replaces %s with text that cannot be worked out; %s", t.text, e.remedy())
		t.doubt = cmp.Or(m.doubt, unknown)
		p.add(t)
		return
	}
	for _, part := range tokens {
		part.pos = t.pos
		if m.noRescan {
			p.add(part)
		} else {
			p.expand(part, depth+1)
		}
	}
}
