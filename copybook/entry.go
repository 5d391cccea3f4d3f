package copybook

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// parseEntry reads one entry. After an error it skips to the next, so that one run reports many.
func (p *cobolParser) parseEntry() {
	start := p.at
	err := p.parseEntryBody()
	if err == nil {
		err = p.endEntry()
	}
	if err != nil {
		p.at = max(p.at, start+1) // always make progress
		for p.peek(-1).Kind != scan.Period && !p.done() && !p.atNextEntry() {
			p.next()
		}
	}
	// Constants and conditions take no bytes, and keep their doubts to themselves.
	level := levelOf(p.tokens[start])
	takesNoBytes := level == levelCondition || level == levelConstant || p.tokens[min(start+2, p.at-1)].Is("CONSTANT")
	doubt := firstDoubt(p.tokens[start:p.at])
	switch {
	case err != nil:
		p.failEntry(cmp.Or(doubtError(doubt), err))
	case doubt == nil, takesNoBytes:
	case p.isAside(p.tokens[start]):
		p.blameEntry(doubtError(doubt))
	default:
		p.failEntry(doubtError(doubt))
	}
	if len(p.open) > 0 && !takesNoBytes {
		p.checkRecordStart(p.tokens[start])
	}
}

// isAside reports whether the conditional entry that starts at a level number is part of a type or
// of a level 77. It then matters only if a record uses it, or if there is no other record.
func (p *cobolParser) isAside(level scan.Token) bool {
	return level.Doubt != nil && len(p.open) > 0 && (p.open[0].typedef || p.open[0].level == levelIndependent)
}

// failEntry reports an error, and blames it on the last entry and on its record.
func (p *cobolParser) failEntry(err *Error) {
	p.report(err)
	p.blameEntry(err)
}

// blameEntry keeps an error with the last entry and its record, to be reported if they are built.
func (p *cobolParser) blameEntry(err *Error) {
	if last := p.lastEntry(); last != nil {
		last.err = err
		p.open[0].err = cmp.Or(p.open[0].err, err)
	}
}

// checkRecordStart deals with an entry under an 01 level or a heading that may not have been compiled.
// Unless both are in one branch, the entry may belong to the record before.
func (p *cobolParser) checkRecordStart(level scan.Token) {
	if p.fileEndDoubt != nil && level.Doubt == nil {
		p.files.report(doubtError(p.fileEndDoubt))
	}
	record := p.open[0]
	doubt := record.at.Doubt
	if record.level == levelNone && p.headingDoubt != nil {
		doubt = p.headingDoubt
	}
	switch {
	case doubt == nil:
		p.certain = record
	case level.Doubt != doubt && p.certain != nil:
		p.certain.err = cmp.Or(p.certain.err, doubtError(doubt))
	}
}

// lastEntry returns the innermost open entry, or nil at the start of a section.
func (p *cobolParser) lastEntry() *entry {
	if len(p.open) == 0 {
		return nil
	}
	return p.open[len(p.open)-1]
}

// parseEntryBody reads an entry up to its period.
func (p *cobolParser) parseEntryBody() *Error {
	at := p.peek(0)
	level := levelOf(at)
	if level == levelNone {
		return p.expected("a level number (01 to 49, 66, 77, 78 or 88)")
	}
	p.next()
	name, err := p.parseEntryName(level)
	switch {
	case err != nil:
		return err
	case level == levelCondition:
		return p.parseConditionEntry(at, name)
	case level == levelRenames:
		return p.parseRenamesEntry(at, name)
	case level == levelConstant:
		p.noteForeign(at, "level 78")
		return p.parseConstantEntry(name)
	case level == levelRecord && p.peek(0).Is("CONSTANT"):
		p.next()
		return p.parseConstantEntry(name)
	}
	e := &entry{at: at, level: level, name: name, file: p.file}
	if err := p.attach(e); err != nil {
		return err
	}
	return p.parseClauses(e)
}

