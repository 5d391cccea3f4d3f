package kernel

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/zoned"
)

// A testField is the tests' own description of one step of a program. Its methods
// follow the contract in the plainest way, and share nothing with the kernel.
type testField struct {
	literal                     string
	kind                        kind
	offset, size, digits, scale int
	sign                        zoned.Sign
	littleEndian                bool
}

type layout struct {
	style  testStyle
	fields []testField
	tail   string
	size   int
}

// A testStyle is the tests' own description of a Style.
type testStyle struct {
	Table                *[256]rune
	EBCDIC, ASCIILetters bool
	Trim                 string
	BlankIsNull          bool
	PlusNibble           byte
	JSON, QuoteNumbers   bool
	Delimiter            byte
}

func (s testStyle) dialect() *Dialect {
	ile := s.PlusNibble == 0xF
	return NewDialect(Style{
		JSON: s.JSON, QuoteNumbers: s.QuoteNumbers, Delimiter: s.Delimiter,
		Conventions: field.Conventions{
			Table: s.Table, Space: s.space(), Zero: s.zone(),
			TrimLeft: s.Trim == "both", TrimRight: s.Trim != "none", BlankIsNull: s.BlankIsNull,
			Zoned:  pick(s.EBCDIC, pick(ile, zoned.ILE, zoned.EBCDIC), pick(s.ASCIILetters, zoned.ASCIILetters, zoned.ASCII)),
			Packed: pick(ile, comp3.ILE, comp3.Signed),
		},
	})
}

func (f testField) fast() field.Fast {
	kinds := map[kind]field.FastKind{
		kindText: field.FastText, kindZoned: field.FastZoned, kindPacked: field.FastPacked, kindBinary: field.FastBinary,
	}
	fast := field.Fast{
		Kind: kinds[f.kind], Size: f.size, Digits: f.digits, Scale: f.scale,
		Signed: f.sign != zoned.Unsigned, Sign: f.sign, LittleEndian: f.littleEndian,
	}
	if f.kind == kindZoned {
		fast.Digits = fast.Places()
	}
	return fast
}

func (l *layout) compile() *Program {
	p := NewProgram(l.style.dialect())
	for _, f := range l.fields {
		p.Literal(f.literal)
		p.Field(f.offset, f.fast())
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

func (s testStyle) space() byte  { return pick[byte](s.EBCDIC, 0x40, ' ') }
func (s testStyle) zone() byte   { return pick[byte](s.EBCDIC, 0xF0, '0') }
func (s testStyle) null() string { return pick(s.JSON, "null", "") }

func (s testStyle) separateSigns() []byte { return pick(s.EBCDIC, []byte{0x4E, 0x60}, []byte("+-")) }

func all(src []byte, b byte) bool { return bytes.Count(src, []byte{b}) == len(src) }

func (f testField) separate() bool {
	return f.sign == zoned.LeadingSeparate || f.sign == zoned.TrailingSeparate
}

func (f testField) render(s testStyle, src []byte) (string, bool) {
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
	if v == nil || minus && f.sign == zoned.Unsigned {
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

func (f testField) decimal(v *big.Int) string {
	return new(big.Rat).SetFrac(v, power(10, f.scale)).FloatString(f.scale)
}

func integer(digits string) *big.Int {
	if strings.Trim(digits, "0123456789") != "" {
		return nil
	}
	v, _ := new(big.Int).SetString(digits, 10)
	return v
}

func (f testField) readZoned(s testStyle, src []byte) (v *big.Int, minus bool) {
	src = slices.Clone(src)
	at := pick(f.sign == zoned.Leading || f.sign == zoned.LeadingSeparate, 0, len(src)-1)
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

func (f testField) readPacked(src []byte) (v *big.Int, minus bool) {
	nibbles := fmt.Sprintf("%X", src)
	v, sign := integer(nibbles[:len(nibbles)-1]), nibbles[len(nibbles)-1]
	if v == nil || sign < 'A' || v.Cmp(power(10, f.digits)) >= 0 {
		return nil, false
	}
	return v, sign == 'B' || sign == 'D'
}

func (f testField) readBinary(src []byte) (v *big.Int, minus bool) {
	if src = slices.Clone(src); f.littleEndian {
		slices.Reverse(src)
	}
	v = new(big.Int).SetBytes(src)
	if f.sign != zoned.Unsigned && src[0] >= 0x80 {
		return v.Sub(power(256, f.size), v), true
	}
	return v, false
}

// encode gives the preferred bytes of v, or nil if it does not fit.
func (f testField) encode(s testStyle, v *big.Int) []byte {
	minus := v.Sign() < 0
	if minus && f.sign == zoned.Unsigned {
		return nil
	}
	if f.kind == kindBinary {
		return f.encodeBinary(v)
	}
	digits := fmt.Sprintf("%0*d", f.digits, new(big.Int).Abs(v))
	if len(digits) > f.digits {
		return nil
	}
	nibble := pick(f.sign == zoned.Unsigned, 0xF, pick(minus, 0xD, s.PlusNibble))
	if f.kind == kindPacked {
		packed, _ := new(big.Int).SetString(fmt.Sprintf("%s%X", digits, nibble), 16)
		return packed.FillBytes(make([]byte, f.size))
	}
	dst := []byte(digits)
	for i := range dst {
		dst[i] += s.zone() - '0'
	}
	at := pick(f.sign == zoned.Leading, 0, len(dst)-1)
	switch digit := dst[at] & 15; {
	case f.separate():
		return slices.Insert(dst, pick(f.sign == zoned.LeadingSeparate, 0, len(dst)), s.separateSigns()[pick(minus, 1, 0)])
	case s.EBCDIC:
		dst[at] = nibble<<4 | digit
	case s.ASCIILetters && f.sign != zoned.Unsigned:
		dst[at] = pick(minus, "}JKLMNOPQR", "{ABCDEFGHI")[digit]
	case minus:
		dst[at] = 'p' + digit
	}
	return dst
}

func (f testField) encodeBinary(v *big.Int) []byte {
	dst := new(big.Int).Mod(v, power(256, f.size)).FillBytes(make([]byte, f.size))
	if f.littleEndian {
		slices.Reverse(dst)
	}
	if back, minus := f.readBinary(dst); back.CmpAbs(v) != 0 || minus != (v.Sign() < 0) {
		return nil
	}
	return dst
}

func renderText(s testStyle, src []byte) (string, bool) {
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
