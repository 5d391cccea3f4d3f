package repr

import (
	"github.com/mfrec/mfrec/bcd"
	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/float"
	"github.com/mfrec/mfrec/zoned"
)

// parseInto encodes text with a codec that takes a Decimal.
func parseInto(dst, text []byte, encode func([]byte, decimal.Decimal) error) error {
	d, err := decimal.Parse(text)
	if err != nil {
		return err
	}
	return encode(dst, d)
}

// packedCodec is packed decimal with one convention for the sign.
type packedCodec comp3.Sign

func (p packedCodec) digits(size int) int {
	n := 2 * size
	sign := comp3.Sign(p)
	hasSignNibble := sign != comp3.NoSign && sign != comp3.TensComplement
	if hasSignNibble {
		n--
	}
	if size < 1 || n > decimal.MaxDigits+1 { // 38 digits and a sign leave a pad nibble
		return 0
	}
	return n
}

func (p packedCodec) append(dst, src []byte, scale int) ([]byte, error) {
	return comp3.Format{Sign: comp3.Sign(p), Scale: scale}.Append(dst, src)
}

func (p packedCodec) encode(dst, text []byte, scale int) error {
	return parseInto(dst, text, comp3.Format{Sign: comp3.Sign(p), Scale: scale}.Encode)
}

// zonedCodec is zoned decimal in one encoding. Its Scale is set for each call.
type zonedCodec zoned.Format

func (z zonedCodec) digits(size int) int {
	if z.Sign == zoned.LeadingSeparate {
		size--
	}
	if size > decimal.MaxDigits {
		return 0
	}
	return max(size, 0)
}

func (z zonedCodec) append(dst, src []byte, scale int) ([]byte, error) {
	z.Scale = scale
	return zoned.Format(z).Append(dst, src)
}

func (z zonedCodec) encode(dst, text []byte, scale int) error {
	z.Scale = scale
	return parseInto(dst, text, zoned.Format(z).Encode)
}

// bcdCodec is one of the fixed-point codes of package bcd.
type bcdCodec bcd.Code

func (c bcdCodec) digits(size int) int { return bcd.Code(c).Digits(size) }

func (c bcdCodec) append(dst, src []byte, scale int) ([]byte, error) {
	return bcd.Format{Code: bcd.Code(c), Scale: scale}.Append(dst, src)
}

func (c bcdCodec) encode(dst, text []byte, scale int) error {
	return parseInto(dst, text, bcd.Format{Code: bcd.Code(c), Scale: scale}.Encode)
}

// vaxMaxDigits is the longest decimal string that the VAX's instructions take.
const vaxMaxDigits = 31

// vaxCodec is another codec without the sizes that are too long for a VAX.
type vaxCodec struct{ codec }

func vax(c codec) codec { return vaxCodec{c} }

func (v vaxCodec) digits(size int) int {
	n := v.codec.digits(size)
	if n > vaxMaxDigits {
		return 0
	}
	return n
}

// decimalFloat is one of the floating-point formats of package bcd.
type decimalFloat bcd.Float

func (f decimalFloat) digits(size int) int {
	if size != bcd.Float(f).Size() {
		return 0
	}
	return bcd.Float(f).Digits()
}

func (f decimalFloat) append(dst, src []byte, _ int) ([]byte, error) {
	return bcd.Float(f).Append(dst, src)
}

func (f decimalFloat) encode(dst, text []byte, _ int) error {
	return bcd.Float(f).EncodeText(dst, text)
}

// binaryFloat is IBM hexadecimal or IEEE binary floating point.
type binaryFloat float.Format

// digits returns the most digits that the shortest text of a float of that size can have.
func (binaryFloat) digits(size int) int {
	switch size {
	case 4:
		return 9
	case 8:
		return 18
	case 16:
		return 36
	}
	return 0
}

func (f binaryFloat) append(dst, src []byte, _ int) ([]byte, error) {
	return float.Append(dst, src, float.Format(f)), nil
}

func (f binaryFloat) encode(dst, text []byte, _ int) error {
	return float.Encode(dst, text, float.Format(f))
}
