package field

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"
)

// A timestamp is a Date that also has a time of day. It has no zone.

const (
	// db2Pattern is how Db2 writes a TIMESTAMP.
	db2Pattern = "YYYY-MM-DD-hh.mm.ss.ffffff"
	// isoTimestamp is the pattern of a timestamp's canonical text, with the most decimals that
	// Db2 allows. A field shows as many of them as it stores.
	isoTimestamp = "YYYY-MM-DDThh:mm:ss.ffffffffffff"
	// spacedTimestamp is how SQL spells the same.
	spacedTimestamp = "YYYY-MM-DD hh:mm:ss.ffffffffffff"

	throughMinutes = len("YYYY-MM-DDThh:mm")
	throughSeconds = len("YYYY-MM-DDThh:mm:ss")

	picoDecimals   = 12
	picosPerSecond = 1e12
	picosPerNano   = 1000
)

// The decimals of a second that the timestamp types of other systems hold.
const (
	MicroDecimals = 6 // SQL, and Parquet and Arrow for the years 1 to 9999
	NanoDecimals  = 9 // time.Time
)

// endOfTime is 9999-12-31-24.00.00, Db2's highest timestamp, which tables hold for "no end". Its next
// day has no year of four digits, so in text it stays the hour 24 of the last day, as ISO 8601 allows.
var endOfTime = time.Date(lastYear+1, time.January, 1, 0, 0, 0, 0, time.UTC)

func (m moment) isEndOfTime() bool { return m.picos == 0 && m.Equal(endOfTime) }

// A moment is a time that may be finer than a time.Time.
type moment struct {
	time.Time       // whole seconds, in UTC
	picos     int64 // the picoseconds after that
}

// asTimestamp reads the item as a timestamp of the given pattern.
func (c *Codec) asTimestamp(name string) error {
	c.HasTime = true
	switch strings.ToLower(name) {
	case "stck":
		return c.asStoreClock()
	case "db2":
		name = db2Pattern
	}
	pattern, err := parseTimestampPattern(name, c.opts.Century)
	if err != nil {
		return err
	}
	c.Scale = strings.Count(pattern, "f")
	return c.setDate(name, pattern)
}

// clockPattern matches the time of day in a pattern that has been put in upper case.
var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	const gap = `[-/.,:_ ]?`
	return regexp.MustCompile(`T?HH` + gap + `M[MI](` + gap + `SS(` + gap + `F{1,12})?)?`)
})

// parseTimestampPattern is parseDatePattern for a pattern with a time of day. Letter case does not
// tell minutes from months: the MM that follows the hours is the minutes.
func parseTimestampPattern(name string, century int) (string, error) {
	upper := strings.ToUpper(name)
	clock := clockPattern().FindString(upper)
	before, after, _ := strings.Cut(upper, clock)
	// A space holds the place of the clock, and parseDatePattern keeps every symbol in its place.
	day, err := parseDatePattern(before+strings.Repeat(" ", len(clock))+after, century)
	if errors.Is(err, errNoCentury) {
		return "", fmt.Errorf("timestamp pattern %s %w", name, errNoCentury)
	}
	if err != nil || clock == "" {
		return "", fmt.Errorf("timestamp pattern %q must be db2, stck, or a date with hh and mm, "+
			"and then perhaps ss and up to 12 f, as in %s or YYYYMMDDhhmmss", name, db2Pattern)
	}
	clock = strings.NewReplacer("H", "h", "M", "m", "I", "m", "S", "s", "F", "f").Replace(clock)
	return day[:len(before)] + clock + day[len(before)+len(clock):], nil
}

// shownPattern returns the pattern of a Date's canonical text.
func (c *Codec) shownPattern() string {
	switch {
	case !c.HasTime:
		return isoPattern
	case c.Scale == 0:
		return isoTimestamp[:throughSeconds]
	}
	return isoTimestamp[:throughSeconds+len(".")+c.Scale]
}

// picosPerDigit returns what the last of so many decimals of a second is worth.
func picosPerDigit(decimals int) int64 {
	picos := int64(1)
	for range picoDecimals - decimals {
		picos *= 10
	}
	return picos
}

// withClock adds the time of day in parts to a midnight. As in Db2 and ISO 8601, 24:00:00 is the
// end of that day, and so the start of the next.
func withClock(midnight time.Time, parts *dateParts, decimals int) (moment, error) {
	hour := parts[hourPart]
	minute := parts[minutePart]
	second := parts[secondPart]
	endOfDay := hour == 24 && minute+second+parts[fractionPart] == 0
	if hour > 23 && !endOfDay || minute > 59 || second > 59 {
		return moment{}, errDate
	}
	t := midnight.Add(time.Duration((hour*60+minute)*60+second) * time.Second)
	return moment{Time: t, picos: parts[fractionPart] * picosPerDigit(decimals)}, nil
}

// parseTimestamp reads canonical text. It may stop after the day, the minutes or any decimal, and
// have a space for the T. The result is a whole number of steps, which are in picoseconds.
func parseTimestamp(value []byte, step int64, opts *Options) (moment, error) {
	if len(value) > len(isoTimestamp) && len(bytes.TrimRight(value, "0")) <= len(isoTimestamp) {
		value = value[:len(isoTimestamp)]
	}
	n := len(value)
	pattern := isoTimestamp
	if n > len(isoPattern) && value[len(isoPattern)] == ' ' {
		pattern = spacedTimestamp
	}
	hasDecimals := throughSeconds+len(".") < n && n <= len(pattern)
	m, err := moment{}, errDate
	if n == len(isoPattern) || n == throughMinutes || n == throughSeconds || hasDecimals {
		m, err = parseDate(pattern[:n], value, 0)
	}
	if err != nil {
		return m, fmt.Errorf("%s is not a timestamp of the form YYYY-MM-DDThh:mm:ss.ffffff", quote(value))
	}

	inMinute := int64(m.Second())*picosPerSecond + m.picos
	surplus := inMinute % step
	switch {
	case surplus == 0:
		return m, nil
	case !opts.Round && !opts.Truncate:
		return m, fmt.Errorf("%s is more precise than the field; --round rounds it and --truncate cuts it", value)
	case opts.Round && 2*surplus >= step:
		inMinute += step
	}
	inMinute -= surplus
	seconds := time.Duration(inMinute/picosPerSecond) * time.Second
	m = moment{Time: m.Truncate(time.Minute).Add(seconds), picos: inMinute % picosPerSecond}
	if m.isEndOfTime() {
		return m, fmt.Errorf("%s does not fit, since it rounds to the end of the year %d", value, lastYear)
	}
	return m, nil
}

// Time returns a Date in UTC. It is exact if Scale is at most NanoDecimals.
func (c *Codec) Time(src []byte) (time.Time, error) {
	d, ok := c.form.(interface{ decode([]byte) (moment, error) })
	if !ok {
		return time.Time{}, errNotDate
	}
	m, err := d.decode(src)
	return m.Add(time.Duration(m.picos / picosPerNano)), err
}

// AppendTimestamp appends the text from which a timestamp field takes t. That is its time in UTC.
func AppendTimestamp(dst []byte, t time.Time) []byte {
	if t.Equal(endOfTime) {
		return append(dst, "9999-12-31T24:00:00"...)
	}
	return t.UTC().AppendFormat(dst, "2006-01-02T15:04:05.999999999")
}
