package copybook

import (
	"regexp"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A source seldom says which compiler it is for, and IBM's sizes are the default. So the records are
// also measured by the other compilers' rules, to name --dialect just where it would move a field.

// foreignUsage matches the usages that Micro Focus, ACUCOBOL or GnuCOBOL has and IBM does not.
var foreignUsage = regexp.MustCompile(`^(?:BINARY-|FLOAT|DOUBLE|(?:UN)?SIGNED-|COMP-[XN6]|PROGRAM-POINTER)`)

// noteForeign keeps the first sign that the source is not for IBM's compiler.
func (p *cobolParser) noteForeign(at scan.Token, what string) {
	if p.foreign.Kind == scan.End {
		p.foreign = at.As(scan.Word, what)
	}
}

// buildAs builds a record by another dialect's rules. It returns nil if they refuse it.
func (p *cobolParser) buildAs(dialect Dialect, root *entry) *Item {
	other := *root.program
	other.rules = dialects[dialect]
	for _, option := range other.options {
		other.rules.applyOption(option)
	}
	trial := *p
	trial.section = &section{}
	trial.items = 0
	record := trial.buildIn(&other, root)
	if len(trial.errors) > 0 {
		return nil
	}
	return record
}

// checkDialect warns if the source is not IBM's, and its own compiler would lay a record out otherwise.
func (p *cobolParser) checkDialect(roots []*entry, records []*Item) {
	if p.foreign.Kind == scan.End || len(p.errors) > 0 {
		return
	}
	for i, root := range roots {
		var flags []string
		var resized *Item
		for _, dialect := range []Dialect{MicroFocus, GnuCOBOL} {
			if it := firstDifference(records[i], p.buildAs(dialect, root)); it != nil {
				flags = append(flags, "--dialect "+string(dialect))
				resized = it
			}
		}
		if resized != nil {
			p.warn(p.foreign, "IBM's compiler has no %s, but its sizes are used, and %s has another size or place with %s; "+
				"name the compiler that wrote the file (--dialect ibm keeps these sizes)",
				p.foreign.Text, resized.Name, strings.Join(flags, " or "))
			return
		}
	}
}

// firstDifference returns the first item whose place or size differs in another build of its record,
// or nil. A field comes before the groups that it changes.
func firstDifference(it, other *Item) *Item {
	if other == nil || len(it.Children) != len(other.Children) {
		return nil
	}
	for i, child := range it.Children {
		if found := firstDifference(child, other.Children[i]); found != nil {
			return found
		}
	}
	if it.Offset != other.Offset || it.Length != other.Length {
		return it
	}
	return nil
}

// dialectAdvice returns the start of the advice for a file whose records are not as long as its FD
// says. It is empty if every dialect gives the same length.
func (p *cobolParser) dialectAdvice(f *fileDescription) string {
	var fitting []string
	matters := false
	for _, dialect := range []Dialect{IBM, MicroFocus, GnuCOBOL, IBMi} {
		lengths := []int{0}
		for _, root := range f.records {
			if record := p.buildAs(dialect, root); record != nil {
				lengths = append(lengths, record.Extent())
			}
		}
		longest := slices.Max(lengths)
		matters = matters || longest != 0 && longest != f.longest
		if longest == f.length {
			fitting = append(fitting, "--dialect "+string(dialect))
		}
	}
	switch {
	case fitting != nil:
		return "use " + strings.Join(fitting, " or ") + ", by which they agree, or "
	case matters:
		return "check --dialect, or "
	}
	return ""
}
