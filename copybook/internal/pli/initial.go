package pli

import (
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// maxRepeatedBytes keeps many repeated strings from filling memory.
const maxRepeatedBytes = 1024

// initialValue returns the constant that INITIAL gives to all of a field's elements, if there is
// one. The attribute has no bearing on the layout, so anything else is passed over.
//
// A number in parentheses before a value is a factor. Just before a string it repeats the string,
// and otherwise it says how many elements get the value:
//
//	INIT((3)0)         three elements of 0
//	INIT((3)'AB')      one element of 'ABABAB'
//	INIT((3)('AB'))    three elements of 'AB'
//	INIT((*)(2)'AB')   every element is 'ABAB'
func (b *builder) initialValue(tokens []token, elements int64) *Constant {
	c := &cursor{tokens: tokens}
	covered, repeat := b.parseFactors(c)
	if c.peek().is("(") {
		args, err := c.parenthesized()
		if err != nil || !c.done() {
			return nil
		}
		c = &cursor{tokens: args}
	}
	if covered < elements {
		return nil
	}
	value := parseConstant(c)
	if value == nil || !c.done() {
		return nil
	}
	if repeat > 1 && repeat*int64(len(value.Text)) > maxRepeatedBytes {
		return nil
	}
	if value.Kind != Number {
		value.Text = strings.Repeat(value.Text, int(repeat))
	}
	return value
}

// parseFactors returns how many elements the next value is for, and how often a string repeats.
func (b *builder) parseFactors(c *cursor) (elements, repeat int64) {
	first, ok := b.parseFactor(c)
	if ok && c.peek().kind == stringToken {
		return 1, first
	}
	repeat, ok = b.parseFactor(c)
	if !ok {
		repeat = 1
	}
	return max(first, 1), repeat
}

// parseFactor reads one factor. If there is none, it leaves the cursor where it was.
func (b *builder) parseFactor(c *cursor) (n int64, ok bool) {
	if !c.peek().is("(") {
		return 0, false
	}
	ahead := *c
	args, err := ahead.parenthesized()
	if err != nil || ahead.done() {
		return 0, false // with nothing after them, the parentheses hold the value itself
	}
	if len(args) == 1 && args[0].is("*") {
		n = math.MaxInt32
	} else {
		n, err = b.evaluate(args, Pos{})
	}
	if err != nil || n < 0 {
		return 0, false
	}
	*c = ahead
	return n, true
}

// parseConstant reads a number with any sign, or a string. It returns nil for anything else.
func parseConstant(c *cursor) *Constant {
	sign := ""
	if c.accept("-") {
		sign = "-"
	} else {
		c.accept("+")
	}
	t := c.next()
	switch {
	case t.kind == numberToken:
		return numberConstant(sign, t.text)
	case t.kind == stringToken && sign == "":
		return stringConstant(t.text, t.word)
	}
	return nil
}

// stringConstant interprets a string by its suffix, as in '1010'B or 'C1'X.
func stringConstant(text, suffix string) *Constant {
	switch suffix {
	case "":
		return &Constant{Kind: String, Text: text}
	case "B", "B1":
		if strings.Trim(text, "01") == "" {
			return &Constant{Kind: BitString, Text: text}
		}
	case "X":
		if raw, err := hex.DecodeString(text); err == nil {
			return &Constant{Kind: Bytes, Text: string(raw)}
		}
	case "B4", "BX": // bits, written in hexadecimal
		var bits strings.Builder
		for _, digit := range text {
			n, err := strconv.ParseUint(string(digit), 16, 4)
			if err != nil {
				return nil
			}
			fmt.Fprintf(&bits, "%04b", n)
		}
		return &Constant{Kind: BitString, Text: bits.String()}
	}
	return nil
}

// numberConstant returns nil if the text is not a decimal number.
func numberConstant(sign, text string) *Constant {
	m := decimalConstant().FindStringSubmatch(text)
	if m == nil {
		return nil
	}
	whole := m[1]
	fraction := m[2]
	exponent := m[3]
	if whole == "" && fraction == "" {
		return nil
	}
	return &Constant{Kind: Number, Text: lang.NumberText(sign, whole, fraction, exponent)}
}

// assigned returns a constant as assignment would leave it in the field, which cuts a string that is
// too long. It returns nil where that takes one of PL/I's conversions between numbers and strings.
func (f *Field) assigned(v *Constant) *Constant {
	length := int(f.Length.N)
	switch {
	case v == nil || f.Class == Locator:
		return nil
	case f.Class == Bit:
		if v.Kind == BitString || v.Kind == String && v.Text == "" {
			return &Constant{Kind: BitString, Text: v.Text[:min(len(v.Text), length)]}
		}
	case f.holdsText() && v.Kind == String:
		runes := []rune(v.Text)
		return &Constant{Kind: String, Text: string(runes[:min(len(runes), length)])}
	case f.Class == Character && v.Kind == Bytes:
		return &Constant{Kind: Bytes, Text: v.Text[:min(len(v.Text), length)]}
	case !f.holdsText() && v.Kind == Number:
		return v
	case !f.holdsText() && v.Kind == String:
		return numberConstant("", v.Text)
	}
	return nil
}

func (f *Field) holdsText() bool {
	switch f.Class {
	case Character, WideChar, UChar, Graphic:
		return true
	case Pictured:
		return f.Picture.Character
	}
	return false
}

// ConstantKind says how to read a constant's text.
type ConstantKind int

// The kinds of constant.
const (
	String ConstantKind = iota
	Number              // [-]digits[.digits][E[-]digits]
	Bytes
	BitString // of the characters 0 and 1
)

// A Constant is the value of an INITIAL attribute.
type Constant struct {
	Kind ConstantKind
	Text string
}

var decimalConstant = lang.LazyRegexp(`^(\d*)(?:\.(\d*))?(?:[Ee]\+?(-?\d{1,4}))?$`)
