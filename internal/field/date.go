package field

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
)

var errDate = errors.New("not a date")

// date is a number or a text that spells a date.
type date struct {
	base *Codec
	name string // the pattern as the user gave it
	// pattern has a letter for each digit, and the separators that are stored. Y is the year,
	// C the year less 1900, M the month, D the day of the month and J the day of the year.
	pattern string
}

// dateLetters has the letter of each part of a date, in the order of the constants below.
const dateLetters = "YCMDJ"

const (
	yearPart = iota
	centuryYearPart
	monthPart
	dayPart
	yearDayPart
)

// CYY counts three digits of years from 1900, so 124 is 2024.
const (
	firstCenturyYear = 1900
	lastCenturyYear  = firstCenturyYear + 999
)

// dateSeparators are the characters that a pattern may have between its parts.
const dateSeparators = "-/.,:_ "

// asDate reads the item as a date of the given pattern.
func (c *Codec) asDate(name string) error {
	pattern, err := parseDatePattern(name)
	if err != nil {
		return err
	}
	// A date's digits are read and written by the default rules, whatever other fields follow.
	opts := c.opts
	opts.Blank = BlankNull
	opts.Trim = TrimRight
	opts.Round = false
	opts.Truncate = false
	c.base, err = New(c.Item, "", opts)
	if err != nil {
		return err
	}
	room := c.Size / len(c.base.set.Blank())
	switch {
	case c.base.Type == Decimal && c.base.Scale == 0:
		pattern = strings.Map(dateLetterOnly, pattern) // a number stores no separators
		room = c.base.Digits
	case c.base.Type != Text || c.Item.Kind == copybook.Bits:
		return errors.New("only text and whole numbers can be read as dates")
	}
	if room < len(pattern) {
		return fmt.Errorf("date pattern %s needs %d positions, and the field has %d", name, len(pattern), room)
	}
	c.Type = Date
	c.form = &date{base: c.base, name: strings.ToUpper(name), pattern: pattern}
	return nil
}

// dateLetterOnly is for strings.Map, and drops the separators of a pattern.
func dateLetterOnly(r rune) rune {
	if strings.ContainsRune(dateLetters, r) {
		return r
	}
	return -1
}

// parseDatePattern turns a pattern as users write it into the form of date.pattern:
// CYYDDD becomes CCCJJJ, and DD/MM/CCYY becomes DD/MM/YYYY.
func parseDatePattern(name string) (string, error) {
	// Lower case marks what has been recognised.
	pattern := strings.NewReplacer("YYYY", "yyyy", "CCYY", "yyyy", "CYY", "ccc", "DDD", "jjj", "DD", "dd", "MM", "mm").
		Replace(strings.ToUpper(name))
	count := func(letter string) int { return strings.Count(pattern, letter) }
	if count("YY") == 1 && count("y")+count("c") == 0 {
		return "", fmt.Errorf("date pattern %s does not say which century its year is in; "+
			"leave the field as it is, and choose the century where you use it", name)
	}
	years := count("y")/len("yyyy") + count("c")/len("ccc")
	byMonth := count("m") == 2 && count("d") == 2 && count("j") == 0
	byDay := count("m") == 0 && count("d") == 0 && count("j") == 3
	allRecognised := strings.Trim(pattern, "ycmdj"+dateSeparators) == ""
	hasDay := byMonth || byDay
	if years != 1 || !hasDay || !allRecognised {
		return "", fmt.Errorf("date pattern %q must have YYYY or CYY, and MM with DD or else DDD, "+
			"as in YYYYMMDD, CYYMMDD, YYYYDDD or DD/MM/YYYY", name)
	}
	return strings.ToUpper(pattern), nil
}

func (d *date) append(dst, src []byte) ([]byte, error) {
	t, err := d.decode(src)
	if err != nil {
		return dst, err
	}
	return appendDate(dst, isoPattern, t), nil
}

