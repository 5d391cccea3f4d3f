package scan

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Columns 73 to 80 of a card hold a tag that compilers ignore, but a copybook that was edited
// on a PC may have code there. Either mistake can change a layout, so each long line is judged
// by its own syntax first and by the rest of the file second, and is refused if neither tells.
//
// Here a line's head is its text up to the right margin, and its tail is the rest.

// A tailKind says what a line's tail holds.
type tailKind int

const (
	tailUnknown tailKind = iota
	tailIsTag
	tailIsCode
)

var (
	// clauseWord matches text with a word of a clause anywhere in it.
	clauseWord = regexp.MustCompile(`(?i)(?:^|\s)(?:` + clausePattern + `)(?:[\s.]|$)`)
	// wantsOperand matches code that is incomplete without another word.
	wantsOperand = regexp.MustCompile(`(?i)(?:(?:^|\.\s)\s*\d\d?|(?:^|\s)` +
		`(?:PIC|PICTURE|IS|ARE|OCCURS|TO|ON|DEPENDING|REDEFINES|RENAMES|` +
		`VALUES?|THRU|THROUGH|OF|IN|BY|KEY|ALL|COPY|REPLACING|WHEN|BLANK|USAGE|[-+*/&]))\s*$`)
	// sequenceTag matches a tag such as ORDR0010 or 00001000.
	sequenceTag = regexp.MustCompile(`^[A-Za-z0-9]{4}\d{4}$`)
	// shortTag matches a tag such as GJC0002.
	shortTag = regexp.MustCompile(`^[A-Za-z]*\d{4,}$`)
	// literalTail and pictureTail match what could be the end of a value and of a picture.
	literalTail = regexp.MustCompile(`(?i)['"()=]|^[-+.,\d\s]+$|^(?:ZERO|SPACE|LOW-VALUE|HIGH-VALUE)`)
	pictureTail = regexp.MustCompile(`(?i)^[9Z*+-]{1,7}(?:CR|DB)?(?:[\s(]|$)`)
)

// rightEvidence is what a whole file shows about the text past its right margin.
type rightEvidence struct {
	column  int             // the last column before the margin
	tags    map[string]bool // the tails that plainly are tags
	hasCode bool            // some tail plainly is code, or the file is in free form
}

// setRightMargins decides where the code of each line ends. The first pass decides the lines whose
// syntax allows one reading, and the second decides the others by what the first has seen.
func setRightMargins(lines []*line, free bool) {
	m := rightEvidence{column: marginColumn(lines), tags: map[string]bool{}, hasCode: free}
	var undecided []*line
	for i, l := range lines {
		m.cutDisplacedTag(l)
		switch {
		case l.format == Fixed:
			l.to = min(l.to, fixedMargin)
		case l.format != Auto || l.kind == ignored || l.to <= m.column:
			// There is no tail to decide.
		case l.kind == directive:
			isShortTag := len(l.text) < m.column+tagWidth && l.at(m.column-2) == ' ' && l.at(m.column) != ' ' &&
				shortTag.MatchString(l.rest(m.column))
			if (len(l.text) == m.column+tagWidth || isShortTag) && l.at(m.column-1) == ' ' {
				l.to = m.column
			}
		default:
			switch m.classifyTail(l, nextCodeLine(lines, i)) {
			case tailIsTag:
				m.tags[strings.TrimSpace(l.rest(m.column))] = true
				m.cut(l)
			case tailIsCode:
				m.hasCode = true
			case tailUnknown:
				undecided = append(undecided, l)
			}
		}
	}
	for _, l := range undecided {
		m.decideByFile(l)
	}
}

// marginColumn is 72, unless most lines end in a sequence number at some other column, as they
// do when the whole member has been shifted.
func marginColumn(lines []*line) int {
	const shortestCard = 61 // a shorter line that ends in a number is not taken for a shifted card
	ends := map[int]int{}   // how many numbered lines have each length
	for _, l := range lines {
		end := len(l.text)
		if end >= shortestCard && sequenceTag.MatchString(l.rest(end-tagWidth)) && l.at(end-tagWidth-1) == ' ' {
			ends[end]++
			if ends[end] > max(len(lines)/2, 1) {
				return end - tagWidth
			}
		}
	}
	return fixedMargin
}

// nextCodeLine returns the first line after lines[i] with code before the margin, or an empty line.
func nextCodeLine(lines []*line, i int) *line {
	const reach = 50 // lines to search, so that the whole pass stays linear
	for _, l := range lines[i+1 : min(i+reach, len(lines))] {
		if l.kind != ignored && strings.TrimSpace(l.columns(l.from, max(l.from, fixedMargin))) != "" {
			return l
		}
	}
	return &line{}
}

// splitAtMargin returns a line's head, and its tail without the spaces around it.
func (m *rightEvidence) splitAtMargin(l *line) (head, tail string) {
	return l.columns(l.from, m.column), strings.TrimSpace(l.rest(m.column))
}

// touchesMargin reports whether there is no space between a line's head and its tail.
func (m *rightEvidence) touchesMargin(l *line) bool {
	return l.at(m.column-1) != ' ' && l.at(m.column) != ' '
}

