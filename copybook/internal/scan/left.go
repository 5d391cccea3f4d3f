package scan

import (
	"slices"
	"strings"
	"unicode"
)

// Columns 1 to 6 are ignored in fixed form and are code in free form. One line often cannot tell
// which it is: in "10     PIC X." the 10 may be a sequence number or a level number. So the left
// margin is found in two passes. The first counts the lines that can be read in only one way:
//
//	000100 05 NAME PIC X.    fixed: an entry follows the sequence area
//	05 NAME PIC X.           free: an entry starts inside the sequence area
//
// The second decides each line by its own look, and by that count where its look is not enough.

// lineNumberReach is how many columns are searched for a line number, which may be indented.
const lineNumberReach = 40

// leftEvidence is what a whole file shows about its first six columns.
type leftEvidence struct {
	fixedLines int // lines that plainly have a sequence number or a change mark there
	freeLines  int // lines that plainly have code there
	// numberWidth is where the line numbers end if every line has one. Listings and pasted
	// text have them in other columns than 1 to 6.
	numberWidth int
	// commentColumns holds the columns in which an asterisk plainly starts a comment on some line.
	commentColumns [indicator]bool
}

func (m leftEvidence) isFree() bool { return m.freeLines > m.fixedLines }

// inspectLeftMargin is the first pass.
func inspectLeftMargin(lines []*line) leftEvidence {
	var m leftEvidence
	for i, l := range lines {
		width := len(lineNumber.FindString(l.columns(0, lineNumberReach)))
		if i == 0 {
			m.numberWidth = width
		} else if width != m.numberWidth {
			m.numberWidth = 0
		}
		switch {
		case l.hasSequenceMark():
			m.fixedLines++
		case l.sequenceArea() != "" && entryStart.MatchString(l.rest(0)):
			m.freeLines++
		case l.isMisplacedComment():
			m.commentColumns[slices.Index(l.text, '*')] = true
		}
	}
	return m
}

// isMisplacedComment reports whether a line has an asterisk before column 7 and then text that no
// fixed-form compiler would take.
func (l *line) isMisplacedComment() bool {
	if !strings.HasPrefix(l.sequenceArea(), "*") || l.at(indicator) == '*' {
		return false
	}
	rest := strings.TrimSpace(l.columns(indicator, fixedMargin))
	return rest != "" && !entryStart.MatchString(rest) && !codeStart.MatchString(rest)
}

// hasSequenceMark reports whether columns 1 to 6 hold something that cannot be code.
func (l *line) hasSequenceMark() bool {
	area := l.sequenceArea()
	switch {
	case area == "" || area[0] == '*' || shortEntry.MatchString(area) || choiceLine.MatchString(l.rest(0)):
		return false
	case l.at(indicator) == '*':
		loneQuote := (area == "'" || area == `"`) && !strings.HasSuffix(strings.TrimSuffix(l.rest(1), "."), area)
		return loneQuote || !codeStart.MatchString(area) && !strings.HasSuffix(area, ".")
	case l.at(indicator) == ' ':
		return sixDigits.MatchString(area) || entryStart.MatchString(l.rest(indicator)) && !strings.HasSuffix(area, ".")
	}
	return false
}

var formatNames = map[string]Format{"FIXED": Fixed, "FREE": Free, "VARIABLE": Variable}

// SetsFormat reports whether a directive changes the format of the lines after it.
func SetsFormat(directive string) bool { return formatSetting.MatchString(directive) }

// classifyLines is the second pass. A directive such as >>SOURCE FREE sets the format of the lines
// after it.
func (m leftEvidence) classifyLines(lines []*line, format Format) {
	previous := ""
	for _, l := range lines {
		l.format = format
		m.classify(l, previous)
		switch l.kind {
		case directive:
			if setting := formatSetting.FindStringSubmatch(l.content()); setting != nil {
				format = formatNames[strings.ToUpper(setting[1])]
			}
		case code:
			previous = l.content()
		}
	}
}

// classify finds where a line's code starts and what kind of line it is. previous is the last line
// of code before it, or "" if there is none.
func (m leftEvidence) classify(l *line, previous string) {
	whole := l.content()
	switch {
	case previous == "" && memberStart.MatchString(whole) || memberEnd.MatchString(whole), rulerLine.MatchString(whole):
		l.kind = ignored
		return
	case !l.hasSequenceMark() && (isDirective(whole, previous) || librarianLine.MatchString(whole)):
	// These may start in any column, whatever the format.
	case l.format == Free:
		// Code starts in column 1.
	case l.format != Auto:
		l.from = min(indicator, l.to)
	case m.numberWidth > 0:
		l.from = m.numberWidth
	case whole[0] == '*' && l.sequenceArea() != "", starredNumber.MatchString(l.columns(0, indicator+1)):
		if !m.starIsChangeMark(l) {
			l.kind = ignored
			return
		}
		m.noteChangeMark(l)
		l.from = indicator
	case m.hasSequenceArea(l):
		l.from = min(indicator, l.to)
	}
	l.kind = l.findKind(previous)
}

