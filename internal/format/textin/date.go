package textin

import (
	"bytes"
	"regexp"
	"sync"

	"github.com/mfrec/mfrec/internal/fault"
)

// midnight matches the time of day that spreadsheets and databases add to a plain date, such as
// " 0:00" or "T00:00:00.000Z".
var midnight = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[T ]0?0:00(:00([.,]0+)?)?(Z|[+-]00(:?00)?)?$`)
})

// normalizeDate rewrites a date whose year comes first as YYYY-MM-DD. The codec checks it against
// the calendar.
func (n *Normalizer) normalizeDate(text []byte) ([]byte, *fault.Error) {
	grown, rest, ok := appendDate(n.Scratch, text)
	switch {
	case ok && (len(rest) == 0 || midnight().Match(rest)):
		return n.Keep(grown), nil
	case ok && bytes.IndexByte(rest, ':') >= 0:
		return nil, &fault.Error{
			Cause: fault.Quote(text) + " has a time of day or a zone, which the field cannot hold",
			Mend:  "write only YYYY-MM-DD",
		}
	}
	return nil, &fault.Error{
		Cause: fault.Quote(text) + " is not a date with the year first",
		Mend:  "write it as YYYY-MM-DD, since the order of day and month is never guessed",
	}
}

// appendDate appends the date that text starts with as YYYY-MM-DD, and returns the text after it.
// The date may be written as 2024-01-02, 2024/1/2 or 2024.01.02.
func appendDate(dst, text []byte) (out, rest []byte, ok bool) {
	const yearSize = len("YYYY")
	if countDigits(text) != yearSize || len(text) == yearSize {
		return nil, nil, false
	}
	separator := text[yearSize]
	if separator != '-' && separator != '/' && separator != '.' {
		return nil, nil, false
	}
	dst = append(dst, text[:yearSize]...)
	rest = text[yearSize:]
	for range 2 { // the month, and then the day
		if len(rest) == 0 || rest[0] != separator {
			return nil, nil, false
		}
		rest = rest[1:]
		digits := countDigits(rest)
		switch digits {
		case 1:
			dst = append(dst, '-', '0', rest[0])
		case 2:
			dst = append(dst, '-', rest[0], rest[1])
		default:
			return nil, nil, false
		}
		rest = rest[digits:]
	}
	return dst, rest, true
}
