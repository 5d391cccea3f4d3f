package slotindex_test

import (
	"testing"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/plantest"
	"github.com/mfrec/mfrec/internal/plan/slotindex"
)

func TestIndexFollowsItsRecord(t *testing.T) {
	p := plantest.Compile(t, `01 R.
		05 N PIC 9.
		05 T PIC X OCCURS 0 TO 3 DEPENDING ON N.
		05 Z PIC X.`, plan.Options{})
	table, second, z := plantest.Slot(t, p, "T"), plantest.Slot(t, p, "T(2)"), plantest.Slot(t, p, "Z")
	r := p.NewRecord()
	index := slotindex.New(r)
	for _, test := range []struct {
		data  string
		count int
		z     string // empty if the record lacks it
	}{
		{data: "3abcz", count: 3, z: "z"},
		{data: "1ay", count: 1, z: "y"},
		{data: "2ab", count: 2},
		{data: "9abcz"}, // after a count out of range, Z cannot be found
	} {
		r.Load([]byte(test.data), false, false)
		index.Refresh()
		if index.Count(table) != test.count || index.Has(second) != (test.count >= 2) {
			t.Errorf("%q: count is %d, and Has(T(2)) is %v", test.data, index.Count(table), index.Has(second))
		}
		token, offset, raw, stored := index.Value(z)
		if token.Node.Key != "Z" || string(raw) != test.z || stored != (test.z != "") || stored && offset != 1+test.count {
			t.Errorf("%q: %s is %q at %d, stored %v", test.data, token.Node.Key, raw, offset, stored)
		}
	}
}
