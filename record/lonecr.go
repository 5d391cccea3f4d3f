package record

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/text/display"
)

// countLoneCRs counts the short lines of a batch that may be two records with a CR between them.
// A longer line has its own warning, and a --line-end says that a CR is data.
func (s *streamReader) countLoneCRs(b *readBatch) {
	framing := &s.streamPlan.framing
	if framing.Format != frame.Text || framing.EBCDIC || framing.InsertNull || framing.LineEnd != "" {
		return
	}
	if bytes.IndexByte(b.Head(), '\r') < 0 {
		return
	}
	for i := range b.Len() {
		line := b.Record(i)
		if len(line) < framing.MaxLength && hasCRInText(line) {
			s.loneCRs.add(notice{records: 1, firstRecord: b.First + int64(i)})
		}
	}
}

// hasCRInText reports whether a CR stands before more text. 0D also ends a negative packed number,
// so a line with other control characters does not count.
func hasCRInText(line []byte) bool {
	isBinary := func(b byte) bool { return b < ' ' && b != '\r' && b != '\t' }
	cr := bytes.IndexByte(line, '\r')
	return cr >= 0 && cr < len(line)-1 && !slices.ContainsFunc(line, isBinary)
}

// warnOfLoneCRs warns of those lines, once the stream has been read to its end.
func (s *streamReader) warnOfLoneCRs() {
	if s.loneCRs.records == 0 {
		return
	}
	s.warn(fmt.Sprintf("%s has %s with a lone CR (0D), which was read as data, first record %d; "+
		"if it ends a record, change it to the file's line end; if it is data, give --line-end lf or crlf",
		nameInSentence(s.in.Name), display.Count(s.loneCRs.records, "short line"), s.loneCRs.firstRecord))
}
