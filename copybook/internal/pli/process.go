package pli

import (
	"strconv"
	"strings"
)

// A *PROCESS line gives compiler options. They nest, and a word means something only in its place:
// DEFAULT(UNALIGNED) takes the padding out of structures, and DEFAULT(DUMMY(UNALIGNED)) does not.

// defaults are the compiler options that bear on storage.
type defaults struct {
	unaligned    bool // DEFAULT(UNALIGNED)
	ans          bool // DEFAULT(ANS): the standard's default types, and not IBM's
	ieee         bool // DEFAULT(IEEE)
	littleEndian bool // DEFAULT(NONNATIVE)
	decimalFloat bool // FLOAT(DFP)
	wideBin7     bool // FIXED BIN(7) takes two bytes
	widePointer  bool // LP(64)
}

// A compilerOption is a word at the top of a *PROCESS line, with the words directly inside its
// parentheses. All are in upper case.
type compilerOption struct {
	name       string
	suboptions []string
}

var (
	processLine = lazyRegexp(`(?i)^\s?[*%]\s*PROCESS\b`)
	// optionPart matches a comment, a string, a word, or punctuation that matters.
	optionPart = lazyRegexp(`/\*.*?(?:\*/|$)|'[^']*'|"[^"]*"|\w+|[();]`)
)

// takeProcessLines blanks the *PROCESS lines and returns their options.
func takeProcessLines(raw []string) (options []compilerOption) {
	depth := 0 // an option may go on in the next line
	for i, text := range raw {
		head := processLine().FindString(text)
		if head == "" {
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
				options = append(options, compilerOption{name: part})
			case depth == 1 && len(options) > 0:
				last := &options[len(options)-1]
				last.suboptions = append(last.suboptions, part)
			}
		}
	}
	return options
}

// applyOption takes in one option. Of two that contradict each other the later holds, but what the
// caller has asked for is kept.
func (p *preprocessor) applyOption(o compilerOption) {
	d := &p.defaults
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
	if (o.name == "MARGINS" || o.name == "MAR") && len(o.suboptions) >= 2 && !p.opts.Margins.isGiven() {
		const widest = 999
		left, _ := strconv.Atoi(o.suboptions[0])
		right, _ := strconv.Atoi(o.suboptions[1])
		if 1 <= left && left < right && right <= widest {
			p.opts.Margins = Margins{Left: left, Right: right}
		}
	}
}