// atNextEntry reports whether a new line starts another entry, period or no period.
func (p *cobolParser) atNextEntry() bool {
	level := p.peek(0)
	name := p.peek(1)
	if !level.StartsLine || !isLevel(level) || name.StartsLine || !isNameToken(name) {
		return false
	}
	// These show that the number continues a clause, as in OCCURS 10 TIMES or VALUE 1 THRU 5.
	return !name.Is("THRU", "THROUGH", "TIMES", "TO", "ZERO", "ZEROS", "ZEROES", "SPACES")
}

func (p *cobolParser) atEntryEnd() bool {
	kind := p.peek(0).Kind
	return kind == scan.Period || kind == scan.End || p.atNextEntry()
}

// endEntry takes the period after an entry, or warns that it is missing.
func (p *cobolParser) endEntry() *Error {
	if !p.atEntryEnd() {
		return p.expected("a period")
	}
	hasPeriod := p.acceptPeriod()
	if !hasPeriod && !p.done() {
		p.warn(p.peek(-1), "this entry has no period; it is taken to end before the next level number")
	}
	return nil
}

// isName reports whether a word can be a name. It takes more than a compiler does, such as tags that
// were never replaced, because other converters do and a name cannot move a field.
func isName(word string) bool {
	hasLetter := false
	for _, r := range word {
		switch {
		case unicode.IsLetter(r), r > unicode.MaxASCII && unicode.IsGraphic(r), strings.ContainsRune("#@$", r):
			hasLetter = true
		case !unicode.IsDigit(r) && !strings.ContainsRune("-_:()&%<>{}'", r):
			return false
		}
	}
	hasInnerHyphen := strings.Contains(strings.Trim(word, "-"), "-") // as in 100-200, which is no number
	return hasLetter || hasInnerHyphen
}

func isNameToken(t scan.Token) bool { return t.Kind == scan.Word && isName(t.Text) }

// parseEntryName reads the name after a level number. An entry with none is a FILLER.
func (p *cobolParser) parseEntryName(level int) (string, *Error) {
	t := p.peek(0)
	omitted := t.Kind == scan.Period || p.atClause() && !p.keywordIsName()
	if omitted && level <= levelDeepest {
		return fillerName, nil
	}
	if !isNameToken(t) {
		return "", p.expected("a name")
	}
	if strings.ContainsAny(t.Text, ":('") && !p.warnedOfTag {
		p.warnedOfTag = true
		p.warn(t, "%s has a tag that COPY REPLACING would fill in; --replace FROM=TO does the same", t.Text)
	}
	return p.next().Text, nil
}

// keywordIsName reports whether the keyword after a level number makes sense only as a name,
// as in `05 VALUE PIC X`.
func (p *cobolParser) keywordIsName() bool {
	word := p.peek(0)
	next := p.peek(1)
	pictureFollows := next.Is("PIC", "PICTURE")
	if u := usageOf(word); u != nil {
		// 05 COMP PIC 9 is a filler, but 05 INDEX PIC 9 cannot be, since that usage takes no picture.
		return u.size != 0 && u.kind != Float && pictureFollows
	}
	switch {
	case word.Is("SYNCHRONIZED"):
		return false
	case word.Is("SYNC", "PIC", "PICTURE"):
		return pictureFollows
	case usageOf(next) != nil:
		return !word.Is("USAGE")
	}
	return next.Kind == scan.Period || pictureFollows || next.Is("OCCURS", "REDEFINES", "USAGE")
}

// attach puts an entry under the nearest one with a lower level.
func (p *cobolParser) attach(e *entry) *Error {
	key := strings.ToUpper(e.name)
	p.named[key] = append(p.named[key], e)
	if e.level == levelRecord || e.level == levelIndependent {
		p.mergeWithEmptyRecord(e)
		p.startRecord(e)
		return nil
	}
	if len(p.open) == 0 || p.open[0].level == levelIndependent {
		p.startRecord(&entry{at: e.at, level: levelNone, file: e.file})
	}
	for p.lastEntry().level >= e.level {
		p.open = p.open[:len(p.open)-1]
	}
	e.parent = p.lastEntry()
	p.open = append(p.open, e)
	if e.parent.picture != nil {
		return errorAt(e.at, "%s cannot be part of %s, which has a picture; check the level numbers", e.name, e.parent.name)
	}
	e.parent.children = append(e.parent.children, e)
	return nil
}

