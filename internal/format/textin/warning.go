package textin

import "fmt"

// A WarningKind is something to warn the user of. The first instance of each kind in an
// input is reported, with their number.
type WarningKind uint8

// The kinds of warning, in the order in which they are reported.
const (
	SkippedTitle      WarningKind = iota // there was text above the header
	DroppedSpaces                        // an unquoted cell started with spaces
	RoundedNumber                        // see [LooksRounded]
	KeptGuard                            // a cell starts with the apostrophe that --spreadsheet adds
	EmptyRow                             // a row had no values, and was skipped
	RepeatedHeader                       // a row has the names of the columns
	UnorderedChildren                    // nothing shows how children of several types were interleaved

	warningKinds // how many kinds there are
)

// A warningSet has the first warning of each kind, and how many there have been.
type warningSet [warningKinds]struct {
	count   int64
	message string
}

func (s *warningSet) messages() []string {
	var messages []string
	for _, w := range s {
		switch {
		case w.count == 1:
			messages = append(messages, w.message)
		case w.count > 1:
			messages = append(messages, fmt.Sprintf("%s (the first of %d)", w.message, w.count))
		}
	}
	return messages
}

// Count counts an instance of a warning, and reports whether it is the first in this chunk. Only
// then does the caller go on to Warn, so as not to build a message for every row.
func (c *Chunk) Count(kind WarningKind) (first bool) {
	c.warnings[kind].count++
	return c.warnings[kind].count == 1
}

// Warn gives the words of a warning about the current row, which has just been counted.
func (c *Chunk) Warn(kind WarningKind, format string, args ...any) {
	c.warnings[kind].message = fmt.Sprintf("line %d: ", c.LineAt(c.Start)) + fmt.Sprintf(format, args...)
}

// Commit implements stream.WarningChunk.
func (c *Chunk) Commit() {
	for kind, w := range c.warnings {
		total := &c.committed[kind]
		if total.count == 0 {
			total.message = w.message
		}
		total.count += w.count
	}
	c.warnings = warningSet{}
}
