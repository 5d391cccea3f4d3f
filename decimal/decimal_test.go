package decimal_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtest"
)

const max128 = "340282366920938463463374607431768211455"

func TestParse(t *testing.T) {
	zeros := strings.Repeat("0", 60)
	for text, want := range map[string]string{
		"0": "0", "-0": "0", "-0.00": "0.00", "+12.50": "12.50", ".5": "0.5", "5.": "5", "-.05": "-0.05",
		"007": "7", "1e3": "1000", "1.5E+3": "1500", "15e-3": "0.015", "0e5": "0", "0e99999999999999999999": "0",
		max128: max128, "-0." + max128: "-0." + max128,
		zeros + "1.20": "1.20", "1" + zeros: "1" + zeros, "0." + zeros + "1": "0." + zeros + "1",
		"1." + zeros: "1." + zeros[:38], "1" + zeros + "e-60": "1." + zeros[:38],
	} {
		if got, err := decimal.Parse(text); got.String() != want || err != nil {
			t.Errorf("Parse(%q) = %v, %v; want %s", text, got, err, want)
		}
	}
	for want, texts := range map[error][]string{
		decimal.ErrSyntax: {"", "-", ".", "+.", "e5", "1e", "1e+", "1e1.5", "1.2.3", " 1", "1 ", "1,000", "1_0", "--1", "0x1", "NaN", "1-", "١"},
		decimal.ErrRange:  {"340282366920938463463374607431768211456", "1" + zeros + "1", "1e99999", "1e-99999", "1e99999999999999999999"},
	} {
		for _, text := range texts {
			if got, err := decimal.Parse([]byte(text)); !errors.Is(err, want) {
				t.Errorf("Parse(%q) = %v, %v; want %v", text, got, err, want)
			}
		}
	}
}

func TestInt64(t *testing.T) {
	for text, want := range map[string]int64{
		"0.00": 0, "-12.0": -12, "12e2": 1200, "9223372036854775807": math.MaxInt64, "-9223372036854775808": math.MinInt64,
	} {
		d := numtest.Decimal(text)
		if got, ok := d.Int64(); got != want || !ok || decimal.New(want, 0).Cmp(d) != 0 {
			t.Errorf("%s: Int64() = %d, %t; New gives %v", text, got, ok, decimal.New(want, 0))
		}
	}
	for _, text := range []string{"0.5", "9223372036854775808", "-9223372036854775809", "18446744073709551616", "1e200"} {
		if got, ok := numtest.Decimal(text).Int64(); ok {
			t.Errorf("%s: Int64() = %d, true", text, got)
		}
	}
}

func TestNoNegativeZero(t *testing.T) {
	sum, _ := decimal.New(-1, 0).Add(decimal.New(1, 0))
	rounded, _ := decimal.New(-4, 1).Round(0)
	for i, d := range []decimal.Decimal{sum, rounded, decimal.New(0, 0).Neg(), decimal.FromUint128(0, 0, true, 0)} {
		if d != (decimal.Decimal{}) {
			t.Errorf("case %d: %#v is not the zero value", i, d)
		}
	}
}

func TestJSON(t *testing.T) {
	var v struct{ A, B, C decimal.Decimal }
	if err := json.Unmarshal([]byte(`{"A":-12.50,"B":"1e2","C":null}`), &v); err != nil {
		t.Fatal(err)
	}
	if got, err := json.Marshal(v); string(got) != `{"A":-12.50,"B":100,"C":0}` {
		t.Errorf("Marshal = %s, %v", got, err)
	}
	if err := json.Unmarshal([]byte(`{"A":"x"}`), &v); !errors.Is(err, decimal.ErrSyntax) || v.A != decimal.New(-1250, 2) {
		t.Errorf("bad text gives %v, %v", v.A, err)
	}
	if got, err := json.Marshal(map[decimal.Decimal]int{v.A: 1}); string(got) != `{"-12.50":1}` {
		t.Errorf("as a key: %s, %v", got, err)
	}
}

