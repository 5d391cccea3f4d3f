package textin

import (
	"fmt"
	"sync"
	"sync/atomic"
)

// A WarningKind is something to warn the user of. The first instance of each kind in an
// input is reported, with their number.
type WarningKind uint8

// The kinds of warning, in the order in which they are reported.
const (
	SkippedTitle  WarningKind = iota // there was text above the header
	DroppedSpaces                    // an unquoted cell started with spaces
	RoundedNumber                    // see [LooksRounded]
	KeptGuard                        // a cell starts with the apostrophe that --spreadsheet adds
	EmptyRow                         // a row had no values, and was skipped

	warningKinds // how many kinds there are
)

// A warningSet keeps the warning of each kind that has the lowest line. Chunks are parsed in
// parallel, so that need not be the one that is added first.
type warningSet struct {
	mu    sync.Mutex
	first [warningKinds]*warning
	count [warningKinds]atomic.Int64
}

type warning struct {
	line    int64
	message string
}

func (s *warningSet) add(kind WarningKind, line int64, message string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.first[kind] == nil || line < s.first[kind].line {
		s.first[kind] = &warning{line: line, message: message}
	}
}

func (s *warningSet) messages() []string {
	var messages []string
	for kind, w := range s.first {
		if w == nil {
			continue
		}
		message := fmt.Sprintf("line %d: %s", w.line, w.message)
		if count := s.count[kind].Load(); count > 1 {
			message += fmt.Sprintf(" (the first of %d)", count)
		}
		messages = append(messages, message)
	}
	return messages
}

// Warn notes a warning about the current row.
func (c *Chunk) Warn(kind WarningKind, format string, args ...any) {
	c.warned[kind] = true
	c.warnings.add(kind, c.LineAt(c.Start), fmt.Sprintf(format, args...))
}

// Count counts an instance of a warning, and reports whether it is the first in this chunk. Only
// then does the caller go on to Warn, so as not to build a message for every row.
func (c *Chunk) Count(kind WarningKind) (first bool) {
	c.warnings.count[kind].Add(1)
	return !c.warned[kind]
}
