package clue

import "github.com/mfrec/mfrec/internal/frame"

// A Chain is how far length headers lead, each to the next. Following one is a cheap test of
// whether a form of header is worth a frame.Reader, which has the last word.
type Chain struct {
	Links  int  // the number of headers with data behind them
	End    int  // where the next header would be; it may be past the data
	Broken bool // the bytes at End are no header

	Shortest, Longest int // of the data behind one header
}

// Follow follows at most limit headers from the start of data, adding adjust to each length.
func Follow(form frame.RDWForm, data []byte, adjust, limit int) (c Chain) {
	for step := 0; step < limit && c.End+form.Size() <= len(data); step++ {
		length, ok := form.Peek(data[c.End:], adjust)
		if !ok {
			c.Broken = true
			break
		}
		c.End += form.Size() + length
		if length > 0 {
			c.Links++
		}
		if step == 0 || length < c.Shortest {
			c.Shortest = length
		}
		c.Longest = max(c.Longest, length)
	}
	return c
}
