package sanity

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// checkUTF16 looks for a file that was saved as UTF-16, as PowerShell and Notepad do. National and
// binary fields look the same, so the fields of single-byte characters must show it too. Only a byte
// order mark makes it certain.
func (s *Start) checkUTF16() *Alarm {
	head := s.shortHead()
	var name string // as iconv has it
	switch {
	case mostlyWideASCII(head, 0):
		name = "UTF-16LE"
	case mostlyWideASCII(head, 1):
		name = "UTF-16BE"
	}
	if name == "" || !s.textIsHalfZeros() {
		return nil
	}
	marked := bytes.HasPrefix(head, []byte{0xFF, 0xFE}) || bytes.HasPrefix(head, []byte{0xFE, 0xFF})
	if marked {
		name = "UTF-16"
	}
	return &Alarm{
		Cause: "the file is UTF-16 text, which has two bytes for each character",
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

// textIsHalfZeros reports whether about every other byte of the single-byte text fields is a zero.
func (s *Start) textIsHalfZeros() bool {
	const minZeros, maxZeros clue.Percent = 40, 60
	zeros, total := 0, 0
	s.eachField(func(c plan.Cell, raw []byte) {
		if c.Codec.Fast.Kind == field.FastText {
			zeros += bytes.Count(raw, []byte{0})
			total += len(raw)
		}
	})
	return total >= minTextBytes && minZeros.ReachedBy(zeros, total) && !maxZeros.ExceededBy(zeros, total)
}
