package sanity

import (
	"bytes"
	"fmt"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// manyLines is more line ends than text fields or numbers are likely to hold by chance.
const manyLines = 4 * clue.FewestRecords

// checkLines looks for line ends between fixed records.
func (s *Start) checkLines() *Alarm {
	if !s.isPlainFixed() {
		return nil
	}
	const minRecords, longestLineEnd = 4, 2 // long records need more than the short head
	length := s.Framing.Length
	data := s.shortHead()
	if len(data) < minRecords*length {
		data = s.Head[:min(len(s.Head), minRecords*(length+longestLineEnd))]
	}
	for _, end := range frame.LineEnds {
		name := end.Name(s.Framing.EBCDIC)
		if name == "" {
			continue
		}
		stride, lines := clue.LineSpacing(data, end.Bytes)
		steady := lines >= clue.FewestRecords || lines == 2 && int64(2*stride) == s.Size
		cause := fmt.Sprintf("each record is followed by a line end (%s), but the file is being read as fixed records of %d bytes with nothing between them",
			end.Description, length)
		switch {
		case steady && (length%stride == 0 || stride%length == 0):
			return nil // the layout has room for those bytes
		case steady && stride-len(end.Bytes) == length:
			return &Alarm{Cause: cause, Mend: "use --line-end " + name, Certain: true}
		case s.looksLikeLines(data, end.Bytes):
			mend := "use --recfm text"
			if s.Framing.EBCDIC {
				mend += " --line-end " + name
			}
			sawAll := s.headIsWholeFile() && len(data) == len(s.Head)
			return &Alarm{Cause: cause, Mend: mend, Certain: steady || sawAll || bytes.Count(data, end.Bytes) >= manyLines}
		case lines >= manyLines && len(end.Bytes) > 1:
			return &Alarm{
				Cause: fmt.Sprintf("there is a line end (%s) after every %d bytes, but the file is being read as records of %d",
					end.Description, stride-len(end.Bytes), length),
				Mend: "mfrec detect says whether they end records, or were inserted by a transfer",
			}
		}
	}
	return nil
}

// looksLikeLines reports whether data is nothing but text, in lines of at most twice a record's length.
func (s *Start) looksLikeLines(data, end []byte) bool {
	length := s.Framing.Length
	longestLine := 2 * length
	lines := bytes.Count(data, end)
	endsMidLine := int64(len(data)) == s.Size && !bytes.HasSuffix(data, end)
	if lines < clue.FewestRecords || lines < len(data)/longestLine || endsMidLine {
		return false
	}
	alphabet := clue.NewAlphabet(s.Plan.Options.Field.Charset, true)
	for line := range bytes.SplitSeq(data, end) {
		if !alphabet.Printable(line) || len(line) > longestLine {
			return false
		}
	}
	// Fixed records may have line breaks inside their text fields. But then most records end in
	// padding, just before the next one starts with data.
	padded := 0
	for at := length; at < len(data); at += length {
		if alphabet.IsPadding(data[at-1]) && !alphabet.IsPadding(data[at]) {
			padded++
		}
	}
	return !clue.Half.ReachedBy(padded, len(data)/length)
}
