package bcd_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/bcd"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtest"
)

var hex = numtest.Hex

func in(c bcd.Code) bcd.Format { return bcd.Format{Code: c} }

func TestPublishedValues(t *testing.T) {
	for code, values := range map[bcd.Code]map[string]string{
		bcd.Code8421:      {"57": "57", "42": "42", "1975": "1975"},
		bcd.Excess3:       {"36C8": "395", "3937": "604", "4CA8": "1975"},
		bcd.Aiken:         {"0DEC": "786", "0B": "5"},
		bcd.Code84Minus21: {"07": "1", "08": "8", "7F9B": "1975"},
		bcd.Code4221:      {"08": "4", "07": "5", "1FD7": "1975"},
		bcd.Code7421:      {"08": "7", "0A": "9", "1A85": "1975"},
		bcd.Unpacked:      {"01090705": "1975"},
		bcd.DPD:           {"0009": "9", "0079": "79", "03D0": "750", "006E": "888", "00FF": "999", "06FD": "1975", "5F": "99"},
		bcd.ChenHo:        {"0301": "9", "016D": "555", "03F9": "999"},
		bcd.X87:           {"34120000000000000000": "1234", "78563412103254769880": "-987654321012345678"},
		bcd.IBM1401:       {"010223": "-123", "010233": "123", "01022A": "-120", "0A3A": "0"},
		bcd.IBM1620:       {"120805": "285", "120815": "-285"},
	} {
		for data, text := range values {
			numtest.Pairs(t, in(code), hex(data), text)
		}
	}
	numtest.Reads(t, in(bcd.X87), hex("00000000000000000080"), "0")
	numtest.Reads(t, in(bcd.X87), hex("0100000000000000007F"), "1")
	numtest.Reads(t, in(bcd.IBM1401), hex("010203"), "123")
	numtest.Reads(t, in(bcd.IBM1401), hex("0010410263"), "-123") // blanks, and check bits
	numtest.Reads(t, in(bcd.IBM1620), hex("020815"), "-285")
}

func TestEveryByteOfTheDigitCodes(t *testing.T) {
	for code, nibbles := range map[bcd.Code]string{
		bcd.Code8421: "0123456789", bcd.Excess3: "3456789ABC", bcd.Aiken: "01234BCDEF",
		bcd.Code84Minus21: "07654BA98F", bcd.Code4221: "012387CDEF", bcd.Code7421: "012345689A",
	} {
		for b := range 256 {
			text := fmt.Sprintf("%02X", b)
			if tens, units := strings.IndexByte(nibbles, text[0]), strings.IndexByte(nibbles, text[1]); tens < 0 || units < 0 {
				numtest.RefusesBytes(t, in(code), hex(text), bcd.ErrDigit)
			} else {
				numtest.Pairs(t, in(code), hex(text), strconv.Itoa(10*tens+units))
			}
		}
	}
}

// declet encodes three digits with the Boolean equations that define DPD, which share nothing
// with the package's table.
func declet(n int) int {
	bit := func(digit, place int) int { return digit >> place & 1 }
	a, b, c, d := bit(n/100, 3), bit(n/100, 2), bit(n/100, 1), bit(n/100, 0)
	e, f, g, h := bit(n/10%10, 3), bit(n/10%10, 2), bit(n/10%10, 1), bit(n/10%10, 0)
	i, j, k, m := bit(n%10, 3), bit(n%10, 2), bit(n%10, 1), bit(n%10, 0)
	code := 0
	for _, next := range []int{
		b | a&j | a&f&i, c | a&k | a&g&i, d,
		f&^(a&i) | e&j&^a | e&i, g&^(a&i) | e&k&^a | a&i, h,
		a | e | i, a | e&i | j&^e, e | a&i | k&^a, m,
	} {
		code = code<<1 | next
	}
	return code
}

