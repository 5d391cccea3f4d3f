package bcd_test

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/bcd"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtest"
)

func TestPublishedFloats(t *testing.T) {
	for f, values := range map[bcd.Float]map[string]string{
		bcd.Decimal32: {"A23003D0": "-7.50", "77F3FCFF": "9.999999e+96", "22500000": "0", "00000001": "1e-101"},
		bcd.Decimal64: {"A2300000000003D0": "-7.50", "77FCFF3FCFF3FCFF": "9.999999999999999e+384"},
		bcd.Decimal128: {
			"A20780000000000000000000000003D0": "-7.50",
			"77FFCFF3FCFF3FCFF3FCFF3FCFF3FCFF": "9." + strings.Repeat("9", 33) + "e+6144",
		},
		bcd.BID32: {"01008032": "1", "7F96F877": "9.999999e+96"},
		bcd.BID64: {"EE020000000080B1": "-7.50", "FFFFC06FF286FB77": "9.999999999999999e+384"},
		bcd.BID128: {
			"01000000000000000000000000004030": "1",
			"FFFFFFFF638E8D37C087ADBE09EDFF5F": "9." + strings.Repeat("9", 33) + "e+6144",
		},
		bcd.M68881: {
			"0301 0001 2345678900000000": "1.23456789e+301", "C010 0009 0001000000000000": "-0.00000000090001",
			"4932 4001 6810515715560468": "1.6810515715560468e-4932", "0000 0000 0000000000000000": "0",
			"0003 0001 0000000000000000": "1000",
		},
		bcd.TI86: {
			"00 00FC 31415926535898": "3.1415926535898", "80 02FC 12300000000000": "-123",
			"00 DDFB 25000000000000": "2.5e-35", "00 E7FF 99900000000000": "9.99e+999", "00 00FC 00000000000000": "0",
		},
	} {
		for data, text := range values {
			numtest.Pairs(t, f, hex(data), text)
			numtest.Lean(t, f, hex(data))
		}
	}
	numtest.Reads(t, bcd.M68881, hex("8000 0000 0000000000000000"), "0")
	numtest.Reads(t, bcd.Decimal32, hex("A2300000"), "0.00")
	numtest.Writes(t, bcd.Decimal32, "1e96", hex("47F00000"))        // zeros move into the coefficient
	numtest.Writes(t, bcd.Decimal32, "1.000000000", hex("25F00000")) // and out of it
	numtest.Writes(t, bcd.Decimal32, "0e-200", hex("00000000"))
}

func TestNotFinite(t *testing.T) {
	for _, c := range []struct {
		format    bcd.Float
		hex, text string
	}{
		{bcd.Decimal32, "78000000", "Infinity"},
		{bcd.Decimal64, "F800000000000000", "-Infinity"},
		{bcd.Decimal32, "7C000000", "NaN"},
		{bcd.BID32, "000000F8", "-Infinity"},
		{bcd.M68881, "7FFF 0000 FFFFFFFFFFFFFFFF", "NaN"},
		{bcd.M68881, "FFFF 0000 0000000000000000", "-Infinity"},
	} {
		data, dst := hex(c.hex), make([]byte, c.format.Size())
		if got, err := c.format.Append(nil, data); string(got) != c.text {
			t.Errorf("Append(%s) = %s, %v; want %s", c.hex, got, err, c.text)
		}
		if err := c.format.EncodeText(dst, []byte(c.text)); !bytes.Equal(dst, data) {
			t.Errorf("EncodeText(%s) = %X, %v; want %s", c.text, dst, err, c.hex)
		}
		if _, err := c.format.Decode(data); !errors.Is(err, bcd.ErrNotFinite) {
			t.Errorf("Decode(%s): %v", c.hex, err)
		}
	}
	for f, data := range map[bcd.Float]string{bcd.Decimal32: "FE000012", bcd.M68881: "FFFF 0000 FFFFFFFFFFFFFFFF"} {
		if got, err := f.Append(nil, hex(data)); string(got) != "NaN" {
			t.Errorf("Append(%s) = %s, %v; want NaN", data, got, err)
		}
	}
	if err := bcd.TI86.EncodeText(make([]byte, 10), []byte("NaN")); !errors.Is(err, bcd.ErrNotFinite) {
		t.Errorf("NaN as a TI-86 real: %v", err)
	}
}

