package field_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
)

func TestDescription(t *testing.T) {
	type description struct {
		Type          field.Type
		Digits, Scale int
		Signed, Total bool
		Fast          field.FastKind
	}
	for spec, want := range map[string]description{
		"PIC X(2)":                    {field.Text, 0, 0, false, true, field.FastText},
		"PIC X(2); cp=ascii":          {field.Text, 0, 0, false, false, field.FastText},
		"PIC X(2) JUST":               {field.Text, 0, 0, false, true, field.NotFast},
		"PIC X(2); how=codepage:273":  {field.Text, 0, 0, false, true, field.NotFast},
		"PIC S9V9":                    {field.Decimal, 2, 1, true, false, field.FastZoned},
		"PIC 99PP":                    {field.Decimal, 2, -2, false, false, field.NotFast},
		"PIC 9(4) COMP-3":             {field.Decimal, 5, 0, false, false, field.FastPacked},
		"PIC S9(18) COMP":             {field.Decimal, 19, 0, true, true, field.FastBinary},
		"PIC 9(18) COMP":              {field.Decimal, 20, 0, false, true, field.FastBinary},
		"DCL FIXED BIN(15,3)":         {field.Decimal, 7, 3, true, true, field.NotFast},
		"PIC --9.99":                  {field.Decimal, 4, 2, true, false, field.NotFast},
		"COMP-2":                      {field.Float, 0, 0, true, true, field.NotFast},
		"PIC X(8); how=decimal64":     {field.Number, 16, 0, true, false, field.NotFast},
		"DCL BIT(1)":                  {field.Bool, 0, 0, false, true, field.NotFast},
		"PIC 9(8); how=date:YYYYMMDD": {field.Date, 0, 0, false, false, field.NotFast},
	} {
		c := codec(t, spec)
		if got := (description{c.Type, c.Digits, c.Scale, c.Signed, c.Total, c.Fast.Kind}); got != want {
			t.Errorf("%s: %+v, want %+v", spec, got, want)
		}
	}
}

func TestRefusedByNew(t *testing.T) {
	for spec, want := range map[string]string{
		"PIC 9(6); how=date:YYMMDD":       "century",
		"PIC 9(6); how=date:YYYYMM":       "must have",
		"PIC 9(9); how=date:YYYYYMMDD":    "must have",
		"PIC 9(6); how=date:YYYYMMDD":     "needs 8 positions",
		"PIC 9(8)V9; how=date:YYYYMMDD":   "whole numbers",
		"PIC X(3); how=x87":               "takes 10 bytes",
		"PIC X(3); how=pakced":            "is not hex",
		"PIC X(3); how=codepage:9999":     "unknown code page",
		"PIC X(3); how=codepage:utf-16":   "even number",
		"PIC X(3); trim=left":             "--trim",
		"DCL FIXED BIN(63,40)":            "47 decimal digits",
		"DCL BIT(3) UNALIGNED; how=ascii": "whole bytes",
	} {
		if _, err := build(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v; want %q in it", spec, err, want)
		}
	}
}

func TestTypedValues(t *testing.T) {
	if d, err := codec(t, "PIC X(2); how=packed").Decimal(unhex("123D")); d.String() != "-123" || err != nil {
		t.Errorf("Decimal = %v, %v", d, err)
	}
	if f, err := codec(t, "COMP-1").Float(unhex("C0800000")); f != -0.5 || err != nil {
		t.Errorf("Float = %v, %v", f, err)
	}
	if days, err := codec(t, "PIC 9(7) COMP-3; how=date:CYYMMDD").Days(unhex("0691230F")); days != -2 || err != nil {
		t.Errorf("Days = %v, %v", days, err)
	}
	if _, err := codec(t, "PIC X").Decimal(unhex("F1")); err == nil {
		t.Error("text is taken for a number")
	}
}

func TestBitsKeepTheirNeighbours(t *testing.T) {
	three, one := codec(t, "DCL BIT(3) ALIGNED").AtBit(6), codec(t, "DCL BIT(1) ALIGNED").AtBit(2)
	record := []byte{0xFF, 0xFF}
	err := errors.Join(three.Encode(record[:three.Size], []byte("010")), one.Encode(record[:one.Size], []byte("false")))
	if want := []byte{0b11011101, 0b01111111}; !bytes.Equal(record, want) || err != nil {
		t.Errorf("got %08b, %v; want %08b", record, err, want)
	}
	text, _ := three.Append(nil, record)
	if text, _ = one.Append(text, record[:1]); string(text) != "010false" {
		t.Errorf("read back %q", text)
	}
}

