package csv

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

const (
	// maxTitleLines is how many lines with text may come before the header. It is enough for
	// the title of a report, and a file that has no header is soon refused.
	maxTitleLines = 30

	// spreadsheetWidth is the number of columns in an Excel sheet, and so the most empty ones
	// that a header is likely to have.
	spreadsheetWidth = 1 << 14

	// delimiters are tried in this order when the user names none.
	delimiters = ",;\t|"
	// delimitersForDecimalComma is the order under --decimal-mark comma. It matters only when
	// there is one column, in which 12,5 is then one value.
	delimitersForDecimalComma = ";,\t|"
)

// A header says what each cell of a row is. It is not modified once rows are read.
type header struct {
	syntax
	columns  []column
	minCells int  // how many cells a row must have; the columns after that have no name
	padded   bool // some name has spaces before it, so spaces before values are no surprise
	implied  bool // the input has no such line, and the columns are those that the flags give
	written  nameSet

	// The rest serves to judge whether a line is the header at all.
	line       int64
	namedCells int // the cells that are not empty
	knownCells int // those of them that match a column of the plan, or one that mfrec adds
	// firstFault is nil if all is well. It is a function because a fault's advice is slow to
	// work out, and most lines that have one are never reported.
	firstFault func() *fault.Error
}

// A column is one column of the input.
type column struct {
	name  string       // as the layout spells it; empty if the header gives it no name
	codec *field.Codec // nil unless the column is a field
	slot  int

	quotesEmpty bool // "" is empty text, and an empty cell is null
}

// A nameIndex says what the names in a header mean.
type nameIndex struct {
	*textin.ColumnIndex
	plan          *plan.Plan
	ignoreUnknown bool // a name that means no column is no fault
}

func (s *source) newNameIndex() nameIndex {
	return nameIndex{ColumnIndex: textin.NewColumnIndex(s.plan), plan: s.plan, ignoreUnknown: s.options.IgnoreUnknown}
}

// findHeader reads up to and including the header, with c as its buffer.
//
// It tries each line with each possible delimiter, and takes the first line that is mostly the
// names of columns. Any text before that line is a title. If no line will do, the error is about
// the one that came closest. An input with no text at all gives io.EOF.
func (s *source) findHeader(c *textin.Chunk) (*header, error) {
	index := s.newNameIndex()
	candidates := s.candidateDelimiters()
	var closest *header
	titleLines := 0
	for titleLines <= maxTitleLines {
		line, err := s.readLine(c)
		if errors.Is(err, io.EOF) && titleLines > 0 {
			break
		}
		if err != nil {
			return nil, err
		}
		if delimiter, ok := parseSepLine(line); ok && titleLines == 0 {
			if s.options.Delimiter == 0 {
				candidates = string(delimiter)
			}
			continue
		}
		if isBlankLine(line, candidates) {
			continue
		}
		if titleLines == 0 && isWorkbook(line) {
			return nil, errors.New("the input is a spreadsheet or a ZIP archive, not text; save it as CSV")
		}

		h := parseBestHeader(line, candidates, index)
		h.line = c.LineAt(c.Start)
		if h.isConvincing() {
			if titleLines > 0 && c.Count(textin.SkippedTitle) {
				c.Warn(textin.SkippedTitle, "this is the header; the text above it was skipped as a title")
				c.Commit()
			}
			return h.validated()
		}
		titleLines++
		if closest == nil || h.knownCells > closest.knownCells {
			closest = h
		}
	}
	return closest.validated()
}

// candidateDelimiters returns the delimiters to try, the likeliest first.
func (s *source) candidateDelimiters() string {
	switch {
	case s.options.Delimiter != 0:
		return string(s.options.Delimiter)
	case s.Mark == textin.Comma:
		return delimitersForDecimalComma
	}
	return delimiters
}

// readLine reads a line into c, puts the cursor on it, and returns it without its line end.
func (s *source) readLine(c *textin.Chunk) ([]byte, error) {
	if err := s.Input.Read(c, cutLine); err != nil {
		return nil, err
	}
	line := bytes.TrimLeft(c.Text, "\r\n")
	c.Start = len(c.Text) - len(line)
	c.Pos = len(c.Text)
	return bytes.TrimRight(line, "\r\n"), nil
}

// cutLine is a textin.CutFunc that takes one line, and the empty lines before it.
func cutLine(text []byte, eof bool) int {
	line := bytes.TrimLeft(text, "\r\n")
	start := len(text) - len(line)
	if n := bytes.IndexAny(line, "\r\n"); n >= 0 {
		return start + n + 1
	}
	if eof {
		return len(text)
	}
	return start
}

// parseSepLine recognises a line such as sep=; with which a file tells Excel its delimiter. The
// line may be in quotes, and may be followed by empty cells.
func parseSepLine(line []byte) (delimiter byte, ok bool) {
	const prefix = "sep="
	line = bytes.TrimPrefix(line, []byte(`"`))
	if len(line) <= len(prefix) || !bytes.EqualFold(line[:len(prefix)], []byte(prefix)) {
		return 0, false
	}
	delimiter = line[len(prefix)]
	rest := bytes.Trim(line[len(prefix)+1:], `" `+delimiters)
	return delimiter, canDelimit(delimiter) && len(rest) == 0
}

