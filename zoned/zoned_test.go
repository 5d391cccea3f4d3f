package zoned_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtest"
	"github.com/mfrec/mfrec/zoned"
)

type format = zoned.Format

var hex = numtest.Hex

func TestPublishedValues(t *testing.T) {
	for _, c := range []struct {
		format      format
		plus, minus string
	}{
		{format{}, "F1F2F3C4", "F1F2F3D4"},
		{format{Encoding: zoned.ILE}, "F1F2F3F4", "F1F2F3D4"},
		{format{Sign: zoned.Leading}, "C1F2F3F4", "D1F2F3F4"},
		{format{Sign: zoned.LeadingSeparate}, "4EF1F2F3F4", "60F1F2F3F4"},
		{format{Sign: zoned.TrailingSeparate}, "F1F2F3F44E", "F1F2F3F460"},
		{format{Encoding: zoned.ASCII}, "31323334", "31323374"},
		{format{Encoding: zoned.ASCIILetters}, "31323344", "3132334D"},
		{format{Encoding: zoned.ASCIILetters, Sign: zoned.Leading}, "41323334", "4A323334"},
		{format{Encoding: zoned.VAXZoned}, "31323334", "31323374"},
		{format{Encoding: zoned.VAXOverpunch}, "31323344", "3132334D"},
		{format{Encoding: zoned.VAXZoned, Sign: zoned.LeadingSeparate}, "2B31323334", "2D31323334"},
	} {
		numtest.Pairs(t, c.format, hex(c.plus), "1234")
		numtest.Pairs(t, c.format, hex(c.minus), "-1234")
	}
	numtest.Pairs(t, format{Sign: zoned.Unsigned, Scale: -2}, hex("F1F2F3"), "12300")
	numtest.Pairs(t, format{Sign: zoned.Unsigned, Scale: 5}, hex("F1F2F3"), "0.00123")
	numtest.Pairs(t, format{Sign: zoned.Unsigned, Encoding: zoned.ASCIILetters}, []byte("120"), "120")
	numtest.Reads(t, format{Scale: 1}, hex("F0D0"), "0.0")
}

func TestEverySignByte(t *testing.T) {
	zone := func(z string) string { return string(hex(z + strings.Join(strings.Split("0123456789", ""), z))) }
	const digits, plusLetters, minusLetters, zone7 = "0123456789", "{ABCDEFGHI", "}JKLMNOPQR", "pqrstuvwxy"
	ebcdic := [2][]string{{zone("A"), zone("C"), zone("E"), zone("F")}, {zone("B"), zone("D")}}
	ascii := [2][]string{{digits, plusLetters}, {minusLetters, zone7}}
	for encoding, rows := range map[zoned.Encoding][2][]string{
		zoned.EBCDIC: ebcdic, zoned.ILE: ebcdic, zoned.ASCII: ascii, zoned.ASCIILetters: ascii,
		zoned.VAXZoned:     {{digits}, {zone7}},
		zoned.VAXOverpunch: {{digits, plusLetters, "[", "?"}, {minusLetters, "]", ":", "!"}},
	} {
		one, signed, unsigned := byte('1'), format{Encoding: encoding}, format{Encoding: encoding, Sign: zoned.Unsigned}
		if encoding <= zoned.ILE {
			one = 0xF1
		}
		for b := range 256 {
			src := []byte{one, byte(b)}
			if digit := find(rows[0], byte(b)); digit != "" {
				numtest.Reads(t, signed, src, "1"+digit)
				numtest.Reads(t, unsigned, src, "1"+digit)
			} else if digit := find(rows[1], byte(b)); digit != "" {
				numtest.Reads(t, signed, src, "-1"+digit)
				numtest.RefusesBytes(t, unsigned, src, zoned.ErrNegative)
			} else {
				numtest.RefusesBytes(t, signed, src, zoned.ErrSign)
				numtest.RefusesBytes(t, unsigned, src, zoned.ErrDigit)
			}
		}
	}
}

// find returns the digit that b stands for in one of the rows.
func find(rows []string, b byte) string {
	for _, row := range rows {
		if i := strings.IndexByte(row, b); i >= 0 {
			return "0123456789"[i : i+1]
		}
	}
	return ""
}

