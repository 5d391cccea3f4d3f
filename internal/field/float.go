package field

import (
	"fmt"
	"strconv"

	"github.com/mfrec/mfrec/internal/number/float"
)

// binaryFloat is COMP-1, COMP-2 or PL/I's FLOAT.
type binaryFloat float.Format

func (c *Codec) asFloat() error {
	if c.Size != 4 && c.Size != 8 && c.Size != 16 {
		return fmt.Errorf("a floating-point number must have 4, 8 or 16 bytes, not %d", c.Size)
	}
	c.Type = Float
	c.form = binaryFloat(c.opts.floatFormat(c.Item))
	c.Signed = true
	c.Total = true
	return nil
}

func (f binaryFloat) append(dst, src []byte) ([]byte, error) {
	return float.Append(dst, src, float.Format(f)), nil
}

func (f binaryFloat) encode(dst, text []byte) error { return float.Encode(dst, text, float.Format(f)) }

// asDecimalFloat reads IEEE 754 decimal floating point, by the name that package repr has for it.
func (c *Codec) asDecimalFloat() error {
	family := "decimal"
	if c.Item.LittleEndian {
		family = "bid" // little-endian machines store the coefficient in binary
	}
	return c.asNamedRepr(family + strconv.Itoa(8*c.Size))
}
