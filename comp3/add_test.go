package comp3_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtest"
)

func randomPacked(r *rand.Rand, size int) ([]byte, *big.Int) {
	digits, sign := numtest.Digits(r, 2*size-1), "ABCDEF"[r.IntN(6)]
	n, _ := new(big.Int).SetString(digits, 10)
	if sign == 'B' || sign == 'D' {
		n.Neg(n)
	}
	return hex(digits + string(sign)), n
}

func TestArithmeticAgreesWithBig(t *testing.T) {
	r := numtest.Rand()
	for i := range 40_000 {
		size := 1 + r.IntN(comp3.MaxSize)
		x, a := randomPacked(r, size)
		y, b := randomPacked(r, max(size-r.IntN(3), 1))
		dst := make([]byte, min(size+r.IntN(2), comp3.MaxSize))
		op, bigOp := format{}.Add, new(big.Int).Add
		if i%2 == 1 {
			op, bigOp = format{}.Sub, new(big.Int).Sub
		}
		err, sum, sign := op(dst, x, y), bigOp(a, b), "C"
		if sum.Sign() < 0 {
			sign = "D"
		}
		want := fmt.Sprintf("%0*d%s", 2*len(dst)-1, sum.Abs(sum), sign)
		if len(want) > 2*len(dst) {
			if !errors.Is(err, decimal.ErrRange) || !bytes.Equal(dst, make([]byte, len(dst))) {
				t.Fatalf("case %d: %X and %X overflow, but give %X, %v", i, x, y, dst, err)
			}
		} else if fmt.Sprintf("%X", dst) != want {
			t.Fatalf("case %d: %X and %X give %X, %v; want %s", i, x, y, dst, err, want)
		}
	}
}

func TestAddInPlace(t *testing.T) {
	for _, c := range []struct {
		format     format
		x, y, want string
		err        error
	}{
		{tens, "0357", "9568", "9925", nil},
		{tens, "4999", "01", "4999", decimal.ErrRange},
		{format{}, "5D", "5C", "0C", nil},
		{format{}, "0D", "0D", "0C", nil},
		{format{Sign: comp3.ILE}, "005D", "7F", "002F", nil},
		{format{Digits: 2}, "099C", "1C", "099C", decimal.ErrRange},
		{format{}, "1C", "AC", "1C", comp3.ErrDigit},
		{format{}, "11", "1C", "11", comp3.ErrSign},
	} {
		x := hex(c.x)
		if err := c.format.Add(x, x, hex(c.y)); !errors.Is(err, c.err) || !bytes.Equal(x, hex(c.want)) {
			t.Errorf("%s + %s = %X, %v; want %s, %v", c.x, c.y, x, err, c.want, c.err)
		}
	}
	if err := (format{Sign: comp3.Unsigned}).Sub(hex("0F"), hex("1F"), hex("2F")); !errors.Is(err, comp3.ErrNegative) {
		t.Errorf("unsigned 1 - 2: %v", err)
	}
}

// BenchmarkTotal adds one packed field of random sign to a running total, decoding included.
func BenchmarkTotal(b *testing.B) {
	for _, size := range []int{6, 16} {
		r, f := numtest.Rand(), format{Scale: 2}
		var fields [1024][]byte
		for i := range fields {
			fields[i], _ = randomPacked(r, size)
		}
		run := func(name string, add func(field []byte) error) {
			b.Run(fmt.Sprintf("%ddigits/%s", 2*size-1, name), func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					if err := add(fields[i%len(fields)]); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		packed := hex(fmt.Sprintf("%039dC", 0))
		run("packed", func(field []byte) error { return f.Add(packed, packed, field) })

		var total decimal.Decimal
		run("decimal", func(field []byte) error {
			d, err := f.Decode(field)
			if err == nil {
				total, err = total.Add(d)
			}
			return err
		})

		var sum, term, low big.Int
		run("big", func(field []byte) error {
			d, err := f.Decode(field)
			hi, lo := d.Uint128()
			if term.SetUint64(lo); hi != 0 {
				term.SetUint64(hi).Lsh(&term, 64).Add(&term, low.SetUint64(lo))
			}
			if d.Sign() < 0 {
				term.Neg(&term)
			}
			sum.Add(&sum, &term)
			return err
		})
	}
}
