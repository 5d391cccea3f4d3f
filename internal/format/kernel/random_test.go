package kernel

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/mfrec/mfrec/zoned"
)

func tableOf(c *charmap.Charmap) *[256]rune {
	var table [256]rune
	for b := range table {
		if table[b] = c.DecodeByte(byte(b)); table[b] == utf8.RuneError {
			table[b] = -1
		}
	}
	return &table
}

var (
	cp037  = tableOf(charmap.CodePage037)
	cp1140 = tableOf(charmap.CodePage1140)
	cp1252 = tableOf(charmap.Windows1252)

	ebcdicTables = []*[256]rune{cp037, cp1140, tableOf(charmap.CodePage1047), scrambled(cp1140)}
	asciiTables  = []*[256]rune{cp1252, tableOf(charmap.Windows874), tableOf(charmap.CodePage437)}
)

// scrambled keeps only the space of an EBCDIC table in place, and adds holes.
func scrambled(table *[256]rune) *[256]rune {
	t := *table
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(t), func(i, j int) {
		if i != 0x40 && j != 0x40 {
			t[i], t[j] = t[j], t[i]
		}
	})
	for b := 5; b < len(t); b += 17 {
		t[b] = -1
	}
	return &t
}

// A generator makes layouts and records that favour the edges.
type generator struct{ *rand.Rand }

func newGenerator(seed uint64) generator { return generator{rand.New(rand.NewPCG(seed, 5))} }

