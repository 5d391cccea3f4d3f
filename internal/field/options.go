package field

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/copybook"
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
}

// Validate reports an option that has none of its values.
func (o Options) Validate() error {
	return cmp.Or(
		checkKeyword("float", o.Float, FloatHex, FloatIEEE, FloatIEEELittle),
		checkKeyword("ascii-sign", o.ASCIISign, SignLetters, SignZone),
		checkKeyword("blank", o.Blank, BlankNull, BlankZero, BlankError),
		checkKeyword("trim", o.Trim, TrimRight, TrimNone, TrimBoth),
		checkKeyword("null", o.Null, NullInitialize, NullSpaces, NullLowValues),
	)
}

// checkKeyword reports a flag whose value is neither empty nor one of those allowed.
func checkKeyword[T ~string](flag string, value T, allowed ...T) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	names := make([]string, len(allowed))
	for i, name := range allowed {
		names[i] = string(name)
	}
	return fmt.Errorf("--%s %q is not one of %s", flag, value, strings.Join(names, ", "))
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