// isBlankLine reports whether a line has nothing but blanks and the candidate delimiters.
func isBlankLine(line []byte, candidates string) bool {
	const blanks = " \t" + string(rune(textin.CtrlZ))
	return len(bytes.Trim(line, blanks+candidates)) == 0
}

// isWorkbook reports whether the first line of an input has the signature of a spreadsheet's own
// file format.
func isWorkbook(line []byte) bool {
	const (
		zipSignature = "PK\x03\x04" // .xlsx and .ods
		xlsSignature = "ÐÏ\x11à"    // the bytes D0 CF 11 E0, after being read as Windows-1252
	)
	return bytes.HasPrefix(line, []byte(zipSignature)) || bytes.HasPrefix(line, []byte(xlsSignature))
}

// isConvincing reports whether a line is meant as the header, even if it has faults. Either all of
// its names are known, or at least two are and they make up half or more.
func (h *header) isConvincing() bool {
	allKnown := h.knownCells > 0 && h.knownCells == h.namedCells
	mostlyKnown := h.knownCells >= 2 && 2*h.knownCells >= h.namedCells
	return allKnown || mostlyKnown
}

// validated returns h if rows can be read by it, and otherwise the reason why not. A fault is not
// wrapped in the error, because that would tell the engine that reading can go on.
func (h *header) validated() (*header, error) {
	switch {
	case h.firstFault == nil && h.knownCells > 0:
		return h, nil
	case h.firstFault == nil && h.minCells > 0:
		return nil, fmt.Errorf("line %d: found no header that names any of the layout's columns", h.line)
	case h.firstFault == nil:
		return nil, fmt.Errorf("line %d: the header names no columns", h.line)
	case h.knownCells == 0:
		return nil, fmt.Errorf("line %d: found no header that names the layout's columns (is --delimiter needed?): %s",
			h.line, h.firstFault().Error())
	}
	return nil, fmt.Errorf("line %d: %s", h.line, h.firstFault().Error())
}

// parseBestHeader reads a line as a header, with the delimiter that makes the most sense of it.
func parseBestHeader(line []byte, candidates string, index nameIndex) *header {
	var best *header
	for _, delimiter := range []byte(candidates) {
		// The first is tried even if the line lacks it, since there may be just one column.
		if best != nil && bytes.IndexByte(line, delimiter) < 0 {
			continue
		}
		h := parseHeader(line, syntax{delimiter: delimiter}, index)
		if best == nil || h.isBetterThan(best) {
			best = h
		}
	}
	return best
}

func (h *header) isBetterThan(other *header) bool {
	if h.knownCells != other.knownCells {
		return h.knownCells > other.knownCells
	}
	return len(h.columns) > len(other.columns)
}

// parseHeader reads a line as a header, with one delimiter.
func parseHeader(line []byte, s syntax, index nameIndex) *header {
	h := &header{syntax: s}
	seen := map[string]bool{}
	maxColumns := len(index.Columns) + spreadsheetWidth // a line with more is no header
	for i := 0; i <= len(line) && len(h.columns) < maxColumns; {
		if s.skipPadding(line, i) > i {
			h.padded = true
		}
		cell, end := s.cellAt(line, i)
		i = end + 1

		name := bytes.TrimSpace(bytes.TrimPrefix(cell.text, []byte(textin.BOM)))
		if cell.misquoted() {
			// With its quote put back, the name matches nothing, and the message shows why.
			name = append([]byte(`"`), name...)
		}
		if len(name) == 0 {
			h.columns = append(h.columns, column{})
		} else {
			// firstFault may need the name after the line's buffer has been reused.
			h.addNamedColumn(bytes.Clone(name), index, seen)
		}
	}
	return h
}

// addNamedColumn adds the column that a name means. seen holds the names of those before it.
func (h *header) addNamedColumn(name []byte, index nameIndex, seen map[string]bool) {
	h.written.add(name)
	c := column{name: textin.MetadataKey(name)}
	if index.plan.HasKeyColumn(c.name) {
		name = []byte(c.name)
		c.name = ""
	}
	found := index.Find(name)
	if c.name == "" && len(found) == 0 && index.ignoreUnknown {
		h.columns = append(h.columns, column{name: string(name)})
		h.minCells = len(h.columns)
		return
	}
	if c.name == "" && len(found) == 1 {
		match := index.Columns[found[0]]
		c = column{name: match.Name, codec: match.Leaf.Codec, slot: match.Slot, quotesEmpty: quotesEmpty(match.Leaf)}
	}

	switch {
	case h.firstFault != nil:
		// Only the first fault is reported.
	case c.name == "":
		h.firstFault = func() *fault.Error { return index.Mismatch(name, found) }
	case seen[c.name]:
		h.firstFault = func() *fault.Error {
			return &fault.Error{Field: c.name, Cause: "the column is repeated", Mend: "keep one"}
		}
	}
	seen[c.name] = true

	h.columns = append(h.columns, c)
	h.minCells = len(h.columns)
	h.namedCells++
	if c.name != "" || len(found) > 0 {
		h.knownCells++
	}
}
