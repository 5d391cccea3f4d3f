package kernel

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// A field is the tests' own description of one step of a program. Its methods
// follow the contract in the plainest way, and share nothing with the kernel.
type field struct {
	literal                     string
	kind                        kind
	offset, size, digits, scale int
	sign                        Sign
	littleEndian                bool
}

type layout struct {
	style  Style
	fields []field
	tail   string
	size   int
}

func (l *layout) compile() *Program {
	p := NewProgram(NewDialect(l.style))
	for _, f := range l.fields {
		p.Literal(f.literal)
		switch f.kind {
		case kindText:
			p.Text(f.offset, f.size)
		case kindZoned:
			p.Zoned(f.offset, f.size, f.scale, f.sign)
		case kindPacked:
			p.Packed(f.offset, f.size, f.digits, f.scale, f.sign != Unsigned)
		case kindBinary:
			p.Binary(f.offset, f.size, f.digits, f.scale, f.sign != Unsigned, f.littleEndian)
		default:
			p.Other()
		}
	}
	p.Literal(l.tail)
	p.Finish()
	return p
}

// inGo returns p as it is on a machine with no assembly.
func inGo(p *Program) *Program {
	twin := *p
	twin.vector = false
	return &twin
}

func stopMark(step int) string { return fmt.Sprintf("<stop %d>", step) }

// runAll drives Run as a caller does, with a mark for each field left to it.
func runAll(p *Program, dst, rec []byte, base, stride, count int) []byte {
	for from := 0; ; {
		var stop int
		if dst, stop = p.Run(dst, rec, base, stride, count, from); stop < 0 {
			return dst
		}
		dst, from = append(dst, stopMark(stop)...), stop+1
	}
}

func (l *layout) render(rec []byte, base, count int) string {
	var out strings.Builder
	for pass := range count {
		for i, f := range l.fields {
			value, ok := f.render(l.style, rec[base+pass*l.size+f.offset:][:f.size])
			if !ok {
				value = stopMark(pass*len(l.fields) + i)
			}
			out.WriteString(f.literal + value)
		}
		out.WriteString(l.tail)
	}
	return out.String()
}

func pick[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func (s Style) space() byte  { return pick[byte](s.EBCDIC, 0x40, ' ') }
func (s Style) zone() byte   { return pick[byte](s.EBCDIC, 0xF0, '0') }
func (s Style) null() string { return pick(s.JSON, "null", "") }

func (s Style) separateSigns() []byte { return pick(s.EBCDIC, []byte{0x4E, 0x60}, []byte("+-")) }

func all(src []byte, b byte) bool { return bytes.Count(src, []byte{b}) == len(src) }

func (f field) separate() bool { return f.sign == LeadingSeparate || f.sign == TrailingSeparate }

func (f field) render(s Style, src []byte) (string, bool) {
	var v *big.Int
	var minus bool
	switch f.kind {
	case kindText:
		return renderText(s, src)
	case kindZoned:
		v, minus = f.readZoned(s, src)
	case kindPacked:
		v, minus = f.readPacked(src)
	case kindBinary:
		v, minus = f.readBinary(src)
	default:
		return "", false
	}
	if v == nil || minus && f.sign == Unsigned {
		return s.null(), s.BlankIsNull && (all(src, 0) || all(src, 0xFF) || all(src, s.space()))
	}
	if minus {
		v.Neg(v)
	}
	text := f.decimal(v)
	return pick(s.JSON && s.QuoteNumbers, `"`+text+`"`, text), true
}

func power(base, n int) *big.Int {
	return new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(int64(n)), nil)
}

func (f field) decimal(v *big.Int) string {
	return new(big.Rat).SetFrac(v, power(10, f.scale)).FloatString(f.scale)
}

func integer(digits string) *big.Int {
	if strings.Trim(digits, "0123456789") != "" {
		return nil
	}
	v, _ := new(big.Int).SetString(digits, 10)
	return v
}

func (f field) readZoned(s Style, src []byte) (v *big.Int, minus bool) {
	src = slices.Clone(src)
	at := pick(f.sign == Leading || f.sign == LeadingSeparate, 0, len(src)-1)
	switch b := src[at]; {
	case f.separate():
		if !slices.Contains(s.separateSigns(), b) {
			return nil, false
		}
		minus, src = b == s.separateSigns()[1], slices.Delete(src, at, at+1)
	case s.EBCDIC && b >= 0xA0:
		minus, src[at] = b>>4 == 0xB || b>>4 == 0xD, b|0xF0
	case !s.EBCDIC:
		if i := strings.IndexByte("{ABCDEFGHI}JKLMNOPQRpqrstuvwxy", b); i >= 0 {
			minus, src[at] = i >= 10, '0'+byte(i%10)
		}
	}
	for i := range src {
		src[i] += '0' - s.zone()
	}
	return integer(string(src)), minus
}

