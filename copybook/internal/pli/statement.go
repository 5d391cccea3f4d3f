package pli

// A parsedSource is what the parser hands to the builder. Both add to its errors and warnings.
type parsedSource struct {
	decls     []*decl // at level 1
	defaults  defaults
	isProgram bool     // it has a PROCEDURE or a PACKAGE, and not just declarations
	errors    []*Error // each of which spoils one statement or one name
	warnings  []*Error
	fields    int // built so far, with LIKE expanded
}

func (s *parsedSource) warn(pos Pos, format string, args ...any) {
	s.warnings = append(s.warnings, errorAt(pos, format, args...))
}

// warnLeftOut turns the error of a declaration that is not needed into a warning.
func (s *parsedSource) warnLeftOut(err *Error) { s.warn(err.Pos, "left out: %s", err.Msg) }

// A parser reads the statements that bear on storage, and skips the rest.
type parser struct {
	*parsedSource
	aliases    map[string][]attribute // from DEFINE ALIAS
	procedures int                    // seen so far
	names      int                    // declared so far, to limit their number
}

// parseSource reads every statement. It returns only an error that spoils the whole source.
func parseSource(tokens []token, d defaults) (*parsedSource, *Error) {
	p := &parser{parsedSource: &parsedSource{defaults: d}, aliases: map[string][]attribute{}}
	first := true
	for len(tokens) > 0 {
		var statement []token
		statement, tokens = cutStatement(tokens)
		if len(statement) == 0 {
			continue
		}
		if err := p.parseStatement(statement, first); err != nil {
			return nil, err
		}
		first = false
	}
	return p.parsedSource, nil
}

// parseStatement reads one statement. It returns an error that spoils the whole source, and keeps
// one that spoils only this statement.
func (p *parser) parseStatement(tokens []token, first bool) *Error {
	tokens = withoutLabels(tokens)
	head := tokens[0]
	// No word is reserved, so DCL = 1 is an assignment to a variable named DCL.
	assigns := len(splitAt(tokens, "=")) > 1
	var err *Error
	switch {
	case head.kind == numberToken && (first || head.text == "1" || head.text == "01"):
		err = p.parseDeclare(tokens) // a member whose DCL is in the program that includes it
	case head.kind == numberToken:
		return errorAt(head.pos, "this member follows the semicolon that ended its structure; make that a comma")
	case head.isDeclare() && len(tokens) > 1 && (!assigns || tokens[1].kind == numberToken):
		err = p.parseDeclare(tokens[1:])
	case head.is("PROC", "PROCEDURE", "PACKAGE") && !assigns:
		p.isProgram = true
		p.procedures++
	case head.is("DEFINE") && len(tokens) > 3 && tokens[1].is("ALIAS"):
		p.parseAlias(tokens[2], &cursor{tokens: tokens[3:]})
	case head.is("DEFAULT", "DFT") && !assigns:
		return p.parseDefault(tokens)
	default:
		err = p.skipStatement(tokens, assigns)
	}
	if err != nil {
		p.errors = append(p.errors, err)
	}
	return nil
}

// withoutLabels drops each NAME: from the start of a statement.
func withoutLabels(tokens []token) []token {
	for len(tokens) > 2 && tokens[0].kind == nameToken && tokens[1].is(":") {
		tokens = tokens[2:]
	}
	return tokens
}

// parseAlias notes the attributes of DEFINE ALIAS NAME. An alias that cannot be read or is defined
// twice gets none, so that it is an error only where it is used.
func (p *parser) parseAlias(name token, c *cursor) {
	attrs, err := parseAttributes(c)
	_, twice := p.aliases[name.word]
	if twice || err != nil || !c.done() {
		attrs = nil
	}
	p.aliases[name.word] = attrs
}

// expandAliases replaces each TYPE that names an alias with the alias's attributes.
func (p *parser) expandAliases(attrs []attribute) (expanded []attribute) {
	for _, a := range attrs {
		if a.key == "TYPE" && len(a.args) == 1 && p.aliases[a.args[0].word] != nil {
			expanded = append(expanded, p.aliases[a.args[0].word]...)
		} else {
			expanded = append(expanded, a)
		}
	}
	return expanded
}

// otherStatements start the statements that are skipped even outside a whole program.
var otherStatements = []string{
	"EXEC", "DEFINE", "END", "CALL", "ALLOCATE", "ALLOC", "FREE", "ON", "IF", "ELSE",
	"DO", "BEGIN", "OPEN", "CLOSE", "READ", "WRITE", "PUT", "GET", "RETURN",
}

// skipStatement passes over a statement that declares nothing, unless it may hide one that does.
func (p *parser) skipStatement(tokens []token, assigns bool) *Error {
	for i, t := range tokens {
		if t.kind == badToken {
			return t.unexpected("")
		}
		if t.isDeclare() && i+1 < len(tokens) && tokens[i+1].kind == numberToken {
			return errorAt(tokens[0].pos, "this text runs into the DCL on line %d; "+
				"end it with a semicolon, or put it in /* */", t.pos.Line)
		}
	}
	if p.isProgram || assigns || tokens[0].is(otherStatements...) {
		return nil
	}
	return tokens[0].unexpected("DCL or a level number")
}

// parseDefault reads a DEFAULT statement. It applies an alignment that is given for every name, as
// in DEFAULT RANGE(*) UNALIGNED, ignores attributes with no bearing on storage, and refuses the rest.
func (p *parser) parseDefault(tokens []token) *Error {
	c := &cursor{tokens: tokens[1:]}
	var letters []token // with which the names that it covers start
	hasRange := c.accept("RANGE")
	if hasRange && c.peek().is("(") {
		letters, _ = c.parenthesized() // if this fails, the statement covers no name
	}
	attrs, err := parseAttributes(c)
	coversAll := len(letters) == 1 && letters[0].is("*") && p.procedures <= 1
	supported := err == nil && c.done()
	for _, a := range attrs {
		group := keywords[a.key].group
		if coversAll && group == alignmentGroup {
			p.defaults.alignment = a.key
		} else if group != ignoredGroup {
			supported = false
		}
	}
	if !supported {
		return errorAt(tokens[0].pos, "this DEFAULT statement could change the layout and is not supported; "+
			"remove it and write its attributes on the members")
	}
	return nil
}
