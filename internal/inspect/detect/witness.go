package detect

import (
	"bytes"
	"errors"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file says what one value shows about its field's place. fit.go adds that up.

// A sign is what one value shows.
type sign int

const (
	unset   sign = iota // the field is blank, which any field may be
	neutral             // the bytes could belong to this field or to another
	typical             // they look like a value of just this field

	// The rest are clashes: what the right copybook seldom gives.
	invalidNumber
	textInNumber
	pastPicture
	controlInText
	cutWord
	gapInText
	unnamedValue
	signCount
)

// clashes holds the bits of evidence that each clash is against a layout, and the words for it. The
// more often real files have one, the less it weighs: programs do keep several things in one text
// field, and 88 levels seldom name every value.
var clashes = [signCount]struct {
	bits  float64
	words string
}{
	invalidNumber: {8, "is no valid number"},
	textInNumber:  {8, "is binary, but holds characters"},
	pastPicture:   {4, "has more digits than its picture"},
	controlInText: {4, "is text, but holds control characters"},
	cutWord:       {4, "starts in the middle of a word"},
	gapInText:     {1.5, "has a gap, as if another field started inside it"},
	unnamedValue:  {1, "has a value that its 88 levels or its VALUE do not name"},
}

func (s sign) isClash() bool { return s > typical }

// isQuirk reports whether a clash is one that some programs make in every record.
func (s sign) isQuirk() bool { return s == pastPicture || s == gapInText || s == unnamedValue }

// witness returns what a field would show if it lay at an offset of a record, which must hold all of it.
func (s *scorer) witness(n *plan.Node, record []byte, offset, size int) sign {
	raw := record[offset : offset+size]
	shown := neutral
	switch codec := n.Codec; {
	case s.isUnset(n, raw):
		return unset
	case codec.Fast.Kind == field.FastText:
		shown = s.witnessText(record[:offset], raw)
	case codec.Item.Kind == copybook.Binary || codec.Type == field.Float:
		shown = s.witnessBinary(codec, raw)
	case !codec.Total && codec.Item.Kind != copybook.Text:
		shown = witnessNumber(codec, raw)
	}
	switch {
	case shown.isClash() && shown != controlInText:
		return shown
	case s.meetsCondition(n, raw) || bytes.Equal(raw, s.initial[n.ID]):
		return typical
	case !shown.isClash() && (len(s.conditions[n.ID]) > 0 || s.initial[n.ID] != nil):
		return unnamedValue
	}
	return shown
}

// isUnset reports whether a field holds nothing but spaces, low-values or high-values.
func (s *scorer) isUnset(n *plan.Node, raw []byte) bool {
	const highValue = 0xFF
	if n.Item.Kind == copybook.Binary && raw[0] != raw[len(raw)-1] {
		return false // 00 40 is the number 64
	}
	return s.alphabet.Filled(raw) == 0 || bytes.Count(raw, []byte{highValue}) == len(raw)
}

func witnessNumber(codec *field.Codec, raw []byte) sign {
	switch err := codec.Check(raw); {
	case err == nil:
		return typical
	case errors.Is(err, field.Null):
		return unset
	}
	return invalidNumber
}

// witnessBinary judges a binary number or a float, in which any bytes are valid.
func (s *scorer) witnessBinary(codec *field.Codec, raw []byte) sign {
	const fewestCharacters = 4 // fewer bytes are all characters by chance
	isText := s.alphabet.IsPlainText(raw)
	if isText && len(raw) >= fewestCharacters {
		return textInNumber
	}
	if codec.Type == field.Float {
		return neutral
	}
	_, v := s.scoreBinary(codec, raw)
	highByte := raw[0]
	if codec.Item.LittleEndian {
		highByte = raw[len(raw)-1]
	}
	switch {
	case v == oversize && isText && len(raw) > 1:
		return textInNumber
	case v == oversize:
		return pastPicture
	case highByte == 0:
		return typical
	}
	return neutral
}

// witnessText judges text that is not blank. COBOL stores it from the left and pads it on the right.
func (s *scorer) witnessText(before, raw []byte) sign {
	a := s.alphabet
	text := raw
	for a.IsPadding(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	isIndented := a.IsPadding(text[0])
	isRightAligned := isIndented && len(text) == len(raw)
	for a.IsPadding(text[0]) {
		text = text[1:]
	}
	hasControl := slices.ContainsFunc(text, s.isStrayControl)
	switch {
	case hasControl && len(raw) == 1:
		return neutral // a byte of flags
	case hasControl:
		return controlInText
	case bytes.Contains(text, []byte{a.Space, a.Space}), isIndented && !isRightAligned:
		return gapInText
	case isRightAligned, len(before) == 0:
		return neutral
	}
	previous := before[len(before)-1]
	switch {
	case len(before) > 1 && a.IsLetter(before[len(before)-2]) && a.IsLetter(previous) && a.IsLower(text[0]):
		return cutWord
	case clue.ClassOf(previous) == clue.ClassOf(text[0]):
		return neutral
	}
	return typical
}

// isStrayControl reports whether b has no place in text, whichever page of the family it is in.
func (s *scorer) isStrayControl(b byte) bool {
	const shiftOut, shiftIn = 0x0E, 0x0F // around double-byte characters
	return b < s.alphabet.Space && !s.alphabet.IsTab(b) && b != shiftOut && b != shiftIn
}

// initialValue returns the bytes of a field's VALUE, or nil if it has none that marks the field.
// Spaces and zeros are only what a program starts with.
func initialValue(n *plan.Node) []byte {
	if n.Item.Value == nil || n.Item.Kind != copybook.Text {
		return nil
	}
	raw := make([]byte, n.Codec.Size)
	err := n.Codec.EncodeLiteral(raw, *n.Item.Value)
	if err != nil || len(bytes.Trim(raw, "\x00\x20\x30\x40\xF0\xFF")) == 0 {
		return nil
	}
	return raw
}