// isDirective reports whether a line is for the compiler. Options precede all code of their program.
func isDirective(line, previous string) bool {
	if optionsLine.MatchString(line) {
		return previous == "" || programEnd.MatchString(previous)
	}
	return directiveLine.MatchString(line)
}

// hasSequenceArea decides whether columns 1 to 6 of a line are to be skipped.
func (m leftEvidence) hasSequenceArea(l *line) bool {
	whole := l.rest(0)
	mark := l.at(indicator)
	switch {
	case l.sequenceArea() == "":
		return true
	case l.hasSequenceMark():
		// In a file that is mostly free form, the rest of the line must look like fixed form too.
		fixedComment := mark == '*' && l.at(indicator+1) != '>'
		return !m.isFree() || fixedComment || entryStart.MatchString(l.rest(indicator))
	case m.isFree() || codeStart.MatchString(whole):
		return false
	case sixDigits.MatchString(whole):
		return true
	case entryStart.MatchString(whole):
		// A short sequence number before a clause looks like an entry with no name.
		fillsFirstColumn := l.at(0) != ' '
		return m.fixedLines > 0 && fillsFirstColumn && mark == ' ' && clauseStart.MatchString(l.rest(indicator))
	}
	loneIndicator := strings.ContainsRune("-/Dd", mark) && l.at(indicator+1) == ' '
	return mark == ' ' || loneIndicator
}

// starIsChangeMark decides whether an asterisk in columns 1 to 6 is a change mark before live code,
// as it is to a fixed-form compiler, or a comment mark in the wrong column.
func (m leftEvidence) starIsChangeMark(l *line) bool {
	rest := l.columns(indicator, fixedMargin)
	codeFollows := l.at(indicator) == ' ' && (wholeEntry.MatchString(rest) || storageWords.MatchString(rest))
	if !codeFollows || m.isFree() || strings.HasPrefix(l.sequenceArea(), "*>") {
		return false
	}
	likeOtherComments := l.hasOnlyStars() && m.commentColumns[slices.Index(l.text, '*')]
	return !likeOtherComments
}

// hasOnlyStars reports whether the sequence area holds nothing but asterisks.
func (l *line) hasOnlyStars() bool { return strings.Trim(l.sequenceArea(), "*") == "" }

// noteChangeMark warns that a line which looks like a comment is read as code. If nothing else in
// the file shows fixed form, the line is refused, since either guess could move every later field.
func (m leftEvidence) noteChangeMark(l *line) {
	star := slices.Index(l.text, '*')
	if m.fixedLines == 0 && l.hasOnlyStars() {
		l.refuse(star, "this line is code in fixed form, where only a * in column 7 starts a comment, "+
			"and a comment in free form; choose with --source-format fixed or --source-format free")
		return
	}
	l.warn(star, "this line is read as code, because only a * in column 7 starts a comment in fixed form; "+
		"if it is a comment, use --source-format free")
}

// findKind returns the kind of a line whose left margin is set. For a continuation, it also moves
// the margin past the hyphen.
func (l *line) findKind(previous string) lineKind {
	s := l.content()
	inColumn7 := l.from > 0 && l.at(l.from) != ' '
	switch {
	case s == "":
		return ignored
	case isDirective(s, previous):
		return directive
	case librarianLine.MatchString(s), !inColumn7 && slashedWord.MatchString(s):
		return code
	case s[0] == '|' && !entryStart.MatchString(s[1:]) && !codeStart.MatchString(s[1:]) && strings.Count(s, "|") == 1:
		return ignored // before code, the bar may as well mark a change
	case s[0] == '*' || s[0] == '/':
		// Outside column 7, these can also start a picture or continue a sum.
		mayBeCode := !inColumn7 && !strings.HasPrefix(s, "*>")
		if mayBeCode && (wantsPicture.MatchString(previous) || openConstant.MatchString(previous)) {
			return code
		}
		return ignored
	case inColumn7 && (debugLine.MatchString(s) || l.format != Auto && unicode.ToUpper(l.at(l.from)) == 'D'):
		return ignored
	case s[0] == '-':
		isIndicator := inColumn7 && !unicode.IsDigit(l.at(l.from+1)) // and not a minus sign
		beforeQuote := strings.IndexAny(strings.TrimSpace(s[1:]), `'"`) == 0
		if isIndicator || beforeQuote {
			l.from += slices.Index(l.text[l.from:], '-') + 1
			return continuation
		}
	}
	return code
}
