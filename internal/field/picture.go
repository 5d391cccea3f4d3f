package field

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/edited"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/zoned"
)

var errPictureWidth = errors.New("the edited number does not have the field's size in this code page")

// An editor converts between a number and its edited text. It is an edited.Picture or an edited.Float.
type editor interface {
	Parse(text []byte) (decimal.Decimal, error)
	Append(dst []byte, d decimal.Decimal) ([]byte, error)
}

// picture is an edited number, such as $1,234.50CR, in a character set.
//
// The editor works on UTF-8, so the bytes are translated first. An overpunched digit must not be
// translated, since its meaning is in its zone and code pages differ on which character that makes.
// It is read as a zoned number, and given to the editor as one of {A-I}J-R.
type picture struct {
	editor  editor
	set     *charset.Set
	punchAt int          // the byte whose zone is the sign, or -1
	punch   zoned.Format // how that byte is stored

	// Nor is a currency sign translated if the compiler fixes its bytes. The editor knows
	// currencyBytes as currency, which has a character for each of them.
	currency, currencyBytes []byte
}

// hostDollar is what a compiler for EBCDIC writes for $, unless the program says otherwise. Many
// national code pages show that byte as another character, such as £ in 285.
const hostDollar = "\x5B"

// fixCurrency notes the bytes of the currency sign, if they do not depend on the code page.
func (p *picture) fixCurrency(e copybook.Editing) {
	if !strings.Contains(e.Mask, "$") || len(p.set.Blank()) > 1 {
		return
	}
	sign := cmp.Or(e.Currency, "$")
	stored := e.CurrencyBytes
	if stored == "" && sign == "$" && p.set.EBCDIC() {
		stored = hostDollar
	}
	if len(stored) == utf8.RuneCountInString(sign) {
		p.currency = []byte(sign)
		p.currencyBytes = []byte(stored)
	}
}

// asEdited reads a number that is stored as it would be printed, such as PIC $$,$$9.99 or
// PIC +9.99E+99. The first is a Decimal. The second has no fixed scale, and is a Number.
func (c *Codec) asEdited() error {
	if c.Item.Editing == nil {
		return errors.New("the edited item has no picture")
	}
	e := *c.Item.Editing
	if e.Language == copybook.SQL {
		c.asConstant()
		return nil
	}
	p := &picture{set: c.set, punchAt: -1}
	p.fixCurrency(e)
	if c.Item.Kind == copybook.ExternalFloat {
		f, err := edited.CompileFloat(e)
		if err != nil {
			return err
		}
		p.editor = f
		c.Type = Number
		c.number = p
		c.Digits = f.Digits()
		c.Signed = f.Signed()
		return nil
	}
	e.Mask = withOperationalSign(c.Item)
	fixed, err := edited.Compile(e, c.Item.Scale)
	if err != nil {
		return err
	}
	p.editor = fixed
	if at, symbol := fixed.Overpunch(); at >= 0 && len(c.set.Blank()) == 1 {
		opts := c.opts
		if symbol == 'I' { // its plus must differ from a plain digit
			opts.Dialect = copybook.IBM
			opts.ASCIISign = SignLetters
		}
		p.punchAt = at
		p.punch.Encoding = opts.zonedEncoding()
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
	hasSign := signed || item.Signed || item.SignSeparate
	showsSign := strings.ContainsAny(mask, "+-CD") // C and D are CR and DB
	switch {
	case !hasSign, showsSign, at < 0:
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
	start := 0 // of the bytes that are yet to be translated
	hasFixedBytes := p.punchAt >= 0 || p.currency != nil
	for i := 0; hasFixedBytes && i < len(src); i++ {
		b := src[i]
		var punched byte
		if i == p.punchAt {
			punched = p.readPunch(b)
		}
		isCurrency := p.currency != nil && b == p.currencyBytes[0] && bytes.HasPrefix(src[i:], p.currencyBytes)
		if i < start || punched == 0 && !isCurrency {
			continue
		}
		s.bytes, err = p.set.Decode(s.bytes, src[start:i])
		if err != nil {
			return decimal.Decimal{}, edited.ErrMismatch
		}
		if punched != 0 {
			s.bytes = append(s.bytes, punched)
			start = i + 1
		} else {
			s.bytes = append(s.bytes, p.currency...)
			start = i + len(p.currencyBytes)
		}
	}
	s.bytes, err = p.set.Decode(s.bytes, src[start:])
	if err != nil {
		return decimal.Decimal{}, edited.ErrMismatch
	}
	return p.editor.Parse(s.bytes)
}

// readPunch returns the character by which the editor knows an overpunched byte, or 0 for a plain
// digit. It reads the byte after a 1, as a number from 10 to 19, so that a zero keeps its sign.
func (p *picture) readPunch(b byte) byte {
	const noCharacter = utf8.RuneSelf - 1 // matches no picture
	zero := zeroDigit(p.set)
	if b>>4 == zero>>4 {
		return 0
	}
	pair := [2]byte{zero + 1, b}
	d, err := p.punch.Decode(pair[:])
	if err != nil {
		return noCharacter
	}
	n, _ := d.Int64()
	if n < 0 {
		return edited.PunchedMinus[-n-10]
	}
	return edited.PunchedPlus[n-10]
}

// writePunch is the inverse of readPunch. It returns 0 if char is not an overpunched digit.
func (p *picture) writePunch(char byte) (byte, error) {
	var n int
	if digit := strings.IndexByte(edited.PunchedPlus, char); digit >= 0 {
		n = 10 + digit
	} else if digit := strings.IndexByte(edited.PunchedMinus, char); digit >= 0 {
		n = -10 - digit
	} else {
		return 0, nil
	}
	var pair [2]byte
	err := p.punch.Encode(pair[:], decimal.New(int64(n), 0))
	return pair[1], err
}

func (p *picture) Encode(dst []byte, d decimal.Decimal) (err error) {
	s := borrow()
	defer s.release()
	s.bytes, err = p.editor.Append(s.bytes, d)
	if err != nil {
		return err
	}
	// Until the text is translated, zeros keep the place of what is not to be. Every code page has them.
	currencyAt := -1
	if p.currency != nil {
		currencyAt = bytes.Index(s.bytes, p.currency)
	}
	if currencyAt >= 0 {
		end := currencyAt + len(p.currencyBytes)
		s.bytes = slices.Delete(s.bytes, end, currencyAt+len(p.currency))
		fill(s.bytes[currencyAt:end], "0")
	}
	var punch byte
	if p.punchAt >= 0 {
		at := offsetOfChar(s.bytes, p.punchAt)
		punch, err = p.writePunch(s.bytes[at])
		if err != nil {
			return err
		}
		if punch != 0 {
			s.bytes[at] = '0'
		}
	}
	out, err := p.set.Encode(dst[:0:len(dst)], s.bytes)
	if err != nil {
		return err
	}
	if len(out) != len(dst) {
		return errPictureWidth
	}
	copy(dst, out)
	if punch != 0 {
		dst[p.punchAt] = punch
	}
	if currencyAt >= 0 {
		copy(dst[currencyAt:], p.currencyBytes)
	}
	return nil
}

// offsetOfChar returns where character n of text starts. A sign such as £ takes several bytes.
func offsetOfChar(text []byte, n int) (offset int) {
	for range n {
		_, size := utf8.DecodeRune(text[offset:])
		offset += size
	}
	return offset
}