func (f field) readPacked(src []byte) (v *big.Int, minus bool) {
	nibbles := fmt.Sprintf("%X", src)
	v, sign := integer(nibbles[:len(nibbles)-1]), nibbles[len(nibbles)-1]
	if v == nil || sign < 'A' || v.Cmp(power(10, f.digits)) >= 0 {
		return nil, false
	}
	return v, sign == 'B' || sign == 'D'
}

func (f field) readBinary(src []byte) (v *big.Int, minus bool) {
	if src = slices.Clone(src); f.littleEndian {
		slices.Reverse(src)
	}
	v = new(big.Int).SetBytes(src)
	if f.sign != Unsigned && src[0] >= 0x80 {
		return v.Sub(power(256, f.size), v), true
	}
	return v, false
}

// encode gives the preferred bytes of v, or nil if it does not fit.
func (f field) encode(s Style, v *big.Int) []byte {
	minus := v.Sign() < 0
	if minus && f.sign == Unsigned {
		return nil
	}
	if f.kind == kindBinary {
		return f.encodeBinary(v)
	}
	digits := fmt.Sprintf("%0*d", f.digits, new(big.Int).Abs(v))
	if len(digits) > f.digits {
		return nil
	}
	nibble := pick(f.sign == Unsigned, 0xF, pick(minus, 0xD, s.PlusNibble))
	if f.kind == kindPacked {
		packed, _ := new(big.Int).SetString(fmt.Sprintf("%s%X", digits, nibble), 16)
		return packed.FillBytes(make([]byte, f.size))
	}
	dst := []byte(digits)
	for i := range dst {
		dst[i] += s.zone() - '0'
	}
	at := pick(f.sign == Leading, 0, len(dst)-1)
	switch digit := dst[at] & 15; {
	case f.separate():
		return slices.Insert(dst, pick(f.sign == LeadingSeparate, 0, len(dst)), s.separateSigns()[pick(minus, 1, 0)])
	case s.EBCDIC:
		dst[at] = nibble<<4 | digit
	case s.ASCIILetters && f.sign != Unsigned:
		dst[at] = pick(minus, "}JKLMNOPQR", "{ABCDEFGHI")[digit]
	case minus:
		dst[at] = 'p' + digit
	}
	return dst
}

func (f field) encodeBinary(v *big.Int) []byte {
	dst := new(big.Int).Mod(v, power(256, f.size)).FillBytes(make([]byte, f.size))
	if f.littleEndian {
		slices.Reverse(dst)
	}
	if back, minus := f.readBinary(dst); back.CmpAbs(v) != 0 || minus != (v.Sign() < 0) {
		return nil
	}
	return dst
}

func renderText(s Style, src []byte) (string, bool) {
	if all(src, 0xFF) {
		return s.null(), true
	}
	blanks := string([]byte{0, s.space()})
	if s.Trim != "none" {
		src = bytes.TrimRight(src, blanks)
	}
	if s.Trim == "both" {
		src = bytes.TrimLeft(src, blanks)
	}
	var runes []rune
	for _, b := range src {
		if s.Table[b] < 0 {
			return "", false
		}
		runes = append(runes, s.Table[b])
	}
	text := string(runes)
	switch {
	case s.JSON:
		return `"` + jsonEscapes.Replace(text) + `"`, true
	case strings.IndexAny(text, "=+-@\t\r") == 0:
		return "", false
	case strings.ContainsAny(text, "\"\r\n"+string(s.Delimiter)) || strings.Trim(text, " ") != text:
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`, true
	}
	return text, true
}

var jsonEscapes = func() *strings.Replacer {
	pairs := []string{`"`, `\"`, `\`, `\\`, "\b", `\b`, "\f", `\f`, "\n", `\n`, "\r", `\r`, "\t", `\t`}
	for c := range rune(' ') {
		pairs = append(pairs, string(c), fmt.Sprintf(`\u%04x`, c))
	}
	return strings.NewReplacer(pairs...)
}()
