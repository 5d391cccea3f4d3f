package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/picture"
)

// An elementary item's kind and length follow from its usage and its picture together:
//
//	COMP-1, POINTER, BINARY-LONG...   the usage alone gives the size
//	PIC S9(5) COMP-3, COMP...         the picture gives the digits, and the usage their bytes
//	PIC S9(5), PIC X(5), PIC N(5)     each position of the picture is one character

// describeField sets the kind and the length of an elementary item. d includes what it inherits.
func (b *builder) describeField(n *node, d description) error {
	b.chooseUsage(n, &d)
	n.Usage = d.usageName
	n.Picture = d.pictureAt.Text
	n.Justified = d.justified
	n.BlankWhenZero = d.blankWhenZero
	var err error
	switch {
	case d.usage.size != 0:
		err = b.describeFixedSize(n, d)
	case d.picture == nil:
		err = noPictureError(n)
	case d.usage.kind == "":
		err = b.describeCharacters(n, d)
	default:
		err = b.describeComputational(n, d)
	}
	if err != nil {
		return err
	}
	n.boundary = b.boundaryOf(n, d)
	return b.checkClauses(n, d)
}

// chooseUsage settles the usage where the entry has none, or has one that means something else here.
func (b *builder) chooseUsage(n *node, d *description) {
	if d.usage == nil {
		d.setUsage("DISPLAY")
	}
	if d.usageName == "COMP" && b.rules.compIsPacked {
		d.usage = usages["COMP-3"]
	}
	inherited := n.entry.usage == nil
	needsNumber := d.usage.kind != "" && d.usageName != "COMP-X" // COMP-X also goes with PIC X
	if inherited && needsNumber && d.picture != nil && d.picture.Category != picture.Numeric {
		b.warn(d.pictureAt, "%s is not a plain number, so it does not take the %s of its group", n.Name, d.usageName)
		d.setUsage("DISPLAY")
	}
}

// noPictureError refuses an item that is either an empty group or a field that has lost its picture.
func noPictureError(n *node) error {
	const cause = "it has no picture and no fields under it, so its size is unknown"
	e := n.entry
	hasClauses := e.usage != nil || e.occurs != nil || e.value != nil || e.conditions != nil
	if n.parent == nil || n.Filler || hasClauses {
		return errors.New(cause) // the advice below would not remove just this entry
	}
	return fmt.Errorf("%s; if it takes no bytes, drop it with --replace '%s %s.='", cause, e.at.Text, n.Name)
}

// checkClauses drops or refuses the clauses that do not go with the item's kind.
func (b *builder) checkClauses(n *node, d description) error {
	switch {
	case d.blankWhenZero && n.Kind != Zoned && n.Kind != Edited:
		b.warn(n.entry.at, "BLANK WHEN ZERO has no effect on %s, which is not a number in characters", n.Name)
		n.BlankWhenZero = false
	case d.justified && n.Kind != Text:
		n.Justified = false // a number is aligned by its point
	}
	wantsSeparateSign := n.entry.sign != nil && n.entry.sign.separate
	hasSeparateSign := n.SignSeparate || n.Kind == Edited && n.Signed
	if wantsSeparateSign && !hasSeparateSign {
		return errors.New("SIGN SEPARATE needs a numeric picture and USAGE DISPLAY or NATIONAL")
	}
	if d.byteLength != 0 && n.Charset != UTF8 {
		return errors.New("BYTE-LENGTH needs PIC U")
	}
	return nil
}

// describeFixedSize describes an item whose usage gives its size.
func (b *builder) describeFixedSize(n *node, d description) error {
	u := d.usage
	if d.picture != nil {
		if u.kind != Float {
			return fmt.Errorf("%s takes no picture", d.usageName)
		}
		b.warn(d.pictureAt, "%s is floating-point, so its picture is ignored", d.usageName)
	}
	n.Kind = u.kind
	n.Length = b.rules.sizeOf(u)
	n.Signed = u.signed && !d.unsigned
	switch u.kind {
	case Float:
		// On a little-endian machine the dialect's own format is IEEE, and gives the byte order.
		n.IEEE = u.ieee && !b.rules.littleEndian
		return nil
	case DecimalFloat:
		n.Digits = n.Length*9/4 - 2 // as IEEE 754 defines it: 16 in 8 bytes, and 34 in 16
	default:
		n.Digits = digitsIn(n.Length, n.Signed)
	}
	n.LittleEndian = b.rules.littleEndian
	return nil
}

// sizeOf returns the bytes of a usage that needs no picture.
func (r storageRules) sizeOf(u *usage) int {
	const leastProcedurePointer = 8 // with short pointers it holds two: an entry point and its work area
	switch u.size {
	case sizeOfPointer:
		return r.pointerSize
	case sizeOfProcedurePointer:
		return max(r.pointerSize, leastProcedurePointer)
	case sizeOfIndex:
		return r.indexSize
	}
	return u.size
}

