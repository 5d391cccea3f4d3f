package dump

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/hierarchy"
	"github.com/mfrec/mfrec/internal/text/display"
)

// A table lays out one record, with a row for each group and field in the order of the layout.
// Runs of bytes that are in no field are called gaps, and get rows too, so every byte is shown.
type table struct {
	*Dumper
	source *frame.Batch
	index  int // of the record in source

	judged *plan.Record // the record as decoding sees it, for its faults
	shown  *plan.Record // the same record with its FILLER, for its values

	valueFaults  map[place]plan.Fault // shown beside their fields
	recordFaults []plan.Fault         // the others, such as a short record; shown under the title

	covered        []bool // for each byte, whether some field shows it
	gapsShownTo    int    // no gap before this offset is left to show
	mayLeaveUnused bool   // the last item varies in size, so a gap after it is unused room and not slack
	rows           []display.Row
}

// A place tells one value from another, in any plan of one layout.
type place struct {
	item   *copybook.Item
	offset int
}

func newTable(d *Dumper, source *frame.Batch, chosen chosenRecord) *table {
	t := &table{
		Dumper:      d,
		source:      source,
		index:       chosen.index,
		judged:      d.Inspection.NewRecord(),
		shown:       d.withFiller.NewRecord(),
		valueFaults: map[place]plan.Fault{},
	}
	data := source.Record(chosen.index)
	t.judged.Load(data, chosen.first, chosen.last)
	t.shown.Load(data, chosen.first, chosen.last)
	t.judged.Carry(chosen.carried)
	t.findFaults(chosen.parent)

	t.covered = make([]bool, len(t.shown.Stored()))
	for c := range t.shown.Values() {
		for i := range t.stored(c) {
			t.covered[c.Offset+i] = true
		}
	}
	return t
}

// findFaults collects the faults that decoding would report.
func (t *table) findFaults(parent hierarchy.Link) {
	if parent.IsOrphan() {
		t.judged.NoteOrphan(parent.Segment)
	}
	t.judged.Matches() // it notes a fault in a field that --where tests and --select leaves out
	t.judged.Validate()
	for _, f := range t.judged.Faults() {
		if f.InValue() {
			t.valueFaults[place{item: f.Node.Item, offset: f.Offset}] = f
		} else {
			t.recordFaults = append(t.recordFaults, f)
		}
	}
}

// stored returns as much of a value's bytes as the file has.
func (t *table) stored(c plan.Cell) []byte {
	data := t.shown.Stored()
	if !c.Placed() || c.Offset >= len(data) {
		return nil
	}
	return data[c.Offset:min(c.Offset+c.Size, len(data))]
}

// write puts the record's title, its faults and its rows on the page.
func (t *table) write(page *display.Page, file string) {
	page.Line(display.Bold, t.title(file))
	const noteIndent = 2
	for _, f := range t.recordFaults {
		for _, note := range t.faultNotes(f) {
			page.Paragraph(note.Style, noteIndent, note.Text)
		}
	}
	previous := plan.Cell{Token: &plan.Token{}}
	for c := range t.shown.Tokens() {
		t.addToken(c, previous)
		previous = c
	}
	t.addGaps(len(t.covered))
	page.Table(columns, t.rows, fieldColumn)
	page.Line(display.Plain, "")
}

func (t *table) title(file string) string {
	title := recordTitle(file, t.source, t.index)
	for _, view := range t.Inspection.Views {
		if t.judged.Has(view) {
			title += ", " + view.Name
		}
	}
	if n := len(t.judged.Faults()); n > 0 {
		title += ", " + display.Count(int64(n), "fault")
	}
	return title
}

func recordTitle(file string, b *frame.Batch, i int) string {
	return fmt.Sprintf("%s: record %d, offset %d, %s", file, b.First+int64(i), b.Offset(i),
		display.Count(int64(b.Size(i)), "byte"))
}

// faultNotes returns a fault's cause and its mend, as lines to show.
func (t *table) faultNotes(f plan.Fault) []display.Cell {
	described := t.judged.Describe(f)
	cause := described.Cause
	if !f.InValue() && described.Field != "" {
		cause = described.Field + ": " + cause // there is no row to show which field is meant
	}
	return []display.Cell{{Text: "FAULT: " + cause, Style: display.Red}, {Text: described.Mend, Style: display.Faint}}
}

// addToken adds the rows for the start or end of a group or table, or for a value.
func (t *table) addToken(c, previous plan.Cell) {
	n := c.Node
	if c.Kind == plan.Close {
		t.mayLeaveUnused = t.mayLeaveUnused || n.Conditional || n.Min != n.Max
		if isEmptyTable := n.Kind == plan.Table && previous.Node == n; isEmptyTable {
			remark := "(no elements)"
			if len(t.recordFaults) > 0 {
				remark = "(no elements were read)"
			}
			t.addHeading(n.Item, subscripts(c), remark)
		}
		return
	}
	if len(t.stored(c)) > 0 {
		t.addGaps(c.Offset)
	}
	if n.Parent.Kind != plan.Table {
		t.addFillerGroups(n.Item)
	}
	switch n.Kind {
	case plan.Group:
		t.addHeading(n.Item, subscripts(c), "")
	case plan.Leaf:
		t.addValue(c)
		t.mayLeaveUnused = n.Conditional || n.Item.LengthFrom != nil || n.Item.Unpadded
	}
}

