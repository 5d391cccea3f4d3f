package display

import (
	"bytes"
	"strings"
)

// A Style is the parameters of an ANSI graphic rendition.
type Style string

// The styles in use.
const (
	Plain  Style = ""
	Bold   Style = "1"
	Faint  Style = "2"
	Red    Style = "1;31"
	Yellow Style = "33"
	Cyan   Style = "36"
)

// A Page collects lines. All text passes through Safe, so the only control characters on it
// are its own line feeds and styles.
type Page struct {
	Color bool
	text  []byte
}

// Bytes returns what has been written.
func (p *Page) Bytes() []byte { return p.text }

// Reset empties the page.
func (p *Page) Reset() { p.text = p.text[:0] }

// Line writes one line.
func (p *Page) Line(style Style, text string) {
	p.styled(style, Safe(text))
	p.endLine()
}

// Paragraph writes indented text, wrapped between words.
func (p *Page) Paragraph(style Style, indent int, text string) {
	const columns = 100
	margin := strings.Repeat(" ", indent)
	for given := range strings.Lines(text) {
		line := ""
		for word := range strings.SplitAfterSeq(strings.TrimSuffix(given, "\n"), " ") {
			if line != "" && indent+Width(line+word) > columns {
				p.Line(style, margin+strings.TrimRight(line, " "))
				line = ""
			}
			line += word
		}
		p.Line(style, margin+line)
	}
}

func (p *Page) styled(style Style, safe string) {
	if p.Color && style != Plain && safe != "" {
		safe = "\x1b[" + string(style) + "m" + safe + "\x1b[0m"
	}
	p.text = append(p.text, safe...)
}

func (p *Page) pad(columns int) { p.text = append(p.text, strings.Repeat(" ", max(columns, 0))...) }

func (p *Page) endLine() { p.text = append(bytes.TrimRight(p.text, " "), '\n') }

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

// Table writes rows under their headings. A column whose cells are all empty is left out.
// Notes start under the column of that index.
func (p *Page) Table(columns []Column, rows []Row, notesUnder int) {
	const gutter = 2
	widths := make([]int, len(columns))
	var heading Row
	for i, column := range columns {
		for _, row := range rows {
			if i < len(row.Cells) && row.Cells[i].Text != "" {
				widths[i] = max(widths[i], Width(Safe(row.Cells[i].Text)), len(column.Title))
			}
		}
		heading.Cells = append(heading.Cells, Cell{column.Title, Faint})
	}
	indent := gutter
	for _, w := range widths[:notesUnder] {
		indent += w + min(w, 1)*gutter
	}
	for _, row := range append([]Row{heading}, rows...) {
		for i, cell := range row.Cells {
			if widths[i] > 0 {
				p.pad(gutter)
				p.cell(cell, widths[i], columns[i].Right)
			}
		}
		if len(row.Cells) > 0 {
			p.endLine()
		}
		for _, note := range row.Notes {
			p.Paragraph(note.Style, indent, note.Text)
		}
	}
}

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
