// Package sanity is the quick look that every conversion takes at its first records.
//
// Any bytes are valid text, so a file that is read the wrong way may convert without one fault
// and give garbage. [Check] looks for the usual mistakes, in this order:
//
//	sanity.go   the file is an archive, has a Micro Focus header, or is a relative file
//	headers.go  length headers are being read as data
//	utf16.go    UTF-16 or UTF-32 is being read as single bytes
//	bom.go      a byte order mark is being read as part of a fixed record
//	family.go   ASCII is being read as EBCDIC, or the reverse
//	utf8.go     UTF-8 is being read as single bytes
//	lines.go    lines are being read as fixed records
//	nulls.go    lines have inserted nulls
//	length.go   fixed records are being read with the wrong length
//
// The checks ask the first numbers for a second opinion (fields.go). Unlike package detect, they
// try no other way to read the file, and look at a few kilobytes. A certain alarm stops the
// conversion, so it must never be raised by a file that is merely odd. When in doubt, a check
// raises an uncertain alarm, which is a warning.
package sanity

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// HeadSize is how much of a file [Check] wants to see.
const HeadSize = 8 << 10

// A Start is the start of a file, as a conversion has read it.
type Start struct {
	Plan    *plan.Plan
	Framing frame.Config
	Batch   *frame.Batch // the first batch
	Head    []byte       // the file's first bytes, after any that are skipped
	Size    int64        // of the file without the skipped bytes, or -1 if that is unknown
}

// An Alarm is a sign that a file is being read the wrong way.
type Alarm struct {
	Cause, Mend string
	Certain     bool // otherwise it is only likely
	Hopeless    bool // no flag can help
}

// Check returns the first certain alarm, or else the first uncertain one, or nil.
func Check(s Start) *Alarm {
	var warning *Alarm
	checks := []func() *Alarm{
		s.checkFileType, s.checkHeaders, s.checkUTF16, s.checkBOM,
		s.checkFamily, s.checkUTF8, s.checkLines, s.checkNulls, s.checkLength,
	}
	for _, check := range checks {
		alarm := check()
		if alarm != nil && alarm.Certain {
			return alarm
		}
		warning = cmp.Or(warning, alarm)
	}
	return warning
}

// shortHead returns at most HeadSize bytes of the head.
func (s *Start) shortHead() []byte { return s.Head[:min(len(s.Head), HeadSize)] }

// headIsWholeFile reports whether nothing follows the head.
func (s *Start) headIsWholeFile() bool { return int64(len(s.Head)) == s.Size }

// isPlainFixed reports whether the file is read as fixed records with nothing between them.
func (s *Start) isPlainFixed() bool {
	return s.Framing.HasStride() && s.Framing.LineEnd == ""
}

// hasPartialRecord reports whether the file's size is no multiple of the fixed record length.
func (s *Start) hasPartialRecord() bool {
	return s.isPlainFixed() && s.Size > 0 && s.Size%int64(s.Framing.Length) != 0
}

// readsHeaders reports whether the first record takes in the headers of a form, as its first block.
func (s *Start) readsHeaders(w *clue.Wrapping) bool {
	if s.Batch.Len() == 1 {
		return w.Unit > 0 && len(s.Batch.Record(0)) == w.Unit
	}
	return w.Unit > 0 && s.Batch.Offset(1)-s.Batch.Offset(0) == int64(w.Unit)
}

// checkFileType looks for a file that says in its first bytes that it is something else.
func (s *Start) checkFileType() *Alarm {
	if w := clue.FindWrapping(s.shortHead()); w != nil && !s.readsHeaders(w) {
		return &Alarm{Cause: asClause(w.Text), Mend: asClause(w.Mend), Certain: true, Hopeless: true}
	}
	if s.Framing.Format == frame.MicroFocus || s.Framing.Format == frame.Relative {
		return nil
	}
	if frame.HasMicroFocusHeader(s.Head) {
		return &Alarm{Cause: "the file starts with the header of a Micro Focus variable file", Mend: "use --recfm mf", Certain: true}
	}
	return s.checkSlots()
}

// checkSlots looks for a relative file, whose deleted records would be read as live ones.
func (s *Start) checkSlots() *Alarm {
	if !s.Framing.IsHeaderless() {
		return nil
	}
	file, found := frame.FindRelative(s.Head, s.Size, s.Plan.MinLength(), s.Plan.MaxLength)
	if !found {
		return nil
	}
	mend := "use --recfm relative --dialect " + file.Dialect
	if file.Length != s.Plan.MaxLength {
		mend += fmt.Sprintf(" --lrecl %d", file.Length)
	}
	return &Alarm{Cause: "the file has the slots of a relative file, which may hold deleted records", Mend: mend, Certain: true}
}

// asClause turns a sentence into a part of a message. It drops the full stop, and the first
// capital unless that starts an acronym.
func asClause(sentence string) string {
	text := bytes.TrimSuffix([]byte(sentence), []byte("."))
	if len(text) > 1 && (text[1] == ' ' || text[1] >= 'a' && text[1] <= 'z') {
		copy(text, bytes.ToLower(text[:1]))
	}
	return string(text)
}
