package sanity

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// checkUTF8 looks for UTF-8 text in a file that is read with a Western page of single bytes. An accented
// letter is then two wrong ones, and may move the fields after it. Text that is really in such a page
// is almost never valid UTF-8, and a file with binary fields is ruled out by its control characters.
func (s *Start) checkUTF8() *Alarm {
	const minLetters = 2 // beyond ASCII
	page := s.Plan.Options.Field.Charset.Name()
	if !slices.Contains([]string{clue.ASCIIPage, "windows-1252"}, page) || !s.Framing.IsHeaderless() {
		return nil
	}
	letters := 0
	for rest := s.shortHead(); utf8.FullRune(rest); {
		char, size := utf8.DecodeRune(rest)
		isControl := char < ' ' && !bytes.ContainsRune([]byte("\t\r\n\x1a"), char)
		if isControl || char == utf8.RuneError && size == 1 {
			return nil
		}
		if size > 1 {
			letters++
		}
		rest = rest[size:]
	}
	if letters < minLetters || !s.hasHighText() {
		return nil
	}
	mend := "use --codepage utf-8"
	if s.Framing.Format == frame.Text {
		mend += ", with --widths chars if the fields are counted in characters"
	}
	return &Alarm{Cause: "the text is UTF-8, but it is being read as " + page, Mend: mend}
}

// hasHighText reports whether a field that is read with the file's own page has a byte beyond ASCII.
func (s *Start) hasHighText() bool {
	record := s.Plan.NewRecord()
	for i, size := 0, 0; i < s.Batch.Len() && size < HeadSize; i++ {
		record.Load(s.Batch.Record(i), i == 0, false)
		size += len(record.Stored()) + 1
		for c := range record.Values() {
			raw, _ := record.Peek(c)
			inPage := c.Codec.Fast.Kind == field.FastText && c.Codec.Charset() == s.Plan.Options.Field.Charset
			if inPage && slices.ContainsFunc(raw, func(b byte) bool { return b >= utf8.RuneSelf }) {
				return true
			}
		}
	}
	return false
}
