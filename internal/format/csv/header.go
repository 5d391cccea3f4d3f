package csv

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// maxTitleLines is how many lines with text may come before the header.
const maxTitleLines = 30

// delimiters are tried in this order when none is named.
const delimiters = ",;\t|"

// A header says what each cell of a row is. It is not modified once rows are read.
type header struct {
	syntax
	columns []column
	needed  int  // how many cells a row must have; columns after that have no name
	padded  bool // a name has spaces before it, so those before values are only layout

	line         int64
	named, known int
	fault        func() *fault.Error // the first; built only for the line that is reported
}

type column struct {
	name  string       // as in the layout; empty for a column with no name
	codec *field.Codec // nil unless it is a field
	slot  int
}

// findHeader reads up to the first line that is mostly the names of columns.
func (s *source) findHeader(c *textin.Chunk) (*header, error) {
	names, candidates := newIndex(s.plan), delimiters
	if s.mark == textin.Comma {
		candidates = ";,\t|" // matters only for one column, where 12,5 is then a value
	}
	if s.options.Delimiter != 0 {
		candidates = string(s.options.Delimiter)
	}
	var best *header
	for titles := 0; titles <= maxTitleLines; {
		if err := s.Input.Read(c, firstLine); errors.Is(err, io.EOF) && best != nil {
			break
		} else if err != nil {
			return nil, err
		}
		line := bytes.TrimLeft(c.Text, "\r\n")
		c.Start, c.Pos = len(c.Text)-len(line), len(c.Text)
		line = bytes.TrimRight(line, "\r\n")
		if delimiter, ok := sepLine(line); ok && best == nil {
			if s.options.Delimiter == 0 {
				candidates = string(delimiter)
			}
			continue
		}
		if len(bytes.Trim(line, " \t\x1A"+candidates)) == 0 {
			continue
		}
		if best == nil && (bytes.HasPrefix(line, []byte("PK\x03\x04")) || bytes.HasPrefix(line, []byte("ÐÏ\x11à"))) {
			return nil, errors.New("the input is a spreadsheet or a ZIP archive, not text; save it as CSV")
		}
		h := names.bestHeader(line, candidates)
		h.line = c.LineAt(c.Start)
		if h.known > 0 && (h.known == h.named || h.known > 1 && 2*h.known >= h.named) {
			if titles > 0 {
				c.Warn(textin.SkippedTitle, "this is the header; the text above it was skipped as a title")
			}
			return h.checked()
		}
		if titles++; best == nil || h.known > best.known {
			best = h
		}
	}
	return best.checked()
}

// firstLine takes one line, and the empty ones before it.
func firstLine(text []byte, eof bool) int {
	line := bytes.TrimLeft(text, "\r\n")
	if n := bytes.IndexAny(line, "\r\n"); n >= 0 {
		return len(text) - len(line) + n + 1
	}
	if eof {
		return len(text)
	}
	return len(text) - len(line)
}

// sepLine recognises the line with which a file tells Excel its delimiter.
func sepLine(line []byte) (byte, bool) {
	line = bytes.TrimPrefix(line, []byte(`"`))
	if len(line) < 5 || !bytes.EqualFold(line[:4], []byte("sep=")) || !canDelimit(line[4]) {
		return 0, false
	}
	return line[4], len(bytes.Trim(line[5:], `" `+delimiters)) == 0
}

func (h *header) checked() (*header, error) {
	if h.fault == nil && h.known > 0 {
		return h, nil
	}
	if h.fault == nil {
		return nil, fmt.Errorf("line %d: the header names no columns", h.line)
	}
	// The error is not wrapped, because a RowError would mean that reading can go on.
	if h.known == 0 {
		return nil, fmt.Errorf("line %d: found no header that names the layout's columns (is --delimiter needed?): %s", h.line, h.fault().Error())
	}
	return nil, fmt.Errorf("line %d: %s", h.line, h.fault().Error())
}

// An index finds the plan's columns by name.
type index struct {
	columns []plan.Column
	full    *textin.Names
	short   func() *textin.Names // without qualifiers
}

func newIndex(p *plan.Plan) *index {
	columns := p.Columns()
	full, short := make([]string, len(columns)), make([]string, len(columns))
	for i, column := range columns {
		full[i], short[i] = column.Name, column.Name[strings.LastIndexByte(column.Name, '.')+1:]
	}
	return &index{columns, textin.NewNames(full), sync.OnceValue(func() *textin.Names { return textin.NewNames(short) })}
}

// find returns the columns that a name may mean. It may have any of the groups above its field.
func (x *index) find(name []byte) []int {
	if found := x.full.Find(name); len(found) > 0 {
		return found
	}
	parts := strings.Split(string(name), ".")
	groups, last := parts[:len(parts)-1], parts[len(parts)-1]
	return slices.DeleteFunc(slices.Clone(x.short().FindFolded([]byte(last))), func(i int) bool {
		return !isWithin(x.columns[i].Leaf, groups)
	})
}

func isWithin(leaf *plan.Node, groups []string) bool {
	for n := leaf.Parent; n != nil && len(groups) > 0; n = n.Parent {
		key := n.Key
		if n.Parent == nil && n.Item != nil {
			key = n.Item.Name
		}
		if n.Kind == plan.Group && textin.Fold(key) == textin.Fold(groups[len(groups)-1]) {
			groups = groups[:len(groups)-1]
		}
	}
	return len(groups) == 0
}

// bestHeader reads a line as a header, with the delimiter that makes the most sense of it.
func (x *index) bestHeader(line []byte, candidates string) *header {
	var best *header
	for _, delimiter := range []byte(candidates) {
		if best != nil && bytes.IndexByte(line, delimiter) < 0 {
			continue
		}
		h := x.header(line, syntax{delimiter})
		if best == nil || h.known > best.known || h.known == best.known && len(h.columns) > len(best.columns) {
			best = h
		}
	}
	return best
}

func (x *index) header(line []byte, s syntax) *header {
	h, seen := &header{syntax: s}, map[string]bool{}
	// Beyond every column and a spreadsheet's width of empty ones, the line is no header.
	most := len(x.columns) + 1<<14
	for i := 0; i <= len(line) && len(h.columns) < most; i++ {
		h.padded = h.padded || s.skipPadding(line, i) > i
		var cell cell
		cell, i = s.cell(line, i)
		name := bytes.TrimSpace(bytes.TrimPrefix(cell.text, []byte(textin.BOM)))
		if cell.form == overrun || cell.form == unclosed {
			name = append([]byte(`"`), name...)
		}
		if len(name) == 0 {
			h.columns = append(h.columns, column{})
			continue
		}
		h.add(x, bytes.Clone(name), seen)
	}
	return h
}

func (h *header) add(x *index, name []byte, seen map[string]bool) {
	c, found := column{name: textin.OwnKey(name)}, x.find(name)
	if len(found) == 1 && c.name == "" {
		match := x.columns[found[0]]
		c = column{match.Name, match.Leaf.Codec, match.Slot}
	}
	if c.name != "" || len(found) > 0 {
		h.known++
	}
	switch {
	case h.fault != nil:
	case c.name == "":
		h.fault = func() *fault.Error { return x.full.Mismatch("column", name, found) }
	case seen[c.name]:
		h.fault = func() *fault.Error {
			return &fault.Error{Field: c.name, Cause: "the column is repeated", Mend: "keep one"}
		}
	}
	seen[c.name] = true
	h.columns = append(h.columns, c)
	h.named, h.needed = h.named+1, len(h.columns)
}
