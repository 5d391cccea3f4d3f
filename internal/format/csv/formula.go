package csv

// A spreadsheet runs a cell such as =1+2 as a formula, which is a danger when the text comes from
// someone else. Under --spreadsheet the writer puts a guard before such text, and the reader
// takes it off. Text that already looks guarded gets another guard, so that taking one off always
// gives the original:
//
//	=1+2   is written as  '=1+2
//	'=1+2  is written as  ''=1+2
//	'tis   is written as  'tis
//
// Without --spreadsheet the text is left alone, and the writer warns of it.

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/plan"
)

// guard is the character that tells a spreadsheet that a cell is text.
const guard = '\''

// needsGuard reports whether text starts like a formula, after any guards that it has.
func needsGuard(text []byte) bool {
	text = bytes.TrimLeft(text, string(guard))
	return len(text) > 0 && strings.IndexByte(kernel.FormulaStarts, text[0]) >= 0
}

// isGuarded reports whether text starts with a guard that the reader should take off.
func isGuarded(text []byte) bool { return needsGuard(text) && text[0] == guard }

// isFormula reports whether a spreadsheet would run text as it stands.
func isFormula(text []byte) bool { return needsGuard(text) && text[0] != guard }

// withoutGuard returns a copy of a code page's table that lacks the guard character. Kernels then
// leave any text that has one to the general path, which knows whether it needs another.
func withoutGuard(table *[256]rune) *[256]rune {
	const unmapped = -1
	copied := *table
	if i := slices.Index(copied[:], guard); i >= 0 {
		copied[i] = unmapped
	}
	return &copied
}

// A formulaTally counts the cells that a spreadsheet would run, and remembers the first.
type formulaTally struct {
	count       int64
	firstRecord int64
	firstField  *plan.Node
}

// add includes the tally of cells that come later in the output.
func (t *formulaTally) add(later formulaTally) {
	if t.count == 0 {
		*t = later
	} else {
		t.count += later.count
	}
}

func (t *formulaTally) warnings() []string {
	if t.count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("a spreadsheet would take %d of the text cells for a formula, "+
		"first %s in record %d; --spreadsheet writes a file that is safe to open in one",
		t.count, strings.Join(t.firstField.Keys(), "."), t.firstRecord)}
}
