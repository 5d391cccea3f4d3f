package detect

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
)

// addLastRecord gives a selector the value in the file's last record, which the scores of a large
// file lack. It does so if that value is new, and just one of the unused record types suits the record.
func (s *viewScores) addLastRecord(sel *selector, sample Sample) {
	tail := sample.Tail
	if sample.whole() {
		tail = sample.Head
	}
	if s.views[0].Parent != nil || s.SkipTailBytes > 0 {
		return
	}
	known := slices.Concat(slices.Concat(sel.values...), sel.undecided)
	start := sel.node.Item.Offset
	end := start + sel.node.Codec.Size
	suited, suitedValue := noView, ""
	for i := range s.views {
		data := s.lastRecordAs(i, tail)
		if len(sel.values[i]) > 0 || len(data) < end {
			continue
		}
		value := literal(sel.node.Codec, data[start:end])
		if slices.Contains(known, value) || !s.isValidAs(i, data) {
			continue
		}
		if suited != noView {
			return
		}
		suited, suitedValue = i, value
	}
	if suited != noView {
		sel.values[suited] = []string{suitedValue}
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
		length = s.views[view].Extent()
	}
	if length > len(tail) {
		return nil
	}
	return tail[len(tail)-length:]
}

func (s *viewScores) isValidAs(view int, data []byte) bool {
	r := s.plan.NewRecord()
	r.Load(data, false, false)
	scores := make([]viewScore, len(s.views))
	s.addFieldScores(scores, r)
	return !scores[view].invalid
}