func TestFloatFaults(t *testing.T) {
	numtest.RefusesValue(t, bcd.Decimal32, "12345678", 4, decimal.ErrRange)
	numtest.RefusesValue(t, bcd.Decimal32, "1e97", 4, bcd.ErrExponent)
	numtest.RefusesValue(t, bcd.Decimal32, "1.5e-101", 4, bcd.ErrExponent)
	numtest.RefusesValue(t, bcd.Decimal32, "1", 8, bcd.ErrLength)
	numtest.RefusesValue(t, bcd.TI86, "1e1000", 10, bcd.ErrExponent)
	numtest.RefusesValue(t, bcd.TI86, "1e-1000", 10, bcd.ErrExponent)
	numtest.RefusesValue(t, bcd.TI86, "3.14159265358979", 10, decimal.ErrRange)
	numtest.RefusesBytes(t, bcd.Decimal64, hex("A23003D0"), bcd.ErrLength)
	numtest.RefusesBytes(t, bcd.BID32, hex("8096B86C"), bcd.ErrDigit) // a coefficient of 10^7
	numtest.RefusesBytes(t, bcd.M68881, hex("1000 0001 0000000000000000"), bcd.ErrSign)
	numtest.RefusesBytes(t, bcd.M68881, hex("000A 0001 0000000000000000"), bcd.ErrDigit)
	numtest.RefusesBytes(t, bcd.M68881, hex("0000 0001 000000000000000A"), bcd.ErrDigit)
	numtest.RefusesBytes(t, bcd.TI86, hex("02 00FC 10000000000000"), bcd.ErrSign)
	numtest.RefusesBytes(t, bcd.TI86, hex("00 00FC 1A000000000000"), bcd.ErrDigit)
	numtest.RefusesBytes(t, bcd.TI86, hex("00 E8FF 10000000000000"), bcd.ErrExponent)
}

func TestFloatRoundTrip(t *testing.T) {
	r := numtest.Rand()
	for f, limit := range map[bcd.Float]int{
		bcd.Decimal32: 90, bcd.Decimal64: 369, bcd.Decimal128: 6111,
		bcd.BID32: 90, bcd.BID64: 369, bcd.BID128: 6111, bcd.M68881: 9980, bcd.TI86: 980,
	} {
		data := make([]byte, f.Size())
		for i := range 2000 {
			text := fmt.Sprint("+-"[i%2:i%2+1], numtest.Digits(r, 1+r.IntN(f.Digits())), "e", r.IntN(2*limit+1)-limit)
			want := numtest.Decimal(text)
			encodeErr := f.EncodeText(data, []byte(text))
			got, decodeErr := f.Decode(data)
			written, appendErr := f.Append(nil, data)
			if err := errors.Join(encodeErr, decodeErr, appendErr); err != nil || got.Cmp(want) != 0 ||
				f < bcd.M68881 && got != want || numtest.Decimal(string(written)).Cmp(want) != 0 {
				t.Fatalf("format %d: %s is %X, which reads as %s, %v", f, text, data, written, err)
			}
		}
	}
}

func TestTI86Complex(t *testing.T) {
	data, dst := hex("01 00FC 30000000000000 81 00FC 40000000000000"), make([]byte, 20)
	re, im, err := bcd.DecodeTI86Complex(data)
	if re != decimal.New(3, 0) || im != decimal.New(-4, 0) {
		t.Errorf("Decode = %v, %v, %v; want 3, -4", re, im, err)
	}
	if err := bcd.EncodeTI86Complex(dst, re, im); !bytes.Equal(dst, data) {
		t.Errorf("Encode = %X, %v", dst, err)
	}
	data[10] = 0x80
	if _, _, err := bcd.DecodeTI86Complex(data); !errors.Is(err, bcd.ErrSign) {
		t.Errorf("a half that is not flagged: %v", err)
	}
}
