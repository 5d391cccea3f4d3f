package textin

import (
	"fmt"
	"sync"
)

// A WarningKind is something to warn the user of. Only the first instance of each kind in an
// input is reported.
type WarningKind uint8

// The kinds of warning, in the order in which they are reported.
const (
	SkippedTitle  WarningKind = iota // there was text above the header
	DroppedSpaces                    // an unquoted cell started with spaces
	RoundedNumber                    // see [LooksRounded]

	warningKinds // how many kinds there are
)

// A warningSet keeps the warning of each kind that has the lowest line. Chunks are parsed in
// parallel, so that need not be the one that is added first.
type warningSet struct {
	mu    sync.Mutex
	first [warningKinds]*warning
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
	for _, w := range s.first {
		if w != nil {
			messages = append(messages, fmt.Sprintf("line %d: %s", w.line, w.message))
		}
	}
	return messages
}

// Warn notes a warning about the current row.
func (c *Chunk) Warn(kind WarningKind, format string, args ...any) {
	c.warned[kind] = true
	c.warnings.add(kind, c.LineAt(c.Start), fmt.Sprintf(format, args...))
}

// Warned reports whether this chunk has given a warning of this kind already. A caller asks
// first so as not to build a message for every row.
func (c *Chunk) Warned(kind WarningKind) bool { return c.warned[kind] }
