package gnucobol_test

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

// A value is one datum, as COBOL and as JSON spell it.
type value struct{ literal, json string }

// newField returns an elementary item of any kind that its scope and its file allow.
func (g *generator) newField(s scope) *item {
	kinds := []func() *item{g.newText, g.newZoned, g.newZoned}
	if !s.separate { // the compiler would give a signed edited item one more byte
		kinds = append(kinds, g.newEdited, g.newEdited)
	}
	if g.book.file != lineFile {
		usages := func(names ...string) func() *item {
			return func() *item {
				usage := g.pick(names...)
				return g.newComputational(usage, usage)
			}
		}
		kinds = append(kinds, g.newMachineInteger, g.newFloat, g.newDecimalFloat,
			usages("COMP-3", "PACKED-DECIMAL", "COMPUTATIONAL-3", "COMP-6"), usages("COMP-3", "COMP-6"),
			usages("COMP", "BINARY", "COMP-4"), usages("COMP-5", "COMP-X"))
	}
	var it *item
	if s.usage != "" {
		it = g.newComputational(s.usage, "")
	} else {
		it = kinds[g.IntN(len(kinds))]()
	}
	it.name, it.room = g.newName("FIELD"), max(it.room, 20)
	return it
}

func (g *generator) newText() *item {
	size := g.between(1, 12)
	clauses := fmt.Sprintf("PIC X(%d)", size) + g.pick("", "", " JUSTIFIED", " JUST RIGHT")
	return &item{clauses: clauses, draw: func() value {
		const alphabet = `ABCXYZabcxyz0189 -+./\'{}` // no $: the compiler moves spaces for a literal that starts with one
		text := make([]byte, g.IntN(size+1))
		for i := range text {
			text[i] = alphabet[g.IntN(len(alphabet))]
		}
		trimmed := strings.TrimSpace(string(text))
		if trimmed == "" {
			return value{"SPACES", `""`}
		}
		return value{`"` + trimmed + `"`, strconv.Quote(trimmed)}
	}}
}

// A shape is the range of a numeric picture.
type shape struct {
	digits, scale int
	signed        bool
	nonzero       bool
}

func (g *generator) newShape(mostDigits int) shape {
	s := shape{digits: g.between(1, mostDigits), signed: !g.oneIn(3)}
	switch n := g.IntN(8); {
	case n == 0 && s.digits+3 <= mostDigits:
		s.scale = -g.between(1, 3)
	case n == 1 && s.digits+3 <= mostDigits:
		s.scale = s.digits + g.between(1, 3)
	case n < 5:
		s.scale = g.IntN(s.digits + 1)
	}
	return s
}

func (s shape) scaledByP() bool { return s.scale < 0 || s.scale > s.digits }

func (g *generator) picture(s shape) string {
	repeat := func(symbol string, n int) string {
		if n == 0 || n < 5 && g.oneIn(2) {
			return strings.Repeat(symbol, n)
		}
		return fmt.Sprintf("%s(%d)", symbol, n)
	}
	picture := "PIC "
	if s.signed {
		picture += "S"
	}
	switch {
	case s.scale < 0:
		return picture + repeat("9", s.digits) + repeat("P", -s.scale) + g.pick("", "V")
	case s.scale > s.digits:
		return picture + g.pick("", "V") + repeat("P", s.scale-s.digits) + repeat("9", s.digits)
	case s.scale == 0:
		return picture + repeat("9", s.digits) + g.pick("", "", "V")
	}
	return picture + repeat("9", s.digits-s.scale) + "V" + repeat("9", s.scale)
}

// numbers returns a source of values that favours zero, the largest and the short.
func (g *generator) numbers(s shape) func() value {
	return func() value {
		digits := []byte(strings.Repeat("9", s.digits))
		if n := g.IntN(8); n == 0 {
			digits = []byte("0")
		} else if n > 1 {
			digits = digits[:min(g.between(1, s.digits+2), s.digits)]
			for i := range digits {
				digits[i] = "001234567890"[g.IntN(12)]
			}
		}
		if s.nonzero && strings.Trim(string(digits), "0") == "" {
			digits = []byte("1")
		}
		number, _ := new(big.Rat).SetString(fmt.Sprintf("%se%d", digits, -s.scale))
		if s.signed && g.oneIn(2) {
			number.Neg(number)
		}
		return g.number(number.FloatString(max(s.scale, 0)))
	}
}

func (g *generator) number(text string) value {
	literal := text
	if strings.Contains(text, "0.") && strings.Trim(text[:strings.Index(text, ".")], "-0") == "" {
		literal = strings.Replace(text, "0.", ".", 1) // the zero would count toward a literal's 38 digits
	}
	return value{g.localize(literal), text}
}

func (g *generator) localize(text string) string {
	if g.parse.DecimalComma {
		return strings.NewReplacer(".", ",", ",", ".").Replace(text)
	}
	return text
}

func (g *generator) signClause() string {
	return g.pick("", "SIGN ", "SIGN IS ") + g.pick("LEADING", "TRAILING") + g.pick("", "", " SEPARATE", " SEPARATE CHARACTER")
}

func (g *generator) syncClause() string {
	if g.addsUpAtRunTime() {
		return ""
	}
	return g.pick("", "", " SYNC", " SYNCHRONIZED")
}

func (g *generator) newZoned() *item {
	s := g.newShape([]int{6, 18, 38}[g.IntN(3)])
	clauses := g.picture(s)
	if s.signed && g.oneIn(2) {
		clauses += " " + g.signClause()
	} else if !s.signed && s.scale == 0 && g.oneIn(2) { // with decimals, the compiler gives the V a byte
		clauses += " BLANK WHEN ZERO"
	}
	return &item{clauses: clauses, draw: g.numbers(s), room: s.digits + 1}
}

