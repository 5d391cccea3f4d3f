package infer_test

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// This file invents files from COBOL's storage rules, with values such as businesses have.

// A place is where a field lies in a record.
type place struct{ offset, size int }

// An inventedField writes its bytes for the record with some number.
type inventedField struct {
	size   int
	packed bool
	write  func(number int) []byte
}

// An inventedFile is a file with the truth about it.
type inventedFile struct {
	data    []byte
	records [][]byte
	packed  [][]place // of each type
	typeOf  []int     // of each record
}

type inventor struct {
	*rand.Rand
	page *charset.Set
}

func (g *inventor) between(low, high int) int { return low + g.IntN(high-low+1) }

func (g *inventor) chance(percent int) bool { return g.IntN(100) < percent }

func pick[T any](g *inventor, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *inventor) text(s string, size int) []byte {
	encoded, err := g.page.Encode(nil, fmt.Appendf(nil, "%-*.*s", size, size, s))
	if err != nil {
		panic(err)
	}
	return encoded
}

func power(digits int) int64 {
	n := int64(1)
	for range digits {
		n *= 10
	}
	return n
}

// numbers returns a source of values with at most so many digits.
func (g *inventor) numbers(digits int, signed bool) func(number int) int64 {
	digits = min(digits, 18)
	switch style := g.IntN(100); {
	case style < 12 && digits >= 8: // a date
		return func(int) int64 {
			return int64(g.between(1995, 2025)*10000 + g.between(1, 12)*100 + g.between(1, 28))
		}
	case style < 24: // a counter
		start := g.Int64N(power(g.between(1, digits)))
		return func(number int) int64 { return (start + int64(number)) % power(digits) }
	case style < 34: // an identifier that fills the field
		return func(int) int64 { return g.Int64N(power(digits)) }
	case style < 44: // one of a few codes
		limit := power(min(digits, 3))
		codes := []int64{g.Int64N(limit), g.Int64N(limit), g.Int64N(limit)}
		return func(int) int64 { return pick(g, codes...) }
	case style < 50: // never used
		return func(int) int64 { return 0 }
	}
	// An amount, mostly far smaller than the field, and perhaps often zero or round.
	widest := g.between(min(digits, 2), min(digits, 9))
	zeros, round, negative := pick(g, 0, 0, 20, 90), g.chance(15), pick(g, 0, 10, 50)
	return func(int) int64 {
		n := g.Int64N(power(g.between(max(widest-3, 1), widest)))
		if round {
			n -= n % 100
		}
		if g.chance(zeros) {
			return 0
		}
		if signed && g.chance(negative) {
			return -n
		}
		return n
	}
}

func (g *inventor) packedField() inventedField {
	size := pick(g, 2, 2, 3, 3, 4, 4, 5, 5, 5, 6, 6, 7, 8, 8, 9, 10)
	signed, blanks := g.chance(80), pick(g, 0, 0, 0, 0, 0, 0, 0, 15)
	filler := pick(g, g.text("", size), make([]byte, size))
	next := g.numbers(2*size-1, signed)
	return inventedField{size, true, func(number int) []byte {
		if g.chance(blanks) {
			return filler
		}
		n, sign := next(number), "F"
		if n < 0 {
			n, sign = -n, "D"
		} else if signed {
			sign = "C"
		}
		value, _ := hex.DecodeString(fmt.Sprintf("%0*d%s", 2*size-1, n, sign))
		return value
	}}
}

func (g *inventor) zonedField() inventedField {
	size, signed, blanks := g.between(1, 12), g.chance(30), pick(g, 0, 0, 0, 20)
	next := g.numbers(size, signed)
	return inventedField{size, false, func(number int) []byte {
		if g.chance(blanks) {
			return g.text("", size)
		}
		n, letters := next(number), "{ABCDEFGHI"
		if n < 0 {
			n, letters = -n, "}JKLMNOPQR"
		}
		digits := []byte(fmt.Sprintf("%0*d", size, n))
		if signed {
			digits[size-1] = letters[n%10]
		}
		return g.text(string(digits), size)
	}}
}

func (g *inventor) binaryField() inventedField {
	size := pick(g, 2, 2, 4, 4, 8)
	next := g.numbers(map[int]int{2: 4, 4: 9, 8: 18}[size], g.chance(50))
	return inventedField{size, false, func(number int) []byte {
		return binary.BigEndian.AppendUint64(nil, uint64(next(number)))[8-size:]
	}}
}

