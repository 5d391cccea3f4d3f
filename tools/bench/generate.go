package main

import (
	"encoding/binary"
	"encoding/json"
	"math/rand/v2"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// A row is a record's values, as encoding/json would read them with UseNumber.
type row = map[string]any

// A generator makes records and their values. It uses none of mfrec's packages, so it can
// judge their output.
type generator struct {
	layout *layout
	random *rand.Rand
	record []byte
}

func newGenerator(l *layout, seed uint64) *generator {
	return &generator{layout: l, random: rand.New(rand.NewPCG(seed, 0))}
}

// next returns a record, which is valid until the next call, and its values.
func (g *generator) next() ([]byte, row) {
	l := g.layout
	g.record = g.record[:0]
	if l.variable() {
		g.record = append(g.record, 0, 0, 0, 0) // the RDW, whose length is filled in below
	}
	values := g.group(l.head)
	if l.views != nil {
		g.tail(values)
	}
	if l.variable() {
		binary.BigEndian.PutUint16(g.record, uint16(len(g.record)))
	}
	return g.record, values
}

// tail adds what follows the head: a type, its view, a count and a table.
func (g *generator) tail(values row) {
	l := g.layout
	v := l.views[g.random.IntN(len(l.views))]
	values[typeField.name] = g.putText(typeField, v.code)
	values[v.name] = g.group(v.fields)

	count := meanElements
	if l.variable() {
		count = g.random.IntN(2*meanElements + 1)
	}
	values[countField.name] = g.putNumber(countField, int64(count))
	table := make([]any, count)
	for i := range table {
		table[i] = g.group(l.element)
	}
	values[tableName] = table
}

// group adds random values for the fields to the record, and returns them.
func (g *generator) group(fields []field) row {
	values := make(row, len(fields))
	for _, f := range fields {
		switch f.usage {
		case filler:
			g.putText(f, "")
		case words:
			values[f.name] = g.putText(f, g.words(f.width))
		case code:
			values[f.name] = g.putText(f, g.code(f.width))
		default:
			values[f.name] = g.putNumber(f, g.number(f))
		}
	}
	return values
}

var (
	vocabulary = strings.Fields(`North Harbour Ltd Smith O'Neill & Sons Road Lane 12 407 Unit 9B
		Trading crates of spare parts fragile, keep dry No. Market Hill Garcia Chen Patel invoice
		#5521 paid in advance (partial) Works East/West timber Co. return to depot Logistics`)
	accented = []rune("éèêàâçñöüäßøåÉÖ")
)

// words returns text of any length up to width. One value in 100 has a quotation mark, which
// both JSON and CSV must escape.
func (g *generator) words(width int) string {
	length := g.random.IntN(width + 1)
	var text []rune
	for len(text) < length {
		text = append(text, []rune(vocabulary[g.random.IntN(len(vocabulary))]+" ")...)
	}
	if length == 0 {
		return ""
	}
	// The same draws are made with and without accents, so the two files differ in nothing else.
	at := g.random.IntN(length)
	letter := accented[g.random.IntN(len(accented))]
	if g.random.Float64() < g.layout.accents {
		text[at] = letter
	}
	if g.random.IntN(100) == 0 {
		text[g.random.IntN(length)] = '"'
	}
	return strings.TrimRight(string(text[:length]), " ")
}

// code returns exactly width letters and digits.
func (g *generator) code(width int) string {
	const alphabet = "ABCDEFGHJKLMNPRSTUVWXYZ0123456789"
	text := make([]byte, width)
	for i := range text {
		text[i] = alphabet[g.random.IntN(len(alphabet))]
	}
	return string(text)
}

// number returns a value with any count of digits that fits. A third of signed values are negative.
func (g *generator) number(f field) int64 {
	limit := int64(10)
	for range g.random.IntN(f.width) {
		limit *= 10
	}
	n := g.random.Int64N(limit)
	if f.signed && g.random.IntN(3) == 0 {
		return -n
	}
	return n
}

// These are the bytes and nibbles of EBCDIC records.
const (
	ebcdicSpace = 0x40
	digitZone   = 0xF0
	signNone    = 0xF
	signPlus    = 0xC
	signMinus   = 0xD
)

// putText adds a text field to the record, and returns its value.
func (g *generator) putText(f field, text string) string {
	end := len(g.record) + f.width
	for _, r := range text {
		b, _ := charmap.CodePage037.EncodeRune(r) // all of Latin-1 is there
		g.record = append(g.record, b)
	}
	for len(g.record) < end {
		g.record = append(g.record, ebcdicSpace)
	}
	return text
}

// putNumber adds a numeric field whose digits are n to the record, and returns its value.
func (g *generator) putNumber(f field, n int64) json.Number {
	stored := make([]byte, f.size())
	sign := byte(signNone)
	if n < 0 {
		sign = signMinus
	} else if f.signed {
		sign = signPlus
	}
	rest := max(n, -n)
	nextDigit := func() byte { // from the right
		digit := byte(rest % 10)
		rest /= 10
		return digit
	}
	last := len(stored) - 1
	switch f.usage {
	case zoned:
		stored[last] = sign<<4 | nextDigit()
		for i := last - 1; i >= 0; i-- {
			stored[i] = digitZone | nextDigit()
		}
	case packed:
		stored[last] = nextDigit()<<4 | sign
		for i := last - 1; i >= 0; i-- {
			low := nextDigit()
			stored[i] = nextDigit()<<4 | low
		}
	case binaryInt:
		for i := range stored {
			stored[last-i] = byte(n >> (8 * i))
		}
	}
	g.record = append(g.record, stored...)
	return scaled(n, f.scale)
}

// scaled returns n with a point before its last scale digits.
func scaled(n int64, scale int) json.Number {
	text := strconv.FormatInt(max(n, -n), 10)
	if scale > 0 {
		text = strings.Repeat("0", max(0, scale+1-len(text))) + text
		text = text[:len(text)-scale] + "." + text[len(text)-scale:]
	}
	if n < 0 {
		text = "-" + text
	}
	return json.Number(text)
}
