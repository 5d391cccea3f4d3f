package pli

import "slices"

// A parsedSource is what the parser hands to the builder. Both add to its errors and warnings.
type parsedSource struct {
	decls     []*decl  // at level 1
	isProgram bool     // it has a PROCEDURE or a PACKAGE, and not just declarations
	strayEnd  *Pos     // the first END that closes nothing, which shows that blocks were misjudged
	errors    []*Error // each of which spoils one statement or one name
	warnings  []*Error
	fields    int // built so far, with LIKE expanded
}

func (s *parsedSource) warn(pos Pos, format string, args ...any) {
	s.warnings = append(s.warnings, errorAt(pos, format, args...))
}

// A parser reads the statements that bear on storage, and skips the rest.
type parser struct {
	*parsedSource
	block          *block          // that of the statement being read
	open           []opening       // outermost first
	previous       *decl           // the last level-1 name of the statement before, if that was a DCL
	names          int             // declared so far, to limit their number
	defaultParts   int             // the ranges and sizes in DEFAULT statements so far, likewise
	structureTypes map[string]bool // from DEFINE STRUCTURE
	macrosNoted    map[string]bool // those that have been reported for starting a statement
}

// parseSource reads every statement. It returns only an error that spoils the whole source.
func parseSource(tokens []token, compilations []compilation) (*parsedSource, *Error) {
	p := &parser{
		parsedSource:   &parsedSource{},
		structureTypes: map[string]bool{},
		macrosNoted:    map[string]bool{},
	}
	first := true
	total := len(tokens)
	for len(tokens) > 0 {
		for len(compilations) > 0 && compilations[0].start <= total-len(tokens) {
			p.startCompilation(compilations[0].defaults)
			compilations = compilations[1:]
		}
		var statement []token
		statement, tokens = nextStatement(tokens)
		// In a file with code in column 1, the scanner takes carriage control for a sign.
		if len(statement) > 0 && statement[0].is("+", "-") && statement[0].pos.Column == 1 {
			statement = statement[1:]
		}
		if len(statement) == 0 {
			continue
		}
		for i := range statement {
			statement[i].block = p.block
		}
		p.parseStatement(statement, first)
		if err := p.followBlocks(statement); err != nil {
			return nil, err
		}
		if p.names > maxFields {
			return nil, errorAt(statement[0].pos, "more than %d names are declared", maxFields)
		}
		if p.defaultParts > maxDefaultParts {
			return nil, errorAt(statement[0].pos, "the DEFAULT statements have more than %d ranges and sizes", maxDefaultParts)
		}
		first = false
	}
	expandAliases(p.decls)
	p.noteTypedStructures()
	if p.strayEnd != nil && p.isProgram && p.defaultParts > 0 {
		p.warn(*p.strayEnd, "this END closes nothing, so check which structures the DEFAULT statements apply to")
	}
	return p.parsedSource, nil
}

// nextStatement cuts the tokens at the first semicolon. It does not let a statement that has lost its
// own take the next one with it: that semicolon may have been in a member that is missing.
func nextStatement(tokens []token) (statement, rest []token) {
	for i, t := range tokens {
		switch {
		case t.is(";"):
			return tokens[:i], tokens[i+1:]
		case i == 0:
		case tokens[i-1].kind == badToken && t.kind == nameToken:
			return tokens[:i], tokens[i:]
		case startsProcedure(tokens[i:]) && !tokens[i-1].is(":"):
			// The statement keeps the label, so that it is not taken to be complete.
			return tokens[:i+2], tokens[i:]
		case t.isDeclare() && !tokens[i-1].is(":") && startsStructure(tokens[i+1:]):
			return tokens[:i+1], tokens[i:] // and likewise the DCL
		}
	}
	return tokens, nil
}

func startsProcedure(t []token) bool {
	return len(t) > 3 && t[0].kind == nameToken && t[1].is(":") && t[2].is("PROC", "PROCEDURE") &&
		(t[3].is("(", ";") || t[3].kind == nameToken)
}

func startsStructure(t []token) bool {
	return len(t) > 1 && t[0].isLevelOne() && t[1].kind == nameToken
}