func (p *cobolParser) startRecord(e *entry) {
	e.program = p.program
	p.roots = append(p.roots, e)
	p.open = []*entry{e}
}

// mergeWithEmptyRecord handles `01 NAME. COPY MEMBER.` where the member brings its own 01 level, e.
// The two are one record, with the first one's name.
func (p *cobolParser) mergeWithEmptyRecord(e *entry) {
	if e.level != levelRecord || len(p.open) != 1 {
		return
	}
	if before := p.open[0]; before.isEmptyRecord() && before.at.File != e.at.File {
		e.name = before.name
		p.roots = p.roots[:len(p.roots)-1]
	}
}

// parseConditionEntry reads the rest of a level 88, as in 88 IS-OPEN VALUE 'A' THRU 'C' 'X'.
func (p *cobolParser) parseConditionEntry(at scan.Token, name string) *Error {
	if !p.accept("VALUE", "VALUES") {
		return p.expected("VALUE")
	}
	p.accept("IS", "ARE")
	start := p.at
	values, err := p.parseValueRanges()
	if err == nil && p.peek(0).Is("WHEN", "FALSE") {
		p.skip("WHEN", "SET", "TO", "FALSE", "IS")
		_, err = p.parseLiteral()
	}
	err = cmp.Or(doubtError(firstDoubt(p.tokens[start-1:p.at])), err)
	if err != nil {
		p.at = start
		for p.atOperand() {
			p.next()
		}
		if p.at == start || !p.atEntryEnd() {
			return err
		}
		p.noteUnknownValue(p.tokens[start], err)
		return nil
	}
	owner := p.lastEntry()
	if owner == nil {
		p.warn(at, "the condition %s follows no field, so it is left out", name)
		return nil
	}
	owner.conditions = append(owner.conditions, Condition{Name: name, Values: values})
	return nil
}

// parseRenamesEntry reads the rest of a level 66, as in 66 FULL-NAME RENAMES FIRST THRU LAST.
func (p *cobolParser) parseRenamesEntry(at scan.Token, name string) (err *Error) {
	if !p.accept("RENAMES") {
		return p.expected("RENAMES")
	}
	r := renamesEntry{entry: &entry{at: at, level: levelRenames, name: name}}
	r.from, err = p.parseReference()
	if err != nil {
		return err
	}
	if p.accept("THRU", "THROUGH") {
		r.through, err = p.parseReference()
		if err != nil {
			return err
		}
	}
	if len(p.open) == 0 {
		return errorAt(at, "%s must follow the record whose fields it renames", name)
	}
	record := p.open[0]
	record.renames = append(record.renames, r)
	// Conditions that follow belong to the new name, and not to the record's last field.
	p.open = append(p.open, r.entry)
	return nil
}

func (p *cobolParser) parseReference() (reference, *Error) {
	var r reference
	for {
		if !isNameToken(p.peek(0)) {
			return nil, p.expected("the name of a field")
		}
		r = append(r, p.next())
		if !p.accept("OF", "IN") {
			return r, nil
		}
	}
}

// parseEarlierEntry reads a reference, and returns the entry above that it names.
func (p *cobolParser) parseEarlierEntry() (*entry, *Error) {
	r, err := p.parseReference()
	if err != nil {
		return nil, err
	}
	e := p.findEntry(r)
	if e == nil {
		return nil, errorAt(r[0], "%s is not declared before this line", r)
	}
	return e, nil
}

// findEntry returns the last entry that a reference names, in this program or one around it, or nil.
func (p *cobolParser) findEntry(r reference) *entry {
	for owner := p.program; owner != nil; owner = owner.outer {
		for _, e := range slices.Backward(owner.named[strings.ToUpper(r[0].Text)]) {
			if r.unmatchedQualifiers(e.groupNames) == 0 {
				return e
			}
		}
	}
	return nil
}