// newComputational returns a packed or binary item. Its own clause is empty if its group has one.
func (g *generator) newComputational(usage, clause string) *item {
	packed := strings.ContainsAny(usage, "36") || usage == "PACKED-DECIMAL"
	s := g.newShape(18)
	if packed && g.oneIn(3) {
		s = g.newShape(38)
	}
	if packed && s.scaledByP() {
		s.scale = 0 // the compiler loses digits: it stores 12300 in S9(3)PP COMP-3 as 00 1C
	}
	s.nonzero = s.scale < 0 // moving 0 to such an item never ends
	if !packed {
		clause += g.syncClause()
	}
	if usage == "COMP-X" && g.oneIn(3) {
		size := g.between(1, 8)
		return &item{clauses: fmt.Sprintf("PIC X(%d) %s", size, clause), draw: g.integers(size, false)}
	}
	// COMP-X leaves no room for a sign, so these sizes do not hold their largest values.
	tight := usage == "COMP-X" && s.signed && (s.digits == 7 || s.digits == 12)
	if tight && g.parse.Dialect == copybook.MicroFocus {
		s.signed = false // that rule is GnuCOBOL's own
	}
	picture := g.picture(s)
	if tight {
		s.digits--
	}
	return &item{clauses: picture + " " + clause, draw: g.numbers(s)}
}

// integers returns a source of all the values that so many bytes hold.
func (g *generator) integers(size int, signed bool) func() value {
	return func() value {
		bits := []uint64{0, math.MaxUint64, 1 << 63, 1<<63 - 1, g.Uint64(), g.Uint64(), g.Uint64()}[g.IntN(7)]
		if signed {
			return g.number(strconv.FormatInt(int64(bits)>>(64-8*size), 10))
		}
		return g.number(strconv.FormatUint(bits>>(64-8*size), 10))
	}
}

func (g *generator) newMachineInteger() *item {
	width, sign := g.IntN(4), g.pick("", " SIGNED", " UNSIGNED")
	usage := []string{"BINARY-CHAR", "BINARY-SHORT", "BINARY-LONG", "BINARY-DOUBLE"}[width]
	return &item{clauses: usage + sign + g.syncClause(), draw: g.integers(1<<width, sign != " UNSIGNED")}
}

// newFloat draws values that are exact in binary, so that no rounding rule is at stake.
func (g *generator) newFloat() *item {
	return &item{clauses: g.pick("COMP-1", "COMP-2", "FLOAT-SHORT", "FLOAT-LONG") + g.syncClause(), draw: func() value {
		return g.number(strconv.FormatFloat(float64(g.between(-8000, 8000))/8, 'f', -1, 64))
	}}
}

// newDecimalFloat draws no trailing zeros, which the compiler drops and mfrec keeps.
func (g *generator) newDecimalFloat() *item {
	digits := []int{16, 34}[g.IntN(2)]
	return &item{clauses: fmt.Sprint("FLOAT-DECIMAL-", digits, g.syncClause()), room: 32, draw: func() value {
		if g.oneIn(20) {
			return value{"0", map[int]string{16: "0e-398", 34: "0e-6176"}[digits]} // the compiler clears every bit
		}
		text := g.numbers(shape{digits: digits, scale: g.between(1, 5), signed: true})().json
		return g.number(text[:len(text)-1] + strconv.Itoa(g.between(1, 9)))
	}}
}

// newEdited returns a numeric-edited item: a sign, a currency symbol, digits with insertions,
// decimals, and a trailing sign, of which each but the digits may be missing.
func (g *generator) newEdited() *item {
	whole, decimals := g.between(1, 12), g.IntN(2)*g.between(1, 4)
	symbol := g.pick("9", "Z", "Z", "*", "$", "+", "-")
	suppressed := g.between(1, whole)
	mask := g.withInsertions(strings.Repeat(symbol, suppressed) + strings.Repeat("9", whole-suppressed))
	if strings.Contains("$+-", symbol) {
		mask = symbol + mask
	} else if g.oneIn(4) {
		mask = "$" + mask
	}
	s := shape{digits: whole + decimals, scale: decimals, signed: true}
	switch point := g.pick(".", ".", ".", "V"); {
	case decimals > 0 && suppressed == whole && g.oneIn(2):
		mask += point + strings.Repeat(symbol, decimals)
	case decimals > 0:
		mask += point + strings.Repeat("9", decimals)
	case g.oneIn(8):
		s.scale = -g.between(1, 3)
		mask += strings.Repeat("P", -s.scale)
	}
	switch n := g.IntN(4); {
	case symbol == "+" || symbol == "-":
	case mask[0] == '$' && (n == 0 || s.scaledByP()):
		s.signed = false // the compiler loses a sign that comes before the currency symbol
	case n == 0, s.scaledByP(): // it refuses a sign after a P
		mask = g.pick("+", "-") + mask
	case n == 1, strings.HasSuffix(mask, "$"): // and one that directly follows a floating $
		s.signed = false
	default:
		mask += g.pick("+", "-", "CR", "DB", "BCR", "B-")
	}
	clauses := "PIC " + g.localize(mask)
	if symbol != "*" && g.oneIn(5) {
		clauses += " BLANK WHEN ZERO"
	}
	return &item{clauses: clauses, draw: g.numbers(s), room: len(mask)}
}

func (g *generator) withInsertions(digits string) string {
	insertion, every := g.pick("", "", ",", ",", ",", "B", "/", "0"), g.between(2, 3)
	for at := len(digits) - every; at > 0; at -= every {
		if (insertion == "/" || insertion == "0") && digits[at-1] != '9' {
			break // the compiler keeps these among suppressed zeros, against the standard
		}
		digits = digits[:at] + insertion + digits[at:]
	}
	return digits
}
