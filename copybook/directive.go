package copybook

import (
	"regexp"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

var (
	// optionsLine matches a directive that sets compiler options, and captures them.
	optionsLine = regexp.MustCompile(`(?i)^(?:CBL|PROCESS|(?:\$|>>)\s*SET)\s(.*)`)
	// harmlessDirective matches those that cannot change a layout, or that the scanner has applied.
	harmlessDirective = regexp.MustCompile(
		`(?i)^(?:\$|>>)\s*(?:SOURCE|D|PAGE|LISTING|DISPLAY|XFD|TURN|CALLINTERFACE|INLINE|DEFINE|REGION|END-REGION)\b`)
)

// takeDirectives deals with the tokens that may stand anywhere, which are compiler directives and
// the warnings of earlier stages, and returns the others.
func (p *cobolParser) takeDirectives(tokens []scan.Token) []scan.Token {
	kept := tokens[:0]
	for _, t := range tokens {
		switch t.Kind {
		case scan.Warning:
			p.warn(t, "%s", t.Text)
		case scan.Directive:
			p.applyDirective(t)
		default:
			kept = append(kept, t)
		}
	}
	return kept
}

// applyDirective applies a line of compiler options, and ignores a directive that cannot change a
// layout. Any other, such as >>IF, is an error.
func (p *cobolParser) applyDirective(t scan.Token) {
	options := optionsLine.FindStringSubmatch(t.Text)
	if options == nil {
		if !harmlessDirective.MatchString(t.Text) {
			p.fail(t, "this directive is not supported; which lines the compiler saw is unknown, so use its expanded source")
		}
		return
	}
	for _, option := range compilerOption.FindAllString(options[1], -1) {
		applied := p.rules.applyOption(option)
		if !applied {
			p.warn(t, "the compiler option %s is not applied; check that the flags say the same", option)
		}
	}
}

var (
	// compilerOption matches one option with any argument, such as NSYMBOL(DBCS) or SIGN"EBCDIC".
	compilerOption = regexp.MustCompile(`[\w-]+(?:\s*[("'][^)"']*[)"'])?`)
	optionQuoting  = strings.NewReplacer(" ", "", `"`, "", "'", "", "(", "", ")", "")
	// unappliedOption matches the options that change what bytes mean but have no rule here.
	unappliedOption = regexp.MustCompile(
		`^(?:(?:NO)?ODOSLIDE|ALIGN.|COMP-?[16].|SIGN.|CHARSET|DIALECT|BINARY-|MAKESYN|COMPAS|CURR|P64)`)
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
	case "NSYMBOLDBCS", "NSDBCS":
		r.nIsGraphic = true
	case "COMPASBIN":
		r.compIsPacked = false
	default:
		return !unappliedOption.MatchString(option)
	}
	return true
}
