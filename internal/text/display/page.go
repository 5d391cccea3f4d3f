package display

import (
	"bytes"
	"strings"
)

// A Style is a colour or weight of text, as the parameters of the ANSI escape that selects it.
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
	Color bool // styles are written; otherwise they are ignored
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

// paragraphWidth is the column at which a paragraph wraps.
const paragraphWidth = 100

// Paragraph writes indented text, wrapped between words. Line feeds in the text are kept.
func (p *Page) Paragraph(style Style, indent int, text string) {
	margin := strings.Repeat(" ", indent)
	for given := range strings.Lines(text) {
		line := ""
		for word := range strings.SplitAfterSeq(strings.TrimSuffix(given, "\n"), " ") {
			if line != "" && indent+Width(line+word) > paragraphWidth {
				p.Line(style, margin+strings.TrimRight(line, " "))
				line = ""
			}
			line += word
		}
		p.Line(style, margin+line)
	}
}

// styled writes text that has been through Safe.
func (p *Page) styled(style Style, safe string) {
	if p.Color && style != Plain && safe != "" {
		safe = "\x1b[" + string(style) + "m" + safe + "\x1b[0m"
	}
	p.text = append(p.text, safe...)
}

func (p *Page) pad(columns int) { p.text = append(p.text, strings.Repeat(" ", max(columns, 0))...) }

// endLine drops any padding at the end of the line, and ends it.
func (p *Page) endLine() { p.text = append(bytes.TrimRight(p.text, " "), '\n') }
