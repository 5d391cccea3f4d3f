package record

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/text/display"
)

// warnOfEmptyLines warns of empty lines at the end of a text file. Each is a record of spaces, but
// there it is more likely something that an editor left. The stream must have been read to its end.
func (s *streamReader) warnOfEmptyLines() {
	empty := s.frames.EmptyLinesAtEnd()
	if empty == 0 || !s.in.Range.HasEnd() {
		return
	}
	if s.plan.options.DropLast > 0 {
		const counted = "%s ends with %s, and --drop-last counts each as a record; if that is not meant, delete the empty lines"
		s.warn(fmt.Sprintf(counted, nameInSentence(s.in.Name), display.Count(empty, "empty line")))
		return
	}
	lines := "an empty line, which was read as a record"
	if empty > 1 {
		lines = fmt.Sprintf("%d empty lines, which were read as records", empty)
	}
	s.warn(fmt.Sprintf("%s ends with %s of spaces; if that is not meant, delete the empty lines",
		nameInSentence(s.in.Name), lines))
}