func TestBinaryAgainstBig(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		item := &copybook.Item{
			Kind: copybook.Binary, Length: 1 + random.IntN(16), Signed: random.IntN(2) == 0, LittleEndian: random.IntN(2) == 0,
		}
		data := make([]byte, item.Length)
		for i := range data {
			data[i] = []byte{0, 0xFF, 0x80, byte(random.Uint32())}[random.IntN(4)]
		}
		want := new(big.Int).SetBytes(data)
		if item.Signed && data[0] >= 0x80 {
			want.Sub(want, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
		if item.LittleEndian {
			slices.Reverse(data)
		}
		c, err := field.New(item, "", field.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got, _ := c.Append(nil, data)
		back := make([]byte, len(data))
		if err := c.Encode(back, got); string(got) != want.String() || !bytes.Equal(back, data) {
			t.Fatalf("%+v: % X reads as %s and returns as % X, %v; want %s", item, data, got, back, err, want)
		}
	}
}

// usual is what must not allocate. The other forms borrow from a pool, which the race
// detector empties at random.
var usual = []example{
	{"PIC X(20)", strings.Repeat("C1", 12) + strings.Repeat("40", 8), strings.Repeat("A", 12)},
	{"PIC S9(7)V99", "F0F0F1F2F3F4F5F6D7", "-12345.67"},
	{"PIC S9(7)V99 COMP-3", "001234567D", "-12345.67"},
	{"PIC S9(9) COMP", "0012D687", "1234567"},
}

func TestUsualFieldsDoNotAllocate(t *testing.T) {
	for _, e := range usual {
		c, data, value, out := codec(t, e.spec), unhex(e.data), []byte(e.value), make([]byte, 0, 256)
		invalid := bytes.Repeat([]byte{0xAB}, c.Size)
		if n := testing.AllocsPerRun(10, func() {
			_, _ = c.Append(out, data)
			_, _ = c.Append(out, invalid)
			_ = c.Encode(data, value)
			c.EncodeNull(data)
		}); n != 0 {
			t.Errorf("%s: %v allocations", e.spec, n)
		}
	}
}

func BenchmarkCodec(b *testing.B) {
	for _, e := range slices.Concat(usual, []example{
		{"PIC $$9.9CR", "405BF14BF5C3D9", "-1.5"},
		{"PIC 9(7) COMP-3; how=date:YYYYDDD", "2024366F", "2024-12-31"},
	}) {
		c, data, value, out := codec(b, e.spec), unhex(e.data), []byte(e.value), make([]byte, 0, 256)
		b.Run("Append "+e.spec, func(b *testing.B) {
			for b.Loop() {
				_, _ = c.Append(out, data)
			}
		})
		b.Run("Encode "+e.spec, func(b *testing.B) {
			for b.Loop() {
				_ = c.Encode(data, value)
			}
		})
	}
}

// FuzzCodec checks that no bytes or text panic, and that a value that was written reads back
// to something that is written the same way.
func FuzzCodec(f *testing.F) {
	var codecs []*field.Codec
	for i, e := range bothWays {
		codecs = append(codecs, codec(f, e.spec))
		f.Add(uint8(i), unhex(e.data), e.value)
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte, text string) {
		c := codecs[int(which)%len(codecs)]
		src := make([]byte, c.Size)
		copy(src, data)
		value, err := c.Append(nil, src)
		if err != nil && !errors.Is(err, field.Null) {
			if cause, _ := c.Explain(src, err); cause == "" || c.Total {
				t.Fatalf("% X: %v, explained as %q, in a field with Total %v", src, err, cause, c.Total)
			}
		}
		_ = c.Encode(make([]byte, c.Size), []byte(text))
		if written := make([]byte, c.Size); err == nil && c.Encode(written, value) == nil {
			back, err := c.Append(nil, written)
			if c.Type == field.Number { // its trailing zeros may differ
				a, _ := c.Float(src)
				b, _ := c.Float(written)
				value, back = fmt.Append(nil, a), fmt.Append(nil, b)
			}
			if !bytes.Equal(back, value) {
				t.Fatalf("% X is %q, written as % X, which is %q, %v", src, value, written, back, err)
			}
		}
	})
}
