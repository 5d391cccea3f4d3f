package dump

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Choice is the records that --records names. The zero value is all of them.
type Choice struct {
	ranges []numberRange
	Last   bool // the last record of the file is chosen
}

// A numberRange is the records from first to last, both included.
type numberRange struct{ first, last int64 }

// openEnd is the last number of a range that goes to the end of the file.
const openEnd = math.MaxInt64

// ParseChoice reads a list such as 1,5-7,100- or last. An empty one chooses every record.
func ParseChoice(list string) (Choice, error) {
	var c Choice
	if list == "" {
		return c, nil
	}
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		if strings.EqualFold(item, "last") {
			c.Last = true
			continue
		}
		r, err := parseRange(item)
		if err != nil || r.first < 1 || r.last < r.first {
			return c, fmt.Errorf("--records %s: give record numbers from 1, as in 3 or 1,5-7 or 100- or last", list)
		}
		c.ranges = append(c.ranges, r)
	}
	return c, nil
}

// parseRange reads one of 5, 5-7, 5- and 5-last.
func parseRange(text string) (r numberRange, err error) {
	first, last, isRange := strings.Cut(text, "-")
	r.first, err = strconv.ParseInt(first, 10, 64)
	switch {
	case err != nil || !isRange:
		r.last = r.first
	case last == "" || strings.EqualFold(last, "last"):
		r.last = openEnd
	default:
		r.last, err = strconv.ParseInt(last, 10, 64)
	}
	return r, err
}

// All reports whether no list was given.
func (c *Choice) All() bool { return c.ranges == nil && !c.Last }

// has reports whether a record is chosen.
func (c *Choice) has(number int64, isLast bool) bool {
	if c.All() || isLast && c.Last {
		return true
	}
	return slices.ContainsFunc(c.ranges, func(r numberRange) bool { return r.first <= number && number <= r.last })
}

// wantsAfter reports whether any record after this one may be chosen.
func (c *Choice) wantsAfter(number int64) bool {
	return c.All() || c.Last || slices.ContainsFunc(c.ranges, func(r numberRange) bool { return r.last > number })
}

// Beyond returns the first number that the list names past a file's records, or 0. A range with
// an open end names only its first number.
func (c *Choice) Beyond(records int64) int64 {
	var lowest int64
	for _, r := range c.ranges {
		lastNamed := r.last
		if r.last == openEnd {
			lastNamed = r.first
		}
		missing := max(r.first, records+1)
		if missing <= lastNamed && (lowest == 0 || missing < lowest) {
			lowest = missing
		}
	}
	return lowest
}
