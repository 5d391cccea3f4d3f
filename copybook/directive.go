package copybook

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

var (
	// optionsLine matches a directive that sets compiler options, and captures them.
	optionsLine    = regexp.MustCompile(`(?i)^(?:CBL|PROCESS|(?:\$|>>)\s*SET)\s(.*)`)
	ibmOptionsLine = regexp.MustCompile(`(?i)^(?:CBL|PROCESS)\s`)
	// harmlessDirective matches those that cannot change a layout, or that the scanner has applied.
	harmlessDirective = regexp.MustCompile(
		`(?i)^(?:\$|>>)\s*(?:SOURCE|D|PAGE|LISTING|DISPLAY|XFD|TURN|CALLINTERFACE|INLINE|DEFINE|REGION|END-REGION|` +
			`CALL-CONVENTION|CALLINT|DATA|JAVA|LEAP-SECOND|FLAG|PROPAGATE|REF-MOD-ZERO-LENGTH)\b`)
	// constantOption matches the start of a definition, whose name is no option.
	constantOption = regexp.MustCompile(`(?i)\bCONSTANT\s+[\w-]+\s*(?:"[^"]*"|'[^']*')?`)
)

// A pendingDirective waits for the parser to reach the token that followed it.
type pendingDirective struct {
	scan.Token
	before int
}

// takeDirectives takes out the tokens that may stand anywhere, which are compiler directives and
// the warnings of earlier stages, and returns the others.
func (p *cobolParser) takeDirectives(tokens []scan.Token) []scan.Token {
	kept := tokens[:0]
	for _, t := range tokens {
		switch t.Kind {
		case scan.Warning:
			p.warn(t, "%s", t.Text)
		case scan.Directive:
			p.directives = append(p.directives, pendingDirective{Token: t, before: len(kept)})
		default:
			kept = append(kept, t)
		}
	}
	return kept
}

// applyDirectives applies those that the cursor has reached. Among statements, an unknown one is harmless.
func (p *cobolParser) applyDirectives(amongStatements bool) {
	for len(p.directives) > 0 && p.directives[0].before <= p.at {
		t := p.directives[0].Token
		p.directives = p.directives[1:]
		for _, name := range p.variables.Apply(t.Text, doubtOf(t)) {
			p.global.warn(t, "this line sets %s, so from here on --define %s has no effect", name, name)
		}
		if t.Doubt != nil && scan.SetsFormat(t.Text) {
			p.global.report(doubtError(t.Doubt))
		}
		if strings.HasPrefix(t.Text, "$") || scan.SetsFormat(t.Text) {
			p.noteForeign(t, "such directive")
		}
		if options := optionsLine.FindStringSubmatch(t.Text); options != nil {
			p.applyOptions(t, options[1])
		} else if !amongStatements && !harmlessDirective.MatchString(t.Text) {
			p.global.fail(t, "this directive is not supported, and it may change the layout; if it does not, remove it")
		}
	}
}

// applyOptions applies a line of compiler options to the program that is being read.
func (p *cobolParser) applyOptions(t scan.Token, line string) {
	if p.inheritsOptions && ibmOptionsLine.MatchString(t.Text) {
		p.rules = p.given.rules
		p.options = p.given.options
		p.codePage = ""
		p.inheritsOptions = false
	}
	line = constantOption.ReplaceAllString(line, "")
	for _, option := range compilerOption.FindAllString(line, -1) {
		if ccsid := codePageOption.FindStringSubmatch(option); ccsid != nil && t.Doubt == nil {
			p.codePage = ccsid[1]
			continue
		}
		before := p.rules
		applied := p.rules.applyOption(option)
		if !applied {
			p.global.warn(t, "the compiler option %s is not applied; check that the flags say the same", option)
		}
		if t.Doubt != nil && p.rules != before {
			p.global.report(doubtError(t.Doubt))
		}
		// Only the last use of an option counts.
		p.options = append(slices.DeleteFunc(slices.Clone(p.options), func(o string) bool { return o == option }), option)
		p.options = p.options[max(len(p.options)-maxOptions, 0):]
	}
}

// chooseCodePage returns the CODEPAGE option of the programs that declare the wanted records.
func (p *cobolParser) chooseCodePage(roots []*entry, wanted string) string {
	name := parseRecordName(wanted)
	var first *entry
	for _, root := range roots {
		if wanted != "" && !name.fits(root.name, root.program.scope) {
			continue
		}
		first = cmp.Or(first, root)
		if root.program.codePage != first.program.codePage {
			p.warn(root.at, "%s and %s are compiled with different CODEPAGE options, and that of %[1]s is used; "+
				"choose one record with --record", first.name, root.name)
			break
		}
	}
	if first == nil {
		return p.codePage
	}
	return first.program.codePage
}

// maxOptions is how many options are kept for trying other dialects. It is more than a compiler has.
const maxOptions = 200

var (
	// compilerOption matches one option with any argument, such as NSYMBOL(DBCS) or SIGN"EBCDIC".
	compilerOption = regexp.MustCompile(`[\w-]+(?:\s*[("'][^)"']*[)"'])?`)
	optionQuoting  = strings.NewReplacer(" ", "", `"`, "", "'", "", "(", "", ")", "")
	// codePageOption captures the CCSID of CODEPAGE(1141), or of its short form CP(1141).
	codePageOption = regexp.MustCompile(`(?i)^(?:CODEPAGE|CP)\s*[("']\s*(\d+)`)
	// unappliedOption matches the options that change what bytes mean but have no rule here.
	unappliedOption = regexp.MustCompile(
		`^(?:(?:NO)?ODOSLIDE|ALIGN.|COMP-?[16].|SIGN.|CHARSET|CODEPAGE|DIALECT|BINARY-|MAKESYN|COMPAS|CURR)`)
)

// applyOption applies one option of a CBL, PROCESS or $SET line, such as LP(64). It reports
// false for one that matters and that it cannot apply.
func (r *storageRules) applyOption(option string) bool {
	option = optionQuoting.Replace(strings.ToUpper(option)) // LP(64) becomes LP64
	switch option {
	case "IBMCOMP":
		r.smallestBinary = dialects[IBM].smallestBinary
		r.widestBoundary = dialects[IBM].widestBoundary
	case "NOIBMCOMP":
		r.smallestBinary = 0
		r.widestBoundary = 0
	case "SYNC":
		r.widestBoundary = 8
	case "LP64":
		r.pointerSize = 8
		r.indexSize = 8
	case "P64":
		r.pointerSize = 8
	case "NSYMBOLDBCS", "NSDBCS":
		r.nIsGraphic = true
	case "COMPASBIN":
		r.compIsPacked = false
	default:
		return !unappliedOption.MatchString(option)
	}
	return true
}
