package dump

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/display"
)

// A sheet is one record laid out as a table.
type sheet struct {
	*Dumper
	source        *frame.Batch
	index         int
	judged, shown *plan.Record

	faults    map[place]plan.Fault // those in values, until their rows are made
	structure []plan.Fault         // the others
	covered   []bool               // the bytes that some field shows
	scanned   int                  // no gap before this offset is left to show
	optional  bool                 // what came last may leave bytes unused
	rows      []display.Row
}

// A place tells one value from another, in any plan of one layout.
type place struct {
	item   *copybook.Item
	offset int
}

var sheetColumns = []display.Column{
	{Title: "IN FILE", Right: true}, {Title: "IN RECORD", Right: true},
	{Title: "FIELD"}, {Title: "PICTURE"}, {Title: "HEX"}, {Title: "VALUE"},
}

const fieldColumn = 2

func newSheet(d *Dumper, source *frame.Batch, chosen chosenRecord) *sheet {
	s := &sheet{
		Dumper: d, source: source, index: chosen.index,
		judged: d.Judged.NewRecord(), shown: d.shown.NewRecord(), faults: map[place]plan.Fault{},
	}
	for _, r := range []*plan.Record{s.judged, s.shown} {
		r.Load(source.Record(s.index), chosen.first, chosen.last)
	}
	if chosen.kinship.IsOrphan() {
		s.judged.NoteOrphan(chosen.kinship.Segment)
	}
	s.judged.Matches() // it notes a fault in a tested field that is not selected
	s.judged.Validate()
	for _, f := range s.judged.Faults() {
		if f.InValue() {
			s.faults[place{f.Node.Item, f.Offset}] = f
		} else {
			s.structure = append(s.structure, f)
		}
	}
	s.covered = make([]bool, len(s.shown.Stored()))
	for c := range s.shown.Values() {
		for i := range s.stored(c) {
			s.covered[c.Offset+i] = true
		}
	}
	return s
}

// stored returns as much of a value's bytes as the file has.
func (s *sheet) stored(c plan.Cell) []byte {
	data := s.shown.Stored()
	if !c.Placed() || c.Offset >= len(data) {
		return nil
	}
	return data[c.Offset:min(c.Offset+c.Size, len(data))]
}

func (s *sheet) write(page *display.Page, file string) {
	page.Line(display.Bold, s.title(file))
	for _, f := range s.structure {
		for _, note := range s.faultNotes(f) {
			page.Paragraph(note.Style, 2, note.Text)
		}
	}
	previous := plan.Cell{Token: &plan.Token{}}
	for c := range s.shown.Tokens() {
		s.addToken(c, previous)
		previous = c
	}
	s.addGaps(len(s.covered))
	page.Table(sheetColumns, s.rows, fieldColumn)
	page.Line(display.Plain, "")
}

func (s *sheet) title(file string) string {
	title := recordTitle(file, s.source, s.index)
	for _, view := range s.Judged.Views {
		if s.judged.Has(view) {
			title += ", " + view.Name
		}
	}
	if n := len(s.judged.Faults()); n > 0 {
		title += ", " + display.Count(int64(n), "fault")
	}
	return title
}

func recordTitle(file string, b *frame.Batch, i int) string {
	return fmt.Sprintf("%s: record %d, offset %d, %s", file, b.First+int64(i), b.Offset(i), display.Count(int64(len(b.Record(i))), "byte"))
}

func (s *sheet) faultNotes(f plan.Fault) []display.Cell {
	p := s.judged.Describe(f)
	if !f.InValue() && p.Field != "" {
		p.Cause = p.Field + ": " + p.Cause
	}
	return []display.Cell{{Text: "FAULT: " + p.Cause, Style: display.Red}, {Text: p.Mend, Style: display.Faint}}
}

func (s *sheet) addToken(c, previous plan.Cell) {
	n := c.Node
	if c.Kind == plan.Close {
		s.optional = s.optional || n.Conditional || n.Min != n.Max
		if n.Kind == plan.Table && previous.Node == n && len(s.structure) > 0 {
			s.addHeading(n.Item, subscripts(c), "(no elements were read)")
		} else if n.Kind == plan.Table && previous.Node == n {
			s.addHeading(n.Item, subscripts(c), "(no elements)")
		}
		return
	}
	if len(s.stored(c)) > 0 {
		s.addGaps(c.Offset)
	}
	if n.Parent.Kind != plan.Table {
		s.addFillerGroups(n.Item)
	}
	switch n.Kind {
	case plan.Group:
		s.addHeading(n.Item, subscripts(c), "")
	case plan.Leaf:
		s.addValue(c)
		s.optional = n.Conditional || n.Item.LengthFrom != nil
	}
}

// addFillerGroups heads the FILLER groups that an item opens, since they have no tokens.
func (s *sheet) addFillerGroups(item *copybook.Item) {
	if up := item.Parent; up != nil && up.Filler && len(up.Occurs) == 0 && up.Children[0] == item && up != s.Dumper.shown.Root.Item {
		s.addFillerGroups(up)
		s.addHeading(up, "", "")
	}
}

func subscripts(c plan.Cell) string {
	if path := c.Node.Path(c.Slot); strings.HasSuffix(path, ")") {
		return path[strings.LastIndexByte(path, '('):]
	}
	return ""
}

// label indents an item's name by its depth.
func (s *sheet) label(item *copybook.Item, subscripts string) string {
	indent := ""
	for up := item.Parent; up != nil && up != s.Dumper.shown.Root.Item; up = up.Parent {
		indent += "  "
	}
	return indent + item.Name + subscripts
}

