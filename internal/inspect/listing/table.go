package listing

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/mfrec/mfrec/copybook"
)

// WriteTable writes each record as a heading and a table with a row for each field, which
// shows its declaration in the given language.
func WriteTable(w io.Writer, records []*copybook.Item, language copybook.Language) error {
	declaration := cobolDeclaration
	if language == copybook.PLI {
		declaration = pliDeclaration
	}
	var padded bytes.Buffer
	scopes := scopesOfNamesakes(records)
	for i, root := range records {
		if i > 0 {
			padded.WriteByte('\n')
		}
		for _, outer := range scopes[root] {
			padded.WriteString(outer + ".")
		}
		if err := writeRecord(&padded, root, declaration); err != nil {
			return err
		}
	}
	_, err := w.Write(trimLines(padded.Bytes()))
	return err
}

// scopesOfNamesakes returns the scope of each record that shares its name with another.
func scopesOfNamesakes(records []*copybook.Item) map[*copybook.Item][]string {
	count := map[string]int{}
	for _, record := range records {
		count[strings.ToUpper(record.Name)]++
	}
	scopes := map[*copybook.Item][]string{}
	for _, record := range records {
		if count[strings.ToUpper(record.Name)] > 1 {
			scopes[record] = record.Scope
		}
	}
	return scopes
}

func writeRecord(w io.Writer, root *copybook.Item, declaration func(*copybook.Item) string) error {
	fmt.Fprintf(w, "%s: %s\n\n", cmp.Or(root.Name, "Record"), lengthText(root))
	const columnGap = 2
	t := table{out: tabwriter.NewWriter(w, 0, 0, columnGap, ' ', 0), declaration: declaration}
	t.writeRow(row{offset: "OFFSET", length: "LENGTH", name: "FIELD", kind: "TYPE", declared: "DECLARED AS"})
	if root.Name == "" { // the copybook has no 01 level, so the root is not its own
		t.writeChildren(root, 0)
	} else {
		t.writeItem(root, 0)
	}
	for _, item := range root.Renames {
		t.writeItem(item, 1)
	}
	return t.out.Flush()
}

// trimLines removes the padding that tabwriter leaves on a line whose last cell is empty.
func trimLines(text []byte) []byte {
	var trimmed []byte
	for line := range bytes.Lines(text) {
		trimmed = append(trimmed, bytes.TrimRight(line, " \n")...)
		trimmed = append(trimmed, '\n')
	}
	return trimmed
}

func lengthText(root *copybook.Item) string {
	least, most := minLength(root), maxLength(root)
	switch {
	case least != most:
		return fmt.Sprintf("%d to %d bytes", least, most)
	case most == 1:
		return "1 byte"
	}
	return fmt.Sprintf("%d bytes", most)
}

// A table writes the rows of one record in aligned columns.
type table struct {
	out         *tabwriter.Writer
	declaration func(*copybook.Item) string
}

// A row is the cells of one line of a table.
type row struct {
	offset, length, name, kind, declared string
}

func (t table) writeRow(r row) {
	// A literal may hold a tab or an escape, which would upset the columns or the terminal.
	declared := strings.Map(visible, r.declared)
	fmt.Fprintf(t.out, "%6s\t%6s\t%s\t%s\t%s\n", r.offset, r.length, r.name, r.kind, declared)
}

func visible(r rune) rune {
	if unicode.IsGraphic(r) {
		return r
	}
	return '?'
}

func indent(depth int) string { return strings.Repeat("  ", depth) }

// writeItem writes the row of an item, and then those of its condition names and its children.
func (t table) writeItem(item *copybook.Item, depth int) {
	r := row{
		offset:   strconv.Itoa(item.Offset),
		length:   strconv.Itoa(item.Length),
		name:     fmt.Sprintf("%s%02d %s", indent(depth), item.Level, item.Name),
		kind:     typeText(item),
		declared: t.declaration(item),
	}
	if item.Kind == copybook.Bits && item.Varying == copybook.NotVarying {
		r.offset = fmt.Sprintf("%d.%d", item.Offset, item.BitOffset)
		r.length = fmt.Sprintf("%db", item.BitLength)
	}
	t.writeRow(r)
	for _, c := range item.Conditions {
		t.writeRow(row{
			name:     indent(depth+1) + "88 " + c.Name,
			declared: "VALUE " + strings.Join(rangeTexts(c.Values), ", "),
		})
	}
	t.writeChildren(item, depth+1)
}

// writeChildren writes the rows of a group's children, and a row for any slack around them.
func (t table) writeChildren(group *copybook.Item, depth int) {
	for i, g := range slackAround(group) {
		if g.Length > 0 {
			t.writeRow(row{
				offset: strconv.Itoa(g.Offset),
				length: strconv.Itoa(g.Length),
				name:   indent(depth) + "(slack)",
				kind:   "padding",
			})
		}
		if i < len(group.Children) {
			t.writeItem(group.Children[i], depth)
		}
	}
}

// typeText gives the kind, with the digits and decimal places of an exact number.
func typeText(item *copybook.Item) string {
	text := string(item.Kind)
	if item.Charset != copybook.CodePage {
		text = string(item.Charset) + " " + text
	}
	switch item.Kind {
	case copybook.Zoned, copybook.Packed, copybook.PackedUnsigned, copybook.Binary, copybook.Edited:
		// A binary number with no picture is sized in bits or bytes, and not in digits.
		if item.Picture != "" || item.Kind != copybook.Binary {
			text += fmt.Sprintf("(%d,%d)", item.Digits, item.Scale)
		}
	}
	if item.LittleEndian {
		text += " little-endian"
	}
	return text
}
