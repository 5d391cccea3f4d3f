package copybook

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/directive"
	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// COPY and REPLACE work on words, before anything is parsed. COPY puts the words of a member in
// its own place, and its REPLACING phrase changes them on the way (see replace.go):
//
//	COPY ADDRESS REPLACING ==:TAG:== BY ==BILL==.
//
// Members may copy others. The innermost is expanded first, so that a REPLACING phrase also covers
// the members that its member copies.

// maxCopyDepth is far deeper than real members nest.
const maxCopyDepth = 50

var sourceFormats = map[SourceFormat]scan.Format{
	"":             scan.Auto,
	FixedFormat:    scan.Fixed,
	VariableFormat: scan.Variable,
	FreeFormat:     scan.Free,
}

// A preprocessor does what precedes parsing: it brings in members, drops EXEC blocks, and replaces
// text. A statement that fails leaves a Bad token in its place, which is an error only if it lies
// in a part of the program that the parser reads.
type preprocessor struct {
	branch      // of conditional compilation
	variables   *directive.Variables
	members     *loader
	format      scan.Format
	debugging   bool     // the program says WITH DEBUGGING MODE
	inProcedure bool     // the words are in a PROCEDURE DIVISION, or after one and before the next program
	openFiles   []string // the files being copied, outermost first
	tokenCount  int      // tokens so far, to limit their number
	comparisons int      // likewise for the work of replacing
	limitErr    *Error   // the limit that was passed, if any; all work then stops
}

// preprocess returns the words of a source as the parser should see them.
func preprocess(name, text string, members *loader, opts Options) ([]scan.Token, error) {
	p := preprocessor{members: members, format: sourceFormats[opts.SourceFormat]}
	p.variables = directive.NewVariables(opts.Define)
	tokens := p.expand(filepath.Clean(name), scan.Scan(name, text, p.format, false))
	tokens, err := p.applyReplaceOptions(tokens, opts.Replace)
	if err != nil {
		return nil, err
	}
	tokens = p.applyReplaceStatements(tokens)
	if p.limitErr != nil {
		return nil, p.limitErr
	}
	return joinWords(tokens), nil
}

// countTokens counts n more tokens against the limit.
func (p *preprocessor) countTokens(n int, at scan.Token) {
	p.tokenCount += n
	if p.tokenCount > lang.MaxTokens && p.limitErr == nil {
		p.limitErr = errorAt(at, "with its members and replacements, the source is over the limit of %d words", lang.MaxTokens)
	}
}

// expand returns the tokens of one file, with each statement that includes a member carried out.
func (p *preprocessor) expand(path string, tokens []scan.Token) []scan.Token {
	if len(tokens) == 0 {
		return nil
	}
	p.countTokens(len(tokens), tokens[0])
	if p.limitErr != nil {
		return nil
	}
	p.openFiles = append(p.openFiles, path)
	defer func() { p.openFiles = p.openFiles[:len(p.openFiles)-1] }()

	out := make([]scan.Token, 0, len(tokens))
	in := &cursor{tokens: tokens}
	var open choices
	inPseudoText := false // between the == of a REPLACE statement
	for !in.done() && p.limitErr == nil {
		mayBeStatement := !inPseudoText && !atName(in)
		t := in.next()
		t.Doubt = p.doubt
		switch {
		case t.Kind == scan.Directive:
			out = p.takeDirective(t, &open, out)
		case p.dropped:
		case mayBeStatement && t.Is("COPY"):
			out = endRecordEntry(out)
			out = append(out, p.copyStatement(t, in)...)
		case mayBeStatement && t.Is("-INC", "++INCLUDE"): // of the source libraries Librarian and Panvalet
			name := takeName(in)
			out = append(out, p.include(t, name, "")...)
		case mayBeStatement && t.Is("EXEC") && in.peek(0).Is("SQL", "CICS", "SQLIMS", "DLI", "ORACLE"):
			out = append(out, p.execBlock(t, in)...)
		default:
			out = append(out, t)
			if t.Kind == scan.Delimiter {
				inPseudoText = !inPseudoText
			}
			if t.Is("78") {
				p.noteConstant(*in)
			}
			p.followProgram(t, in.peek(0))
		}
	}
	return p.closeChoices(open, out)
}

