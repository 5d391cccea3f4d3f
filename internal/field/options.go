package field

import (
	"fmt"
	"slices"
	"strings"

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
	for _, option := range []struct {
		flag, value string
		values      []string
	}{
		{"float", string(o.Float), []string{"hex", "ieee", "ieee-le"}},
		{"ascii-sign", string(o.ASCIISign), []string{"letters", "zone"}},
		{"blank", string(o.Blank), []string{"null", "zero", "error"}},
		{"trim", string(o.Trim), []string{"right", "none", "both"}},
		{"null", string(o.Null), []string{"initialize", "spaces", "low-values"}},
	} {
		if option.value != "" && !slices.Contains(option.values, option.value) {
			return fmt.Errorf("--%s %q is not one of %s", option.flag, option.value, strings.Join(option.values, ", "))
		}
	}
	return nil
}

// PlusNibble returns the sign that is written in a positive packed or EBCDIC zoned field.
func (o Options) PlusNibble() byte {
	if o.Dialect == copybook.IBMi {
		return 0xF
	}
	return 0xC
}

// ASCIILetters reports whether ASCII signs are written as {A-I}J-R rather than 0-9 and p-y.
func (o Options) ASCIILetters() bool {
	return o.ASCIISign == "letters" || o.ASCIISign == "" && !o.openSystems()
}

func (o Options) openSystems() bool {
	return o.Dialect == copybook.MicroFocus || o.Dialect == copybook.GnuCOBOL
}

func (o Options) zonedEncoding() zoned.Encoding {
	switch {
	case o.Charset.EBCDIC() && o.PlusNibble() == 0xF:
		return zoned.ILE
	case o.Charset.EBCDIC():
		return zoned.EBCDIC
	case o.ASCIILetters():
		return zoned.ASCIILetters
	}
	return zoned.ASCII
}

func (o Options) floatFormat(item *copybook.Item) float.Format {
	switch {
	case item.HexFloat:
		return float.Hex
	case o.Float == "ieee-le", o.Float == "" && o.openSystems():
		return float.IEEELittle
	case item.IEEE, o.Float == "ieee", o.Float == "" && o.Dialect == copybook.IBMi:
		return float.IEEE
	}
	return float.Hex
}
