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

var (
	errDate      = errors.New("not a date")
	errNoCentury = errors.New("does not say which century its year is in; " +
		"--century 1950 puts two-digit years in 1950 to 2049")
)

// date is a number or a text that spells a date, with or without a time of day.
type date struct {
	codec *Codec
	base  *Codec
	name  string // the pattern as the user gave it
	// pattern has a letter for each digit, and the separators that are stored. Y is the year,
	// C the year less 1900, M the month, D the day of the month and J the day of the year.
	// W is a year of two digits, and h, m, s and f are the time of day.
	pattern string
	// The years that the pattern can hold.
	firstYear, lastYear int
}

// dateLetters has the letter of each part of a date, in the order of the constants below.
const dateLetters = "YCMDJWhmsf"

// dateParts has the value of each part.
type dateParts [len(dateLetters)]int64

const (
	yearPart = iota
	centuryYearPart
	monthPart
	dayPart
	yearDayPart
	shortYearPart
	hourPart
	minutePart
	secondPart
	fractionPart
)

// lastYear is the last that has four digits.
const lastYear = 9999

// The limits of Options.Century. A smaller one is more likely the number of a century than a year.
const (
	firstCentury = 1000
	lastCentury  = lastYear - 99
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
	pattern, err := parseDatePattern(name, c.opts.Century)
	if err != nil {
		return err
	}
	return c.setDate(strings.ToUpper(name), pattern)
}

