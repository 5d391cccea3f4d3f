package sanity

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// checkLength compares the length of fixed records with the period of the data. It is needed
// only if the layout has no number that would be invalid under a wrong length.
func (s *Start) checkLength() *Alarm {
	const minRepeats = 4 // of the period in the head
	if !s.isPlainFixed() || slices.ContainsFunc(s.Plan.Nodes, isCheckable) || !s.lengthIsSuspect() {
		return nil
	}
	length := s.Framing.Length
	period := clue.Period(s.shortHead())
	if period == 0 || period%length == 0 {
		return nil
	}
	if !clue.RulesOut(s.shortHead(), period, length) || len(s.Head) < minRepeats*period {
		return nil
	}
	alarm := &Alarm{
		Cause: fmt.Sprintf("the data repeats its pattern every %d bytes, but it is being read as records of %d", period, length),
		Mend:  fmt.Sprintf("check the copybook; if it only leaves out the end of each record, use --lrecl %d", period),
	}
	if s.hasPartialRecord() {
		alarm.Cause += fmt.Sprintf(", and the file's %d bytes are no multiple of that", s.Size)
		alarm.Certain = s.Size%int64(period) == 0
	}
	return alarm
}

// lengthIsSuspect is a quick test that spares most files the thorough search for a period.
func (s *Start) lengthIsSuspect() bool {
	const edgesPerPoint = 3 // a length that scores better than this is in step with the data
	length := s.Framing.Length
	quick := clue.Correlate(s.shortHead(), clue.Quick)
	switch {
	case length > quick.MaxLag:
		return false
	case s.hasPartialRecord():
		return quick.Period() != 0
	case edgesPerPoint*quick.Score(length) > quick.Edges():
		return false
	}
	period := quick.Period()
	if period == 0 || period%length == 0 {
		return false
	}
	fitsSize := s.Size <= 0 || s.Size%int64(period) == 0
	return fitsSize && !clue.Half.ReachedBy(quick.Score(length), quick.Score(period))
}