// describeComputational describes a binary or packed number, whose picture gives its digits.
func (b *builder) describeComputational(n *node, d description) error {
	const widestBinary = 16 // bytes, which hold the most digits that a number may have
	u := d.usage
	pic := d.picture
	n.Kind = u.kind
	n.setDigits(pic)
	n.LittleEndian = u.little || u.native && b.rules.littleEndian
	isPlainText := pic.Category == picture.Alphanumeric && pic.Mask == ""
	switch {
	case u.kind == Binary && isPlainText && pic.Positions <= widestBinary:
		// PIC X(2) COMP-X gives the bytes, and not the digits.
		n.Length = pic.Positions
		n.Digits = digitsIn(n.Length, false)
	case pic.Category != picture.Numeric:
		return fmt.Errorf("%s needs a picture made of 9, S, V and P", d.usageName)
	case u.kind == Binary && u.fewest:
		n.Length = fewestBytes(pic.Digits, pic.Signed && !b.rules.compXIgnoresSign)
	case u.kind == Binary:
		n.Length = b.rules.binarySize(pic.Digits, pic.Signed)
	case u.kind == PackedUnsigned && !pic.Signed:
		n.Length = (pic.Digits + 1) / 2 // half a byte for each digit
	case d.usageName == "COMP-3U":
		return errors.New("COMP-3U has no sign, so its picture cannot have an S")
	default:
		n.Kind = Packed             // a signed COMP-6 too
		n.Length = pic.Digits/2 + 1 // half a byte for each digit and for the sign
	}
	return nil
}

func (n *node) setDigits(pic *picture.Picture) {
	n.Digits = pic.Digits
	n.Scale = pic.Scale
	n.Signed = pic.Signed
}

// characterSizes holds the bytes that are kept for one character.
var characterSizes = map[Charset]int{CodePage: 1, National: 2, Graphic: 2, UTF8: 4}

// describeCharacters describes an item that stores one character for each position of its picture.
func (b *builder) describeCharacters(n *node, d description) error {
	if err := b.setCharset(n, d); err != nil {
		return err
	}
	pic := *d.picture // a copy, because a separate sign changes it
	n.setDigits(&pic)
	// A group's SIGN reaches only signed items; an item's own SIGN SEPARATE needs no S.
	ownSeparateSign := n.entry.sign != nil && d.sign.separate
	hasSignClause := d.sign != nil && (pic.Signed || ownSeparateSign)
	switch pic.Category {
	case picture.Numeric:
		n.Kind = Zoned
		if hasSignClause {
			n.Signed = true
			n.SignLeading = d.sign.leading
			n.SignSeparate = d.sign.separate
		}
		if n.SignSeparate {
			pic.Positions++
		} else if n.Signed && n.Charset == National {
			return errors.New("a signed NATIONAL number needs SIGN SEPARATE")
		}
	case picture.NumericEdited:
		n.Kind = Edited
		printsSign := pic.Signed && pic.Mask[0] != 'S'
		if hasSignClause && d.sign.separate && !printsSign {
			n.Signed = true
			pic.Mask = withSeparateSign(pic.Mask, d.sign.leading)
			pic.Positions++
		} else if ownSeparateSign && b.rules.padsEditedSign {
			b.warn(n.entry.at, "%s prints its own sign, so SIGN SEPARATE only adds a byte, which must be a space", n.Name)
			pic.Mask += "B"
			pic.Positions++
		}
	case picture.ExternalFloat:
		n.Kind = ExternalFloat
	default:
		n.Kind = Text
	}
	if pic.Mask != "" {
		b.checkSymbols(pic.Mask)
		n.Editing = &Editing{
			Mask:          pic.Mask,
			Language:      COBOL,
			Currency:      cmp.Or(pic.Currency, "$"),
			DecimalComma:  b.symbols.DecimalComma,
			CurrencyBytes: b.hexSignIn(n.Picture),
		}
	}
	n.Length = cmp.Or(d.byteLength, pic.Positions*characterSizes[n.Charset])
	return nil
}

// withSeparateSign returns an edited picture's mask with a + where SIGN SEPARATE puts the sign.
func withSeparateSign(mask string, leading bool) string {
	mask = strings.TrimPrefix(mask, "S")
	if leading {
		return "+" + mask
	}
	return mask + "+"
}

// setCharset checks a picture's symbols against the usage, and sets the usage that they imply if
// none is stated. The symbol N goes with either NATIONAL or DISPLAY-1.
func (b *builder) setCharset(n *node, d description) error {
	stated := d.usage.charset
	category := d.picture.Category
	implied := CodePage
	switch category {
	case picture.National:
		implied = National
		if stated == Graphic || stated == CodePage && b.rules.nIsGraphic {
			implied = Graphic
		}
	case picture.Graphic:
		implied = Graphic
	case picture.UTF8:
		implied = UTF8
	case picture.Numeric, picture.NumericEdited, picture.ExternalFloat:
		if stated == National {
			implied = National
		}
	}
	if stated != CodePage && stated != implied {
		return fmt.Errorf("the picture %s does not go with USAGE %s", n.Picture, d.usageName)
	}
	n.Charset = implied
	if implied != CodePage {
		n.Usage = charsetUsages[implied]
	}
	return nil
}

var charsetUsages = map[Charset]string{National: "NATIONAL", Graphic: "DISPLAY-1", UTF8: "UTF-8"}
