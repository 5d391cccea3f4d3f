package display

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestSafe(t *testing.T) {
	for text, want := range map[string]string{
		`Müller "漢" C:\x`:          `Müller "漢" C:\x`,
		"a\x1b[2J\r\n\t\x00\x7f":   `a\x1b[2J\r\n\t\x00\x7f`,
		"\u009b\u0085":             `\u009b\u0085`,
		"\u202e\u2066\u200f\u061c": `\u202e\u2066\u200f\u061c`,
		"\u2028\x9b\xff":           `\u2028\x9b\xff`,
	} {
		if got := Safe(text); got != want {
			t.Errorf("Safe(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestChop(t *testing.T) {
	if diff := cmp.Diff([]string{"ab漢", "字c", "\x00", "de\u0301fg"}, Chop("ab漢字c\x00de\u0301fg", 4)); diff != "" {
		t.Error(diff)
	}
}

func TestTable(t *testing.T) {
	page := Page{Color: true}
	page.Table([]Column{{Title: "N", Right: true}, {Title: "UNUSED"}, {Title: "NAME"}, {Title: "V"}}, []Row{
		{Cells: []Cell{{Text: "100"}, {}, {Text: "漢"}, {"x", Red}}, Notes: []Cell{{Text: "note"}}},
		{Cells: []Cell{{Text: "2"}, {}, {Text: "\a"}, {}}},
	}, 2)
	want := "    \x1b[2mN\x1b[0m  \x1b[2mNAME\x1b[0m  \x1b[2mV\x1b[0m\n" +
		"  100  漢    \x1b[1;31mx\x1b[0m\n" +
		"       note\n" +
		"    2  \\a\n"
	if diff := cmp.Diff(want, string(page.Bytes())); diff != "" {
		t.Error(diff)
	}
}
