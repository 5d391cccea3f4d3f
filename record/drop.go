package record

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/text/display"
)

// The frame reader leaves out the records of Options.DropFirst and Options.DropLast, so no rule
// about records ever sees them. This file accounts for them.

func (o *Options) dropsRecords() bool { return o.DropFirst != 0 || o.DropLast != 0 }

// countDropped adds the stream's dropped records to the run. stopped is as in streamReader.end.
func (s *streamReader) countDropped(stopped error) {
	options := &s.plan.options
	if stopped != nil {
		// The frame reader has run ahead, but the counts must not depend on how far.
		if s.total.read > s.before.read {
			beforeRange := max(s.in.Range.FirstRecord-1, 0)
			s.total.dropped += max(options.DropFirst-beforeRange, 0)
		}
		return
	}
	dropped := s.frames.Dropped()
	s.total.dropped += dropped
	if wanted := options.DropFirst + options.DropLast; dropped < wanted && s.in.Range.IsWhole() {
		s.warn(fmt.Sprintf("%s has %s, fewer than the %d to be dropped; it may have been cut short",
			nameInSentence(s.in.Name), display.Count(dropped, "record"), wanted))
	}
}