var words = strings.Fields(`SMITH MILLER O'BRIEN LEE ANN MARIA JOHN OKAFOR ACME LTD NORTH HIGH ROAD LONDON
	OSLO PAYMENT FEE Nguyen Garcia Paul Mill Lane Transfer 12 401 A/C CO. NEW-YORK`)

func (g *inventor) textField() inventedField {
	field := func(size int, value func() string) inventedField {
		return inventedField{size, false, func(int) []byte { return g.text(value(), size) }}
	}
	switch style := g.IntN(100); {
	case style < 20:
		flags := pick(g, []string{"Y", "N"}, []string{"M", "F"}, []string{"O", "L", "M"}, []string{"*", " "}, []string{"+", "-"})
		return field(1, func() string { return pick(g, flags...) })
	case style < 35:
		return field(3, func() string { return pick(g, "USD", "EUR", "GBP", "BRL", "NOK") })
	case style < 45:
		return field(10, func() string {
			return fmt.Sprintf("%d-%02d-%02d", g.between(1990, 2025), g.between(1, 12), g.between(1, 28))
		})
	case style < 50:
		return field(13, func() string { return fmt.Sprintf("(%03d)%03d-%04d", g.IntN(1000), g.IntN(1000), g.IntN(10000)) })
	case style < 60:
		return field(g.between(1, 30), func() string { return "" })
	case style < 63:
		size := g.between(1, 12)
		return inventedField{size, false, func(int) []byte { return make([]byte, size) }}
	}
	blanks := pick(g, 0, 0, 30)
	return field(g.between(6, 40), func() string {
		var value []string
		for range g.between(1, 3) {
			value = append(value, pick(g, words...))
		}
		if g.chance(blanks) {
			return ""
		}
		return strings.Join(value, " ")
	})
}

// layout returns the fields of a record type. Amounts tend to come together, and some are tables.
func (g *inventor) layout() (fields []inventedField) {
	for range g.between(3, 18) {
		invent := pick(g, g.textField, g.textField, g.textField, g.zonedField, g.zonedField, g.packedField, g.packedField, g.binaryField)
		f := invent()
		fields = append(fields, f)
		for f.packed && g.chance(45) {
			fields = append(fields, g.packedField())
		}
		if g.chance(3) {
			for range g.between(2, 12) {
				fields = append(fields, f)
			}
		}
	}
	return fields
}

// inventFile returns a file of fixed or variable records, of one type or several.
func inventFile(seed uint64) inventedFile {
	g := &inventor{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.page, _ = charset.Lookup(pick(g, "037", "037", "037", "ascii"))
	variable := g.chance(25)
	layouts := make([][]inventedField, pick(g, 1, 1, 1, 2, 3, 4))
	codes := pick(g, []string{"A", "B", "C", "D"}, []string{"01", "02", "10", "20"}, []string{"CUS", "ORD", "ITM", "PAY"})
	var key []inventedField
	if g.chance(40) {
		key = append(key, pick(g, g.zonedField, g.packedField)())
	}

	file := inventedFile{packed: make([][]place, len(layouts))}
	length := 0
	for i := range layouts {
		code := inventedField{len(codes[i]), false, func(int) []byte { return g.text(codes[i], len(codes[i])) }}
		layouts[i] = append(layouts[i], key...)
		if len(layouts) > 1 {
			layouts[i] = append(layouts[i], code)
		}
		layouts[i] = append(layouts[i], g.layout()...)
		offset := 0
		for _, f := range layouts[i] {
			if f.packed {
				file.packed[i] = append(file.packed[i], place{offset, f.size})
			}
			offset += f.size
		}
		length = max(length, offset)
	}

	for number := range pick(g, 20, 50, 200, 600) + g.IntN(20) {
		kind := g.IntN(len(layouts))
		var record []byte
		for _, f := range layouts[kind] {
			record = append(record, f.write(number)...)
		}
		if variable {
			file.data = binary.BigEndian.AppendUint32(file.data, uint32(len(record)+4)<<16)
		} else {
			record = append(record, g.text("", length-len(record))...)
		}
		file.data = append(file.data, record...)
		file.records = append(file.records, record)
		file.typeOf = append(file.typeOf, kind)
	}
	return file
}
