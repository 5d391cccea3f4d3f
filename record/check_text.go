package record

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/text/display"
)

// Verdict sums up the report in one line.
func (r *Report) Verdict() string {
	var stopped, misread, expected, unmet int64
	for _, file := range r.Files {
		if file.Stopped != nil {
			stopped++
		}
		if file.Misread != nil {
			misread++
		}
		for _, e := range file.Expectations {
			expected++
			if !e.Holds {
				unmet++
			}
		}
	}
	var parts []string
	checked := display.Count(r.checked(), "record")
	if r.OK {
		parts = append(parts, checked+", no faults")
	}
	if r.OK && expected > 0 {
		parts = append(parts, display.Count(expected, "expectation")+" met")
	}
	if r.Faulty > 0 {
		parts = append(parts, fmt.Sprintf("faults in %d of %s", r.Faulty, checked))
	}
	if stopped > 0 {
		parts = append(parts, display.Count(stopped, "file")+" not read to the end")
	}
	if misread > 0 {
		parts = append(parts, display.Count(misread, "file")+" read the wrong way")
	}
	if unmet > 0 {
		parts = append(parts, fmt.Sprintf("%d of %s not met", unmet, display.Count(expected, "expectation")))
	}
	if len(parts) == 0 {
		return display.Count(int64(len(r.Warnings)), "warning") + " under --strict"
	}
	return strings.Join(parts, ", ")
}

// checked returns how many records passed the filter.
func (r *Report) checked() int64 { return r.Records - r.Filtered }

// WriteText writes the report for a person to read, with ANSI colours if asked. No other control
// character reaches w but the line feed. The format may change from release to release.
func (r *Report) WriteText(w io.Writer, color bool) error {
	page := &display.Page{Color: color}
	r.writeTitle(page)
	r.writeFiles(page)
	r.writeTypes(page)
	r.writeFields(page)
	r.writeFaults(page)
	for _, file := range r.Files {
		file.writeText(page)
	}
	page.Line(display.Plain, "")
	for _, warning := range r.Warnings {
		page.Paragraph(display.Yellow, 0, "Warning: "+warning)
	}
	if r.OK {
		page.Line(display.Bold, "OK: "+r.Verdict())
	} else {
		page.Line(display.Red, "FAILED: "+r.Verdict())
	}
	_, err := w.Write(page.Bytes())
	return err
}

func heading(page *display.Page, text string) {
	page.Line(display.Plain, "")
	page.Line(display.Bold, text)
}

func textRow(texts ...string) display.Row {
	var row display.Row
	for _, text := range texts {
		row.Cells = append(row.Cells, display.Cell{Text: text})
	}
	return row
}

func resultCell(ok bool) display.Cell {
	if ok {
		return display.Cell{Text: "ok"}
	}
	return display.Cell{Text: "FAILED", Style: display.Red}
}

// nonZero returns "" for 0. A table leaves out a column whose cells are all empty.
func nonZero(n int64) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(n)
}

func lengthRange(records int64, shortest, longest int) string {
	switch {
	case records == 0:
		return ""
	case shortest == longest:
		return strconv.Itoa(longest)
	}
	return fmt.Sprintf("%d to %d", shortest, longest)
}

func (r *Report) writeTitle(page *display.Page) {
	name := display.Count(int64(len(r.Files)), "file")
	if len(r.Files) == 1 {
		name = r.Files[0].Name
	}
	title := name + ": " + display.Count(r.Records, "record")
	if r.Filtered > 0 {
		title += fmt.Sprintf(", %d left out by %s, %d checked", r.Filtered, cmp.Or(r.filters, "--where"), r.checked())
	}
	if length := lengthRange(r.checked(), r.Shortest, r.Longest); length != "" {
		title += ", of " + length + " " + cmp.Or(r.unit, "byte") + "s"
	}
	page.Line(display.Bold, title)
}

func (r *Report) writeFiles(page *display.Page) {
	var files []display.Row
	for _, f := range r.Files {
		row := textRow(f.Name, fmt.Sprint(f.Records), nonZero(f.Faulty))
		files = append(files, display.Row{Cells: append(row.Cells, resultCell(f.OK))})
	}
	if len(files) > 1 {
		heading(page, "Files")
		columns := []display.Column{
			{Title: "FILE"},
			{Title: "RECORDS", Right: true},
			{Title: "FAULTY", Right: true},
			{Title: "RESULT"},
		}
		page.Table(columns, files, 0)
	}
}

func (r *Report) writeTypes(page *display.Page) {
	var types []display.Row
	for _, t := range r.Types {
		if t.Header {
			t.Name += " (header)"
		} else if t.Trailer {
			t.Name += " (trailer)"
		}
		types = append(types, textRow(t.Name, fmt.Sprint(t.Records), lengthRange(t.Records, t.Shortest, t.Longest)))
	}
	if len(types) > 0 {
		heading(page, "Record types")
		length := strings.ToUpper(cmp.Or(r.unit, "byte") + "s")
		page.Table([]display.Column{{Title: "TYPE"}, {Title: "RECORDS", Right: true}, {Title: length}}, types, 0)
	}
}

