package sanity

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// checkUTF16 looks for a file that was saved as UTF-16, as PowerShell and Notepad do, or as UTF-32.
// National and binary fields look the same, so the fields of single-byte characters must show it too.
// Only a byte order mark makes it certain.
func (s *Start) checkUTF16() *Alarm {
	head := s.shortHead()
	if name, marked := frame.UTF32Name(head); name != "" && s.textHasZeros(utf32Zeros) {
		return wideTextAlarm("UTF-32 text, which has four bytes", name, marked)
	}
	var name string // as iconv has it
	switch {
	case mostlyWideASCII(head, 0):
		name = "UTF-16LE"
	case mostlyWideASCII(head, 1):
		name = "UTF-16BE"
	}
	if name == "" || !s.textHasZeros(utf16Zeros) {
		return nil
	}
	marked := bytes.HasPrefix(head, []byte{0xFF, 0xFE}) || bytes.HasPrefix(head, []byte{0xFE, 0xFF})
	if marked {
		name = "UTF-16"
	}
	return wideTextAlarm("UTF-16 text, which has two bytes", name, marked)
}

// wideTextAlarm says what the file is. name is iconv's for its encoding.
func wideTextAlarm(what, name string, marked bool) *Alarm {
	return &Alarm{
		Cause: "the file is " + what + " for each character",
		Mend: "convert it with 'iconv -f " + name + " -t LATIN1', or to another page that has its characters, " +
			"and give that as --codepage",
		Certain:  marked,
		Hopeless: true,
	}
}

// mostlyWideASCII reports whether nearly every pair of bytes is a zero and an ASCII character. at is
// the character's index in the pair.
func mostlyWideASCII(data []byte, at int) bool {
	const (
		minPairs              = 8
		minWide  clue.Percent = 85 // leaves room for accented letters
	)
	pairs := len(data) / 2
	wide := 0
	for i := range pairs {
		char := data[2*i+at]
		isText := char >= ' ' && char <= '~' || char == '\r' || char == '\n'
		if isText && data[2*i+1-at] == 0 {
			wide++
		}
	}
	return pairs >= minPairs && minWide.ReachedBy(wide, pairs)
}

// The share of zero bytes in ASCII text.
const utf16Zeros, utf32Zeros clue.Percent = 50, 75

// textHasZeros reports whether zeros are about that share of the single-byte text fields.
func (s *Start) textHasZeros(share clue.Percent) bool {
	const leeway = 10
	minZeros, maxZeros := share-leeway, share+leeway
	zeros, total := 0, 0
	s.eachField(func(c plan.Cell, raw []byte) {
		if c.Codec.Fast.Kind == field.FastText {
			zeros += bytes.Count(raw, []byte{0})
			total += len(raw)
		}
	})
	return total >= minTextBytes && minZeros.ReachedBy(zeros, total) && !maxZeros.ExceededBy(zeros, total)
}
