package float

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtest"
)

var hex = numtest.Hex

func TestKnownValues(t *testing.T) {
	for f, values := range map[Format]map[string]string{
		Hex: {
			"434D2000": "1234", "C34D200000000000": "-1234", "C276A000": "-118.625", "00000000": "0",
			"4019999A": "0.1", "401999999999999A": "0.1", "4019999999999999 329999999999999A": "0.1",
			"C110000000000000 B300000000000000": "-1", "4EFFFFFFFFFFFFFF": "72057594037927935",
			"7FFFFFFF": "7.237005e+75", "00100000": "5.397605e-79", "00000001": "5e-85",
		},
		IEEE: {
			"449A4000": "1234", "7F7FFFFF": "3.4028235e+38", "0000000000000001": "5e-324", "3FB999999999999A": "0.1",
			"4415AF1D78B58C40": "100000000000000000000", "444B1AE4D6E2EF50": "1e+21", "3E7AD7F29ABCAF48": "0.0000001",
			"7F800000": "Infinity", "FFF0000000000000": "-Infinity", "7FC00000": "NaN",
			"3FFB999999999999 999999999999999A": "0.1", "FFFF000000000000 0000000000000000": "-Infinity",
			"4000921FB54442D1 8469898CC51701B8": "3.1415926535897932384626433832795028",
		},
		IEEELittle: {"00409A44": "1234", "000000000000F03F": "1", "0000000000000000 00000000000000C0": "-2"},
	} {
		for data, text := range values {
			src := hex(data)
			if got := Append(nil, src, f); string(got) != text {
				t.Errorf("Append(%s) = %s, want %s", data, got, text)
			}
			dst := bytes.Repeat([]byte{0xFF}, len(src))
			if err := Encode(dst, []byte(text), f); !bytes.Equal(dst, src) {
				t.Errorf("Encode(%s) = %X, %v; want %s", text, dst, err, data)
			}
		}
	}
}

func TestOtherSpellings(t *testing.T) {
	for data, want := range map[string]string{
		"46 0004D2": "1234", "4E 000000000004D2": "1234", "80000000": "0", "C1000000": "0",
		"4110000000000000 FF00000000000000": "1",
	} {
		if got := string(Append(nil, hex(data), Hex)); got != want {
			t.Errorf("%s reads as %s, want %s", data, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		format Format
		text   string
		want   error
	}{
		{Hex, "7.2370054e75", ErrOverflow}, {Hex, "2e-85", ErrUnderflow},
		{Hex, "NaN", ErrNotFinite}, {Hex, "-inf", ErrNotFinite},
		{IEEE, "3.4028236e38", ErrOverflow}, {IEEE, "7e-46", ErrUnderflow},
		{IEEE, "1e999999999999", ErrOverflow}, {IEEE, "-1e-999999999999", ErrUnderflow},
		{IEEE, "", decimal.ErrSyntax}, {IEEE, "0x1p3", decimal.ErrSyntax},
	} {
		dst := hex("AAAAAAAA")
		if err := Encode(dst, []byte(c.text), c.format); !errors.Is(err, c.want) || !bytes.Equal(dst, hex("AAAAAAAA")) {
			t.Errorf("Encode(%q) = %X, %v; want %v", c.text, dst, err, c.want)
		}
	}
}

func TestTies(t *testing.T) {
	for text, want := range map[string]string{
		"16777224": "47100000", "16777240": "47100002", "16777215.5": "47100000",
		"16777224." + strings.Repeat("0", 20_000) + "1": "47100001",
	} {
		dst := make([]byte, 4)
		if err := Encode(dst, []byte(text), Hex); !bytes.Equal(dst, hex(want)) {
			t.Errorf("Encode(%.20s) = %X, %v; want %s", text, dst, err, want)
		}
	}
}

// randomBits often gives everyday exponents, and fractions at either end of their range.
func randomBits(r *rand.Rand, size int) []byte {
	data := make([]byte, size)
	fill := r.IntN(4)
	for i := range data {
		if data[i] = byte(r.Uint32()); i >= 2 && fill < 2 {
			data[i] = byte(-fill)
		}
	}
	if r.IntN(2) == 0 {
		data[0] = data[0]&0x80 | byte(0x3C+r.IntN(12))
	}
	return data
}

func TestAgreesWithStrconv(t *testing.T) {
	r := numtest.Rand()
	for i := range 40_000 {
		src := randomBits(r, 4<<(i%2))
		want := ieeeValue(src)
		if math.IsNaN(want) || math.IsInf(want, 0) {
			continue
		}
		text, reference := string(Append(nil, src, IEEE)), strconv.FormatFloat(want, 'e', -1, 8*len(src))
		if numtest.Decimal(text).Cmp(numtest.Decimal(reference)) != 0 {
			t.Fatalf("%X reads as %s, want %s", src, text, reference)
		}
		checkEncode(t, fmt.Sprint(numtest.Digits(r, 1+r.IntN(30)), "e", r.IntN(10*len(src)*len(src))-5*len(src)*len(src)), len(src))
	}
}

func ieeeValue(src []byte) float64 {
	if len(src) == 4 {
		return float64(math.Float32frombits(binary.BigEndian.Uint32(src)))
	}
	return math.Float64frombits(binary.BigEndian.Uint64(src))
}

func checkEncode(t *testing.T, text string, size int) {
	t.Helper()
	dst := make([]byte, size)
	err := Encode(dst, []byte(text), IEEE)
	want, wantErr := strconv.ParseFloat(text, 8*size)
	if errors.Is(err, decimal.ErrSyntax) || math.IsNaN(want) {
		return
	}
	if errors.Is(err, ErrOverflow) != (wantErr != nil) || wantErr == nil && ieeeValue(dst) != want {
		t.Fatalf("Encode(%s) = %X, %v; want %g, %v", text, dst, err, want, wantErr)
	}
}

func FuzzEncode(f *testing.F) {
	for _, seed := range []string{"-1234.5", "1e-320", "9007199254740993.00000000000000000001", "Infinity"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) < 500 { // strconv itself is not exact for much longer text
			checkEncode(t, text, 4)
			checkEncode(t, text, 8)
		}
	})
}

