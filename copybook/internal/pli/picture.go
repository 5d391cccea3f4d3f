package pli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// A PL/I picture has one symbol for each character of a field, and (3)9 is short for 999:
//
//	A X         a character of text
//	9 Z * Y     a digit; the last three print some zeros as spaces or asterisks
//	T I R       a digit that also carries the sign, as in zoned decimal
//	S + - $     a sign or the currency symbol; if repeated, it drifts up to the first digit
//	CR DB       a sign at the end
//	. , / B     a character that is inserted; the period does not mark the decimal point
//	V           the decimal point, which takes no byte
//	E K         the start of an exponent; K takes no byte
//	F(n)        multiplies the value by 10 to the power n

// A Picture is a PICTURE specification.
type Picture struct {
	Text          string // as written
	Mask          string // in upper case, with repeat counts written out and no F(n)
	Size          int    // in bytes
	Character     bool   // it holds text, not a number
	Floating      bool   // it has an exponent
	Digits, Scale int
	Signed        bool
}

const (
	maxPicture = 32767 // characters, with repeat counts written out
	maxScale   = lang.MaxScale
	minScale   = -lang.MaxScale - 1 // the compiler's range is -128 to 127
)

var (
	scalingFactor = lang.LazyRegexp(`F\(([+-]?\d{1,3})\)$`)
	repeatCount   = lang.LazyRegexp(`^\((\d{1,5})\)([^()])`)
)

// parsePicture interprets the text between a picture's quotes.
func parsePicture(text string) (*Picture, error) {
	symbols := strings.ToUpper(strings.ReplaceAll(text, " ", ""))
	symbols, factor, hasFactor := cutScalingFactor(symbols)
	mask, err := expandRepeats(symbols)
	if err != nil {
		return nil, err
	}
	p := &Picture{Text: text, Mask: mask}
	if strings.ContainsAny(mask, "AX") {
		if strings.Trim(mask, "AX9") != "" || hasFactor {
			return nil, errors.New("a character picture holds only A, X and 9")
		}
		p.Character = true
		p.Size = len(mask)
		return p, nil
	}
	p.Size = len(mask) - strings.Count(mask, "V") - strings.Count(mask, "K")
	if err := p.measureNumber(); err != nil {
		return nil, err
	}
	p.Scale -= factor
	if p.Scale > maxScale || p.Scale < minScale || p.Floating && hasFactor {
		return nil, fmt.Errorf("F(n) must leave a scale from %d to %d, and cannot follow an exponent", minScale, maxScale)
	}
	return p, nil
}

// cutScalingFactor removes an F(n) from the end of a picture, and returns its n.
func cutScalingFactor(symbols string) (rest string, factor int, found bool) {
	m := scalingFactor().FindStringSubmatch(symbols)
	if m == nil {
		return symbols, 0, false
	}
	factor, _ = strconv.Atoi(m[1]) // the pattern admits only small numbers
	return strings.TrimSuffix(symbols, m[0]), factor, true
}

// expandRepeats writes a picture out with no repeat counts.
func expandRepeats(rest string) (string, error) {
	var mask strings.Builder
	for rest != "" {
		count := 1
		symbol := rest[:1]
		written := symbol
		if symbol == "(" {
			m := repeatCount().FindStringSubmatch(rest)
			if m == nil {
				return "", errors.New("a repeat count comes before its symbol, as in (5)9")
			}
			written = m[0]
			count, _ = strconv.Atoi(m[1])
			symbol = m[2]
		}
		if mask.Len()+count > maxPicture {
			return "", fmt.Errorf("it is longer than %d characters", maxPicture)
		}
		mask.WriteString(strings.Repeat(symbol, count))
		rest = rest[len(written):]
	}
	return mask.String(), nil
}

// measureNumber sets the digits, the scale and the sign of a numeric picture.
func (p *Picture) measureNumber() error {
	at := strings.IndexAny(p.Mask, "EK")
	if at < 0 {
		return p.measureDigits(p.Mask)
	}
	p.Floating = true
	mantissa, exponent := p.Mask[:at], p.Mask[at+1:]
	if strings.Contains(exponent, "V") {
		return errors.New("an exponent cannot have a V")
	}
	var scratch Picture // the exponent must be valid, but its digits do not count
	if err := scratch.measureDigits(exponent); err != nil {
		return err
	}
	return p.measureDigits(mantissa)
}

// measureDigits counts the digit positions of a fixed-point number, a mantissa or an exponent.
func (p *Picture) measureDigits(mask string) error {
	signs := 0
	mask, hasCredit := cutCreditOrDebit(mask)
	if hasCredit {
		signs++
	}
	afterPoint := false
	for i, symbol := range mask {
		holdsDigit := false
		switch symbol {
		case '.', ',', '/', 'B':
			// It is only printed.
		case '9', 'Z', '*', 'Y':
			holdsDigit = true
		case 'T', 'I', 'R':
			holdsDigit = true
			signs++
		case 'S', '+', '-', '$':
			// The first of a drifting string is for the symbol itself, and the rest are for digits.
			holdsDigit = strings.IndexRune(mask, symbol) < i
			if !holdsDigit && symbol != '$' {
				signs++
			}
		case 'V':
			if afterPoint {
				return errors.New("it has more than one V")
			}
			afterPoint = true
		default:
			return fmt.Errorf("%q is not supported there", symbol)
		}
		if holdsDigit {
			p.Digits++
			if afterPoint {
				p.Scale++
			}
		}
	}
	p.Signed = signs > 0
	switch {
	case signs > 1:
		return errors.New("it has more than one sign")
	case p.Digits == 0 || p.Digits > lang.MaxDigits:
		return fmt.Errorf("a number needs from 1 to %d digit positions", lang.MaxDigits)
	}
	return nil
}

// cutCreditOrDebit removes a CR or a DB, with any blanks (B) after it, from the end of a mask.
func cutCreditOrDebit(mask string) (rest string, found bool) {
	body := strings.TrimRight(mask, "B") // this takes the B of DB too
	switch {
	case strings.HasSuffix(body, "CR"):
		return strings.TrimSuffix(body, "CR"), true
	case strings.HasSuffix(body, "D") && body != mask:
		return strings.TrimSuffix(body, "D"), true
	}
	return mask, false
}

// Zoned reports whether the picture is only digits and a sign at one end, and where that sign is.
func (p *Picture) Zoned() (ok, leading, separate bool) {
	mask := strings.Replace(p.Mask, "V", "", 1)
	sign := strings.Trim(mask, "9")
	switch {
	case p.Character || sign != "" && sign != "T" && sign != "S":
		return false, false, false
	case strings.HasSuffix(mask, sign):
		return true, false, sign == "S"
	default:
		return strings.HasPrefix(mask, sign), true, sign == "S"
	}
}
