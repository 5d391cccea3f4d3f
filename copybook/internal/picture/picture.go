// Package picture interprets the character-string of a COBOL PICTURE clause.
//
// A picture has one symbol for each position of a field, and X(3) is short for XXX:
//
//	X A N G U   a character
//	9           a digit
//	S V P       a sign, the decimal point and a scaling zero, none of which takes a position
//	Z *         a digit that prints as a space or an asterisk if it is a leading zero
//	+ - CR DB   a printed sign
//	$ . , B 0 / other printed characters
//
// A picture with printed symbols is called edited. symbols.go cuts the string into runs of one
// symbol, picture.go chooses the category, and number.go measures the numeric categories.
package picture

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// maxEdited is the most symbols in a mask, which is kept written out.
const maxEdited = 1 << 15

// Category is the kind of data that a picture describes.
type Category int

// The categories.
const (
	Alphanumeric Category = iota
	National              // N
	Graphic               // G
	UTF8                  // U
	Numeric
	NumericEdited
	ExternalFloat
)

// A Picture is what a character-string says about its field.
type Picture struct {
	Category      Category
	Positions     int // characters stored, without any separate sign
	Digits, Scale int
	Signed        bool
	// Mask is an edited picture written out, with '$' for its currency symbol and '.' for its
	// decimal point. It is empty unless the picture is edited.
	Mask     string
	Currency string // what '$' stands for
}

// Symbols are the settings of a program's SPECIAL-NAMES paragraph.
type Symbols struct {
	DecimalComma bool
	Currencies   map[rune]string // each picture symbol, in upper case, to its text
}

// Parse interprets a character-string. The function constant gives the value of a name that is
// used as a repeat count. An error completes the sentence "the picture is invalid: ...".
func Parse(text string, symbols Symbols, constant func(name string) (int, error)) (Picture, error) {
	rs, currency, err := parseRuns(strings.ToUpper(text), symbols, constant)
	if err != nil {
		return Picture{}, err
	}
	if rs.count("AXNGU1") > 0 {
		return textPicture(rs)
	}
	mask, err := rs.expand()
	if err != nil {
		return Picture{}, err
	}
	var p Picture
	switch {
	case rs.count("E") > 0:
		p, err = floatPicture(mask)
	case rs.only("S9VP"):
		p, err = numberPicture(mask)
	default:
		p, err = editedPicture(mask, currency)
	}
	switch {
	case err != nil:
		return Picture{}, err
	case p.Digits > lang.MaxDigits:
		return Picture{}, fmt.Errorf("it has %d digits, and the limit is %d", p.Digits, lang.MaxDigits)
	case max(p.Scale, -p.Scale) > lang.MaxScale:
		return Picture{}, fmt.Errorf("it moves the point more than %d places", lang.MaxScale)
	}
	return p, nil
}

// textPicture interprets a picture that has a symbol for characters.
func textPicture(rs runs) (p Picture, err error) {
	switch {
	case rs.only("AX9B0/"), rs.only("1"): // a PIC 1 indicator is stored as a character
		p.Category = Alphanumeric
	case rs.only("NB0/"):
		p.Category = National
	case rs.only("GB"):
		p.Category = Graphic
	case rs.only("U"):
		p.Category = UTF8
	default:
		return p, errors.New("it mixes symbols for text with symbols of another kind")
	}
	p.Positions = rs.count("AX9NGU1B0/")
	if rs.count("B0/") > 0 {
		p.Mask, err = rs.expand()
	}
	return p, err
}
