package record

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/text/display"
)

// countSeams counts the lines of a batch that show where text files were joined.
func (s *streamReader) countSeams(b *readBatch) {
	framing := &s.streamPlan.framing
	if framing.Format != frame.Text || framing.EBCDIC {
		return
	}
	for i := range b.Len() {
		if framing.IsSeam(b.Record(i)) {
			s.seams.add(notice{records: 1, firstRecord: b.First + int64(i)})
		}
	}
}

// warnOfSeams warns of those lines, once the stream has been read to its end.
func (s *streamReader) warnOfSeams() {
	if s.seams.records == 0 {
		return
	}
	s.warn(fmt.Sprintf("%s has %s with a byte order mark or a Ctrl-Z in front, which moves the fields, first record %d; "+
		"if files were joined end to end, give each as an input of its own",
		nameInSentence(s.in.Name), display.Count(s.seams.records, "line"), s.seams.firstRecord))
}