func (s *sheet) addHeading(item *copybook.Item, subscripts, remark string) {
	if item.Redefines != nil && remark == "" {
		remark = "(another view of " + item.Redefines.Name + ")"
	}
	cells := []display.Cell{fieldColumn: {Text: s.label(item, subscripts), Style: display.Bold}, {}, {}, {Text: remark, Style: display.Faint}}
	s.rows = append(s.rows, display.Row{Cells: cells})
}

func (s *sheet) addValue(c plan.Cell) {
	item := c.Node.Item
	e := entry{
		offset: c.Offset, raw: s.stored(c), picture: picture(item),
		name: display.Cell{Text: s.label(item, subscripts(c))}, style: display.Faint,
	}
	raw, present := s.shown.Peek(c)
	var text []byte
	var err error
	if present {
		text, err = c.Codec.Append(nil, raw)
	}
	switch f, faulty := s.faults[place{item, c.Offset}]; {
	case !c.Placed():
		e.value = []string{"(its place is unknown)"}
	case !present:
		e.value = []string{"(past the record's end)"}
	case errors.Is(err, field.Null):
		e.value = []string{"null (" + blankName(raw) + ")"}
	case err != nil && faulty:
		e.value, e.style, e.name.Style, e.notes = []string{"invalid"}, display.Red, display.Red, s.faultNotes(f)
	case err != nil && s.Dumper.shown.Shared(c.Node):
		e.value = []string{"(invalid in this view; no fault)"}
	case err != nil:
		e.value = []string{"(invalid; FILLER is not read)"}
	case c.Codec.Type == field.Text:
		e.value, e.style = quoted(string(text)), display.Cyan
	default:
		e.value, e.style = []string{string(text)}, display.Cyan
	}
	if item.Filler && e.name.Style == display.Plain {
		e.name.Style, e.style = display.Faint, display.Faint
	}
	if item.Redefines != nil {
		e.value = append(e.value, "(another view of "+item.Redefines.Name+")")
	}
	s.add(e)
}

func blankName(raw []byte) string {
	switch slices.Max(raw) {
	case 0x00:
		return "all low-values"
	case 0xFF:
		return "all high-values"
	}
	return "blank"
}

// picture returns how the item was declared.
func picture(item *copybook.Item) string {
	switch {
	case item.Usage == "DISPLAY" || item.Usage == "PICTURE":
		return cmp.Or(item.Picture, item.Usage)
	case item.Picture == "" || strings.Contains(item.Usage, item.Picture+"'"):
		return item.Usage
	}
	return strings.TrimSpace(item.Picture + " " + item.Usage)
}

// addGaps shows the bytes before an offset that are in no field.
func (s *sheet) addGaps(before int) {
	if len(s.Judged.Options.Select) > 0 {
		return
	}
	surplusFrom := len(s.covered) - s.shown.ExtraBytes()
	for s.scanned < before {
		start := s.scanned
		if s.scanned++; s.covered[start] {
			continue
		}
		for s.scanned < before && !s.covered[s.scanned] && s.scanned != surplusFrom {
			s.scanned++
		}
		name := display.Cell{Text: "(slack)", Style: display.Faint}
		switch atEnd := s.scanned == len(s.covered); {
		case start >= surplusFrom:
			name = display.Cell{Text: "(past the layout)", Style: display.Yellow}
		case atEnd && len(s.structure) > 0, s.hasFault(plan.ErrNoView):
			name.Text = "(not read)"
		case s.optional || start >= s.shown.Length():
			name.Text = "(unused)"
		}
		raw := s.shown.Stored()[start:s.scanned]
		set := s.Judged.Options.Field.Charset
		text := strings.TrimRight(characters(set, raw), " ")
		s.add(entry{offset: start, raw: raw, name: name, value: display.Chop(text, valueColumns), style: display.Faint})
	}
}

func (s *sheet) hasFault(err error) bool {
	return slices.ContainsFunc(s.structure, func(f plan.Fault) bool { return errors.Is(f.Err, err) })
}

// An entry is a field, or a run of bytes that are in none.
type entry struct {
	offset  int
	raw     []byte
	name    display.Cell
	picture string
	value   []string // its lines
	style   display.Style
	notes   []display.Cell
}

const (
	valueColumns = 30
	bytesPerRow  = 8
)

func quoted(text string) []string {
	lines := display.Chop(text, valueColumns)
	for i, line := range lines {
		lines[i] = strconv.QuoteToGraphic(line)
	}
	return lines
}

// add makes an entry's rows: as many as its hex or its value needs.
func (s *sheet) add(e entry) {
	hex := hexRows(e.raw)
	for i := range max(len(hex), len(e.value)) {
		cells := make([]display.Cell, len(sheetColumns))
		if i == 0 {
			cells[fieldColumn], cells[fieldColumn+1].Text = e.name, e.picture
		}
		if i == 0 && len(e.raw) > 0 {
			cells[0].Text, cells[1].Text = fmt.Sprint(s.source.DataOffset(s.index, e.offset)), strconv.Itoa(e.offset)
		}
		if i < len(hex) {
			cells[fieldColumn+2] = display.Cell{Text: hex[i], Style: e.name.Style}
		}
		if i < len(e.value) {
			cells[fieldColumn+3] = display.Cell{Text: e.value[i], Style: e.style}
		}
		s.rows = append(s.rows, display.Row{Cells: cells})
	}
	s.rows[len(s.rows)-1].Notes = e.notes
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
