package detect

import (
	"bytes"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
)

// addLastRecord gives a selector the value in the file's last record, which the scores of a large
// file lack. It does so if that value is new, and the record elects a view that is not yet used.
func (s *viewScores) addLastRecord(sel *selector, sample Sample) {
	tail := sample.Tail
	if sample.whole() {
		tail = sample.Head
	}
	if s.SkipTailBytes > 0 {
		return
	}
	start := sel.node.Item.Offset
	end := start + sel.node.Codec.Size
	scores := make([]viewScore, len(s.views))
	for view := range s.views {
		scores[view] = viewScore{score: math.Inf(-1), invalid: true}
		if data := s.lastRecordAs(view, tail); len(data) >= end {
			scores[view] = s.scoreAs(view, data)
		}
	}
	last := viewScores{views: s.views, byRecord: [][]viewScore{scores}}
	view, _ := last.elect([]int{0})
	if view == noView || len(sel.values[view]) > 0 {
		return
	}
	known := slices.Concat(slices.Concat(sel.values...), sel.undecided)
	if value := literal(sel.node.Codec, s.lastRecordAs(view, tail)[start:end]); !slices.Contains(known, value) {
		sel.values[view] = []string{value}
	}
}

// lastRecordAs returns the bytes that the last record has if it is of one view, or nil.
func (s *viewScores) lastRecordAs(view int, tail []byte) []byte {
	if s.Format == frame.Text {
		lines := bytes.TrimRight(tail, "\r\n")
		return lines[bytes.LastIndexByte(lines, '\n')+1:]
	}
	length := s.plan.Options.RecordLength
	if length == 0 {
		length = s.views[view].Offset + s.views[view].Extent()
	}
	if length > len(tail) {
		return nil
	}
	return tail[len(tail)-length:]
}

// scoreAs returns how well a view suits a record.
func (s *viewScores) scoreAs(view int, data []byte) viewScore {
	r := s.plan.NewRecord()
	r.Load(data, false, false)
	scores := make([]viewScore, len(s.views))
	s.addFieldScores(scores, r)
	s.addLengthScores(scores, data)
	return scores[view]
}
