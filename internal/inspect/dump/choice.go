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
	ranges [][2]int64
	Last   bool // the last record of the file is chosen
}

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
		first, second, isRange := strings.Cut(item, "-")
		from, err := strconv.ParseInt(first, 10, 64)
		to := from
		if isRange {
			to = math.MaxInt64
		}
		if err == nil && second != "" && !strings.EqualFold(second, "last") {
			to, err = strconv.ParseInt(second, 10, 64)
		}
		if err != nil || from < 1 || to < from {
			return c, fmt.Errorf("--records %s: give record numbers from 1, as in 3 or 1,5-7 or 100- or last", list)
		}
		c.ranges = append(c.ranges, [2]int64{from, to})
	}
	return c, nil
}

// All reports whether no list was given.
func (c *Choice) All() bool { return c.ranges == nil && !c.Last }

func (c *Choice) has(number int64, last bool) bool {
	return c.All() || last && c.Last || slices.ContainsFunc(c.ranges, func(r [2]int64) bool { return r[0] <= number && number <= r[1] })
}

// wantsAfter reports whether any record after this one may be chosen.
func (c *Choice) wantsAfter(number int64) bool {
	return c.All() || c.Last || slices.ContainsFunc(c.ranges, func(r [2]int64) bool { return r[1] > number })
}

// Beyond returns the first number that the list names past a file's records, or 0.
func (c *Choice) Beyond(records int64) int64 {
	var first int64
	for _, r := range c.ranges {
		n := max(r[0], records+1)
		if n <= r[1] && (r[1] < math.MaxInt64 || n == r[0]) && (first == 0 || n < first) {
			first = n
		}
	}
	return first
}