// followProgram keeps track of what a program's own words say about how to read its members.
func (p *preprocessor) followProgram(t, next scan.Token) {
	switch {
	case t.Is("CONFIGURATION") && next.Is("SECTION"):
		p.debugging = false
	case t.Is("DEBUGGING") && next.Is("MODE"):
		p.debugging = true
	case t.Is("PROCEDURE") && next.Is("DIVISION"):
		p.inProcedure = true
	case startsProgram(t), startsData(t, next):
		p.inProcedure = false
	}
}

func startsProgram(t scan.Token) bool { return t.Is("PROGRAM-ID", "FUNCTION-ID") }

// startsData reports whether two words start something that belongs in a DATA DIVISION.
func startsData(t, next scan.Token) bool {
	isHeading := t.Is("FILE", "WORKING-STORAGE", "LOCAL-STORAGE", "LINKAGE") && next.Is("SECTION")
	return isHeading || t.StartsLine && (isLevel(t) || t.Is("FD", "SD"))
}

// holdsOnlyStatements reports whether a member that is copied into a procedure has no declarations,
// and no REPLACE that could reach those of a later program.
func holdsOnlyStatements(tokens []scan.Token) bool {
	in := cursor{tokens: tokens}
	return !startsData(in.peek(0), in.peek(1)) && !slices.ContainsFunc(tokens, func(t scan.Token) bool {
		return startsProgram(t) || t.StartsLine && t.Is("REPLACE")
	})
}

// atName reports whether the next word is a name or a piece of one, even if it is spelled like a
// statement, as in 05 COPY PIC X or in :TAG:COPY.
func atName(in *cursor) bool {
	t := in.peek(0)
	next := in.peek(1)
	isPiece := t.Joined || next.Joined && next.Kind == scan.Word
	namesField := isLevel(in.peek(-1)) && !t.StartsLine && next.Is("PIC", "PICTURE")
	return isPiece || namesField
}

// endRecordEntry adds the period that the old form `01 NAME COPY MEMBER.` lacks after its name.
func endRecordEntry(out []scan.Token) []scan.Token {
	if len(out) < 2 {
		return out
	}
	level := out[len(out)-2]
	name := out[len(out)-1]
	if level.Is("01", "1") && level.StartsLine && name.Kind == scan.Word {
		return append(out, name.As(scan.Period, "."))
	}
	return out
}

// copyStatement reads the rest of COPY name [OF library] [SUPPRESS] [REPLACING ...], and returns
// the member's tokens.
func (p *preprocessor) copyStatement(copyWord scan.Token, in *cursor) []scan.Token {
	name := takeName(in)
	library := ""
	if in.accept("OF", "IN") {
		library = takeName(in)
	}
	in.skip("SUPPRESS", "PRINTING")
	var rules []replaceRule
	if in.accept("REPLACING") {
		rules = parseReplaceRules(in)
		if rules == nil {
			return skipBadStatement(in, "REPLACING needs pairs such as ==OLD== BY ==NEW==")
		}
	}
	next := in.peek(0)
	ended := next.Kind == scan.Period || next.Kind == scan.End || next.StartsLine
	if name == "" || !ended {
		return skipBadStatement(in, "COPY needs a member's name, then REPLACING or a period")
	}
	in.acceptPeriod()
	return p.replace(p.include(copyWord, name, library), rules)
}

// skipBadStatement moves past the rest of a statement, and returns what stands for it.
func skipBadStatement(in *cursor, msg string) []scan.Token {
	at := in.here()
	in.skipSentence()
	return badSentence(at, msg)
}

// badSentence returns an error as tokens. The period lets the parser go on after it.
func badSentence(at scan.Token, msg string) []scan.Token {
	return []scan.Token{at.As(scan.Bad, msg), at.As(scan.Period, ".")}
}

