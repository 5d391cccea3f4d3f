package comp3_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtest"
)

type format = comp3.Format

var (
	hex  = numtest.Hex
	tens = format{Sign: comp3.TensComplement}
)

func TestPublishedValues(t *testing.T) {
	for _, c := range []struct {
		format    format
		hex, text string
	}{
		{format{Digits: 4}, "01234C", "1234"},
		{format{Digits: 4}, "01234D", "-1234"},
		{format{Sign: comp3.Unsigned}, "01234F", "1234"},
		{format{Scale: 2}, "0012345D", "-123.45"},
		{format{Scale: -2}, "123C", "12300"},
		{format{Scale: 5}, "123C", "0.00123"},
		{format{Scale: 2}, "000C", "0.00"},
		{format{}, "012D", "-12"},
		{format{Sign: comp3.ILE}, "127F", "127"},
		{format{Sign: comp3.ILE}, "127D", "-127"},
		{format{Sign: comp3.Burroughs}, "127C", "127"},
		{format{Sign: comp3.Burroughs}, "127D", "-127"},
		{format{Sign: comp3.NoSign}, "87", "87"},
		{format{Sign: comp3.NoSign}, "0123", "123"},
		{tens, "0357", "357"}, {tens, "9568", "-432"}, {tens, "9925", "-75"}, {tens, "99", "-1"},
		{tens, "50000000", "-50000000"}, {tens, "49999999", "49999999"},
	} {
		numtest.Pairs(t, c.format, hex(c.hex), c.text)
	}
}

func TestEverySignNibble(t *testing.T) {
	for sign, meanings := range map[comp3.Sign]string{
		comp3.Signed: "..........+-+-++", comp3.ILE: "..........+-+-++",
		comp3.Unsigned: "..........+!+!++", comp3.Burroughs: "+++++++++++++-++",
	} {
		f := format{Sign: sign}
		for nibble, meaning := range meanings {
			src := []byte{0x12, 0x70 | byte(nibble)}
			switch meaning {
			case '.':
				numtest.RefusesBytes(t, f, src, comp3.ErrSign)
			case '!':
				numtest.RefusesBytes(t, f, src, comp3.ErrNegative)
			default:
				numtest.Reads(t, f, src, strings.TrimPrefix(string(meaning), "+")+"127")
				numtest.Reads(t, f, []byte{byte(nibble)}, "0")
			}
		}
	}
}

func TestEveryBadDigit(t *testing.T) {
	for size := 1; size <= comp3.MaxSize; size++ {
		for at := range 2*size - 1 {
			for _, nibble := range "ABCDEF" {
				text := strings.Repeat("9", at) + string(nibble) + strings.Repeat("0", 2*size-2-at)
				numtest.RefusesBytes(t, format{}, hex(text+"C"), comp3.ErrDigit)
				numtest.RefusesBytes(t, tens, hex("9"+text), comp3.ErrDigit)
			}
		}
	}
}

func TestPadNibble(t *testing.T) {
	numtest.Reads(t, format{Digits: 4}, hex("91234C"), "91234")
	numtest.RefusesValue(t, format{Digits: 4}, "91234", 3, decimal.ErrRange)

	nines := strings.Repeat("9", 39)
	if got, err := (format{}).Append(nil, hex(nines+"C")); string(got) != nines {
		t.Errorf("Append of 39 digits = %s, %v", got, err)
	}
	numtest.Pairs(t, format{}, hex("340282366920938463463374607431768211455C"), "340282366920938463463374607431768211455")
	for _, digits := range []string{nines, "340282366920938463463374607431768211456"} {
		if got, err := (format{}).Decode(hex(digits + "C")); err == nil {
			t.Errorf("Decode of %s = %v", digits, got)
		}
	}
}

func TestDoesNotFit(t *testing.T) {
	numtest.RefusesValue(t, format{}, "1000", 2, decimal.ErrRange)
	numtest.RefusesValue(t, format{Digits: 9}, "1000", 2, decimal.ErrRange)
	numtest.RefusesValue(t, format{}, "1e100", 20, decimal.ErrRange)
	numtest.RefusesValue(t, format{Scale: 2}, "0.001", 2, decimal.ErrInexact)
	numtest.RefusesValue(t, format{Scale: -2}, "150", 2, decimal.ErrInexact)
	numtest.RefusesValue(t, format{Sign: comp3.Unsigned}, "-1", 2, comp3.ErrNegative)
	numtest.RefusesValue(t, format{Sign: comp3.NoSign}, "-1", 2, comp3.ErrNegative)
	for _, text := range []string{"50000000", "-50000001", "-99999999", "-100000000"} {
		numtest.RefusesValue(t, tens, text, 4, decimal.ErrRange)
	}
	for _, size := range []int{0, comp3.MaxSize + 1} {
		numtest.RefusesValue(t, format{}, "0", size, comp3.ErrLength)
		numtest.RefusesBytes(t, format{}, make([]byte, size), comp3.ErrLength)
	}
}

func TestEveryLength(t *testing.T) {
	r := numtest.Rand()
	for n := 1; n <= decimal.MaxDigits; n++ {
		for range 100 {
			digits, scale := numtest.Digits(r, n), r.IntN(50)-5
			f := format{Digits: n, Scale: scale}
			data := hex(strings.Repeat("0", 1-n%2) + digits + "C")
			if len(data) != f.Size() {
				t.Fatalf("%+v: Size() = %d", f, f.Size())
			}
			numtest.Pairs(t, f, data, numtest.Text(digits, scale))
			f.Sign = comp3.NoSign
			numtest.Pairs(t, f, hex(strings.Repeat("0", n%2)+digits), numtest.Text(digits, scale))
			if n%2 == 0 && digits[0] >= '5' {
				value := numtest.Rat(digits + ".0")
				numtest.Pairs(t, tens, hex(digits), value.Sub(value, numtest.Rat(fmt.Sprint("1e", n))).RatString())
			}
		}
	}
}

func TestNoAllocs(t *testing.T) {
	for _, f := range []format{{Scale: 2}, {Sign: comp3.Burroughs}} {
		numtest.Lean(t, f, hex("0"+strings.Repeat("9", 38)+"D"))
	}
	numtest.Lean(t, tens, hex("9568"))
	x := hex("00000C")
	numtest.NoAllocs(t, "Add", func() { _ = tens.Add(x, x, x); _ = format{}.Add(x, x, x) })
}

func BenchmarkCodec(b *testing.B) {
	numtest.Bench(b, "9digits", format{Scale: 2}, hex("123456789D"))
	numtest.Bench(b, "31digits", format{Scale: 2}, hex("1234567890123456789012345678901D"))
}
