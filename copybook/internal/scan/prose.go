package scan

import "strings"

// dropNonDeclarations removes the statements of each PROCEDURE DIVISION, and paragraphs such as AUTHOR
// in the IDENTIFICATION DIVISION. They declare nothing and may hold any text, even an unmatched quote.
// Directives stay, since they reach the programs that follow.
func dropNonDeclarations(lines []*line) []*line {
	kept := lines[:0]
	var inIdentification, inCommentEntry bool
	var body *procedure
	for _, l := range lines {
		s := l.content()
		switch {
		case l.kind == directive:
			if body != nil && body.endsAt(s) {
				body = nil
			}
			kept = append(kept, l)
			continue
		case programStart.MatchString(s):
			body = nil
			inIdentification = true
		case body != nil && body.mayBeAbsent && (wholeEntry.MatchString(s) || dataHeading.MatchString(s)):
			body = nil
		case body != nil:
			if body.keeps(l) {
				kept = append(kept, l)
			}
			continue
		case procedureLine.MatchString(s):
			body = &procedure{}
			inIdentification = false
			inCommentEntry = false
			l.to = min(l.to, max(l.from, fixedMargin))
		case laterDivision.MatchString(s):
			inIdentification = false
			inCommentEntry = false
		case inIdentification && commentEntry.MatchString(s):
			inCommentEntry = true
		}
		if !inCommentEntry {
			kept = append(kept, l)
		}
	}
	return kept
}

// A procedure is a PROCEDURE DIVISION that is being dropped.
type procedure struct {
	choices     int  // the >>IF and >>EVALUATE directives that it has opened and not closed
	inStatement bool // a COPY or a REPLACE
	delimiters  int  // of pseudo-text, in that statement so far
	// mayBeAbsent is set if the heading is conditional, and no statement has followed its branch.
	mayBeAbsent bool
}

// endsAt reports whether a directive starts another branch than the one that has the division's
// heading. That branch may declare more data before its own heading.
func (p *procedure) endsAt(directive string) bool {
	switch m := choiceLine.FindStringSubmatch(directive); {
	case m == nil:
	case m[1] != "":
		p.choices++
	case m[2] != "":
		return p.choices == 0
	case p.choices == 0:
		p.mayBeAbsent = true
	default:
		p.choices--
	}
	return false
}

// keeps reports whether a line matters to later programs: END PROGRAM, part of a REPLACE statement,
// or part of a COPY statement, whose member may be a program.
func (p *procedure) keeps(l *line) bool {
	s := l.content()
	if !p.inStatement && !copyOrReplace.MatchString(s) {
		p.mayBeAbsent = false
		return programEnd.MatchString(s)
	}
	head := strings.TrimSpace(l.columns(l.from, max(l.from, fixedMargin)))
	p.delimiters += strings.Count(s, "==")
	ended := p.delimiters%2 == 0 && (strings.HasSuffix(s, ".") || strings.HasSuffix(head, "."))
	p.inStatement = !ended
	return true
}

// dropEndCard removes a last line that says only END, if the entry before it is complete.
func dropEndCard(lines []*line) []*line {
	last := len(lines) - 1
	if last > 0 && endCard.MatchString(lines[last].content()) && strings.HasSuffix(lines[last-1].content(), ".") {
		return lines[:last]
	}
	return lines
}
