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
	var padded, out bytes.Buffer
	for i, root := range records {
		if i > 0 {
			padded.WriteByte('\n')
		}
		fmt.Fprintf(&padded, "%s: %s\n\n", cmp.Or(root.Name, "Record"), lengthText(root))
		t := table{tabwriter.NewWriter(&padded, 0, 0, 2, ' ', 0), declaration}
		t.row("OFFSET", "LENGTH", "FIELD", "TYPE", "DECLARED AS")
		if root.Name == "" {
			t.children(root, 0)
		} else {
			t.item(root, 0)
		}
		for _, item := range root.Renames {
			t.item(item, 1)
		}
		if err := t.Flush(); err != nil {
			return err
		}
	}
	for line := range bytes.Lines(padded.Bytes()) {
		out.Write(bytes.TrimRight(line, " \n"))
		out.WriteByte('\n')
	}
	_, err := out.WriteTo(w)
	return err
}

func lengthText(root *copybook.Item) string {
	switch least, most := minLength(root), root.Offset+root.Extent(); {
	case least != most:
		return fmt.Sprintf("%d to %d bytes", least, most)
	case most == 1:
		return "1 byte"
	default:
		return fmt.Sprintf("%d bytes", most)
	}
}

type table struct {
	*tabwriter.Writer
	declaration func(*copybook.Item) string
}

func (t table) row(offset, length, name, kind, declared string) {
	visible := func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return '?'
	}
	fmt.Fprintf(t, "%6s\t%6s\t%s\t%s\t%s\n", offset, length, name, kind, strings.Map(visible, declared))
}

func (t table) item(it *copybook.Item, depth int) {
	indent := strings.Repeat("  ", depth)
	offset, length := strconv.Itoa(it.Offset), strconv.Itoa(it.Length)
	if it.Kind == copybook.Bits && it.Varying == copybook.NotVarying {
		offset, length = fmt.Sprintf("%d.%d", it.Offset, it.BitOffset), fmt.Sprintf("%db", it.BitLength)
	}
	t.row(offset, length, fmt.Sprintf("%s%02d %s", indent, it.Level, it.Name), typeText(it), t.declaration(it))
	for _, c := range it.Conditions {
		t.row("", "", indent+"  88 "+c.Name, "", "VALUE "+strings.Join(rangeTexts(c.Values), ", "))
	}
	t.children(it, depth+1)
}

func (t table) children(group *copybook.Item, depth int) {
	for i, g := range gaps(group) {
		if g.Length > 0 {
			t.row(strconv.Itoa(g.Offset), strconv.Itoa(g.Length), strings.Repeat("  ", depth)+"(slack)", "padding", "")
		}
		if i < len(group.Children) {
			t.item(group.Children[i], depth)
		}
	}
}

// typeText gives the kind, with the digits and decimal places of an exact number.
func typeText(it *copybook.Item) string {
	text := string(it.Kind)
	if it.Charset != copybook.CodePage {
		text = string(it.Charset) + " " + text
	}
	switch it.Kind {
	case copybook.Zoned, copybook.Packed, copybook.PackedUnsigned, copybook.Binary, copybook.Edited:
		if it.Picture != "" || it.Kind != copybook.Binary {
			text += fmt.Sprintf("(%d,%d)", it.Digits, it.Scale)
		}
	}
	if it.LittleEndian {
		text += " little-endian"
	}
	return text
}
