package textin

import (
	"slices"
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/plan"
)

// A ColumnIndex finds the plan's flat columns by name, for CSV, Parquet and Arrow alike.
type ColumnIndex struct {
	Columns    []plan.Column
	fullNames  *Names        // the names as decode writes them
	shortNames func() *Names // the same without their groups; built when first needed
}

// NewColumnIndex indexes the columns of a plan.
func NewColumnIndex(p *plan.Plan) *ColumnIndex {
	columns := p.Columns()
	full := make([]string, len(columns))
	short := make([]string, len(columns))
	for i, column := range columns {
		full[i] = column.Name
		short[i] = column.Name[strings.LastIndexByte(column.Name, '.')+1:]
	}
	return &ColumnIndex{
		Columns:    columns,
		fullNames:  NewNames(full),
		shortNames: sync.OnceValue(func() *Names { return NewNames(short) }),
	}
}

// Find returns the index of each column that a name may mean. As in COBOL, a name may be qualified
// by any of the groups above its field: NAME, WHO.NAME, ORDER.NAME and ORDER.WHO.NAME all match.
func (x *ColumnIndex) Find(name []byte) []int {
	if found := x.fullNames.Find(name); len(found) > 0 {
		return found
	}
	parts := strings.Split(string(name), ".")
	groups := parts[:len(parts)-1]
	fieldName := parts[len(parts)-1]
	candidates := slices.Clone(x.shortNames().FindFolded([]byte(fieldName)))
	return slices.DeleteFunc(candidates, func(i int) bool {
		return !isWithin(x.Columns[i].Leaf, groups)
	})
}

// Mismatch returns the fault for a name for which Find found no column, or several.
func (x *ColumnIndex) Mismatch(name []byte, found []int) *fault.Error {
	return x.fullNames.Mismatch("column", name, found)
}

// isWithin reports whether a leaf is inside all the named groups, which are listed outermost first.
func isWithin(leaf *plan.Node, groups []string) bool {
	for n := leaf.Parent; n != nil && len(groups) > 0; n = n.Parent {
		name := n.Key
		if n.Parent == nil && n.Item != nil {
			name = n.Item.Name // the root has no key, so it goes by the name of its 01 level
		}
		innermost := len(groups) - 1
		if n.Kind == plan.Group && Fold(name) == Fold(groups[innermost]) {
			groups = groups[:innermost]
		}
	}
	return len(groups) == 0
}
