package field

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// This file has what is special where pictures count characters, so that a record is made of
// charset.Cells. Text needs nothing: to it they are one more character set.

// checkCells refuses a field whose size is not a count of characters.
func checkCells(item *copybook.Item, how string) error {
	word, _, _ := strings.Cut(strings.ToLower(how), ":")
	switch {
	case item.Varying != copybook.NotVarying:
		return errors.New("under --widths chars a string cannot have a binary length or end mark")
	case word == "text", word == "hex":
		return nil
	case word != "" && word != "digits" && word != "date" && word != "timestamp",
		strings.EqualFold(how, "timestamp:stck"):
		return fmt.Errorf("%s reads bytes, so it cannot go with --widths chars", how)
	}
	switch item.Kind {
	case copybook.Group, copybook.Text, copybook.Zoned, copybook.Edited, copybook.ExternalFloat:
		if item.Charset == copybook.CodePage {
			return nil
		}
	}
	return fmt.Errorf("--widths chars takes only fields of USAGE DISPLAY, and this is %s; "+
		"declare the characters that the file has, as with PIC X or PIC 9", item.Usage)
}

// isASCIINumber reports whether a field is a number whose characters are all ASCII. Only a currency
// sign can be anything else, and a picture with such a sign reads cells as it does any other set.
func isASCIINumber(item *copybook.Item) bool {
	if item.Kind == copybook.Group || item.Kind == copybook.Text {
		return false
	}
	return item.Editing == nil || len(item.Editing.Currency) == utf8.RuneCountInString(item.Editing.Currency)
}

// cellNumber is a number in cells. It takes one byte from each, and leaves those to the codec that
// the field would have in a plain UTF-8 file, so signs and blanks follow the same rules.
type cellNumber struct{ plain *Codec }

func (c *Codec) asCellNumber() error {
	item := *c.Item
	item.Length /= charset.CellSize
	opts := c.opts
	opts.Charset = charset.UTF8
	plain, err := New(&item, "", opts)
	if err != nil {
		return err
	}
	c.number = cellNumber{plain}
	c.Type = plain.Type
	c.Digits = plain.Digits
	c.Scale = plain.Scale
	c.Signed = plain.Signed
	return nil
}

// appendFirstBytes appends the first byte of each cell. Of a character outside ASCII, that is a
// byte which no number has.
func appendFirstBytes(dst, cells []byte) []byte {
	for at := 0; at < len(cells); at += charset.CellSize {
		dst = append(dst, cells[at])
	}
	return dst
}

func (n cellNumber) Append(dst, src []byte) ([]byte, error) {
	s := borrow()
	defer s.release()
	s.bytes = appendFirstBytes(s.bytes, src)
	return n.plain.Append(dst, s.bytes)
}

func (n cellNumber) Decode(src []byte) (decimal.Decimal, error) {
	s := borrow()
	defer s.release()
	s.bytes = appendFirstBytes(s.bytes, src)
	return n.plain.Decimal(s.bytes)
}

func (n cellNumber) Encode(dst []byte, d decimal.Decimal) error {
	s := borrow()
	defer s.release()
	s.bytes = appendFirstBytes(s.bytes, dst) // only for the room
	if err := n.plain.number.Encode(s.bytes, d); err != nil {
		return err
	}
	for i := range dst {
		dst[i] = s.bytes[i/charset.CellSize]
	}
	return nil
}

// explain names the first character outside ASCII, or else gives the usual reason.
func (n cellNumber) explain(src []byte, err error) (cause, mend string) {
	text := charset.AppendUTF8(nil, src)
	for i, r := range string(text) {
		if r >= utf8.RuneSelf && !errors.Is(err, ErrBlank) {
			return fmt.Sprintf("character %d (%q) has no place in a number", i+1, r), layoutMend + "; " + textMend
		}
	}
	return n.plain.Explain(text, err)
}

// cellHex shows the bytes that the file has for a field, of which there may be more than cells.
type cellHex struct{}

func (cellHex) append(dst, src []byte) ([]byte, error) {
	s := borrow()
	defer s.release()
	s.bytes = charset.AppendUTF8(s.bytes, src)
	return hexadecimal{}.append(dst, s.bytes)
}

func (cellHex) encode(dst, value []byte) (err error) {
	s := borrow()
	defer s.release()
	s.bytes, err = hex.AppendDecode(s.bytes, value)
	count := len(dst) / charset.CellSize
	if err != nil || utf8.RuneCount(s.bytes) != count {
		return fmt.Errorf("%s is not %d characters of UTF-8 in hex", quote(value), count)
	}
	charset.AppendCells(dst[:0], s.bytes)
	return nil
}