// takeName takes a word or a literal with the pieces that touch it, or returns "" if there is none.
func takeName(in *cursor) string {
	if kind := in.peek(0).Kind; kind != scan.Word && kind != scan.Literal {
		return ""
	}
	var name strings.Builder
	name.WriteString(in.next().Text)
	for atJoinedWord(in) {
		name.WriteString(in.next().Text)
	}
	return name.String()
}

func atJoinedWord(in *cursor) bool { return in.peek(0).Joined && in.peek(0).Kind == scan.Word }

// include returns the expanded tokens of a member.
func (p *preprocessor) include(at scan.Token, name, library string) []scan.Token {
	path, text, err := p.members.load(name, library, at.File.Name)
	if err != nil {
		return badSentence(at, err.Error())
	}
	if i := slices.Index(p.openFiles, path); i >= 0 {
		cycle := strings.Join(p.openFiles[i:], " -> ")
		return badSentence(at, fmt.Sprintf("member %s copies itself: %s -> %s", name, cycle, path))
	}
	if len(p.openFiles) > maxCopyDepth {
		return badSentence(at, fmt.Sprintf("COPY is nested more than %d deep", maxCopyDepth))
	}
	tokens := scan.Scan(path, text, p.format, p.debugging)
	if p.inProcedure && holdsOnlyStatements(tokens) {
		return nil
	}
	return p.expand(path, tokens)
}

// suppliedMember matches the members that a database's precompiler supplies. They are no records.
var suppliedMember = regexp.MustCompile(`(?i)^(?:SQLCA5?|SQLDA|SQLIMS[CD]A|ORACA)(?:\.\w+)?$`)

// execBlock skips an EXEC block, which declares no storage unless it is an SQL INCLUDE.
func (p *preprocessor) execBlock(exec scan.Token, in *cursor) []scan.Token {
	in.next() // SQL, CICS or the like
	name := ""
	includes := in.accept("INCLUDE")
	if includes && !suppliedMember.MatchString(in.peek(0).Text) {
		name = takeName(in)
	}
	var rules []replaceRule
	if name != "" && in.accept("REPLACING") {
		rules = parseReplaceRules(in)
	}
	if name != "" && !in.peek(0).Is("END-EXEC") && !in.peek(1).Is("END-EXEC") {
		return skipBadStatement(in, "EXEC SQL INCLUDE needs a member's name, then END-EXEC")
	}
	for !in.accept("END-EXEC") {
		if in.done() {
			return []scan.Token{exec.As(scan.Bad, "this EXEC has no END-EXEC")}
		}
		in.next()
	}
	in.acceptPeriod()
	if name == "" {
		return nil
	}
	return p.replace(p.include(exec, name, ""), rules)
}

// joinWords puts together the pieces that replacing had to see apart. The four tokens of X(10)
// become one word, and so do BILL and -CITY after :TAG:-CITY has had its tag replaced.
func joinWords(tokens []scan.Token) []scan.Token {
	out := tokens[:0] // writing never overtakes reading
	in := &cursor{tokens: tokens}
	for !in.done() {
		t := in.next()
		if isQuotedTag(t) && atJoinedWord(in) && in.peek(0).Text[0] == '-' {
			t.Kind = scan.Word
			t.Text = "'" + t.Text + "'"
		}
		if t.Kind == scan.Word {
			t.Text += takeRestOfWord(t.Text, in)
		}
		out = append(out, t)
	}
	return out
}

// takeRestOfWord takes the pieces that touch the start of a word.
func takeRestOfWord(piece string, in *cursor) string {
	var rest strings.Builder
	for {
		switch t := in.peek(0); {
		case atJoinedWord(in):
			piece = t.Text
		case t.Joined && isQuotedTag(t) && strings.HasSuffix(piece, "-"):
			piece = "'" + t.Text + "'"
		default:
			return rest.String()
		}
		in.next()
		rest.WriteString(piece)
	}
}

// isQuotedTag reports whether a token could be the tag in 'P'-CITY, which is an older form of :P:-CITY.
func isQuotedTag(t scan.Token) bool {
	return t.Kind == scan.Literal && t.Prefix == "" && isName(t.Text)
}
