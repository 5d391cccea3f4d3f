package field

import (
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/number/repr"
)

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

// asRepr reads the item's bytes in a representation, whatever its declaration says.
func (c *Codec) asRepr(r *repr.Repr) error {
	if err := r.CheckSize(c.Size); err != nil {
		return err
	}
	switch {
	case !r.Floating:
		c.Type = Decimal
		c.Scale = c.Item.Scale
		c.Total = strings.HasPrefix(r.Name, "binary")
	case strings.Contains(r.Name, "-float"):
		c.Type = Float
		c.Total = true
	case r.Name == "ti86" && c.Size == 20:
		c.Type = Text // a complex number
	default:
		c.Type = Number
	}
	c.form = &represented{repr: r, scale: c.Scale}
	c.Digits = r.Digits(c.Size)
	// A representation has a sign if it can store -1.
	c.Signed = r.Encode(make([]byte, c.Size), []byte("-1"), 0) == nil
	return nil
}

func (r *represented) append(dst, src []byte) ([]byte, error) {
	return r.repr.Append(dst, src, r.scale)
}

func (r *represented) encode(dst, text []byte) error { return r.repr.Encode(dst, text, r.scale) }
