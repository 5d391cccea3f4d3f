package copybook

import (
	"encoding/hex"
	"regexp"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// figuratives holds COBOL's named values, without the S of their plurals.
var figuratives = map[string]Literal{
	"ZERO":       {Kind: NumberLiteral, Text: "0", All: true},
	"ZEROE":      {Kind: NumberLiteral, Text: "0", All: true},
	"SPACE":      {Kind: StringLiteral, Text: " ", All: true},
	"QUOTE":      {Kind: StringLiteral, Text: `"`, All: true},
	"LOW-VALUE":  {Kind: BytesLiteral, Text: "\x00", All: true},
	"HIGH-VALUE": {Kind: BytesLiteral, Text: "\xff", All: true},
	"NULL":       {Kind: BytesLiteral, Text: "\x00", All: true},
}

var (
	// numberLiteral captures a minus sign, the whole part, the fraction, and the exponent's minus
	// sign and digits.
	numberLiteral = regexp.MustCompile(`^(?:\+|(-))?(\d*)(?:\.(\d+))?(?:\.?[Ee](?:\+|(-))?(\d{1,4}))?$`)
	// numberList matches numbers with commas but no spaces between them, which the scanner takes
	// for one word.
	numberList = regexp.MustCompile(`^[-+.\d]+(?:,[-+.\d]+)+$`)
)

// maxJoinedLiteral keeps constants that join each other from doubling until memory is full.
const maxJoinedLiteral = 64 << 10

// parseLiteral reads [ALL] and a literal, or several joined with &.
func (p *cobolParser) parseLiteral() (Literal, *Error) {
	all := p.accept("ALL")
	value, err := p.parseSimpleLiteral()
	for err == nil && p.accept("&") {
		at := p.here()
		var more Literal
		more, err = p.parseSimpleLiteral()
		joinable := more.Kind == value.Kind && value.Kind != NumberLiteral && len(value.Text) <= maxJoinedLiteral
		if err == nil && !joinable {
			err = errorAt(at, "only literals of one kind can be joined with &, up to %d KiB", maxJoinedLiteral>>10)
		}
		value.Text += more.Text
	}
	if all && value.Text != "" {
		value.All = true
	}
	return value, err
}

// parseSimpleLiteral reads a quoted literal, LENGTH OF a field, a constant, a figurative or a number.
func (p *cobolParser) parseSimpleLiteral() (Literal, *Error) {
	t := p.peek(0)
	switch {
	case t.Kind == scan.Literal:
		return quotedLiteral(p.next())
	case t.Kind != scan.Word:
		return Literal{}, p.expected("a literal")
	case t.Is("LENGTH"):
		n, err := p.parseLengthOf()
		return integerLiteral(n), err
	}
	word := strings.ToUpper(t.Text)
	if c, ok := p.findConstant(word); ok {
		p.next()
		return c.value, c.err
	}
	value, ok := figuratives[strings.TrimSuffix(word, "S")]
	if !ok {
		value, ok = p.numberValue(word)
	}
	switch {
	case ok:
		p.next()
		return value, nil
	case numberList.MatchString(word):
		return Literal{}, errorAt(t, "%s is not a number; if its comma is a decimal point, use --decimal-comma", word)
	}
	return Literal{}, p.expected("a literal")
}

// numberValue returns the number that a word spells, if it spells one.
func (p *cobolParser) numberValue(word string) (Literal, bool) {
	if p.symbols.DecimalComma {
		word = strings.Replace(word, ",", ".", 1)
	}
	m := numberLiteral.FindStringSubmatch(word)
	if m == nil {
		return Literal{}, false
	}
	sign := m[1]
	whole := m[2]
	fraction := m[3]
	exponent := m[4] + m[5]
	if whole == "" && fraction == "" {
		return Literal{}, false
	}
	return Literal{Kind: NumberLiteral, Text: lang.NumberText(sign, whole, fraction, exponent)}, true
}

func integerLiteral(n int) Literal { return Literal{Kind: NumberLiteral, Text: strconv.Itoa(n)} }

// quotedLiteral interprets a literal by its prefix: X'C1' is bytes, H'FF' is a number, and Z'AB' is
// text that ends in a null.
func quotedLiteral(t scan.Token) (Literal, *Error) {
	switch t.Prefix {
	case "X", "NX", "GX", "UX":
		raw, err := hex.DecodeString(t.Text)
		if err != nil {
			return Literal{}, errorAt(t, "a hexadecimal literal needs pairs of the digits 0-9 and A-F")
		}
		return Literal{Kind: BytesLiteral, Text: string(raw)}, nil
	case "H":
		n, err := strconv.ParseUint(t.Text, 16, 64)
		if err != nil {
			return Literal{}, errorAt(t, "a hexadecimal number needs 1 to 16 of the digits 0-9 and A-F")
		}
		return Literal{Kind: NumberLiteral, Text: strconv.FormatUint(n, 10)}, nil
	case "Z":
		t.Text += "\x00"
	}
	return Literal{Kind: StringLiteral, Text: t.Text}, nil
}

// parseValueRanges reads the values of a condition, each of which may be a range with THRU.
func (p *cobolParser) parseValueRanges() (ranges []Range, err *Error) {
	for len(ranges) == 0 || !p.atEntryEnd() && !p.peek(0).Is("WHEN", "FALSE") {
		ranges = append(ranges, p.takeListedNumbers()...)
		from, err := p.parseLiteral()
		if err != nil {
			return nil, err
		}
		if !p.accept("THRU", "THROUGH") {
			ranges = append(ranges, Range{From: from})
			continue
		}
		// In 1 THRU 5,7,9 the first of the listed numbers ends the range.
		listed := p.takeListedNumbers()
		if len(listed) > 0 {
			ranges = append(ranges, Range{From: from, To: &listed[0].From})
			ranges = append(ranges, listed[1:]...)
			continue
		}
		to, err := p.parseLiteral()
		if err != nil {
			return nil, err
		}
		ranges = append(ranges, Range{From: from, To: &to})
	}
	return ranges, nil
}

// takeListedNumbers takes all but the last number from a word such as 1,2,3. The last stays as the
// next token, since a THRU may follow it.
func (p *cobolParser) takeListedNumbers() (ranges []Range) {
	if t := p.peek(0); t.Kind != scan.Word || p.symbols.DecimalComma || !numberList.MatchString(t.Text) {
		return nil
	}
	word := &p.tokens[p.at]
	for {
		first, rest, hasComma := strings.Cut(word.Text, ",")
		value, ok := p.numberValue(first)
		if !hasComma || !ok {
			return ranges
		}
		ranges = append(ranges, Range{From: value})
		word.Text = rest
	}
}