func TestEveryDeclet(t *testing.T) {
	seen := map[int]bool{}
	for n := range 1000 {
		code := declet(n)
		numtest.Pairs(t, in(bcd.DPD), []byte{byte(code >> 8), byte(code)}, strconv.Itoa(n))
		if n < 100 {
			numtest.Pairs(t, in(bcd.DPD), []byte{byte(code)}, strconv.Itoa(n))
		}
		seen[code] = true
		for top := 1; top <= 3 && n/100 >= 8 && n/10%10 >= 8 && n%10 >= 8; top++ {
			numtest.Reads(t, in(bcd.DPD), []byte{byte(top), byte(code)}, strconv.Itoa(n))
			seen[top<<8|code] = true
		}
	}
	if len(seen) != 1024 {
		t.Errorf("%d declets were tried, want 1024", len(seen))
	}
}

// chenHo encodes three digits by moving their fields, case by case.
func chenHo(n int) int {
	x, y, z := n/100, n/10%10, n%10
	last := x&1<<6 | y&1<<3 | z&1
	x2, y2, z2 := x>>1&3, y>>1&3, z>>1&3
	return last | [8]int{
		x2<<7 | y2<<4 | z2<<1, 6<<7 | y2<<4 | x2<<1, 5<<7 | x2<<4 | z2<<1, 7<<7 | x2<<1,
		4<<7 | y2<<4 | z2<<1, 7<<7 | 1<<4 | y2<<1, 7<<7 | 2<<4 | z2<<1, 7<<7 | 3<<4,
	}[x/8<<2|y/8<<1|z/8]
}

func TestEveryChenHoCode(t *testing.T) {
	for n := range 1000 {
		code := chenHo(n)
		numtest.Pairs(t, in(bcd.ChenHo), []byte{byte(code >> 8), byte(code)}, strconv.Itoa(n))
		for spare := 1; spare <= 3 && code&0x3B0 == 0x3B0; spare++ {
			numtest.Reads(t, in(bcd.ChenHo), []byte{byte(code >> 8), byte(code | spare<<1)}, strconv.Itoa(n))
		}
	}
	for n := range 100 {
		x, y := n/10, n%10
		code := x&1<<3 | y&1 | [4]int{x&6<<3 | y&6, 7<<4 | x&6, 4<<4 | y&6, 6 << 4}[x/8<<1|y/8]
		numtest.Pairs(t, in(bcd.ChenHo), []byte{byte(code)}, strconv.Itoa(n))
	}
}

func TestEveryLength(t *testing.T) {
	r := numtest.Rand()
	for code := range bcd.IBM1620 + 1 {
		for size := range 41 {
			n, data := code.Digits(size), make([]byte, size)
			if n == 0 {
				numtest.RefusesBytes(t, in(code), data, bcd.ErrLength)
				numtest.RefusesValue(t, in(code), "0", size, bcd.ErrLength)
				continue
			}
			numtest.RefusesValue(t, in(code), fmt.Sprint("1e", n), size, decimal.ErrRange)
			for i := range 30 {
				f, digits := bcd.Format{Code: code, Scale: r.IntN(9) - 2}, numtest.Digits(r, n)
				if code >= bcd.X87 && i%2 == 0 {
					digits = "-" + digits
				}
				text := numtest.Text(digits, f.Scale)
				if err := f.Encode(data, numtest.Decimal(text)); err != nil {
					t.Fatalf("%+v: Encode(%s): %v", f, text, err)
				}
				numtest.Reads(t, f, data, text)
			}
			numtest.Lean(t, in(code), data)
		}
	}
}

func TestInvalid(t *testing.T) {
	for code, fields := range map[bcd.Code][]string{
		bcd.Unpacked: {"0A", "31", "1001"},
		bcd.DPD:      {"80", "6E", "2800", "4000", "A00000", "40000000"},
		bcd.ChenHo:   {"80", "2800", "80000000"},
		bcd.X87:      {"00000000000000C0FFFF", "0A000000000000000000"},
		bcd.IBM1401:  {"00", "0120", "010003", "0B01", "110203", "012203", "81"},
		bcd.IBM1620:  {"120A", "121805", "120825"},
	} {
		for _, data := range fields {
			numtest.RefusesBytes(t, in(code), hex(data), bcd.ErrDigit)
		}
	}
	for code := range bcd.X87 {
		numtest.RefusesValue(t, in(code), "-1", 2, bcd.ErrNegative)
		numtest.RefusesValue(t, in(code), "0.5", 2, decimal.ErrInexact)
	}
}
