package numtest

import (
	"bytes"
	"errors"
	"testing"

	"github.com/mfrec/mfrec/decimal"
)

// A Codec is any of the public formats. Its two decoders are Decode and Append.
type Codec interface {
	Decode(src []byte) (decimal.Decimal, error)
	Append(dst, src []byte) ([]byte, error)
	Encode(dst []byte, d decimal.Decimal) error
}

// Reads checks that both of c's decoders give want for src.
func Reads(t *testing.T, c Codec, src []byte, want string) {
	t.Helper()
	if got, err := c.Append([]byte("="), src); string(got) != "="+want || err != nil {
		t.Errorf("%+v: Append(%X) = %q, %v; want =%s", c, src, got, err, want)
	}
	if got, err := c.Decode(src); got.Cmp(Decimal(want)) != 0 || err != nil {
		t.Errorf("%+v: Decode(%X) = %v, %v; want %s", c, src, got, err, want)
	}
}

// Writes checks that c encodes text as want, whatever the buffer held.
func Writes(t *testing.T, c Codec, text string, want []byte) {
	t.Helper()
	got := bytes.Repeat([]byte{0xFF}, len(want))
	if err := c.Encode(got, Decimal(text)); !bytes.Equal(got, want) || err != nil {
		t.Errorf("%+v: Encode(%s) = %X, %v; want %X", c, text, got, err, want)
	}
}

// Pairs checks that data and text stand for each other.
func Pairs(t *testing.T, c Codec, data []byte, text string) {
	t.Helper()
	Reads(t, c, data, text)
	Writes(t, c, text, data)
}

// RefusesBytes checks that both of c's decoders fail with want, and append nothing.
func RefusesBytes(t *testing.T, c Codec, src []byte, want error) {
	t.Helper()
	if got, err := c.Append([]byte("="), src); string(got) != "=" || !errors.Is(err, want) {
		t.Errorf("%+v: Append(%X) = %q, %v; want %v", c, src, got, err, want)
	}
	if got, err := c.Decode(src); !errors.Is(err, want) {
		t.Errorf("%+v: Decode(%X) = %v, %v; want %v", c, src, got, err, want)
	}
}

// RefusesValue checks that encoding text in size bytes fails with want, and writes nothing.
func RefusesValue(t *testing.T, c Codec, text string, size int, want error) {
	t.Helper()
	got := bytes.Repeat([]byte{0xAA}, size)
	if err := c.Encode(got, Decimal(text)); !errors.Is(err, want) || bytes.Count(got, []byte{0xAA}) != size {
		t.Errorf("%+v: Encode(%s) = %X, %v; want %v", c, text, got, err, want)
	}
}

// Lean checks that c allocates nothing in reading src and writing it back.
func Lean(t *testing.T, c Codec, src []byte) {
	t.Helper()
	text := make([]byte, 0, 100)
	dst := make([]byte, len(src))
	NoAllocs(t, "reading and writing", func() {
		_, appendErr := c.Append(text, src)
		d, decodeErr := c.Decode(src)
		if err := errors.Join(appendErr, decodeErr, c.Encode(dst, d)); err != nil {
			t.Fatalf("%+v: %X: %v", c, src, err)
		}
	})
}

// Bench measures c's three operations on src.
func Bench(b *testing.B, name string, c Codec, src []byte) {
	d, err := c.Decode(src)
	if err != nil {
		b.Fatal(err)
	}
	buf := make([]byte, len(src), 100)
	b.Run("Append/"+name, func(b *testing.B) {
		for b.Loop() {
			_, _ = c.Append(buf[:0], src)
		}
	})
	b.Run("Decode/"+name, func(b *testing.B) {
		for b.Loop() {
			_, _ = c.Decode(src)
		}
	})
	b.Run("Encode/"+name, func(b *testing.B) {
		for b.Loop() {
			_ = c.Encode(buf, d)
		}
	})
}
