package pli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// PL/I's preprocessor is a language of its own, whose statements start with % and can write any
// text. These are the simple ones, and macro.go has those that compute:
//
//	%INCLUDE A, LIB(B);    is replaced by the tokens of those members
//	%XINCLUDE A;           does the same, unless A has been included already
//	%REPLACE N BY 10;      replaces each later name N with the constant
//	%PAGE; %SKIP(2); ...   affect only the listing, and are dropped
//
// One that is not understood leaves a bad token, which spoils the statement that it is in.

// A preprocessor gathers the tokens of a file and of its members.
type preprocessor struct {
	opts         Options
	compilations []compilation
	tokens       []token // the result so far
	warnings     []*Error
	replacements map[string][]token // from %REPLACE, by upper-case name
	openFiles    []string           // the files being read, outermost first
	included     []string           // the members read so far

	macros        map[string]*macro // by upper-case name
	procedureSets []string          // the variables that any procedure assigns to
	flow          flow
	jumpTo        token   // the label of the %GOTO that is being carried out, if any
	possibleJumps []token // the labels of those that are in doubt
	nesting       int     // of the statement being read
	work          int     // done so far, to limit what macros that write macros can cost
}

func newPreprocessor(opts Options) *preprocessor {
	p := &preprocessor{
		opts:         opts,
		replacements: map[string][]token{},
		macros:       map[string]*macro{},
	}
	p.startCompilation()
	return p
}

// readFile adds the tokens of a file, with its preprocessor statements carried out.
func (p *preprocessor) readFile(path, text string) *Error {
	raw := strings.Split(text, "\n")
	options := takeProcessLines(raw)
	for _, option := range options {
		p.applyMargins(option)
	}
	tokens, warnings, err := scan(path, raw, p.opts)
	p.warnings = append(p.warnings, warnings...)
	p.openFiles = append(p.openFiles, path)
	c := &cursor{tokens: tokens}
	for err == nil && !c.done() {
		options = p.applyOptions(options, c.peek().pos.Line)
		err = p.step(c)
		if err == nil && p.work > maxWork {
			err = errorAt(c.peek().pos, "the preprocessor statements write too much text")
		}
	}
	p.applyOptions(options, len(raw)+1) // a member may hold nothing else
	p.openFiles = p.openFiles[:len(p.openFiles)-1]
	return err
}

// step handles the next token, or the statement that it starts.
func (p *preprocessor) step(c *cursor) *Error {
	t := c.peek()
	switch {
	case len(p.tokens) > lang.MaxTokens:
		return errorAt(t.pos, "the source and its members have more than %d tokens", lang.MaxTokens)
	case c.accept("%"):
		return p.statement(c)
	case p.isSkipping():
		c.next()
		return nil
	case c.acceptAll("EXEC", "SQL", "INCLUDE"):
		return p.includeSQL(c)
	}
	if n := librarianInclude(c.tokens[c.at:]); n > 0 {
		c.at += n
		return p.includeMember(c.next(), "", false)
	}
	p.expand(c.next(), 0)
	return nil
}

// addReplaced adds a token, or the constant that %REPLACE has given for it.
func (p *preprocessor) addReplaced(t token) {
	value, ok := p.replacements[t.word]
	if !ok || t.kind != nameToken {
		p.add(t)
		return
	}
	for _, v := range value {
		v.pos = t.pos
		p.add(v)
	}
}

// add puts a token in the result, with any doubt about the text that it is in.
func (p *preprocessor) add(t token) {
	t.doubt = cmp.Or(t.doubt, p.currentDoubt())
	if t.is(";") && !p.isBetweenStatements() {
		// The parser drops semicolons, and must know if a statement may not end here.
		last := &p.tokens[len(p.tokens)-1]
		last.doubt = cmp.Or(last.doubt, t.doubt)
	}
	p.tokens = append(p.tokens, t)
}

func (p *preprocessor) isBetweenStatements() bool {
	return len(p.tokens) == 0 || p.tokens[len(p.tokens)-1].is(";")
}

// addUnreadable stands in for text that cannot be had. It spoils only the statement that it is in.
func (p *preprocessor) addUnreadable(why *Error) {
	isStatement := p.isBetweenStatements()
	p.add(token{kind: badToken, text: why.Msg, pos: why.Pos})
	if isStatement {
		p.add(newSymbol(";", why.Pos))
	}
}

// includeSQL carries out EXEC SQL INCLUDE NAME, which belongs to Db2's precompiler.
func (p *preprocessor) includeSQL(c *cursor) *Error {
	name, library, err := parseMemberName(c)
	switch {
	case err != nil:
		return err
	case !c.accept(";") && !c.done():
		return c.peek().unexpected("; after the member's name")
	case name.is("SQLCA", "SQLDA"):
		return nil // the precompiler's own areas, which are in no file
	}
	before := len(p.tokens)
	err = p.includeMember(name, library, false)
	// Such a member mostly declares a table, which the source's own structures can do without.
	if added := p.tokens[before:]; len(added) == 2 && added[0].kind == badToken && added[1].is(";") {
		p.warnings = append(p.warnings, added[0].unexpected("").LeftOut())
		p.tokens = p.tokens[:before]
	}
	return err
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
	case verb.kind == endToken, verb.is("PAGE", "SKIP", "PRINT", "NOPRINT", "PUSH", "POP", "NOTE", "LINE", "CONTROL", "OPTION"):
		if !c.done() && !c.peek().is("(") {
			return c.peek().unexpected("; after %" + verb.word)
		}
		return nil
	case verb.is("INCLUDE", "XINCLUDE"):
		return p.includeList(c, verb.is("XINCLUDE"))
	case verb.is("REPLACE") && len(tokens) > 3 && tokens[2].is("BY", "WITH"):
		p.replace(tokens[1], tokens[3:])
	case verb.isDeclare():
		p.declareMacros(tokens[1:], nil, 0)
	case verb.is("ACTIVATE", "ACT", "DEACTIVATE", "DEACT"):
		p.activate(tokens[1:], verb.is("ACTIVATE", "ACT"))
	case (verb.is("GOTO") || verb.is("GO") && c.accept("TO")) && c.peek().kind == nameToken:
		p.jump(c.next())
	case verb.is("ITERATE", "LEAVE") && p.flow.doubt != nil:
		// The loop around it is in doubt already.
	case slices.ContainsFunc(tokens, func(t token) bool { return t.isDeclare() || t.is("DEFAULT", "DFT") }):
		return unsupportedMacro(verb) // it has run into a statement that matters
	default:
		p.addUnreadable(unsupportedMacro(verb))
	}
	return nil
}

// replace carries out %REPLACE, whose value must be a constant, with or without a sign.
func (p *preprocessor) replace(name token, value []token) {
	doubt := p.currentDoubt()
	if len(value) > 2 {
		doubt = errorAt(name.pos, "%%REPLACE of %s by more than a constant is not supported", name.text)
		value = value[:1]
	}
	for i := range value {
		value[i].doubt = doubt
	}
	p.replacements[name.word] = value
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
		p.addUnreadable(errorAt(name.pos, "%v", err))
		return nil
	case slices.Contains(p.openFiles, path):
		// A program is often named like its member, and is found in its place if that is missing.
		p.addUnreadable(errorAt(name.pos, "%s includes itself; if a member has that name, name its folder with -I", name.text))
		return nil
	case len(p.openFiles) > maxIncludeDepth:
		return errorAt(name.pos, "%%INCLUDE is nested more than %d deep", maxIncludeDepth)
	}
	return p.readFile(path, text)
}