// exactValue reads a hex float, or a normal 16-byte IEEE one, straight from its definition.
func exactValue(src []byte, f Format) *big.Rat {
	fraction, exponent := append([]byte{1}, src[2:]...), int(binary.BigEndian.Uint16(src)&0x7FFF)-16383-112
	if f == Hex {
		fraction = bytes.Clone(src[1:min(len(src), 8)])
		if len(src) == 16 {
			fraction = append(fraction, src[9:]...)
		}
		exponent = 4*(int(src[0]&0x7F)-64) - 8*len(fraction)
	}
	x := new(big.Float).SetInt(new(big.Int).SetBytes(fraction))
	if src[0] >= 0x80 {
		x.Neg(x)
	}
	exact, _ := x.SetMantExp(x, exponent).Rat(nil)
	return exact
}

func TestShortestText(t *testing.T) {
	r := numtest.Rand()
	for i := range 8000 {
		f, size := Hex, 4<<(i%3)
		if i%20 == 0 {
			f, size = IEEE, 16
		}
		src := randomBits(r, size)
		if top := binary.BigEndian.Uint16(src) & 0x7FFF; f == IEEE && (top == 0 || top == 0x7FFF) {
			continue
		}
		want, dst := exactValue(src, f), make([]byte, size)
		givesBack := func(text []byte) bool { return Encode(dst, text, f) == nil && exactValue(dst, f).Cmp(want) == 0 }
		text := Append(nil, src, f)
		if !json.Valid(text) || !givesBack(text) {
			t.Fatalf("%X reads as %s, which is written as %X", src, text, dst)
		}
		for _, shorter := range shorterNeighbours(numtest.Decimal(string(text))) {
			if givesBack(shorter.Append(nil)) {
				t.Fatalf("%X reads as %s, but %v would do", src, text, shorter)
			}
		}
	}
}

// shorterNeighbours returns the numbers around d that have one significant digit fewer.
func shorterNeighbours(d decimal.Decimal) []decimal.Decimal {
	for d.Digits() > 1 {
		rounded, _ := d.Round(d.Scale() - 1)
		if rounded.Cmp(d) != 0 {
			below, _ := rounded.Add(decimal.New(-1, rounded.Scale()))
			above, _ := rounded.Add(decimal.New(1, rounded.Scale()))
			return []decimal.Decimal{below, rounded, above}
		}
		d = rounded
	}
	return nil
}

func TestHexIsNearest(t *testing.T) {
	r := numtest.Rand()
	for i := range 6000 {
		text, dst := fmt.Sprint("0.", numtest.Digits(r, r.IntN(40)), "7e", r.IntN(100)-30), make([]byte, 4<<(i%3))
		if err := Encode(dst, []byte(text), Hex); err != nil {
			t.Fatalf("Encode(%s): %v", text, err)
		}
		unit := make([]byte, len(dst))
		unit[0], unit[len(unit)-1] = dst[0], 1
		miss := new(big.Rat).Sub(exactValue(dst, Hex), numtest.Rat(text))
		if miss.Abs(miss).Add(miss, miss).Cmp(exactValue(unit, Hex)) > 0 || dst[1] < 0x10 {
			t.Fatalf("Encode(%s) = %X, which is not the nearest normalised value", text, dst)
		}
	}
}

func TestNoAllocs(t *testing.T) {
	buf := make([]byte, 0, 64)
	for _, text := range []string{"0.01", "-1234567.89", "123456789012345678", "0"} {
		for _, dst := range [][]byte{make([]byte, 4), make([]byte, 8)} {
			raw := []byte(text)
			numtest.NoAllocs(t, text, func() {
				for f := range IEEELittle + 1 {
					_ = Encode(dst, raw, f)
					Append(buf, dst, f)
				}
			})
		}
	}
}

func Benchmark(b *testing.B) {
	for _, size := range []int{4, 8, 16} {
		for _, text := range []string{"-1234567.89", "1.23456789e-60"} {
			data, raw, buf := make([]byte, size), []byte(text), make([]byte, 0, 64)
			b.Run(fmt.Sprint("Encode/", size, "/", text), func(b *testing.B) {
				for b.Loop() {
					_ = Encode(data, raw, Hex)
				}
			})
			_ = Encode(data, raw, Hex)
			b.Run(fmt.Sprint("Append/", size, "/", text), func(b *testing.B) {
				for b.Loop() {
					Append(buf, data, Hex)
				}
			})
		}
	}
}
