// Package field converts between the bytes of one elementary field and its value. It alone
// holds the rules for signs, blanks, trimming and what fits.
//
// [New] makes a [Codec] from an item of the layout and the [Options]. A value travels as canonical
// text, which is what JSON and CSV show, unquoted and unescaped: the bytes 12 34 5D of a field
// with PIC S9(3)V99 COMP-3 are -123.45. The Codec leaves the bytes themselves to a number or a
// form, one for each way of storing a value, and adds the rules that they all share.
//
//	new.go, options.go, keywords.go    choosing how a field is read
//	field.go, encode.go, initial.go    decoding, encoding, and the bytes of nulls and VALUE clauses
//	explain.go                         why some bytes are not valid
//	range.go                           what a field can hold, for schemas
//	cells.go                           fields whose pictures count characters
//	fast.go, integer.go                what the fast paths know of a field
//
// Each of the other files has one way of storing a value.
package field

import (
	"errors"
	"strconv"
	"sync"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// Type is the type of a field's value.
type Type uint8

// The types of value.
const (
	Text    Type = iota // also hex and bit strings
	Decimal             // exact, with a fixed scale
	Float               // binary floating point
	Number              // exact, with no fixed scale
	Bool
	Date // also a timestamp
)

func (t Type) String() string {
	return [...]string{"text", "decimal", "float", "number", "boolean", "date"}[t]
}

// Null is returned as the error in place of a value that is null. It is not a fault.
var Null = errors.New("null") //nolint:revive,staticcheck // a signal, as io.EOF is

// ErrBlank is the fault of a blank number when Options.Blank is BlankError.
var ErrBlank = errors.New("the field is blank")

var (
	errNotNumber = errors.New("the field is not a number")
	errNotDate   = errors.New("the field is not a date")
)

// A Codec reads and writes one field. It is immutable and may be shared between goroutines.
//
// Its methods take exactly Size bytes, or fewer for an item that has LengthFrom or is Unpadded.
type Codec struct {
	Type Type
	Size int // in bytes
	// For a Decimal, Digits counts all that the bytes can hold, even past the picture. Scale
	// may be negative, or above Digits. For a timestamp, Scale counts the decimals of a second.
	Digits, Scale int
	Signed        bool
	Total         bool // every sequence of bytes is a valid value
	ZeroFilled    bool // a Decimal is a string that has all the digits of its picture
	HasTime       bool // a Date is a timestamp
	Fast          Fast
	Item          *copybook.Item

	// A codec has either a number or a form.
	number number
	form   form
	signs  *signRule // nil unless the number's signs are strict

	base *Codec       // the field as declared, if it is read as a date or as hex
	set  *charset.Set // of the field's own characters, which need not be the file's
	opts Options
}

// A number is a way of storing values that a Decimal can hold, such as packed decimal.
// It neither rounds nor knows of blanks.
type number interface {
	Append(dst, src []byte) ([]byte, error)
	Decode(src []byte) (decimal.Decimal, error)
	Encode(dst []byte, d decimal.Decimal) error
}

// A form is a way of storing any other value, such as text. It converts to and from canonical text.
type form interface {
	append(dst, src []byte) ([]byte, error)
	encode(dst, text []byte) error
}

// Charset returns the character set of the field's own characters.
func (c *Codec) Charset() *charset.Set { return c.set }

// Append appends the value's canonical text. On error, which may be Null, it returns dst as it was.
func (c *Codec) Append(dst, src []byte) (out []byte, err error) {
	if c.number != nil {
		out, err = c.number.Append(dst, src)
	} else {
		out, err = c.form.append(dst, src)
	}
	if err == nil && c.signs != nil {
		err = c.signs.check(src)
	}
	if err != nil {
		err = c.applyBlankRule(src, err)
		if err != nil {
			return dst, err
		}
		out = decimal.New(0, c.Scale).Append(dst)
	}
	if c.ZeroFilled {
		out = c.fillZeros(out, len(dst))
	}
	return out, nil
}

// Decimal returns the value of a numeric field.
func (c *Codec) Decimal(src []byte) (decimal.Decimal, error) {
	if c.number == nil {
		return parseValue(c, src, decimal.Parse[[]byte])
	}
	d, err := c.number.Decode(src)
	if err == nil && c.signs != nil {
		err = c.signs.check(src)
	}
	if err != nil {
		return decimal.New(0, c.Scale), c.applyBlankRule(src, err)
	}
	return d, nil
}

// Float returns the float64 nearest to the canonical text of a numeric field.
func (c *Codec) Float(src []byte) (float64, error) {
	return parseValue(c, src, func(text []byte) (float64, error) {
		f, err := strconv.ParseFloat(string(text), 64)
		if err != nil {
			return 0, decimal.ErrRange
		}
		return f, nil
	})
}

// parseValue returns what parse makes of the canonical text of a numeric field.
func parseValue[T any](c *Codec, src []byte, parse func([]byte) (T, error)) (value T, err error) {
	if !c.numeric() {
		return value, errNotNumber
	}
	s := borrow()
	defer s.release()
	s.bytes, err = c.Append(s.bytes, src)
	if err != nil {
		return value, err
	}
	return parse(s.bytes)
}

// Days returns a Date that is no timestamp as the days since 1970-01-01.
func (c *Codec) Days(src []byte) (int32, error) {
	if c.IsNull() {
		return 0, Null
	}
	d, ok := c.form.(*date)
	if !ok || c.HasTime {
		return 0, errNotDate
	}
	t, err := d.decode(src)
	if err != nil {
		return 0, err
	}
	const secondsPerDay = 24 * 60 * 60
	return int32(t.Unix() / secondsPerDay), nil
}

// Check returns nil, Null or the fault, as Append would.
func (c *Codec) Check(src []byte) (err error) {
	if c.number != nil {
		_, err = c.Decimal(src)
		return err
	}
	s := borrow()
	defer s.release()
	s.bytes, err = c.Append(s.bytes, src)
	return err
}

func (c *Codec) numeric() bool { return c.Type == Decimal || c.Type == Float || c.Type == Number }

// applyBlankRule returns what becomes of bytes that failed to decode with err. A number that is
// all spaces, low-values or high-values is blank: the result is then Null, ErrBlank, or nil if it
// reads as zero. For any other bytes the result is err.
func (c *Codec) applyBlankRule(src []byte, err error) error {
	if !c.numeric() || c.IsNull() {
		return err
	}
	spaces := repeats(src, c.set.Blank())
	blank := spaces || repeats(src, lowValue) || repeats(src, highValue)
	switch {
	case !blank:
		return err
	case spaces && c.Item.BlankWhenZero, c.opts.Blank == BlankZero:
		return nil
	case c.opts.Blank == BlankError:
		return ErrBlank
	}
	return Null
}

// COBOL's LOW-VALUE and HIGH-VALUE, with which programs fill a field that has no value.
const (
	lowValue  = "\x00"
	highValue = "\xFF"
)

// repeats reports whether b is unit over and over, for a unit of one, two or four bytes.
func repeats(b []byte, unit string) bool {
	for i, x := range b {
		if x != unit[i&(len(unit)-1)] {
			return false
		}
	}
	return len(b) > 0
}

// fill repeats unit through dst, doubling the filled part each time.
func fill[T string | []byte](dst []byte, unit T) {
	for n := copy(dst, unit); 0 < n && n < len(dst); n *= 2 {
		copy(dst[n:], dst[:n])
	}
}

// A scratch is working space, pooled because a Codec has no state of its own.
type scratch struct{ bytes []byte }

// scratchSize is enough for the text of any usual number or date. A scratch grows if it must.
const scratchSize = 256

var scratches = sync.Pool{New: func() any { return &scratch{bytes: make([]byte, 0, scratchSize)} }}

// borrow returns an empty scratch, which the caller must release.
func borrow() *scratch { return scratches.Get().(*scratch) }

func (s *scratch) release() {
	s.bytes = s.bytes[:0]
	scratches.Put(s)
}