func TestEveryBadDigit(t *testing.T) {
	for _, size := range []int{3, 9, 10, 38} {
		for at := range size - 1 {
			for b := range 256 {
				src := bytes.Repeat([]byte{0xF1}, size)
				if src[at] = byte(b); (b < 0xF0 || b > 0xF9) && (at > 0 || b != 0x40) {
					numtest.RefusesBytes(t, format{}, src, zoned.ErrDigit)
				}
			}
		}
	}
}

func TestSpaces(t *testing.T) {
	ascii := func(sign zoned.Sign) format { return format{Encoding: zoned.ASCII, Sign: sign} }
	numtest.Reads(t, format{}, hex("4040F1D2"), "-12")
	numtest.Reads(t, ascii(zoned.Trailing), []byte("          J"), "-1")
	numtest.Reads(t, ascii(zoned.Leading), []byte("  12"), "12")
	numtest.Reads(t, ascii(zoned.LeadingSeparate), []byte("-  12"), "-12")
	numtest.Reads(t, ascii(zoned.TrailingSeparate), []byte("  12-"), "-12")
	numtest.Reads(t, format{Encoding: zoned.VAXZoned, Sign: zoned.LeadingSeparate}, []byte(" 12"), "12")
	numtest.RefusesBytes(t, ascii(zoned.Unsigned), []byte("1 2"), zoned.ErrDigit)
	numtest.RefusesBytes(t, ascii(zoned.Unsigned), []byte("12 "), zoned.ErrDigit)
	numtest.RefusesBytes(t, ascii(zoned.Unsigned), []byte("   "), zoned.ErrDigit)
	numtest.RefusesBytes(t, ascii(zoned.Leading), []byte("   "), zoned.ErrDigit)
	numtest.RefusesBytes(t, ascii(zoned.Leading), []byte("J 2"), zoned.ErrDigit)
	numtest.RefusesBytes(t, ascii(zoned.LeadingSeparate), []byte("+  "), zoned.ErrDigit)
	numtest.RefusesBytes(t, ascii(zoned.TrailingSeparate), []byte("12 "), zoned.ErrSign)
	numtest.RefusesBytes(t, ascii(zoned.TrailingSeparate), []byte("1K-"), zoned.ErrDigit)
}

func TestDoesNotFit(t *testing.T) {
	numtest.RefusesValue(t, format{}, "100", 2, decimal.ErrRange)
	numtest.RefusesValue(t, format{Sign: zoned.LeadingSeparate}, "10", 2, decimal.ErrRange)
	numtest.RefusesValue(t, format{Scale: 1}, "0.05", 2, decimal.ErrInexact)
	numtest.RefusesValue(t, format{Sign: zoned.Unsigned}, "-1", 2, zoned.ErrNegative)
	for size, sign := range map[int]zoned.Sign{0: zoned.LeadingSeparate, 1: zoned.TrailingSeparate, 39: zoned.Trailing} {
		numtest.RefusesValue(t, format{Sign: sign}, "0", size, zoned.ErrLength)
		numtest.RefusesBytes(t, format{Sign: sign}, make([]byte, size), zoned.ErrLength)
	}
}

func TestEveryLength(t *testing.T) {
	r := numtest.Rand()
	for n := 1; n <= decimal.MaxDigits; n++ {
		for range 50 {
			digits, scale := numtest.Digits(r, n-1)+"7", r.IntN(50)-5
			plain := "F" + strings.Join(strings.Split(digits, ""), "F")
			for sign, data := range map[zoned.Sign]string{
				zoned.Trailing: plain[:2*n-2] + "D7", zoned.Leading: "D" + plain[1:],
				zoned.TrailingSeparate: plain + "60", zoned.LeadingSeparate: "60" + plain,
			} {
				numtest.Pairs(t, format{Sign: sign, Scale: scale}, hex(data), numtest.Text("-"+digits, scale))
			}
			numtest.Pairs(t, format{Encoding: zoned.ASCII, Scale: scale}, []byte(digits), numtest.Text(digits, scale))
		}
	}
}

func TestNoAllocs(t *testing.T) {
	numtest.Lean(t, format{Scale: 2}, bytes.Repeat([]byte{0xF9}, 38))
	numtest.Lean(t, format{Encoding: zoned.ASCII, Sign: zoned.LeadingSeparate}, []byte("- 12"))
}

func BenchmarkCodec(b *testing.B) {
	numtest.Bench(b, "9digits", format{Scale: 2}, hex("F1F2F3F4F5F6F7F8D9"))
	numtest.Bench(b, "31digits", format{Scale: 2}, bytes.Repeat([]byte{0xF9}, 31))
}
