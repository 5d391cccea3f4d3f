package textin

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/fault"
)

// utcSuffixes are the ways to say that a time is in UTC, the longest first.
var utcSuffixes = [...]string{"+00:00", "+0000", " UTC", "+00", "Z"}

// normalizeTimestamp rewrites a timestamp as ISO 8601, SQL, Db2 or a spreadsheet spells it. The
// codec checks it against the calendar and the clock.
func (n *Normalizer) normalizeTimestamp(text []byte) ([]byte, *fault.Error) {
	grown, rest, ok := appendDate(n.Scratch, text)
	if ok && len(rest) > 0 {
		grown, ok = appendClock(grown, rest)
	}
	if !ok {
		return nil, &fault.Error{
			Cause: fault.Quote(text) + " is not a timestamp with the year first, a 24-hour clock and no zone but UTC",
			Mend:  "write it as YYYY-MM-DDThh:mm:ss.ffffff",
		}
	}
	return n.Keep(grown), nil
}

// appendClock appends what follows a date, such as " 9:05" or "-09.05.00.25", as T09:05 or
// T09:05:00.25.
func appendClock(dst, text []byte) (out []byte, ok bool) {
	for _, suffix := range utcSuffixes {
		if clock, found := bytes.CutSuffix(text, []byte(suffix)); found {
			text = clock
			break
		}
	}
	// Each part has what may stand before it, and what is written there.
	parts := [...]struct{ before, written string }{{"T -", "T"}, {":.", ":"}, {":.", ":"}, {".,", "."}}
	if bytes.HasPrefix(text, []byte("-")) && bytes.IndexByte(text, ':') >= 0 {
		return nil, false // 2024-01-02-05:00 is a date with a zone
	}
	count := 0
	for ; count < len(parts) && len(text) > 0; count++ {
		digits := countDigits(text[1:])
		if digits == 0 || !bytes.ContainsAny(text[:1], parts[count].before) {
			return nil, false
		}
		dst = append(dst, parts[count].written...)
		if count == 0 && digits == 1 {
			dst = append(dst, '0')
		}
		dst = append(dst, text[1:1+digits]...)
		text = text[1+digits:]
	}
	return dst, count >= 2 && len(text) == 0
}