// parseStatement reads one statement, and keeps any error in it.
func (p *parser) parseStatement(tokens []token, first bool) {
	previous := p.previous
	p.previous = nil
	_, tokens = cutPrefixes(tokens)
	if len(tokens) == 0 {
		return
	}
	head := tokens[0]
	switch {
	case head.kind == numberToken && (first || head.isLevelOne()):
		p.parseDeclare(tokens) // a member whose DCL is in the program that includes it
	case head.kind == numberToken && head.level() <= maxLevel:
		p.noteStrayMember(head, previous)
	case isAssignment(tokens):
	case head.isDeclare() && len(tokens) > 1:
		p.parseDeclare(tokens[1:])
	case head.is("DEFINE") && len(tokens) > 3 && tokens[1].is("ALIAS"):
		p.parseAlias(tokens[2], tokens[3:])
	case head.is("DEFINE") && len(tokens) > 3 && tokens[1].is("STRUCTURE", "STRUCT"):
		p.structureTypes[tokens[3].word] = true
		p.warn(tokens[3].pos, "%s is left out: DEFINE STRUCTURE is not supported", tokens[3].text)
	case head.is("DEFAULT", "DFT"):
		for _, rule := range parseDefault(tokens) {
			p.block.rules = append(p.block.rules, rule)
			p.defaultParts += len(rule.ranges) + len(rule.sizes)
		}
	default:
		if err := p.skipStatement(tokens); err != nil {
			p.errors = append(p.errors, err)
		}
	}
}

// noteStrayMember reports a member that is in no DCL. It spoils the structure just before it.
func (p *parser) noteStrayMember(level token, previous *decl) {
	err := errorAt(level.pos, "this member follows the semicolon that ended its structure; make that a comma")
	p.previous = previous
	switch {
	case previous == nil:
		p.errors = append(p.errors, err)
	case previous.err == nil:
		p.spoil(previous, err)
	}
}

// noteTypedStructures warns of the variables whose type is a DEFINE STRUCTURE.
func (p *parser) noteTypedStructures() {
	for _, d := range p.decls {
		if a, _ := d.find("TYPE"); len(a.args) == 1 && p.structureTypes[a.args[0].word] {
			p.warn(d.name.pos, "%s is left out: its type is a DEFINE STRUCTURE, which is not supported", d.name.text)
		}
	}
}

// otherStatements start the statements that are skipped even outside a whole program.
var otherStatements = []string{
	"PROC", "PROCEDURE", "PACKAGE", "EXEC", "DEFINE", "END", "CALL", "ALLOCATE", "ALLOC", "FREE", "ON", "IF", "ELSE",
	"DO", "BEGIN", "OPEN", "CLOSE", "READ", "WRITE", "PUT", "GET", "RETURN", "SELECT", "WHEN", "OTHERWISE", "OTHER",
	"GO", "GOTO", "REWRITE", "DELETE", "LOCATE", "DISPLAY", "SIGNAL", "REVERT", "FETCH", "RELEASE", "STOP", "LEAVE",
}

// skipStatement passes over a statement that declares nothing, unless it may hide one that does.
func (p *parser) skipStatement(tokens []token) *Error {
	head := tokens[0]
	last := tokens[len(tokens)-1]
	if i := slices.IndexFunc(tokens, func(t token) bool { return t.kind == badToken }); i >= 0 {
		return tokens[i].unexpected("")
	}
	switch {
	case head.isMacro && !p.macrosNoted[head.word]:
		p.macrosNoted[head.word] = true
		return errorAt(head.pos, "any declarations that %s writes cannot be read: %s", head.text, head.doubt.Msg)
	case head.isMacro:
		return nil
	case last.isDeclare() && len(tokens) > 1:
		return errorAt(head.pos, "this text runs into the DCL on line %d; "+
			"end it with a semicolon, or put it in /* */", last.pos.Line)
	case p.isProgram || indexOutside(tokens, "=") >= 0 || head.is(otherStatements...):
		return nil
	}
	return head.unexpected("DCL or a level number")
}
