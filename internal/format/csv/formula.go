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
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/format/kernel"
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

// without returns a copy of a code page's table that lacks a character. Kernels then leave any
// text that has one to the general path, which knows whether it needs a guard or quotes.
func without(table *[256]rune, char rune) *[256]rune {
	const unmapped = -1
	copied := *table
	if i := slices.Index(copied[:], char); i >= 0 {
		copied[i] = unmapped
	}
	return &copied
}

const formulaWarning = "a spreadsheet would take %d of the text cells for a formula, " +
	"first %s; --spreadsheet writes a file that is safe to open in one"
