package csv

import (
	"bytes"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A chunk is a stream.Chunk of CSV rows, and their parser.
type chunk struct {
	textin.Chunk
	header     *header
	options    stream.Options
	normalizer textin.Normalizer
	byteBefore byte // the byte of the input that comes before the text
	runaway    bool // the row has a misquoted cell that takes in later lines

	scanner     fastScanner
	doubles     textin.DoubleWatch
	points      pointWatch
	fastChecked bool // fastAllowed has been worked out for this text
	fastAllowed bool
}

// Next implements stream.Chunk.
func (c *chunk) Next(v *plan.Values) error {
	c.skipEmptyRows()
	c.Start = c.Pos
	if c.Pos == len(c.Text) {
		return io.EOF
	}
	if c.atHeader() && c.Count(textin.RepeatedHeader) {
		c.warnOfHeader()
	}
	c.normalizer.Reset()
	c.runaway = false
	rowFault := c.parseRow(v)
	if c.runaway {
		// To skip this row would lose all those inside it, and count them as one. The fault
		// is not wrapped, because that would tell the engine to go on.
		return fmt.Errorf("line %d: %s", c.LineAt(c.Start), rowFault.Error())
	}
	// A wrong encoding is reported first, since it may be the cause of the other fault.
	if err := c.CheckEncoding(); err != nil {
		return err
	}
	if rowFault != nil {
		return rowFault
	}
	return nil
}

// skipEmptyRows moves the cursor past line ends, rows of nothing but delimiters and padding, and
// a Ctrl-Z on a last line of its own.
func (c *chunk) skipEmptyRows() {
	h := c.header
	text := c.Text
	spacesAreText := c.options.KeepSpaces && len(h.columns) == 1
	for i := c.Pos; i < len(text); i++ {
		switch b := text[i]; {
		case textin.IsLineEnd(b):
			if i > c.Pos || len(h.columns) == 1 {
				c.countEmptyRow(i)
			}
			c.Pos = i + 1
		case b == h.delimiter:
		case h.isPadding(b) && !spacesAreText:
		case b == textin.CtrlZ && i == c.Pos && i+1 == len(text):
		default:
			return // this row has something in it
		}
	}
	if c.Pos < len(text) && text[c.Pos] != textin.CtrlZ {
		c.countEmptyRow(len(text))
	}
	c.Pos = len(text)
}

// countEmptyRow warns of the text from the cursor up to end, if it may have been meant as a
// record. That is so if it has a delimiter or, where rows have none, if it is a line of its own.
func (c *chunk) countEmptyRow(end int) {
	isRow := bytes.IndexByte(c.Text[c.Pos:end], c.header.delimiter) >= 0
	if len(c.header.columns) == 1 {
		before := c.byteBefore
		if c.Pos > 0 {
			before = c.Text[c.Pos-1]
		}
		endsCRLF := before == '\r' && c.Text[c.Pos] == '\n'
		isRow = textin.IsLineEnd(before) && !endsCRLF
	}
	if isRow && c.Count(textin.EmptyRow) {
		c.Start = c.Pos
		c.Warn(textin.EmptyRow, `a row with only empty cells was skipped; `+
			`delete it, or write "" in its first cell to make it a record`)
	}
}

// parseRow parses the row at the cursor into v. It moves the cursor to the end of the row, even
// after a fault.
//
// Of several faults, it returns the one that best explains the others. Wrong quotes can change
// the number of cells, and a wrong number of cells shifts values into the wrong columns. So the
// order is quotes, then the number of cells, then the first bad value.
func (c *chunk) parseRow(v *plan.Values) *fault.Error {
	h := c.header
	text := c.Text
	count, i := c.parseSimpleCells(v)
	if count == len(h.columns) {
		c.Pos = i
		return nil
	}

	var quoteFault, valueFault *fault.Error
	for {
		cell, end := h.cellAt(text, i)
		switch {
		case cell.misquoted() && cell.spansLines() && !c.runaway:
			c.runaway = true
			quoteFault = h.quoteFault(cell, count)
		case quoteFault != nil:
			// Only the end of the row is still wanted.
		case cell.misquoted():
			quoteFault = h.quoteFault(cell, count)
		case valueFault == nil && count < len(h.columns):
			valueFault = c.setCell(v, count, cell, text[i:end])
		}
		count++
		if h.endsRow(text, end) {
			c.Pos = end
			break
		}
		i = end + 1
	}

	switch {
	case quoteFault != nil:
		return quoteFault
	case count < h.minCells || count > len(h.columns):
		return h.countFault(count)
	}
	return valueFault
}

// parseSimpleCells is a short cut for the cells whose text is their value, with no quotes, padding
// or rewriting. It stops at the first other cell. It returns how many cells it took, and where
// the next one starts or, if it took them all, where the row ends.
func (c *chunk) parseSimpleCells(v *plan.Values) (count, i int) {
	h := c.header
	text := c.Padded()
	i = c.Pos
	for n := range h.columns {
		column := &h.columns[n]
		end := h.nextStop(text, i)
		if column.codec == nil {
			return n, i
		}
		// The last cell must end the line, and any other must end at a delimiter.
		if n == len(h.columns)-1 {
			if !textin.IsLineEnd(text[end]) {
				return n, i
			}
		} else if text[end] != h.delimiter {
			return n, i
		}

		value := text[i:end]
		switch {
		case len(value) == 0:
			v.SetEmpty(column.slot)
		case column.codec.Type == field.Text && isSimpleText(value),
			column.codec.Type == field.Decimal && c.normalizer.IsCanonicalNumber(value) && !textin.OutgrewDouble(column.codec, value):
			v.Set(column.slot, value)
		default:
			return n, i
		}
		i = end + 1
	}
	return len(h.columns), i - 1
}

// isSimpleText reports whether a cell that is not empty can be taken as it stands, with no warning.
func isSimpleText(text []byte) bool {
	// Space and the quote come before the guard in ASCII, so one comparison rules out all three.
	return text[0] > guard && text[len(text)-1] != ' ' && !textin.LooksRounded(text) && !textin.IsWideDouble(text)
}

// setCell gives the column at index n its value. written is the cell with its padding and quotes.
func (c *chunk) setCell(v *plan.Values, n int, cell cell, written []byte) *fault.Error {
	column := &c.header.columns[n]
	value := cell.text
	switch {
	case column.codec == nil:
		return c.setNonField(v, n, value)
	case column.codec.Type != field.Text:
		var err *fault.Error
		value, err = c.normalizer.Normalize(column.codec, value)
		if err != nil {
			err.Field = column.name
			return err
		}
	case len(value) != len(written) || isGuarded(value):
		value = c.textValue(column, cell, written)
	}
	isEmptyString := column.quotesEmpty && cell.quoting == quoted && (n > 0 || !c.isRowOfNulls())
	if len(value) == 0 && !isEmptyString {
		v.SetEmpty(column.slot)
		return nil
	}
	v.Set(column.slot, value)
	if textin.LooksRounded(value) {
		return c.checkRounded(column, cell.text)
	}
	if textin.WasDouble(column.codec, value) && c.Count(textin.RoundedNumber) {
		c.WarnOfDouble(column.name, cell.text)
	}
	return nil
}

// textValue returns the value of a text cell that may be quoted, padded or guarded.
func (c *chunk) textValue(column *column, cell cell, written []byte) []byte {
	value := cell.text
	switch {
	case cell.quoting == quotedEscapes:
		value = c.normalizer.Keep(appendUnescaped(c.normalizer.Scratch, value))
	case cell.quoting != unquoted:
		// The text between the quotes is the value.
	case c.options.KeepSpaces:
		value = written
	case len(value) > 0 && written[0] != value[0]:
		c.warnDroppedSpaces(column, value)
	}
	switch {
	case !isGuarded(value):
	case c.options.Spreadsheet:
		return value[1:]
	case c.Count(textin.KeptGuard):
		c.Warn(textin.KeptGuard, "%s: the apostrophe of %s was kept; if decode --spreadsheet put it there, "+
			"give --spreadsheet to encode too", column.name, fault.Quote(value))
	}
	return value
}

// setNonField takes a cell that belongs to no field. Of the columns that mfrec adds, only _raw
// matters to the record. A column with no name must be empty, or its data would be lost.
func (c *chunk) setNonField(v *plan.Values, n int, text []byte) *fault.Error {
	name := c.header.columns[n].name
	switch {
	case name == plan.RawKey:
		return c.normalizer.SetRaw(v, text)
	case name == "" && len(text) > 0 && !c.options.IgnoreUnknown:
		return &fault.Error{
			Cause: fmt.Sprintf("cell %d holds %s, but the header gives its column no name", n+1, fault.Quote(text)),
			Mend:  "name the column or remove it",
		}
	}
	return nil
}

func (c *chunk) warnDroppedSpaces(column *column, value []byte) {
	if c.header.padded || !c.Count(textin.DroppedSpaces) {
		return
	}
	c.Warn(textin.DroppedSpaces, "%s: the spaces before %s were dropped, as are any around other unquoted cells; "+
		"quote the cell or give --keep-spaces to keep them", column.name, fault.Quote(value))
}

// checkRounded deals with a cell such as 1.23457E+15. That may be meant, so it gets a warning,
// unless the file is known to come from a spreadsheet. Then it is a fault.
func (c *chunk) checkRounded(column *column, text []byte) *fault.Error {
	const (
		cause = " looks like a long number that a spreadsheet has rounded, so its last digits may be lost"
		mend  = "restore the digits, and import such columns as text"
	)
	switch {
	case column.codec.Type != field.Decimal && column.codec.Type != field.Text:
		// An exponent is normal in a floating-point field.
	case c.options.Spreadsheet:
		return &fault.Error{Field: column.name, Cause: fault.Quote(text) + cause, Mend: mend}
	case c.Count(textin.RoundedNumber):
		c.Warn(textin.RoundedNumber, "%s: %s%s; %s", column.name, fault.Quote(text), cause, mend)
	}
	return nil
}

// spansLines reports whether the cell goes on past the line on which it starts.
func (c cell) spansLines() bool {
	text := c.text
	if c.quoting == unclosedQuote {
		text = bytes.TrimRight(text, "\r\n") // the last row's own line end
	}
	return bytes.ContainsAny(text, "\r\n")
}

// quoteFault returns the fault for a misquoted cell at index n of its row.
func (h *header) quoteFault(cell cell, n int) *fault.Error {
	err := &fault.Error{
		Cause: "text follows the closing quote of " + fault.Quote(cell.text),
		Mend:  `inside a quoted cell, write each " as ""`,
	}
	if cell.quoting == unclosedQuote {
		err.Cause = "the quote before " + fault.Quote(cell.text) + " is never closed, so the rest of the input is in this cell"
	} else if cell.spansLines() {
		err.Cause = "the quote before " + fault.Quote(cell.text) + " is not closed on its line, so later rows may be in this cell"
	}
	if n < len(h.columns) {
		err.Field = h.columns[n].name
	}
	return err
}

// countFault returns the fault for a row that has the wrong number of cells.
func (h *header) countFault(count int) *fault.Error {
	noun := "cells"
	if count == 1 {
		noun = "cell"
	}
	if h.implied {
		return &fault.Error{
			Cause: fmt.Sprintf("the row has %d %s, but the layout and the flags make %d columns", count, noun, len(h.columns)),
			Mend:  "give the flags that decode had, such as --select, --with-record-number, --lossless and --delimiter",
		}
	}
	err := &fault.Error{Cause: fmt.Sprintf("the row has %d %s, but the header has %d", count, noun, len(h.columns))}
	if count > len(h.columns) {
		err.Mend = fmt.Sprintf("put quotes around any value that holds %q", h.delimiter)
	} else {
		err.Mend = fmt.Sprintf("every column needs a cell, even an empty one, and %q parts them", h.delimiter)
	}
	return err
}
