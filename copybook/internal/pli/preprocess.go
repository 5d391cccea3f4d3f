package pli

import (
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// PL/I's preprocessor is a language of its own, whose statements start with % and can write any
// text. Only a few of them are carried out here:
//
//	%INCLUDE A, LIB(B);    is replaced by the tokens of those members
//	%XINCLUDE A;           does the same, unless A has been included already
//	%REPLACE N BY 10;      replaces each later name N with the constant
//	%PAGE; %SKIP(2); ...   affect only the listing, and are dropped
//
// Any other, such as %IF, is an error, because skipping it could give a wrong layout.

// A preprocessor gathers the tokens of a file and of its members.
type preprocessor struct {
	opts         Options
	defaults     defaults
	tokens       []token // the result so far
	warnings     []*Error
	replacements map[string][]token // from %REPLACE, by upper-case name
	openFiles    []string           // the files being read, outermost first
	included     []string           // the members read so far
}

func newPreprocessor(opts Options) *preprocessor {
	p := &preprocessor{
		opts:         opts,
		defaults:     defaults{decimalFloat: opts.DecimalFloat, wideBin7: opts.WideFixedBin7},
		replacements: map[string][]token{},
	}
	if opts.Unaligned {
		p.defaults.alignment = "UNALIGNED"
	}
	return p
}

// readFile adds the tokens of a file, with its preprocessor statements carried out.
func (p *preprocessor) readFile(path, text string) *Error {
	raw := strings.Split(text, "\n")
	options := takeProcessLines(raw)
	if options != "" {
		p.defaults.applyProcess(options)
		if m, ok := declaredMargins(options); ok && !p.opts.Margins.isGiven() {
			p.opts.Margins = m
		}
	}
	tokens, warnings, err := scan(path, raw, p.opts)
	p.warnings = append(p.warnings, warnings...)
	p.openFiles = append(p.openFiles, path)
	for err == nil && len(tokens) > 0 {
		tokens, err = p.step(tokens)
	}
	p.openFiles = p.openFiles[:len(p.openFiles)-1]
	return err
}

// step handles the first token, or the directive that it starts, and returns the rest.
func (p *preprocessor) step(tokens []token) ([]token, *Error) {
	t := tokens[0]
	if len(p.tokens) > lang.MaxTokens {
		return nil, errorAt(t.pos, "the source and its members have more than %d tokens", lang.MaxTokens)
	}
	if t.is("%") {
		statement, rest := cutStatement(tokens[1:])
		return rest, p.directive(statement)
	}
	if n := librarianInclude(tokens); n > 0 {
		return tokens[n+1:], p.includeMember(tokens[n], "", false)
	}
	if value, ok := p.replacements[t.word]; ok && t.kind == nameToken {
		for _, v := range value {
			v.pos = t.pos
			p.tokens = append(p.tokens, v)
		}
	} else {
		p.tokens = append(p.tokens, t)
	}
	return tokens[1:], nil
}

// librarianInclude returns the index of the name in ++INCLUDE NAME or -INC NAME, and otherwise 0.
// These are the include statements of the source libraries Panvalet and Librarian.
func librarianInclude(t []token) int {
	switch {
	case len(t) > 3 && t[0].is("+") && t[1].is("+") && t[2].is("INCLUDE"):
		return 3
	case len(t) > 2 && t[0].is("-") && t[0].pos.Column == 1 && t[1].is("INC") && t[2].kind == nameToken:
		return 2
	}
	return 0
}

// directive carries out the statement between a % and a semicolon.
func (p *preprocessor) directive(tokens []token) *Error {
	c := &cursor{tokens: tokens}
	verb := c.next()
	switch {
	case verb.kind == endToken, verb.is("PAGE", "SKIP", "PRINT", "NOPRINT", "PUSH", "POP", "NOTE", "LINE"):
		if !c.done() && !c.peek().is("(") {
			return c.peek().unexpected("; after %" + verb.word)
		}
		return nil
	case verb.is("INCLUDE", "XINCLUDE"):
		return p.includeList(c, verb.is("XINCLUDE"))
	case verb.is("REPLACE"):
		name := c.next()
		hasBy := c.accept("BY", "WITH")
		value := tokens[c.at:]
		if hasBy && (len(value) == 1 || len(value) == 2) { // a constant, with or without a sign
			p.replacements[name.word] = value
			return nil
		}
	}
	return errorAt(verb.pos, "the preprocessor statement %%%.40s could change the layout and is not supported; "+
		"use the source that the preprocessor writes (the MDECK option)", verb.text)
}

// includeList includes each member of a list. If once is set, it skips those that it has read before.
func (p *preprocessor) includeList(c *cursor, once bool) *Error {
	for {
		name, library, err := parseMemberName(c)
		if err != nil {
			return err
		}
		if err := p.includeMember(name, library, once); err != nil {
			return err
		}
		if c.done() {
			return nil
		}
		if !c.accept(",") {
			return c.peek().unexpected("; after the member's name")
		}
	}
}

// parseMemberName reads NAME, 'NAME', NAME.EXT, (NAME) or LIBRARY(NAME).
func parseMemberName(c *cursor) (name token, library string, err *Error) {
	name = c.next()
	if !name.is("(") && c.peek().is("(") {
		library = name.text
		name = c.next()
	}
	if name.is("(") {
		name = c.next()
		if !c.accept(")") {
			return token{}, "", c.peek().unexpected(")")
		}
	}
	if name.kind != nameToken && name.kind != stringToken {
		return token{}, "", name.unexpected("the name of a member")
	}
	for c.accept(".") {
		name.text += "." + c.next().text
	}
	return name, library, nil
}

// includeMember adds the tokens of a member. One that cannot be read leaves a bad token, which
// spoils only the statement that it is in.
func (p *preprocessor) includeMember(name token, library string, once bool) *Error {
	key := strings.ToUpper(library + "(" + name.text)
	if once && slices.Contains(p.included, key) {
		return nil
	}
	p.included = append(p.included, key)
	if len(p.included) > maxIncludes {
		return errorAt(name.pos, "more than %d members are included", maxIncludes)
	}
	path, text, err := p.opts.Include(name.text, library, name.pos.File)
	switch {
	case err != nil:
		betweenStatements := len(p.tokens) == 0 || p.tokens[len(p.tokens)-1].is(";")
		p.tokens = append(p.tokens, token{kind: badToken, text: err.Error(), pos: name.pos})
		if betweenStatements {
			p.tokens = append(p.tokens, newSymbol(";", name.pos))
		}
		return nil
	case slices.Contains(p.openFiles, path):
		return errorAt(name.pos, "%s includes itself", name.text)
	case len(p.openFiles) > maxIncludeDepth:
		return errorAt(name.pos, "%%INCLUDE is nested more than %d deep", maxIncludeDepth)
	}
	return p.readFile(path, text)
}
