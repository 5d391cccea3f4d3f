package scan

import (
	"regexp"
	"strings"
	"unicode"
)

// A line with a D in column 7, or one that starts with >>D, is a comment unless its program says
//
//	SOURCE-COMPUTER. IBM-370 WITH DEBUGGING MODE.
//
// It is then compiled like any other, and a field on it takes its bytes.

var (
	sourceComputer = regexp.MustCompile(`(?i)\bSOURCE-COMPUTER\s*\.`)
	debuggingMode  = regexp.MustCompile(`(?i)^[^*'"]*\bDEBUGGING\s+MODE\b`)
	// configuration starts the settings of an outermost program. A nested one has none of its own.
	configuration  = regexp.MustCompile(`(?i)^(?:ENVIRONMENT\s+DIVISION\s*\.\s*)?CONFIGURATION\s+SECTION\b`)
	debugDirective = regexp.MustCompile(`(?i)^\s*>>\s*D\s`)
)

// enableDebuggingLines makes code of the debugging lines that are compiled.
func enableDebuggingLines(lines []*line, enabled bool) {
	inParagraph := false // SOURCE-COMPUTER's
	previous := ""
	for _, l := range lines {
		if enabled {
			l.dropDebuggingMark(previous)
		}
		if l.kind != code {
			continue
		}
		previous = l.content()
		if configuration.MatchString(previous) {
			enabled = false
		}
		inParagraph = inParagraph && !laterDivision.MatchString(previous) || sourceComputer.MatchString(previous)
		enabled = enabled || inParagraph && debuggingMode.MatchString(previous)
	}
}

// dropDebuggingMark moves the margin of a debugging line past its mark. Other lines stay as they are.
func (l *line) dropDebuggingMark(previous string) {
	rest := l.rest(l.from)
	switch {
	case l.kind == ignored && l.from == indicator && unicode.ToUpper(l.at(indicator)) == 'D':
		l.from++
	case l.kind == directive && debugDirective.MatchString(rest):
		l.from += strings.IndexAny(rest, "Dd") + 1
	default:
		return
	}
	l.kind = l.findKind(previous)
}
