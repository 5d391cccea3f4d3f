package display

// A Column is the heading of one column of a table.
type Column struct {
	Title string
	Right bool // its cells are aligned to the right
}

// A Cell is text in one style.
type Cell struct {
	Text  string
	Style Style
}

// A Row is one line of a table, with any notes to go under it.
type Row struct {
	Cells []Cell // may be fewer than the columns
	Notes []Cell
}

// gutter is the number of spaces in front of each column.
const gutter = 2

// Table writes rows under their headings. A column whose cells are all empty is left out.
// Notes start under the column whose index is notesUnder.
func (p *Page) Table(columns []Column, rows []Row, notesUnder int) {
	widths := columnWidths(columns, rows)
	notesIndent := gutter
	for _, width := range widths[:notesUnder] {
		if width > 0 {
			notesIndent += width + gutter
		}
	}
	var heading []Cell
	for _, column := range columns {
		heading = append(heading, Cell{Text: column.Title, Style: Faint})
	}
	p.cells(heading, columns, widths)
	for _, row := range rows {
		p.cells(row.Cells, columns, widths)
		for _, note := range row.Notes {
			p.Paragraph(note.Style, notesIndent, note.Text)
		}
	}
}

// columnWidths returns the width of each column, which is 0 if all its cells are empty.
func columnWidths(columns []Column, rows []Row) []int {
	widths := make([]int, len(columns))
	for i, column := range columns {
		for _, row := range rows {
			if i < len(row.Cells) && row.Cells[i].Text != "" {
				widths[i] = max(widths[i], Width(Safe(row.Cells[i].Text)), len(column.Title))
			}
		}
	}
	return widths
}

// cells writes one line of a table, or nothing if there are no cells.
func (p *Page) cells(cells []Cell, columns []Column, widths []int) {
	if len(cells) == 0 {
		return
	}
	for i, cell := range cells {
		if widths[i] > 0 {
			p.pad(gutter)
			p.cell(cell, widths[i], columns[i].Right)
		}
	}
	p.endLine()
}

// cell writes c, padded to that many columns.
func (p *Page) cell(c Cell, columns int, right bool) {
	text := Safe(c.Text)
	spare := columns - Width(text)
	if right {
		p.pad(spare)
		spare = 0
	}
	p.styled(c.Style, text)
	p.pad(spare)
}
