package repr

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/big"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
	"github.com/mfrec/mfrec/internal/number/numtest"
)

// TestManual runs the example that the manual gives for each representation, in both directions.
func TestManual(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/numbers.md")
	if err != nil {
		t.Fatal(err)
	}
	var documented, want []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([^`]+)` \\|.*\\| `([0-9A-F ]+)` \\| (\\S+) \\|").FindAllSubmatch(manual, -1) {
		name, data, text := string(row[1]), numtest.Hex(string(row[2])), row[3]
		r, ok := Lookup(strings.ToUpper(name))
		if !ok {
			t.Fatalf("no representation %s", name)
		}
		documented = append(documented, name)
		if got, err := r.Append(nil, data, 0); !bytes.Equal(got, text) {
			t.Errorf("%s: %X reads as %s, %v; want %s", name, data, got, err, text)
		}
		dst, buf := make([]byte, len(data)), make([]byte, 0, 64)
		if err := r.Encode(dst, text, 0); !bytes.Equal(dst, data) {
			t.Errorf("%s: %s is written as %X, %v; want %X", name, text, dst, err, data)
		}
		numtest.NoAllocs(t, name, func() {
			_, _ = r.Append(buf, data, 0)
			_ = r.Encode(dst, text, 0)
		})
	}
	for _, r := range All() {
		want = append(want, r.Name)
	}
	if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(documented))); diff != "" {
		t.Errorf("representations (-table +manual):\n%s", diff)
	}
}

func TestCheckSize(t *testing.T) {
	for name, want := range map[string]string{
		"packed": "1 to 20", "packed-unsigned": "1 to 19", "vax-packed": "1 to 16", "vax-separate": "2 to 32",
		"zoned": "1 to 38", "binary": "1 to 16", "hex-float": "4, 8 or 16", "x87": "10", "dpd": "1 to 16",
	} {
		r, _ := Lookup(name)
		if err := r.CheckSize(99); err == nil || err.Error() != name+" takes "+want+" bytes, not 99" {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestComplex(t *testing.T) {
	r, _ := Lookup("ti86")
	for text, want := range map[string]string{
		"3-4i": "3-4i", "-3+4i": "-3+4i", "3": "3+0i", "-4i": "0-4i", "1e-50-2.5E+50i": "1e-50-2.5e+50i",
		"i": "", "3+i": "", "3-4": "", "1e1000+1i": "",
	} {
		dst := make([]byte, 20)
		err := r.Encode(dst, []byte(text), 0)
		if got, _ := r.Append(nil, dst, 0); string(got) != want || (err != nil) != (want == "") {
			t.Errorf("%s comes back as %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestBinaryLimits(t *testing.T) {
	for name, signBits := range map[string]int{"binary": 1, "binary-le": 1, "binary-unsigned": 0} {
		r, _ := Lookup(name)
		for _, size := range r.Sizes() {
			one, dst := big.NewInt(1), make([]byte, size)
			over := new(big.Int).Lsh(one, uint(8*size-signBits))
			least := new(big.Int).Mul(over, big.NewInt(int64(-signBits)))
			most := new(big.Int).Sub(over, one)
			if r.Digits(size) != len(most.String()) {
				t.Errorf("%s: Digits(%d) = %d", name, size, r.Digits(size))
			}
			for _, n := range []*big.Int{least, most} {
				text := numtest.Text(n.String(), 2)
				err := r.Encode(dst, []byte(text), 2)
				if got, _ := r.Append(nil, dst, 2); err != nil || string(got) != text {
					t.Errorf("%s: %s comes back from %X as %s, %v", name, text, dst, got, err)
				}
			}
			for _, n := range []*big.Int{over, least.Sub(least, one)} {
				if err := r.Encode(dst, n.Append(nil, 10), 0); !errors.Is(err, decimal.ErrRange) && !errors.Is(err, nibbles.ErrNegative) {
					t.Errorf("%s: %v in %d bytes gives %v", name, n, size, err)
				}
			}
		}
	}
}

// checkBytes checks that whatever src reads as is JSON, and is still that value once written.
func checkBytes(t *testing.T, src []byte) {
	t.Helper()
	for _, r := range table {
		text, err := r.Append(nil, src, 2)
		if r.CheckSize(len(src)) != nil && !errors.Is(err, nibbles.ErrLength) {
			t.Fatalf("%s takes %d bytes: %v", r.Name, len(src), err)
		}
		want, parseErr := decimal.Parse(text)
		if err != nil || parseErr != nil || r.Digits(len(src)) > decimal.MaxDigits && want.Scale() != 2 { // not finite, complex, or past 128 bits
			continue
		}
		dst := make([]byte, len(src))
		err = r.Encode(dst, text, 2)
		if r.Floating && want.Scale() > 999 && err != nil {
			continue // an unnormalised real below the least normalised one
		}
		again, _ := r.Append(nil, dst, 2)
		if !json.Valid(text) || err != nil || numtest.Decimal(string(again)).Cmp(want) != 0 {
			t.Fatalf("%s: %X reads as %s, is written as %X, %v, and reads as %s", r.Name, src, text, dst, err, again)
		}
	}
}

func TestRandomBytes(t *testing.T) {
	r := numtest.Rand()
	for i := range 8200 {
		src := numtest.Hex(numtest.Digits(r, 2*(i%41)))
		for n := r.IntN(2 * (len(src) + 1)); n > 0 && len(src) > 0; n /= 2 {
			src[r.IntN(len(src))] = byte(r.Uint32())
		}
		checkBytes(t, src)
	}
}

func FuzzBytes(f *testing.F) {
	for _, seed := range []string{"12345D", "F1F2D3", "A23003D0", "8002FC12300000000000", "030100012345678900000000"} {
		f.Add(numtest.Hex(seed))
	}
	f.Fuzz(checkBytes)
}
