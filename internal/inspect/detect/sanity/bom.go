package sanity

import (
	"bytes"
	"fmt"
)

// checkBOM looks for the UTF-8 byte order mark that an editor puts before fixed records. A binary
// field can hold the same bytes, so the alarm is never certain.
func (s *Start) checkBOM() *Alarm {
	const bom = "\uFEFF"
	if !s.Framing.HasStride() || !bytes.HasPrefix(s.Head, []byte(bom)) {
		return nil
	}
	return &Alarm{
		Cause: "the file starts with a UTF-8 byte order mark (EF BB BF), which moves every field",
		Mend:  fmt.Sprintf("use --skip-bytes %d, or --recfm text if the records are lines", s.Framing.SkipBytes+int64(len(bom))),
	}
}
