package field

import (
	"cmp"
	"fmt"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/keyword"
	"github.com/mfrec/mfrec/internal/number/float"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/zoned"
)

// Options holds what the layout does not say. The zero value is IBM's rules in code page 037.
type Options struct {
	Charset   *charset.Set
	Dialect   copybook.Dialect
	Float     FloatFormat // the dialect's by default
	ASCIISign ASCIISign   // the dialect's by default
	Blank     Blank
	Trim      Trim
	Null      NullFill
	Round     bool // round surplus decimals
	Truncate  bool // cut long text, and surplus decimals unless Round is set

	Control     Control
	Century     int  // the first of the hundred years that two digits stand for; 0 if unknown
	StrictSigns bool // only the signs that are written are valid
}

// Normalize checks the keywords, which may be in any letter case, and spells them as their constants.
func (o *Options) Normalize() error {
	if o.Century != 0 && (o.Century < firstCentury || o.Century > lastCentury) {
		return fmt.Errorf("--century %d: give the first of the hundred years, from %d to %d, such as 1950",
			o.Century, firstCentury, lastCentury)
	}
	return cmp.Or(
		keyword.Normalize(&o.Float, "float", keyword.NoDefault, FloatHex, FloatIEEE, FloatIEEELittle),
		keyword.Normalize(&o.ASCIISign, "ascii-sign", keyword.NoDefault, SignLetters, SignZone),
		keyword.Normalize(&o.Trim, "trim", TrimRight, TrimNone, TrimBoth),
		keyword.Normalize(&o.Blank, "blank", BlankNull, BlankZero, BlankError),
		keyword.Normalize(&o.Null, "null", NullInitialize, NullSpaces, NullLowValues),
		keyword.Normalize(&o.Control, "control", ControlKeep, ControlSpace, ControlDrop),
	)
}

func (o Options) trimsLeft() bool { return o.Trim == TrimBoth }

func (o Options) trimsRight() bool { return o.Trim != TrimNone }

func (o Options) blankIsNull() bool { return o.Blank == "" || o.Blank == BlankNull }

// packedSign returns the convention of a signed packed field. IBM i writes F for plus, not C.
func (o Options) packedSign() comp3.Sign {
	if o.Dialect == copybook.IBMi {
		return comp3.ILE
	}
	return comp3.Signed
}

// asciiLetters reports whether ASCII signs are written as {A-I}J-R rather than 0-9 and p-y.
func (o Options) asciiLetters() bool {
	if o.ASCIISign == "" {
		return !o.openSystems()
	}
	return o.ASCIISign == SignLetters
}

// openSystems reports whether the dialect is that of a compiler for Unix and Windows.
func (o Options) openSystems() bool {
	return o.Dialect == copybook.MicroFocus || o.Dialect == copybook.GnuCOBOL
}

// zonedEncoding returns the bytes of zoned digits and signs, by the code page and the dialect.
func (o Options) zonedEncoding() zoned.Encoding {
	switch {
	case o.Charset.EBCDIC() && o.Dialect == copybook.IBMi:
		return zoned.ILE
	case o.Charset.EBCDIC():
		return zoned.EBCDIC
	case o.asciiLetters():
		return zoned.ASCIILetters
	}
	return zoned.ASCII
}

// zeroDigit returns the byte of the zoned digit 0 in a character set.
func zeroDigit(set *charset.Set) byte {
	if set.EBCDIC() {
		return 0xF0
	}
	return '0'
}

// floatFormat returns how an item's floating-point number is stored. What the declaration
// says comes first, then the option, and then the dialect's habit.
func (o Options) floatFormat(item *copybook.Item) float.Format {
	switch {
	case item.HexFloat:
		return float.Hex
	case o.Float == FloatIEEELittle, o.Float == "" && o.openSystems():
		return float.IEEELittle
	case item.IEEE, o.Float == FloatIEEE, o.Float == "" && o.Dialect == copybook.IBMi:
		return float.IEEE
	}
	return float.Hex
}

// Each type below is the value of one flag, spelled as on the command line. The empty string
// stands for the flag's default.

// A FloatFormat says how COMP-1 and COMP-2 fields are stored.
type FloatFormat string

// The values of --float.
const (
	FloatHex        FloatFormat = "hex"
	FloatIEEE       FloatFormat = "ieee"
	FloatIEEELittle FloatFormat = "ieee-le"
)

// An ASCIISign says how the sign of a zoned number is written in ASCII.
type ASCIISign string

// The values of --ascii-sign.
const (
	SignLetters ASCIISign = "letters" // {A-I}J-R
	SignZone    ASCIISign = "zone"    // 0-9 and p-y
)

// A Blank says what a number field of spaces, low-values or high-values reads as.
type Blank string

// The values of --blank.
const (
	BlankNull  Blank = "null" // the default
	BlankZero  Blank = "zero"
	BlankError Blank = "error"
)

// A Trim says which ends of a text lose their padding.
type Trim string

// The values of --trim.
const (
	TrimRight Trim = "right" // the default
	TrimNone  Trim = "none"
	TrimBoth  Trim = "both"
)

// A NullFill says which bytes are written for a null.
type NullFill string

// The values of --null.
const (
	NullInitialize NullFill = "initialize" // the default: zero or spaces, as COBOL's INITIALIZE
	NullSpaces     NullFill = "spaces"
	NullLowValues  NullFill = "low-values"
)
