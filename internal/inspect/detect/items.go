package detect

import (
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// This file holds the questions that several stages ask of a layout.

// hasItem reports whether any item of a layout passes a test.
func hasItem(layout *copybook.Layout, test func(*copybook.Item) bool) bool {
	for _, record := range layout.Records {
		for item := range record.All() {
			if test(item) {
				return true
			}
		}
	}
	return false
}

// isAllCharacters reports whether a layout has no packed, binary or floating-point field.
func isAllCharacters(layout *copybook.Layout) bool { return !hasItem(layout, clue.IsComputational) }

// isNumber reports whether an item is a field, and not text.
func isNumber(item *copybook.Item) bool {
	return item.Kind != copybook.Group && item.Kind != copybook.Text
}

// hasVariableTable reports whether a layout has an OCCURS DEPENDING ON.
func hasVariableTable(layout *copybook.Layout) bool {
	return hasItem(layout, func(item *copybook.Item) bool {
		return slices.ContainsFunc(item.Occurs, func(d copybook.Dimension) bool { return d.DependingOn != nil })
	})
}

// isOpenSystems reports whether a dialect is that of a compiler for Unix or Windows.
func isOpenSystems(d copybook.Dialect) bool {
	return d == copybook.MicroFocus || d == copybook.GnuCOBOL
}
