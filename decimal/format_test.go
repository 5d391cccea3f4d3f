package decimal_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/decimal"
)

func TestFormatVerbs(t *testing.T) {
	const wide = "12345678901234567890123456789012345.675"
	tests := []struct{ format, value, want string }{
		{"%f", "12.50", "12.50"},
		{"%.2f", wide, "12345678901234567890123456789012345.68"},
		{"%.6f", wide, wide + "000"},
		{"%.2f", "2.675", "2.68"}, // a float64 gives 2.67
		{"%.0f", "-2.5", "-3"},
		{"%.1f", "-0.04", "0.0"},
		{"%.2f", "12e2", "1200.00"},
		{"%8.2f", "-1.5", "   -1.50"},
		{"%08.2f", "-1.5", "-0001.50"},
		{"%-+8.2f|", "1.5", "+1.50   |"},
		{"% f", "7", " 7"},
		{"%v", "-1.50", "-1.50"},
		{"%+v", "1.50", "1.50"},
		{"%6s", "1.50", "  1.50"},
		{"%q", "1.50", `"1.50"`},
		{"%d", "1.50", "%!d(decimal.Decimal=1.50)"},
	}
	for _, test := range tests {
		d, err := decimal.Parse(test.value)
		if got := fmt.Sprintf(test.format, d); err != nil || got != test.want {
			t.Errorf("%s of %s = %q, %v; want %q", test.format, test.value, got, err, test.want)
		}
	}
	if got := fmt.Sprintf("%#v", decimal.New(1, 2)); !strings.HasPrefix(got, "decimal.Decimal{magnitude:") {
		t.Errorf("%%#v = %s", got)
	}
}

func TestSQL(t *testing.T) {
	for _, src := range []any{"-12", []byte("-12"), int64(-12)} {
		var d sql.Null[decimal.Decimal]
		err := d.Scan(src)
		value, _ := d.Value()
		if err != nil || value != "-12" {
			t.Errorf("%#v came back as %#v, %v", src, value, err)
		}
	}
	for _, src := range []any{nil, 0.1, "ten", true} {
		d := decimal.New(5, 0)
		if err := d.Scan(src); err == nil || d != decimal.New(5, 0) {
			t.Errorf("Scan(%#v) gave %v, %v", src, d, err)
		}
	}
}
