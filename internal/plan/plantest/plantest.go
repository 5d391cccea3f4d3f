// Package plantest helps to test plan and the packages around it.
package plantest

import (
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// TryCompile parses COBOL or PL/I that is written without margins, and compiles it. Unless opts
// names a character set, records are in UTF-8, so that tests can spell them as strings.
func TryCompile(t testing.TB, source string, opts plan.Options) (*plan.Plan, error) {
	t.Helper()
	const margin = "       "
	var text strings.Builder
	for line := range strings.Lines(source) {
		text.WriteString(margin + strings.TrimSpace(line) + "\n")
	}
	layout, err := copybook.Parse("test", []byte(text.String()), copybook.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if opts.Field.Charset == nil {
		opts.Field.Charset = charset.UTF8
	}
	return plan.Compile(layout, opts)
}

// Compile is TryCompile for options that must be right.
func Compile(t testing.TB, source string, opts plan.Options) *plan.Plan {
	t.Helper()
	p, err := TryCompile(t, source, opts)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Load returns a record that is neither the first nor the last of its file.
func Load(p *plan.Plan, data string) *plan.Record {
	r := p.NewRecord()
	r.Load([]byte(data), false, false)
	return r
}

// Slot returns the slot of the value, group or table with a path such as ORDER.PRICE(2).
func Slot(t testing.TB, p *plan.Plan, path string) int {
	t.Helper()
	for _, n := range p.Nodes {
		for _, shift := range shifts(n.Tables()) {
			if slot := n.Slot + shift; n.Path(slot) == path {
				return slot
			}
		}
	}
	t.Fatalf("the plan has no %s", path)
	return 0
}

// shifts returns how many slots each instance inside the tables lies past the first.
func shifts(tables []*plan.Node) []int {
	if len(tables) == 0 {
		return []int{0}
	}
	var all []int
	for i := range tables[0].Max {
		for _, inner := range shifts(tables[1:]) {
			all = append(all, i*tables[0].Element.Slots+inner)
		}
	}
	return all
}
