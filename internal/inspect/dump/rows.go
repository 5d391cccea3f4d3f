package dump

import (
	"fmt"
	"strconv"

	"github.com/mfrec/mfrec/internal/text/display"
)

// The indexes of a table's columns.
const (
	fileOffsetColumn = iota
	recordOffsetColumn
	fieldColumn
	pictureColumn
	hexColumn
	valueColumn
)

var columns = []display.Column{
	fileOffsetColumn:   {Title: "IN FILE", Right: true},
	recordOffsetColumn: {Title: "IN RECORD", Right: true},
	fieldColumn:        {Title: "FIELD"},
	pictureColumn:      {Title: "PICTURE"},
	hexColumn:          {Title: "HEX"},
	valueColumn:        {Title: "VALUE"},
}

// An entry is a field, or a run of bytes that are in none.
type entry struct {
	offset  int
	raw     []byte
	name    display.Cell
	picture string
	value   []string       // its lines
	style   display.Style  // of the value
	notes   []display.Cell // shown below its last row
}

// Longer values are wrapped, to keep the table within the width of a terminal.
const (
	valueWidth  = 30
	bytesPerRow = 8
)

// quoted wraps text, and quotes each line so that its spaces show and its control characters do no harm.
func quoted(text string) []string {
	lines := display.Chop(text, valueWidth)
	for i, line := range lines {
		lines[i] = strconv.QuoteToGraphic(line)
	}
	return lines
}

// add makes an entry's rows: as many as its hex or its value needs.
func (t *table) add(e entry) {
	set := t.Inspection.Options.Field.Charset
	hex := hexRows(set.InFile(e.raw))
	for i := range max(len(hex), len(e.value)) {
		cells := make([]display.Cell, len(columns))
		if i == 0 {
			cells[fieldColumn] = e.name
			cells[pictureColumn].Text = e.picture
		}
		if i == 0 && len(e.raw) > 0 {
			cells[fileOffsetColumn].Text = fmt.Sprint(t.source.DataOffset(t.index, e.offset))
			cells[recordOffsetColumn].Text = strconv.Itoa(e.offset / set.Unit())
		}
		if i < len(hex) {
			cells[hexColumn] = display.Cell{Text: hex[i], Style: e.name.Style}
		}
		if i < len(e.value) {
			cells[valueColumn] = display.Cell{Text: e.value[i], Style: e.style}
		}
		t.rows = append(t.rows, display.Row{Cells: cells})
	}
	t.rows[len(t.rows)-1].Notes = e.notes
}

// hexRows wraps bytes, and folds the rows of padding at their end into one.
func hexRows(raw []byte) []string {
	var rows []string
	padding := len(raw) // where the last run of equal bytes starts
	for padding > 0 && raw[padding-1] == raw[len(raw)-1] {
		padding--
	}
	for at := 0; at < len(raw); at += bytesPerRow {
		if rest := len(raw) - at; at >= padding && rest > bytesPerRow {
			return append(rows, fmt.Sprintf("%02X (%d times)", raw[at], rest))
		}
		rows = append(rows, fmt.Sprintf("% X", raw[at:min(at+bytesPerRow, len(raw))]))
	}
	return rows
}