// isoPattern is the pattern of a date's canonical text.
const isoPattern = "YYYY-MM-DD"

// decode returns the date in src. One that is all zeros, or blank, is Null.
func (d *date) decode(src []byte) (_ time.Time, err error) {
	s := borrow()
	defer s.release()
	s.bytes, err = d.base.Append(s.bytes, src)
	if err != nil {
		return time.Time{}, err
	}
	if len(bytes.Trim(s.bytes, "0"+dateSeparators)) == 0 {
		return time.Time{}, Null
	}
	// A number has lost its leading zeros, and text may have spaces for them.
	digits := bytes.TrimLeft(s.bytes, " ")
	if d.base.Type == Text && len(s.bytes) < len(d.pattern) {
		return time.Time{}, errDate
	}
	return parseDate(d.pattern, digits)
}

// parseDate reads text, which is taken to have zeros in front if it is shorter than pattern.
func parseDate(pattern string, text []byte) (time.Time, error) {
	missing := len(pattern) - len(text)
	if missing < 0 {
		return time.Time{}, errDate
	}
	var parts [len(dateLetters)]int
	for i, char := range text {
		symbol := pattern[missing+i]
		part := strings.IndexByte(dateLetters, symbol)
		switch {
		case part >= 0 && '0' <= char && char <= '9':
			parts[part] = parts[part]*10 + int(char-'0')
		case part >= 0, char != symbol:
			return time.Time{}, errDate
		}
	}
	year := parts[yearPart]
	if strings.Contains(pattern, "C") {
		year = firstCenturyYear + parts[centuryYearPart]
	}
	month := time.Month(parts[monthPart])
	day := parts[dayPart]
	byDay := strings.Contains(pattern, "J")
	if byDay {
		month = time.January
		day = parts[yearDayPart]
	}
	// time.Date carries an impossible day into another month or year, which gives it away.
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	gotYear, gotMonth, gotDay := t.Date()
	sameDay := byDay || gotMonth == month && gotDay == day
	if year == 0 || gotYear != year || !sameDay {
		return time.Time{}, errDate
	}
	return t, nil
}

// appendDate appends the pattern, and then replaces its letters with digits from right to left.
func appendDate(dst []byte, pattern string, t time.Time) []byte {
	year, month, day := t.Date()
	parts := [len(dateLetters)]int{
		yearPart:        year,
		centuryYearPart: year - firstCenturyYear,
		monthPart:       int(month),
		dayPart:         day,
		yearDayPart:     t.YearDay(),
	}
	dst = append(dst, pattern...)
	for i := len(dst) - 1; i >= len(dst)-len(pattern); i-- {
		if part := strings.IndexByte(dateLetters, dst[i]); part >= 0 {
			dst[i] = '0' + byte(parts[part]%10)
			parts[part] /= 10
		}
	}
	return dst
}

func (d *date) encode(dst, value []byte) error {
	t, err := parseDate(isoPattern, value)
	if err != nil || len(value) != len(isoPattern) {
		return fmt.Errorf("%s is %w of the form %s", quote(value), errDate, isoPattern)
	}
	if strings.Contains(d.pattern, "C") && (t.Year() < firstCenturyYear || t.Year() > lastCenturyYear) {
		return fmt.Errorf("%s does not fit %s, which holds the years %d to %d",
			value, d.name, firstCenturyYear, lastCenturyYear)
	}
	s := borrow()
	defer s.release()
	s.bytes = appendDate(s.bytes, d.pattern, t)
	return d.base.Encode(dst, s.bytes)
}

// explain is Codec.Explain for a field whose value is valid, but no date.
func (d *date) explain(src []byte) (cause, mend string) {
	value, _ := d.base.Append(nil, src)
	shown := strconv.Quote(string(value))
	if _, err := decimal.Parse(value); err == nil {
		shown = string(value)
	}
	return fmt.Sprintf("%s is not a date of the form %s", shown, d.name),
		"check the pattern in --field; without it the value is kept as it is"
}
