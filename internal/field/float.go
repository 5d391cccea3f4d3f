package field

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/number/float"
	"github.com/mfrec/mfrec/internal/number/repr"
)

// binaryFloat is COMP-1, COMP-2 or PL/I's FLOAT.
type binaryFloat float.Format

func (c *Codec) asFloat() error {
	if c.Size != 4 && c.Size != 8 && c.Size != 16 {
		return fmt.Errorf("a floating-point number must have 4, 8 or 16 bytes, not %d", c.Size)
	}
	c.Type, c.form, c.Signed, c.Total = Float, binaryFloat(c.opts.floatFormat(c.Item)), true, true
	return nil
}

func (f binaryFloat) append(dst, src []byte) ([]byte, error) {
	return float.Append(dst, src, float.Format(f)), nil
}

func (f binaryFloat) encode(dst, text []byte) error { return float.Encode(dst, text, float.Format(f)) }

func (c *Codec) asDecimalFloat() error {
	family := "decimal"
	if c.Item.LittleEndian {
		family = "bid" // little-endian machines store the coefficient in binary
	}
	return c.asNamedRepr(family + strconv.Itoa(8*c.Size))
}

// represented is a number in one of package repr's representations.
type represented struct {
	repr  *repr.Repr
	scale int
}

func (c *Codec) asNamedRepr(name string) error {
	r, ok := repr.Lookup(name)
	if !ok {
		return fmt.Errorf("there is no representation %s", name)
	}
	return c.asRepr(r)
}

func (c *Codec) asRepr(r *repr.Repr) error {
	if err := r.CheckSize(c.Size); err != nil {
		return err
	}
	switch {
	case !r.Floating:
		c.Type, c.Scale, c.Total = Decimal, c.Item.Scale, strings.HasPrefix(r.Name, "binary")
	case strings.Contains(r.Name, "-float"):
		c.Type, c.Total = Float, true
	case r.Name == "ti86" && c.Size == 20:
		c.Type = Text // a complex number
	default:
		c.Type = Number
	}
	c.form, c.Digits = &represented{r, c.Scale}, r.Digits(c.Size)
	c.Signed = r.Encode(make([]byte, c.Size), []byte("-1"), 0) == nil
	return nil
}

func (r *represented) append(dst, src []byte) ([]byte, error) {
	return r.repr.Append(dst, src, r.scale)
}

func (r *represented) encode(dst, text []byte) error { return r.repr.Encode(dst, text, r.scale) }
