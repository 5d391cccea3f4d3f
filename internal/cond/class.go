package cond

import (
	"bytes"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
)

// A Class is what follows "is".
type Class string

// The classes. All but Null go by the field's bytes.
const (
	Spaces     Class = "spaces"
	LowValues  Class = "low-values"
	HighValues Class = "high-values"
	Numeric    Class = "numeric"
	Null       Class = "null"
)

// classes has the spellings, with COBOL's singulars.
var classes = map[string]Class{
	"spaces": Spaces, "space": Spaces,
	"low-values": LowValues, "low-value": LowValues,
	"high-values": HighValues, "high-value": HighValues,
	"numeric": Numeric,
	"null":    Null,
}

func compileClass(codec *field.Codec, clause Clause) *Test {
	t := &Test{codec: codec, negated: clause.Not, class: clause.Class}
	fills := map[Class]string{Spaces: codec.Charset().Blank(), LowValues: "\x00", HighValues: "\xFF"}
	for class, unit := range fills {
		fill := strings.Repeat(unit, codec.Size)[:codec.Size]
		switch {
		case clause.Class == class:
			t.exact = []string{fill}
			t.samples = [][]byte{[]byte(fill)}
		case clause.Class == Numeric && !codec.Total && !isOwnSpelling(codec, []byte(fill)):
			t.blanks = append(t.blanks, fill)
		}
	}
	return t
}

// isOwnSpelling reports whether raw is how the field stores the value that raw reads as. Spaces
// are not, where an option has them read as zero.
func isOwnSpelling(codec *field.Codec, raw []byte) bool {
	text, err := codec.Append(nil, raw)
	if err != nil {
		return false
	}
	written := make([]byte, len(raw))
	err = codec.Encode(written, text)
	return err == nil && bytes.Equal(written, raw)
}

// isNumeric is COBOL's class test, for a valid field: a number has digits and a sign where they
// belong, and text has nothing but digits.
func (t *Test) isNumeric(v *Value) bool {
	if v.null {
		return false
	}
	if isNumber(t.codec) {
		return t.hasOnlyDigits(v.Raw)
	}
	v.digits, _ = t.codec.Charset().Decode(v.digits[:0], v.Raw) // the field is valid
	return len(v.digits) > 0 && !bytes.ContainsFunc(v.digits, func(r rune) bool { return r < '0' || r > '9' })
}

// hasOnlyDigits reports whether a valid number is free of the blanks that reading may take for zeros.
func (t *Test) hasOnlyDigits(raw []byte) bool {
	for _, blank := range t.blanks {
		if string(raw) == blank {
			return false
		}
	}
	set := t.codec.Charset()
	spaceIsOneByte := len(set.Blank()) == set.Unit() // in the file
	return t.codec.Item.Kind != copybook.Zoned || !spaceIsOneByte || bytes.IndexByte(raw, set.Space()) < 0
}
