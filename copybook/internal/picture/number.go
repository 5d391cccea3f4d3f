package picture

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// A number is measured by its shape, which is its picture with '#' for each stored digit and nothing
// else but the point and any Ps. The shape of S999V99 is ###V##, and that of $$,$$9.99 is ####.##.

var (
	// numberForm and floatForm match the valid masks of those categories.
	numberForm = regexp.MustCompile(`^S?(?:9+V?9*|V9+|9+P+V?|V?P+9+)$`)
	floatForm  = regexp.MustCompile(`^[+-]?(9*)[.V]?(9*)E[+-]9{1,4}$`)
	// editedForm matches the valid shapes of an edited number.
	editedForm = regexp.MustCompile(`^(?:#+[.V]?#*|[.V]#+|#+P+V?|V?P+#+)$`)
	// commaForm matches masks that make sense only with a decimal comma: 9.999,99 and 99.99.9999.
	commaForm = regexp.MustCompile(`\.[^.,]{3},[9Z*+$-]{1,2}(?:CR|DB|[+-])?$|\..*\.`)
)

// numberPicture interprets a picture that has only S, 9, V and P.
func numberPicture(mask string) (Picture, error) {
	if !numberForm.MatchString(mask) {
		return Picture{}, errors.New("a number needs a 9, and may have one S at the start, one V, and Ps at one end")
	}
	digits := strings.Count(mask, "9")
	return Picture{
		Category: Numeric, Positions: digits, Digits: digits, Signed: mask[0] == 'S',
		Scale: scale(strings.ReplaceAll(strings.TrimPrefix(mask, "S"), "9", "#")),
	}, nil
}

// scale returns the decimal places of a shape. Each P is a zero that is not stored, so ##PP counts
// hundreds and has the scale -2, and PP## has the scale 4.
func scale(shape string) int {
	scaling := strings.Count(shape, "P")
	switch point := strings.IndexAny(shape, ".V"); {
	case scaling > 0 && shape[0] == '#':
		return -scaling
	case scaling > 0:
		return scaling + strings.Count(shape, "#")
	case point >= 0:
		return len(shape) - point - 1
	}
	return 0
}

// floatPicture interprets a picture with an exponent.
func floatPicture(mask string) (Picture, error) {
	m := floatForm.FindStringSubmatch(mask)
	if m == nil || m[1]+m[2] == "" {
		return Picture{}, errors.New("a floating-point picture has the form +9.99E+99")
	}
	return Picture{
		Category: ExternalFloat, Positions: len(mask) - strings.Count(mask, "V"),
		Digits: len(m[1]) + len(m[2]), Scale: len(m[2]), Signed: mask[0] == '+' || mask[0] == '-', Mask: mask,
	}, nil
}

// editedPicture interprets a number that is stored as it would be printed.
func editedPicture(mask, currency string) (Picture, error) {
	if commaForm.MatchString(mask) {
		return Picture{}, errors.New("its periods and commas are the wrong way round; " +
			"--decimal-comma says that the comma is the decimal point")
	}
	// In body, C stands for CR or DB. A floating string of + or - is one sign.
	body := strings.NewReplacer("CR", "C", "DB", "C").Replace(mask)
	signs := strings.Count(body, "C") + strings.Count(body, "S")
	for _, sign := range []string{"+", "-"} {
		signs += min(strings.Count(body, sign), 1)
	}
	if signs > 1 || strings.Contains(body[1:], "S") || strings.Contains(body[:len(body)-1], "C") {
		return Picture{}, errors.New("it may have one sign, at its start or its end")
	}
	shape, err := editedShape(body)
	if err != nil {
		return Picture{}, err
	}
	p := Picture{Category: NumericEdited, Signed: signs > 0, Mask: mask, Currency: currency}
	// S, V and P take no position, and a currency sign such as EUR takes several.
	p.Positions = len(mask) - strings.Count(mask, "S") - strings.Count(mask, "V") - strings.Count(mask, "P")
	p.Positions += max(utf8.RuneCountInString(currency)-1, 0)
	p.Digits = strings.Count(shape, "#")
	p.Scale = scale(shape)
	return p, nil
}

// editedShape returns the shape of an edited picture. A repeated +, - or $ is a floating string:
// the symbol is printed once, just before the first digit, so all but one of its places hold digits.
func editedShape(body string) (string, error) {
	var shape strings.Builder
	var floating rune
	for i, symbol := range body {
		switch symbol {
		case '9', 'Z', '*':
			shape.WriteByte('#')
		case '.', 'V', 'P':
			shape.WriteRune(symbol)
		case '+', '-', '$':
			first := strings.IndexRune(body, symbol) == i
			afterDigit := strings.ContainsAny(body[:i], "9Z*")
			amongDigits := afterDigit && strings.ContainsAny(body[i:], "9Z*")
			anotherFloats := floating != 0 && floating != symbol
			if amongDigits || !first && (afterDigit || anotherFloats) {
				return "", fmt.Errorf("%q may stand only before or after the digits", symbol)
			}
			if !first {
				floating = symbol
				shape.WriteByte('#')
			}
		}
		if shape.Len() > lang.MaxDigits+lang.MaxScale {
			return "", fmt.Errorf("it has more than %d digits", lang.MaxDigits)
		}
	}
	if !editedForm.MatchString(shape.String()) {
		return "", errors.New("an edited number needs a digit, and may have one decimal point or Ps at one end")
	}
	return shape.String(), nil
}
