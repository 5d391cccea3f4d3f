package csv

import (
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

type chunk struct {
	textin.Chunk
	header  *header
	options stream.Options
	speller textin.Speller
	scanner scanner
}

func (c *chunk) Next(v *plan.Values) error {
	c.skipEmptyRows()
	if c.Start = c.Pos; c.Pos == len(c.Text) {
		return io.EOF
	}
	c.speller.Reset()
	fault := c.row(v)
	if err := c.CheckEncoding(); err != nil || fault == nil {
		return err
	}
	return fault
}

// skipEmptyRows passes rows of nothing but delimiters and padding, and a DOS end-of-file mark.
func (c *chunk) skipEmptyRows() {
	h, text := c.header, c.Text
	spacesAreText := c.options.KeepSpaces && len(h.columns) == 1
	for i := c.Pos; i < len(text); i++ {
		switch b := text[i]; {
		case isLineEnd(b):
			c.Pos = i + 1
		case b == h.delimiter, h.isPadding(b) && !spacesAreText, b == 0x1A && i == c.Pos && i+1 == len(text):
		default:
			return
		}
	}
	c.Pos = len(text)
}

// row parses to the end of the row, even after a fault.
func (c *chunk) row(v *plan.Values) (fault *fault.Error) {
	h, text := c.header, c.Text
	count, i := c.plainCells(v)
	if count == len(h.columns) {
		c.Pos = i
		return nil
	}
	for misquoted := false; ; i++ {
		cell, end := h.cell(text, i)
		switch {
		case cell.form >= unclosed && !misquoted:
			fault, misquoted = c.quoteFault(cell, count), true
		case fault == nil && count < len(h.columns):
			fault = c.set(v, count, cell, text[i:end])
		}
		count++
		if i = end; i == len(text) || text[i] != h.delimiter {
			c.Pos = i
			// A wrong count explains a fault in a value, since the cells have shifted.
			if !misquoted && (count < h.needed || count > len(h.columns)) {
				return h.countFault(count)
			}
			return fault
		}
	}
}

// plainCells takes cells for as long as they are just their values. It returns how many it
// took, and where the next starts or the row ends.
func (c *chunk) plainCells(v *plan.Values) (count, i int) {
	h, text := c.header, c.Padded()
	i = c.Pos
	for n := range h.columns {
		column, end := &h.columns[n], h.nextStop(text, i)
		last, value := n == len(h.columns)-1, text[i:end]
		if column.codec == nil || last && !isLineEnd(text[end]) || !last && text[end] != h.delimiter {
			return n, i
		}
		switch {
		case i == end:
			v.SetEmpty(column.slot)
		case column.codec.Type == field.Text && isPlainText(value), column.codec.Type == field.Decimal && c.speller.IsPlain(value):
			v.Set(column.slot, value)
		default:
			return n, i
		}
		i = end + 1
	}
	return len(h.columns), i - 1
}

func isPlainText(text []byte) bool {
	return text[0] > '\'' && text[len(text)-1] != ' ' && !textin.LooksRounded(text)
}

// set gives the nth column its value. written is the cell with its padding.
func (c *chunk) set(v *plan.Values, n int, cell cell, written []byte) *fault.Error {
	column, text := &c.header.columns[n], cell.text
	switch {
	case column.codec == nil:
		return c.setOther(v, n, text)
	case column.codec.Type != field.Text:
		var fault *fault.Error
		if text, fault = c.speller.Spell(column.codec, text); fault != nil {
			fault.Field = column.name
			return fault
		}
	case len(text) != len(written) || c.options.Spreadsheet:
		text = c.text(column, cell, written)
	}
	if len(text) == 0 {
		v.SetEmpty(column.slot)
		return nil
	}
	if textin.LooksRounded(text) {
		c.warnRounded(column, cell.text)
	}
	v.Set(column.slot, text)
	return nil
}

// text returns the value of a text cell that may be quoted, padded or guarded.
func (c *chunk) text(column *column, cell cell, written []byte) []byte {
	text := cell.text
	switch {
	case cell.form == doubled:
		text = c.speller.Keep(appendUnquoted(c.speller.Scratch, text))
	case cell.form != bare:
	case c.options.KeepSpaces:
		text = written
	case len(text) > 0 && written[0] != text[0] && !c.header.padded && !c.Warned(textin.DroppedSpaces):
		c.Warn(textin.DroppedSpaces, "%s: the spaces before %s were dropped, as are any around other unquoted cells; quote the cell or give --keep-spaces to keep them",
			column.name, textin.Quote(text))
	}
	if c.options.Spreadsheet && isGuarded(text) {
		return text[1:]
	}
	return text
}

// isGuarded reports whether text starts with the apostrophe that keeps a formula from running.
func isGuarded(text []byte) bool {
	return IsFormula(text) && text[0] == '\''
}

func (c *chunk) warnRounded(column *column, text []byte) {
	if t := column.codec.Type; (t == field.Decimal || t == field.Text) && !c.Warned(textin.RoundedNumber) {
		c.Warn(textin.RoundedNumber, "%s: %s looks like a long number that a spreadsheet has rounded, so its last digits may be lost; import such columns into the spreadsheet as text",
			column.name, textin.Quote(text))
	}
}

// setOther takes a cell that belongs to no field.
func (c *chunk) setOther(v *plan.Values, n int, text []byte) *fault.Error {
	switch name := c.header.columns[n].name; {
	case name == plan.RawKey:
		return c.speller.SetRaw(v, text)
	case name == "" && len(text) > 0:
		return &fault.Error{
			Cause: fmt.Sprintf("cell %d holds %s, but the header gives its column no name", n+1, textin.Quote(text)),
			Mend:  "name the column or remove it",
		}
	}
	return nil
}

func (c *chunk) quoteFault(cell cell, n int) *fault.Error {
	fault := &fault.Error{
		Cause: "text follows the closing quote of " + textin.Quote(cell.text),
		Mend:  `inside a quoted cell, write each " as ""`,
	}
	if cell.form == unclosed {
		fault.Cause = "the quote before " + textin.Quote(cell.text) + " is never closed, so the rest of the input is in this cell"
	}
	if n < len(c.header.columns) {
		fault.Field = c.header.columns[n].name
	}
	return fault
}

func (h *header) countFault(count int) *fault.Error {
	fault := &fault.Error{Cause: fmt.Sprintf("the row has %d cells, but the header has %d", count, len(h.columns))}
	if count == 1 {
		fault.Cause = fmt.Sprintf("the row has 1 cell, but the header has %d", len(h.columns))
	}
	if count > len(h.columns) {
		fault.Mend = fmt.Sprintf("put quotes around any value that holds %q", h.delimiter)
	} else {
		fault.Mend = fmt.Sprintf("every column needs a cell, even an empty one, and %q parts them", h.delimiter)
	}
	return fault
}