// classifyTail judges a tail by the syntax of its line and of the next one.
func (m *rightEvidence) classifyTail(l, next *line) tailKind {
	head, tail := m.splitAtMargin(l)
	inLiteral, inComment := endState(head)
	touching := m.touchesMargin(l)
	fitsCard := len(l.text) <= m.column+tagWidth
	if inComment || strings.HasPrefix(tail, "*>") {
		return tailUnknown
	}
	if inLiteral {
		if next.kind == continuation && fitsCard && !strings.ContainsAny(tail, `'"`) {
			return tailIsTag
		}
		return tailIsCode
	}
	tail, _, _ = strings.Cut(tail, "*>")
	tail = strings.TrimSpace(tail)
	head = strings.TrimSpace(head)
	headHasPeriod := strings.HasSuffix(head, ".")
	tailHasPeriod := strings.HasSuffix(tail, ".")
	entryGoesOn := clauseStart.MatchString(next.content())

	if wholeEntry.MatchString(tail) || entryStart.MatchString(tail) && entryGoesOn {
		return tailIsCode // another entry starts in the tail
	}
	if headHasPeriod && touching {
		// A period in column 72 may be a decimal point, as in PIC ZZ9.99.
		if tailHasPeriod || entryGoesOn || !fitsCard && clauseWord.MatchString(tail) {
			return tailIsCode
		}
		if pictureTail.MatchString(tail) {
			return tailUnknown
		}
	}
	switch {
	case headHasPeriod, listingLine.MatchString(head):
		return tailIsTag // the head is complete
	case tailHasPeriod && fitsCard && entryGoesOn:
		return tailIsTag // the entry goes on, so this period does not end it
	case tailHasPeriod, tail == "&":
		return tailIsCode
	case head == "" && !codeStart.MatchString(tail) && !literalTail.MatchString(tail):
		return tailIsTag // on a blank card
	case fitsCard && !touching && sequenceTag.MatchString(tail) && !wantsOperand.MatchString(head):
		return tailIsTag
	case !fitsCard && (touching || clauseWord.MatchString(tail) || literalTail.MatchString(tail)):
		return tailIsCode
	}
	return tailUnknown
}

// decideByFile decides a line whose own syntax allows both readings, or refuses it.
func (m *rightEvidence) decideByFile(l *line) {
	head, tail := m.splitAtMargin(l)
	_, inComment := endState(head)
	if inComment || strings.HasPrefix(tail, "*>") {
		return // the tail is a comment, so the readings agree
	}
	hasClause := clauseWord.MatchString(tail)
	couldBeCode := m.touchesMargin(l) || hasClause || wantsOperand.MatchString(head) || literalTail.MatchString(tail)
	hasTags := len(m.tags) > 0
	fillsCard := len(l.text) == m.column+tagWidth
	// A tag may be short, but it starts at the margin, and the code before it can do without it.
	standsApart := l.at(m.column) != ' ' && !m.touchesMargin(l) && !wantsOperand.MatchString(head)
	isShortTag := standsApart && len(l.text) < m.column+tagWidth && !strings.ContainsAny(tail, `'"()=`)
	switch {
	case m.tags[tail], hasTags && sequenceTag.MatchString(tail), !couldBeCode:
		m.cut(l)
	case m.hasCode && !hasTags:
		// Other tails are code and none is a tag, so this one is code.
	case hasTags && !m.hasCode && !hasClause && (fillsCard || isShortTag):
		m.cut(l)
	default:
		l.refuse(m.column, "the text past column 72 could be code or a tag that the compiler ignores; "+
			"use --source-format fixed to ignore it, or --source-format variable to read it")
	}
}

// cut drops a line's tail, with a warning if the tail would have changed the layout.
func (m *rightEvidence) cut(l *line) {
	l.to = max(m.column, l.from)
	if tail := l.rest(m.column); storageWords.MatchString(strings.ToUpper(tail)) && clauseWord.MatchString(tail) {
		l.warn(m.column, "the text past column 72 is ignored, as a compiler would; --source-format variable reads it")
	}
}

// cutDisplacedTag removes a sequence number that tabs or double-byte characters have moved
// away from the margin. After a period, it cannot be code.
func (m *rightEvidence) cutDisplacedTag(l *line) {
	start := len(l.text) - tagWidth
	if l.format != Auto || start == m.column || start <= l.from {
		return
	}
	if l.at(start-1) != ' ' || !sequenceTag.MatchString(l.rest(start)) {
		return
	}
	head := strings.TrimRightFunc(l.columns(l.from, start), unicode.IsSpace)
	if inLiteral, _ := endState(head); !inLiteral && strings.HasSuffix(head, ".") {
		m.tags[l.rest(start)] = true
		l.to = l.from + utf8.RuneCountInString(head)
		l.text = l.text[:l.to]
	}
}

// endState reports whether code ends inside a literal, or inside a comment.
func endState(code string) (inLiteral, inComment bool) {
	var quote, last rune
	for i, r := range code {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '\'' || r == '"':
			quote = r
		case r == '|' && last == '.':
			return false, true
		case r == '*' && (strings.HasPrefix(code[i:], "*>") || last == '.' && code[i-1] != '.'):
			return false, true
		}
		if !unicode.IsSpace(r) {
			last = r
		}
	}
	return quote != 0, false
}