// random returns a Decimal along with its coefficient.
func random(r *rand.Rand) (decimal.Decimal, *big.Int) {
	n, _ := new(big.Int).SetString(numtest.Digits(r, 1+r.IntN(39)), 10)
	for n.BitLen() > 128 {
		n.Rsh(n, 1)
	}
	hi, lo := new(big.Int).Rsh(n, 64).Uint64(), new(big.Int).And(n, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
	if r.IntN(2) == 0 {
		n.Neg(n)
	}
	return decimal.FromUint128(hi, lo, n.Sign() < 0, r.IntN(50)-5), n
}

// fits reports whether x has a coefficient of 128 bits at that scale.
func fits(x *big.Rat, scale int) bool {
	return new(big.Rat).Mul(x, numtest.Rat(numtest.Text("1", -scale))).Num().BitLen() <= 128
}

func TestAgreesWithBig(t *testing.T) {
	r := numtest.Rand()
	for range 10_000 {
		d, n := random(r)
		e, _ := random(r)
		text := numtest.Text(n.String(), d.Scale())
		if d.String() != text || d.Sign() != n.Sign() || d.Digits() != len(new(big.Int).Abs(n).String()) {
			t.Fatalf("%s: text %v, sign %d, %d digits", text, d, d.Sign(), d.Digits())
		}
		if back, err := numtest.Decimal(text).Rescale(d.Scale()); back != d {
			t.Fatalf("%s parses as %v, %v", text, back, err)
		}
		x, y, scale := numtest.Rat(text), numtest.Rat(e.String()), max(d.Scale(), e.Scale())
		if d.Cmp(e) != x.Cmp(y) {
			t.Fatalf("%v.Cmp(%v) = %d", d, e, d.Cmp(e))
		}
		sum, err := d.Add(e)
		want := new(big.Rat).Add(x, y)
		checkResult(t, "Add", sum, err, want, scale, fits(x, scale) && fits(y, scale) && fits(want, scale))
		checkScaling(t, d, x, e.Scale())
	}
}

func checkScaling(t *testing.T, d decimal.Decimal, x *big.Rat, scale int) {
	t.Helper()
	unit := numtest.Rat(numtest.Text("1", scale))
	want := numtest.Rat(new(big.Rat).Quo(x, unit).FloatString(0)) // rounds halves away from zero
	want.Mul(want, unit)
	got, err := d.Round(scale)
	checkResult(t, "Round", got, err, want, scale, fits(want, scale))
	if got, err = d.Rescale(scale); want.Cmp(x) == 0 {
		checkResult(t, "Rescale", got, err, want, scale, fits(want, scale))
	} else if !errors.Is(err, decimal.ErrInexact) {
		t.Fatalf("%v.Rescale(%d) = %v, %v", d, scale, got, err)
	}
}

func checkResult(t *testing.T, op string, got decimal.Decimal, err error, want *big.Rat, scale int, fits bool) {
	t.Helper()
	if !fits && errors.Is(err, decimal.ErrRange) {
		return
	}
	if !fits || err != nil || got.Scale() != scale || numtest.Rat(got.String()).Cmp(want) != 0 {
		t.Fatalf("%s = %v, %v; want %s (fits: %t)", op, got, err, want.FloatString(max(scale, 0)), fits)
	}
}

func TestNoAllocs(t *testing.T) {
	buf := make([]byte, 0, 64)
	for _, text := range []string{"-12.5", "0." + max128, "bad"} {
		raw := []byte(text)
		numtest.NoAllocs(t, text, func() {
			d, _ := decimal.Parse(text)
			e, _ := decimal.Parse(raw)
			d, _ = d.Add(e.Neg())
			e, _ = e.Round(3)
			buf = e.Append(d.Append(buf[:0])[:0])
		})
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"-12.50", ".5e-3", max128, "1" + strings.Repeat("0", 50)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := decimal.Parse(text)
		if err != nil || d.Sign() == 0 {
			return
		}
		if want, ok := new(big.Rat).SetString(text); !ok || numtest.Rat(d.String()).Cmp(want) != 0 {
			t.Errorf("Parse(%q) = %v", text, d)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	text := []byte("-1234567.89")
	for b.Loop() {
		_, _ = decimal.Parse(text)
	}
}

func BenchmarkAppend(b *testing.B) {
	d, buf := decimal.New(-123456789, 2), make([]byte, 0, 64)
	for b.Loop() {
		d.Append(buf)
	}
}