// addFillerGroups adds headings for the FILLER groups that an item is the first of, since they
// have no tokens of their own.
func (t *table) addFillerGroups(item *copybook.Item) {
	group := item.Parent
	if group == nil || group == t.withFiller.Root.Item {
		return
	}
	if group.Filler && len(group.Occurs) == 0 && group.Children[0] == item {
		t.addFillerGroups(group)
		t.addHeading(group, "", "")
	}
}

// subscripts returns a cell's place in its tables, such as "(2,1)", or "".
func subscripts(c plan.Cell) string {
	if path := c.Node.Path(c.Slot); strings.HasSuffix(path, ")") {
		return path[strings.LastIndexByte(path, '('):]
	}
	return ""
}

// label indents an item's name by its depth.
func (t *table) label(item *copybook.Item, subscripts string) string {
	indent := ""
	for up := item.Parent; up != nil && up != t.withFiller.Root.Item; up = up.Parent {
		indent += "  "
	}
	return indent + item.Name + subscripts
}

// addHeading adds the row of a group or table, which has no bytes of its own.
func (t *table) addHeading(item *copybook.Item, subscripts, remark string) {
	if item.Redefines != nil && remark == "" {
		remark = "(another view of " + item.Redefines.Name + ")"
	}
	cells := []display.Cell{
		fieldColumn: {Text: t.label(item, subscripts), Style: display.Bold},
		valueColumn: {Text: remark, Style: display.Faint},
	}
	t.rows = append(t.rows, display.Row{Cells: cells})
}

// addValue adds a field with its value, or with the reason why it has none.
func (t *table) addValue(c plan.Cell) {
	item := c.Node.Item
	e := entry{
		offset: c.Offset, raw: t.stored(c), picture: picture(item),
		name: display.Cell{Text: t.label(item, subscripts(c))}, style: display.Faint,
	}
	raw, present := t.shown.Peek(c)
	var text []byte
	var err error
	if present {
		text, err = c.Codec.Append(nil, raw)
	}
	f, faulty := t.valueFaults[place{item: item, offset: c.Offset}]
	switch {
	case !c.Placed():
		e.value = []string{"(its place is unknown)"}
	case !present:
		e.value = []string{"(past the record's end)"}
	case c.Codec.IsNull():
		e.value = []string{"null (if " + t.withFiller.NullIf(item) + ")"}
	case errors.Is(err, field.Null):
		e.value = []string{"null (" + blankName(raw) + ")"}
	case err != nil && faulty:
		e.value = []string{"invalid"}
		e.style = display.Red
		e.name.Style = display.Red
		e.notes = t.faultNotes(f)
	case err != nil && t.withFiller.Shared(c.Node):
		e.value = []string{"(invalid in this view; no fault)"}
	case err != nil:
		e.value = []string{"(invalid; FILLER is not read)"}
	case c.Codec.Type == field.Text:
		e.value = quoted(string(text))
		e.style = display.Cyan
	default:
		e.value = []string{string(text)}
		e.style = display.Cyan
	}
	if item.Filler && e.name.Style == display.Plain {
		e.name.Style = display.Faint
		e.style = display.Faint
	}
	if item.Redefines != nil {
		e.value = append(e.value, "(another view of "+item.Redefines.Name+")")
	}
	t.add(e)
}

// blankName says what a field that reads as null is filled with.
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
	case item.Picture == "" || strings.Contains(item.Usage, item.Picture+"'"): // PL/I's attributes may quote the picture
		return item.Usage
	}
	return strings.TrimSpace(item.Picture + " " + item.Usage)
}

// addGaps adds the gaps before an offset that are not yet shown.
func (t *table) addGaps(before int) {
	if t.Inspection.Options.Selects() {
		return // the fields that are not selected would look like gaps
	}
	extraFrom := len(t.covered) - t.shown.ExtraBytes()
	for t.gapsShownTo < before {
		start := t.gapsShownTo
		end := start + 1
		if !t.covered[start] {
			for end < before && !t.covered[end] && end != extraFrom {
				end++
			}
			t.addGap(start, end, start >= extraFrom)
		}
		t.gapsShownTo = end
	}
}

// addGap adds one run of bytes that are in no field, and names it by its likely reason.
func (t *table) addGap(start, end int, pastLayout bool) {
	name := display.Cell{Style: display.Faint}
	stoppedByFault := end == len(t.covered) && len(t.recordFaults) > 0
	switch {
	case pastLayout:
		name = display.Cell{Text: "(past the layout)", Style: display.Yellow}
	case stoppedByFault || t.hasFault(plan.ErrNoView):
		name.Text = "(not read)"
	case t.mayLeaveUnused || start >= t.shown.Length():
		name.Text = "(unused)"
	default:
		name.Text = "(slack)" // it aligns the next field
	}
	raw := t.shown.Stored()[start:end]
	text := strings.TrimRight(characters(t.Inspection.Options.Field.Charset, raw), " ")
	t.add(entry{offset: start, raw: raw, name: name, value: display.Chop(text, valueWidth), style: display.Faint})
}

func (t *table) hasFault(err error) bool {
	return slices.ContainsFunc(t.recordFaults, func(f plan.Fault) bool { return errors.Is(f.Err, err) })
}