func (r *Report) writeFields(page *display.Page) {
	if r.checked() == 0 {
		return
	}
	columns := []display.Column{{Title: "FIELD"}}
	for _, title := range []string{"VALUES", "EMPTY", "UNRANKED", "NULLS", "MISSING", "FAULTS", "EXCUSED", "SUM"} {
		columns = append(columns, display.Column{Title: title, Right: true})
	}
	columns = append(columns, display.Column{Title: "MIN"}, display.Column{Title: "MAX"})
	var rows []display.Row
	for _, f := range r.Fields {
		if f.Type == "text" && f.Min != "" {
			f.Min, f.Max = shortQuote(f.Min), shortQuote(f.Max)
		}
		row := textRow(f.Name, fmt.Sprint(f.Values), nonZero(f.Empty), nonZero(f.Unranked), nonZero(f.Nulls),
			nonZero(f.Missing), nonZero(f.Faults), nonZero(f.Excused), f.Sum, f.Min, f.Max)
		if f.Faults > 0 {
			row.Cells[0].Style = display.Red
		}
		rows = append(rows, row)
	}
	heading(page, "Fields")
	page.Table(columns, rows, 0)
}

// shortQuote quotes a text value, cut to fit in a table.
func shortQuote(text string) string {
	const columns = 24
	lines := display.Chop(text, columns)
	if len(lines) > 1 {
		return strconv.QuoteToGraphic(lines[0]) + "..."
	}
	return strconv.QuoteToGraphic(text)
}

func (r *Report) writeFaults(page *display.Page) {
	const maxWithExamples = 20 // past that many, the layout is wrong and more would not help
	if len(r.Faults) == 0 {
		return
	}
	heading(page, "Faults")
	for i, f := range r.Faults {
		subject := cmp.Or(f.Field, "Whole record")
		page.Line(display.Red, fmt.Sprintf("  %s: %s (%s)", subject, f.Cause, display.Count(f.Count, "time")))
		if i < maxWithExamples {
			r.writeExamples(page, f)
		}
	}
	advice := "'mfrec dump --faulty', with the same copybook and flags, shows these records byte by byte."
	if mostlyFaulty(r.Faulty, r.checked()) {
		advice = "Most records have faults, so the flags or the copybook may not be this file's: try 'mfrec detect'."
	}
	page.Paragraph(display.Plain, 2, advice)
}

// writeExamples leaves out of each example what the title, the heading or the next example says.
func (r *Report) writeExamples(page *display.Page, f FaultReport) {
	for i, example := range f.Examples {
		e := *example
		if len(r.Files) == 1 {
			e.File = ""
		}
		if e.Field == f.Field {
			e.Field = ""
		}
		if i+1 < len(f.Examples) && f.Examples[i+1].Mend == e.Mend {
			e.Mend = ""
		}
		writeError(page, e)
	}
}

func writeError(page *display.Page, e Error) {
	mend := e.Mend
	e.Mend = ""
	page.Paragraph(display.Plain, 4, display.Safe(e.Error()))
	page.Paragraph(display.Faint, 6, mend)
}

func (f *FileReport) writeText(page *display.Page) {
	if f.Stopped != nil {
		what := " cannot be read to its end"
		if f.Cut {
			what = " ends too soon"
		}
		heading(page, f.Name+what)
		e := *f.Stopped
		e.File = ""
		page.Paragraph(display.Red, 2, "The figures cover only the "+display.Count(f.Records, "record")+" before this place:")
		writeError(page, e)
	}
	if f.Misread != nil {
		heading(page, f.Name+" is being read the wrong way")
		page.Paragraph(display.Red, 2, f.Misread.Cause)
		page.Paragraph(display.Plain, 2, f.Misread.Mend)
	}
	if f.Diagnosis != "" {
		heading(page, "Diagnosis of "+f.Name)
		page.Paragraph(display.Plain, 2, f.Diagnosis)
	}
	f.writeExpectations(page)
}

func (f *FileReport) writeExpectations(page *display.Page) {
	var rows []display.Row
	for _, e := range f.Expectations {
		rows = append(rows, display.Row{
			Cells: []display.Cell{
				resultCell(e.Holds),
				{Text: e.Expect},
				{Text: cmp.Or(e.Left, "none")},
				{Text: cmp.Or(e.Right, "none")},
			},
			Notes: []display.Cell{{Text: e.Note}},
		})
	}
	if len(rows) > 0 {
		heading(page, "Expectations in "+f.Name)
		columns := []display.Column{
			{Title: "RESULT"},
			{Title: "EXPECTED"},
			{Title: "LEFT", Right: true},
			{Title: "RIGHT", Right: true},
		}
		page.Table(columns, rows, 1)
	}
}
