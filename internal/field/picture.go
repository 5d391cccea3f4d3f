package field

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/edited"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/zoned"
)

var errPictureWidth = errors.New("the edited number does not have the field's size in this code page")

// A layout is an edited.Picture or an edited.Float.
type layout interface {
	Parse(text []byte) (decimal.Decimal, error)
	Append(dst []byte, d decimal.Decimal) ([]byte, error)
}

// picture is an edited number in a character set.
type picture struct {
	layout  layout
	set     *charset.Set
	punchAt int // the byte whose zone is the sign, or -1
	punch   zoned.Format
	// hostCurrency says that byte 5B is read as $. The compiler writes that byte, which many
	// national code pages show as another character.
	hostCurrency bool
}

func (c *Codec) asEdited() error {
	if c.Item.Editing == nil {
		return errors.New("the edited item has no picture")
	}
	e := *c.Item.Editing
	p := &picture{set: c.set, punchAt: -1}
	p.hostCurrency = c.set.EBCDIC() && strings.Contains(e.Mask, "$") && (e.Currency == "" || e.Currency == "$")
	if c.Item.Kind == copybook.ExternalFloat {
		f, err := edited.CompileFloat(e)
		if err != nil {
			return err
		}
		p.layout = f
		c.Type, c.number, c.Digits, c.Signed = Number, p, f.Digits(), f.Signed()
		return nil
	}
	e.Mask = withOperationalSign(c.Item)
	fixed, err := edited.Compile(e, c.Item.Scale)
	if err != nil {
		return err
	}
	p.layout = fixed
	if at, symbol := fixed.Overpunch(); at >= 0 && len(c.set.Blank()) == 1 {
		opts := c.opts
		if symbol == 'I' { // its plus must differ from a plain digit
			opts.Dialect, opts.ASCIISign = copybook.IBM, "letters"
		}
		p.punchAt, p.punch.Encoding = at, opts.zonedEncoding()
	}
	c.setDecimal(p, fixed.Digits())
	c.Signed = fixed.Signed()
	return nil
}

// withOperationalSign returns the item's mask, with a COBOL S, as in S9(3).99, turned into
// the symbol that stores the sign as it would be stored in a zoned field.
func withOperationalSign(item *copybook.Item) string {
	mask := item.Editing.Mask
	if item.Editing.Language == copybook.PLI {
		return mask
	}
	mask, signed := strings.CutPrefix(mask, "S")
	at := strings.LastIndexByte(mask, '9')
	switch {
	case !signed && !item.Signed && !item.SignSeparate, strings.ContainsAny(mask, "+-CD"), at < 0:
		return mask
	case item.SignSeparate && item.SignLeading:
		return "+" + mask
	case item.SignSeparate:
		return mask + "+"
	case item.SignLeading:
		at = strings.IndexByte(mask, '9')
	}
	return mask[:at] + "T" + mask[at+1:]
}

func (p *picture) Append(dst, src []byte) ([]byte, error) { return appendDecoded(p, dst, src) }

func (p *picture) Decode(src []byte) (_ decimal.Decimal, err error) {
	s := borrow()
	defer s.release()
	start := 0
	for i, b := range src {
		var char byte
		switch {
		case i == p.punchAt:
			char = p.punched(src[i : i+1])
		case b == 0x5B && p.hostCurrency:
			char = '$'
		}
		if char != 0 {
			if s.bytes, err = p.set.Decode(s.bytes, src[start:i]); err != nil {
				return decimal.Decimal{}, edited.ErrMismatch
			}
			s.bytes, start = append(s.bytes, char), i+1
		}
	}
	if s.bytes, err = p.set.Decode(s.bytes, src[start:]); err != nil {
		return decimal.Decimal{}, edited.ErrMismatch
	}
	return p.layout.Parse(s.bytes)
}

// punched returns the character by which package edited knows an overpunched byte, whatever
// the code page makes of it, or 0 for a byte that has no digit.
func (p *picture) punched(b []byte) byte {
	if p.set.EBCDIC() && b[0]>>4 == 0xF || !p.set.EBCDIC() && b[0]>>4 == 3 {
		return 0 // a plain digit
	}
	// A 1 in front keeps the sign of a zero.
	pair := [2]byte{'1', b[0]}
	if p.set.EBCDIC() {
		pair[0] = 0xF1
	}
	d, err := p.punch.Decode(pair[:])
	switch n, _ := d.Int64(); {
	case err != nil:
		return utf8.RuneSelf - 1 // matches no picture
	case n < 0:
		return edited.PunchedMinus[-n-10]
	default:
		return edited.PunchedPlus[n-10]
	}
}

func (p *picture) Encode(dst []byte, d decimal.Decimal) (err error) {
	s := borrow()
	defer s.release()
	if s.bytes, err = p.layout.Append(s.bytes, d); err != nil {
		return err
	}
	var punch [2]byte
	if p.punchAt >= 0 {
		if i := strings.IndexByte(edited.PunchedPlus+edited.PunchedMinus, s.bytes[p.punchAt]); i >= 0 {
			n := int64(10+i%10) * int64(1-i/10*2)
			s.bytes[p.punchAt], err = '0', p.punch.Encode(punch[:], decimal.New(n, 0))
		}
	}
	out, encodeErr := p.set.Encode(dst[:0:len(dst)], s.bytes)
	if err = errors.Join(err, encodeErr); err != nil {
		return err
	}
	if len(out) != len(dst) {
		return errPictureWidth
	}
	copy(dst, out)
	if punch[1] != 0 {
		dst[p.punchAt] = punch[1]
	}
	return nil
}

// national is a zoned number in UTF-16, where the digits and a separate sign are ASCII's.
type national struct{ narrow zoned.Format }

func (n national) Append(dst, src []byte) ([]byte, error) { return appendDecoded(n, dst, src) }

func (n national) Decode(src []byte) (decimal.Decimal, error) {
	var room [decimal.MaxDigits + 1]byte
	narrow := room[:len(src)/2]
	for i := range narrow {
		if narrow[i] = src[2*i+1]; src[2*i] != 0 || narrow[i] > '9' && n.narrow.Sign == zoned.Unsigned {
			return decimal.Decimal{}, zoned.ErrDigit
		}
	}
	return n.narrow.Decode(narrow)
}

func (n national) Encode(dst []byte, d decimal.Decimal) error {
	var room [decimal.MaxDigits + 1]byte
	narrow := room[:len(dst)/2]
	if err := n.narrow.Encode(narrow, d); err != nil {
		return err
	}
	for i, b := range narrow {
		dst[2*i], dst[2*i+1] = 0, b
	}
	return nil
}
