package field_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/zoned"
)

func TestFast(t *testing.T) {
	for spec, want := range map[string]field.Fast{
		"PIC X(5)":           {Kind: field.FastText, Size: 5},
		"PIC 9(3)":           {Kind: field.FastZoned, Size: 3, Digits: 3, Sign: zoned.Unsigned},
		"PIC S9(4)V9 COMP-3": {Kind: field.FastPacked, Size: 3, Digits: 5, Scale: 1, Signed: true},
		"PIC 9(4) COMP-3":    {Kind: field.FastPacked, Size: 3, Digits: 4},
		"PIC S9(4) COMP":     {Kind: field.FastBinary, Size: 2, Signed: true},
		"PIC S9V9 SIGN LEADING SEPARATE": {
			Kind: field.FastZoned, Size: 3, Digits: 2, Scale: 1, Signed: true, Sign: zoned.LeadingSeparate,
		},
		"PIC 9(3) BLANK WHEN ZERO": {},
		"PIC 99PP":                 {},
	} {
		if diff := cmp.Diff(want, codec(t, spec).Fast); diff != "" {
			t.Errorf("%s (-want +got):\n%s", spec, diff)
		}
	}
}

func TestSignBytes(t *testing.T) {
	tests := []struct {
		codePage    string
		dialect     copybook.Dialect
		form        field.SignForm
		b           byte
		sign, digit int8
		written     bool // b is also the byte that is written for them
	}{
		{"037", copybook.IBM, field.PackedSign, 0x4D, -1, 4, true},
		{"037", copybook.IBM, field.PackedSign, 0x0B, -1, 0, false},
		{"037", copybook.IBM, field.PackedSign, 0x9C, 1, 9, true},
		{"037", copybook.IBMi, field.PackedSign, 0x9F, 1, 9, true},
		{"037", copybook.IBM, field.PackedSign, 0xAC, 0, 0, false},
		{"037", copybook.IBM, field.PackedSign, 0x19, 0, 0, false},
		{"037", copybook.IBM, field.PackedUnsigned, 0x1F, 1, 1, true},
		{"037", copybook.IBM, field.PackedUnsigned, 0x1D, 0, 0, false},
		{"037", copybook.IBM, field.Overpunch, 0xD0, -1, 0, true},
		{"037", copybook.IBM, field.Overpunch, 0x40, 0, 0, false},
		{"037", copybook.IBM, field.OverpunchUnsigned, 0xC3, 1, 3, false},
		{"037", copybook.IBM, field.OverpunchUnsigned, 0xD3, 0, 0, false},
		{"037", copybook.IBM, field.SeparateSign, 0x60, -1, 0, true},
		{"ascii", copybook.IBM, field.Overpunch, 'L', -1, 3, true},
		{"ascii", copybook.MicroFocus, field.Overpunch, 's', -1, 3, true},
		{"ascii", copybook.IBM, field.SeparateSign, '+', 1, 0, true},
		{"ascii", copybook.IBM, field.SeparateSign, ' ', 0, 0, false},
	}
	for _, test := range tests {
		set, err := charset.Lookup(test.codePage)
		if err != nil {
			t.Fatal(err)
		}
		c := field.Options{Charset: set, Dialect: test.dialect}.Conventions()
		if got := c.Signs(test.form)[test.b]; got.Sign != test.sign || got.Digit != test.digit {
			t.Errorf("%+v: read as %+v", test, got)
		}
		if !test.written {
			continue
		}
		if got := c.SignByte(test.form, byte(test.digit), test.sign < 0); got != test.b {
			t.Errorf("%+v: written as %02X", test, got)
		}
	}
}
