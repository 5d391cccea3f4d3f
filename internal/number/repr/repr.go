// Package repr is the one table of number representations: the named ways to store a number,
// such as packed, zoned or decimal64. The number command, the --field flag and their help all
// read this table, and know no representation by name.
//
// A representation is a row in table.go and a codec. To add one, write its codec in a file of its
// own, as integer.go and complex.go do, and add the row. The codecs in codecs.go only adapt the
// packages comp3, zoned, bcd and float.
package repr

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// maxSize is the longest field of any representation: 38 digits and a separate sign.
const maxSize = 39

// A Repr is a named way to store a number.
type Repr struct {
	Name    string
	Summary string // how the bytes hold the number, in one line
	// Floating is set where the bytes carry their own exponent. The scale is then ignored.
	Floating bool
	// Pad is the hex digit that can be put in front of an odd number of hex digits without
	// changing the value, or "" if there is none.
	Pad string

	codec
}

// A codec converts between the bytes of one representation and text.
type codec interface {
	// digits returns the most digits that a field of size bytes holds, or 0 if the representation
	// has no such field. The other methods are called only for sizes that it accepts.
	digits(size int) int
	// append appends the text of the number in src. On error it returns dst as it was.
	append(dst, src []byte, scale int) ([]byte, error)
	// encode fills dst with the number in text. On error dst is unchanged.
	encode(dst, text []byte, scale int) error
}

// All returns every representation, with the common ones first.
func All() []*Repr { return slices.Clone(table) }

// Lookup finds a representation by its name, in any letter case.
func Lookup(name string) (*Repr, bool) {
	for _, r := range table {
		if strings.EqualFold(r.Name, name) {
			return r, true
		}
	}
	return nil, false
}

// Digits returns the most digits that a value of size bytes has, or 0 if there is no such value.
func (r *Repr) Digits(size int) int { return r.digits(size) }

// Sizes returns the lengths that a field may have, in order.
func (r *Repr) Sizes() []int {
	var sizes []int
	for size := 1; size <= maxSize; size++ {
		if r.digits(size) > 0 {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// CheckSize says why a field cannot have n bytes, or returns nil.
func (r *Repr) CheckSize(n int) error {
	if r.digits(n) > 0 {
		return nil
	}
	return fmt.Errorf("%s takes %s bytes, not %d", r.Name, describeSizes(r.Sizes()), n)
}

// describeSizes puts a sorted list into words: "1 to 16", "4, 8 or 16", or "10".
func describeSizes(sizes []int) string {
	last := len(sizes) - 1
	consecutive := sizes[last]-sizes[0] == last
	if consecutive && len(sizes) > 2 {
		return fmt.Sprintf("%d to %d", sizes[0], sizes[last])
	}
	text := strconv.Itoa(sizes[0])
	for i := 1; i < last; i++ {
		text += ", " + strconv.Itoa(sizes[i])
	}
	if last > 0 {
		text += " or " + strconv.Itoa(sizes[last])
	}
	return text
}

// Append appends the value in src as a JSON number, or as NaN, Infinity or -Infinity, or for a
// 20-byte ti86 as a complex number. On error it returns dst as it was.
func (r *Repr) Append(dst, src []byte, scale int) ([]byte, error) {
	if r.digits(len(src)) == 0 {
		return dst, nibbles.ErrLength
	}
	return r.append(dst, src, scale)
}

// Encode fills dst with the value of text. Only binary floating point rounds. On error dst is
// unchanged.
func (r *Repr) Encode(dst, text []byte, scale int) error {
	if r.digits(len(dst)) == 0 {
		return nibbles.ErrLength
	}
	return r.encode(dst, text, scale)
}