func (g generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func oneOf[T any](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g generator) style() testStyle {
	s := testStyle{
		EBCDIC: !g.oneIn(3), JSON: g.oneIn(2), Trim: oneOf(g, "", "right", "none", "both"),
		Delimiter: oneOf[byte](g, ',', '\t', ';', '|'), QuoteNumbers: g.oneIn(4), BlankIsNull: !g.oneIn(4),
		PlusNibble: oneOf[byte](g, 0xC, 0xF), ASCIILetters: g.oneIn(2),
	}
	s.Table = oneOf(g, pick(s.EBCDIC, ebcdicTables, asciiTables)...)
	return s
}

// layout has fields that Parse can read unless others is set.
func (g generator) layout(others bool) *layout {
	l := &layout{style: g.style()}
	l.tail = pick(l.style.JSON, "}\n", oneOf(g, "\n", "\r\n"))
	for i := range 1 + g.IntN(8) {
		f := g.field()
		if others && g.oneIn(12) {
			f.kind = kindOther
		}
		if l.style.JSON {
			f.literal = `,"` + strings.Repeat("K", oneOf(g, 1, 9, 26, 27, 28, 29, 59, 70)) + `":`
		} else if i > 0 {
			f.literal = string(l.style.Delimiter)
		}
		if g.oneIn(5) {
			l.size += 1 + g.IntN(3)
		}
		f.offset = l.size
		l.size += f.size
		l.fields = append(l.fields, f)
	}
	if a, b := &l.fields[0], &l.fields[g.IntN(len(l.fields))]; g.oneIn(4) {
		*a, *b = *b, *a
		a.literal, b.literal = b.literal, a.literal
	}
	return l
}

func (g generator) field() testField {
	f := testField{kind: oneOf(g, kindText, kindText, kindZoned, kindPacked, kindBinary), sign: zoned.Sign(g.IntN(5))}
	f.digits = 1 + g.IntN(oneOf(g, 5, 18, 38))
	f.scale = oneOf(g, 0, 0, 2, g.IntN(f.digits+1), g.IntN(39))
	switch f.kind {
	case kindText:
		f.size = oneOf(g, 1+g.IntN(12), 1+g.IntN(70), 32, 64, 1+g.IntN(300))
	case kindZoned:
		f.size = f.digits + pick(f.separate(), 1, 0)
	case kindPacked:
		f.size = f.digits/2 + 1
	default:
		f.size, f.littleEndian = 1+g.IntN(8), g.oneIn(2)
	}
	return f
}

// number is near one of the limits of f, on either side, or of any length.
func (g generator) number(f testField) *big.Int {
	var v *big.Int
	switch g.IntN(6) {
	case 0:
		v = power(2, 8*f.size-g.IntN(2))
		v.Add(v, big.NewInt(g.Int64N(3)-1))
	case 1:
		v = power(10, oneOf(g, f.digits, 0, g.IntN(40)))
		v.Sub(v, big.NewInt(g.Int64N(2)))
	default:
		digits := make([]byte, 1+g.IntN(pick(f.kind == kindBinary, f.size*5/2+1, f.digits)))
		for i := range digits {
			digits[i] = '0' + byte(g.IntN(10))
		}
		v = integer(string(digits))
	}
	if g.oneIn(2) {
		v.Neg(v)
	}
	return v
}

// cleanValue gives bytes that Parse(Run()) must give back.
func (g generator) cleanValue(s testStyle, f testField) []byte {
	for {
		if f.kind != kindText {
			if dst := f.encode(s, g.number(f)); dst != nil {
				return dst
			}
			continue
		}
		dst := g.text(s, f.size)
		value, ok := renderText(s, dst)
		trimmed := bytes.TrimRight(dst, string(s.space()))
		changed := all(dst, 0xFF) || bytes.HasSuffix(trimmed, []byte{0}) && s.Trim != "none" ||
			s.Trim == "both" && len(trimmed) > 0 && dst[0]&^s.space() == 0
		if ok && !changed && (s.JSON || !strings.HasPrefix(strings.TrimLeft(value, `"`), "'")) {
			return dst
		}
	}
}

func (g generator) text(s testStyle, size int) []byte {
	const common = "abcijrszAIJRSZ0189  ./-_"
	dst := bytes.Repeat([]byte{s.space()}, size)
	rarity := oneOf(g, 1000, 1000, 30, 3)
	for i := range oneOf(g, size, g.IntN(size+1), g.IntN(size+1)) {
		r := rune(common[g.IntN(len(common))])
		if g.oneIn(rarity) {
			r = oneOf(g, s.Table[g.IntN(256)], oneOf(g, []rune("\"\\,\t\n'é€")...))
		}
		if b := slices.Index(s.Table[:], r); b >= 0 {
			dst[i] = byte(b)
		}
	}
	return dst
}

// records makes count records after base bytes. Those that are not clean have
// blanks, stray bytes and every kind of sign.
func (g generator) records(l *layout, base, count int, clean bool) []byte {
	rec := bytes.Repeat([]byte{0xEE}, base+count*l.size)
	for pass := range count {
		for _, f := range l.fields {
			if f.kind == kindOther {
				continue
			}
			dst := rec[base+pass*l.size+f.offset:][:f.size]
			copy(dst, g.cleanValue(l.style, f))
			if !clean {
				g.spoil(l.style, dst)
			}
		}
	}
	return rec
}

func (g generator) spoil(s testStyle, dst []byte) {
	if g.oneIn(5) {
		blank := oneOf(g, 0, 0xFF, s.space(), s.zone())
		copy(dst, bytes.Repeat([]byte{blank}, oneOf(g, len(dst), len(dst), g.IntN(len(dst)))))
	}
	if g.oneIn(3) {
		dst[oneOf(g, 0, len(dst)-1, g.IntN(len(dst)))] ^= byte(g.Uint32()) & oneOf[byte](g, 0xFF, 0xF0, 0x0F)
	}
}

// garble makes one small change to text.
func (g generator) garble(text []byte) []byte {
	text = slices.Clone(text)
	at := g.IntN(len(text))
	scrap := []byte(oneOf(g, "0", "9", "-", ".", " ", `"`, `\`, `\u00e9`, `\u00`, `\/`, "'", "=", "é", "\xC1\x81",
		"\xE0\x81\x81", "\xC3", "\n", "e1", "00000000000000000000", string([]byte{byte(g.Uint32())})))
	switch g.IntN(7) {
	case 0:
		return text[:at]
	case 1, 2:
		return slices.Delete(text, at, at+1)
	case 3, 4:
		return slices.Replace(text, at, at+1, scrap...)
	}
	return slices.Insert(text, at, scrap...)
}

// roomy copies b to a buffer with the spare capacity that the assembly wants.
func roomy(b []byte) []byte {
	return append(slices.Clone(b), bytes.Repeat([]byte("1"), 256)...)[:len(b)]
}