// setDate makes the field a Date that is stored in the given pattern.
func (c *Codec) setDate(name, pattern string) (err error) {
	// A date's digits are read and written by the default rules, whatever other fields follow.
	opts := c.opts
	opts.Blank = BlankNull
	opts.Trim = TrimRight
	opts.Control = ControlKeep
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
	d := &date{codec: c, base: c.base, name: name, pattern: pattern, firstYear: 1, lastYear: lastYear}
	switch {
	case strings.Contains(pattern, "C"):
		d.firstYear, d.lastYear = firstCenturyYear, lastCenturyYear
	case strings.Contains(pattern, "W"):
		d.firstYear, d.lastYear = opts.Century, opts.Century+99
	}
	c.form = d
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
func parseDatePattern(name string, century int) (string, error) {
	// Lower case marks what has been recognised.
	pattern := strings.NewReplacer("YYYY", "yyyy", "CCYY", "yyyy", "CYY", "ccc", "YY", "ww",
		"DDD", "jjj", "DD", "dd", "MM", "mm").Replace(strings.ToUpper(name))
	count := func(letter string) int { return strings.Count(pattern, letter) }
	years := count("yyyy") + count("ccc") + count("ww")
	if years == 1 && count("ww") == 1 && century == 0 {
		return "", fmt.Errorf("date pattern %s %w", name, errNoCentury)
	}
	byMonth := count("m") == 2 && count("d") == 2 && count("j") == 0
	byDay := count("m") == 0 && count("d") == 0 && count("j") == 3
	allRecognised := strings.Trim(pattern, "ycwmdj"+dateSeparators) == ""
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
	return appendDate(dst, d.codec.shownPattern(), t), nil
}

// isoPattern is the pattern of a date's canonical text.
const isoPattern = "YYYY-MM-DD"

// decode returns the date in src. One that is all zeros, or blank, is Null.
func (d *date) decode(src []byte) (_ moment, err error) {
	s := borrow()
	defer s.release()
	s.bytes, err = d.base.Append(s.bytes, src)
	if err != nil {
		return moment{}, err
	}
	zeros := "0" + dateSeparators
	if strings.Contains(d.pattern, "T") {
		zeros = "0T" + dateSeparators
	}
	if len(bytes.Trim(s.bytes, zeros)) == 0 {
		return moment{}, Null
	}
	// A number has lost its leading zeros, and text may have spaces for them.
	digits := bytes.TrimLeft(s.bytes, " ")
	if d.base.Type == Text && len(s.bytes) < len(d.pattern) {
		return moment{}, errDate
	}
	return parseDate(d.pattern, digits, d.firstYear)
}

// parseDate reads text, which is taken to have zeros in front if it is shorter than pattern.
// A year of two digits lies in the hundred years from century.
func parseDate(pattern string, text []byte, century int) (moment, error) {
	missing := len(pattern) - len(text)
	if missing < 0 {
		return moment{}, errDate
	}
	var parts dateParts
	for i, char := range text {
		symbol := pattern[missing+i]
		part := strings.IndexByte(dateLetters, symbol)
		switch {
		case part >= 0 && '0' <= char && char <= '9':
			parts[part] = parts[part]*10 + int64(char-'0')
		case part >= 0, char != symbol:
			return moment{}, errDate
		}
	}
	year := int(parts[yearPart])
	switch {
	case strings.Contains(pattern, "C"):
		year = firstCenturyYear + int(parts[centuryYearPart])
	case strings.Contains(pattern, "W"):
		year = century + (int(parts[shortYearPart])-century%100+100)%100
	}
	month := time.Month(parts[monthPart])
	day := int(parts[dayPart])
	byDay := strings.Contains(pattern, "J")
	if byDay {
		month = time.January
		day = int(parts[yearDayPart])
	}
	// time.Date carries an impossible day into another month or year, which gives it away.
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	gotYear, gotMonth, gotDay := t.Date()
	sameDay := byDay || gotMonth == month && gotDay == day
	if year == 0 || gotYear != year || !sameDay {
		return moment{}, errDate
	}
	return withClock(t, &parts, strings.Count(pattern, "f"))
}

// appendDate appends the pattern, and then replaces its letters with digits from right to left.
func appendDate(dst []byte, pattern string, t moment) []byte {
	hour, minute, second := t.Clock()
	if t.isEndOfTime() {
		t.Time = t.AddDate(0, 0, -1)
		hour = 24
	}
	year, month, day := t.Date()
	parts := dateParts{
		yearPart:        int64(year),
		centuryYearPart: int64(year - firstCenturyYear),
		monthPart:       int64(month),
		dayPart:         int64(day),
		yearDayPart:     int64(t.YearDay()),
		shortYearPart:   int64(year),
		hourPart:        int64(hour),
		minutePart:      int64(minute),
		secondPart:      int64(second),
		fractionPart:    t.picos / picosPerDigit(strings.Count(pattern, "f")),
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

// parse reads canonical text.
func (d *date) parse(value []byte) (moment, error) {
	switch {
	case strings.Contains(d.pattern, "s"):
		return parseTimestamp(value, picosPerDigit(d.codec.Scale), &d.codec.opts)
	case d.codec.HasTime:
		return parseTimestamp(value, 60*picosPerSecond, &d.codec.opts)
	}
	t, err := parseDate(isoPattern, value, 0)
	if err != nil || len(value) != len(isoPattern) {
		return t, fmt.Errorf("%s is %w of the form %s", quote(value), errDate, isoPattern)
	}
	return t, nil
}

func (d *date) encode(dst, value []byte) error {
	t, err := d.parse(value)
	if err != nil {
		return err
	}
	year := t.Year()
	if t.isEndOfTime() {
		year = lastYear
	}
	if year < d.firstYear || year > d.lastYear {
		return fmt.Errorf("%s does not fit %s, which holds the years %d to %d",
			value, d.name, d.firstYear, d.lastYear)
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
	noun := "date"
	if d.codec.HasTime {
		noun = "timestamp"
	}
	mend = "check the pattern in --field; without it the value is kept as it is"
	if item := d.codec.Item; item.ReadAs != "" {
		mend = fmt.Sprintf("--field %s=%s:PATTERN gives another form, and --field %[1]s=text keeps the value as it is", item.Name, noun)
	}
	return fmt.Sprintf("%s is not a %s of the form %s", shown, noun, d.name), mend
}
