package pli

import (
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// A *PROCESS line gives compiler options. They nest, and a word means something only in its place:
// DEFAULT(UNALIGNED) takes the padding out of structures, and DEFAULT(DUMMY(UNALIGNED)) does not.
//
// A source may hold several programs that are compiled one after another, each with its own
// *PROCESS lines before it.

// A compilation is a part of the source that has one set of options.
type compilation struct {
	start    int // the index of its first token
	defaults defaults
}

// defaults are the compiler options that bear on storage.
type defaults struct {
	unaligned    bool   // DEFAULT(UNALIGNED)
	ans          bool   // DEFAULT(ANS): the standard's default types, and not IBM's
	ieee         bool   // DEFAULT(IEEE)
	littleEndian bool   // DEFAULT(NONNATIVE)
	decimalFloat bool   // FLOAT(DFP)
	wideBin7     bool   // FIXED BIN(7) takes two bytes
	widePointer  bool   // LP(64)
	codePage     string // the CCSID in CODEPAGE(1141)
}

// A compilerOption is a word at the top of a *PROCESS line, with the words directly inside its
// parentheses. All are in upper case.
type compilerOption struct {
	name       string
	suboptions []string
	line       int
}

var (
	processLine = lang.LazyRegexp(`(?i)^\s?[*%]\s*PROCESS\b`)
	// optionPart matches a comment, a string, a word, or punctuation that matters.
	optionPart = lang.LazyRegexp(`/\*.*?(?:\*/|$)|'[^']*'|"[^"]*"|\w+|[();]`)
	// commentOrString matches those that start in a line. A block comment may go on past its end.
	commentOrString = lang.LazyRegexp(`/\*.*?(?:\*/|$)|//.*|'[^']*'|"[^"]*"`)
)

// takeProcessLines blanks the *PROCESS lines and returns their options. A line of a comment
// may start with the same word, and is left alone.
func takeProcessLines(raw []string) (options []compilerOption) {
	depth := 0 // an option may go on in the next line
	inComment := false
	for i, text := range raw {
		head := processLine().FindString(text)
		if head == "" || inComment {
			inComment = endsInComment(text, inComment)
			continue
		}
		raw[i] = ""
		for _, part := range optionPart().FindAllString(strings.ToUpper(text[len(head):]), -1) {
			if part == ";" {
				depth = 0
				break
			}
			switch {
			case part == "(":
				depth++
			case part == ")":
				depth = max(depth-1, 0)
			case !isNamePart(rune(part[0])):
			case depth == 0:
				options = append(options, compilerOption{name: part, line: i + 1})
			case depth == 1 && len(options) > 0:
				last := &options[len(options)-1]
				last.suboptions = append(last.suboptions, part)
			}
		}
	}
	return options
}

// endsInComment reports whether a comment is open at the end of a line.
func endsInComment(text string, startsInComment bool) bool {
	if startsInComment {
		text = "/*" + text
	}
	if !strings.Contains(text, "/*") {
		return false
	}
	parts := commentOrString().FindAllString(text, -1)
	if len(parts) == 0 {
		return false
	}
	body, isComment := strings.CutPrefix(parts[len(parts)-1], "/*")
	return isComment && !strings.HasSuffix(body, "*/")
}

// startCompilation starts a part of the source with only the options that the caller has given.
func (p *preprocessor) startCompilation() {
	d := defaults{unaligned: p.opts.Unaligned, decimalFloat: p.opts.DecimalFloat, wideBin7: p.opts.WideFixedBin7}
	p.compilations = append(p.compilations, compilation{start: len(p.tokens), defaults: d})
}

// applyOptions takes in the options that stand before a line, and returns the rest. Those that
// follow any statements of the main file are for a new program.
func (p *preprocessor) applyOptions(options []compilerOption, line int) []compilerOption {
	for len(options) > 0 && options[0].line < line {
		if len(p.openFiles) == 1 && len(p.tokens) > p.compilations[len(p.compilations)-1].start {
			p.startCompilation()
		}
		p.applyOption(options[0])
		options = options[1:]
	}
	return options
}

// applyOption takes in one option. Of two that contradict each other the later holds, but what the
// caller has asked for is kept.
func (p *preprocessor) applyOption(o compilerOption) {
	d := &p.compilations[len(p.compilations)-1].defaults
	for _, word := range o.suboptions {
		switch strings.Replace(o.name, "DFT", "DEFAULT", 1) + " " + word {
		case "DEFAULT ALIGNED", "DEFAULT UNALIGNED":
			d.unaligned = word == "UNALIGNED" || p.opts.Unaligned
		case "DEFAULT IBM", "DEFAULT ANS":
			d.ans = word == "ANS"
		case "DEFAULT HEXADEC", "DEFAULT IEEE":
			d.ieee = word == "IEEE"
		case "DEFAULT NATIVE", "DEFAULT NONNATIVE":
			d.littleEndian = word == "NONNATIVE"
		case "FLOAT NODFP", "FLOAT DFP":
			d.decimalFloat = word == "DFP" || p.opts.DecimalFloat
		case "LP 32", "LP 64":
			d.widePointer = word == "64"
		}
	}
	if (o.name == "CODEPAGE" || o.name == "CP") && len(o.suboptions) == 1 {
		d.codePage = o.suboptions[0]
	}
}

// codePage returns the CCSID of the first program that gives one, or "".
func (p *preprocessor) codePage() string {
	for _, c := range p.compilations {
		if c.defaults.codePage != "" {
			return c.defaults.codePage
		}
	}
	return ""
}

// applyMargins takes in the option MARGINS, which holds for the whole source.
func (p *preprocessor) applyMargins(o compilerOption) {
	if (o.name == "MARGINS" || o.name == "MAR") && len(o.suboptions) >= 2 && !p.opts.Margins.isGiven() {
		const widest = 999
		left, _ := strconv.Atoi(o.suboptions[0])
		right, _ := strconv.Atoi(o.suboptions[1])
		if 1 <= left && left < right && right <= widest {
			p.opts.Margins = Margins{Left: left, Right: right}
		}
	}
}
