package hierarchy_test

import (
	"testing"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/hierarchy"
	"github.com/mfrec/mfrec/internal/plan/plantest"
)

const layout = `01 CUSTOMER. 05 K PIC X.
	01 PURCHASE. 05 K PIC X.
	01 ARTICLE. 05 K PIC X.
	01 REMARK. 05 K PIC X.`

func TestTracker(t *testing.T) {
	tracker := hierarchy.NewTracker(plantest.Compile(t, layout, plan.Options{
		When:    []string{"CUSTOMER:K=C", "PURCHASE:K=P", "ARTICLE:K=A", "REMARK:else"},
		Parents: []string{"PURCHASE:CUSTOMER", "ARTICLE:PURCHASE"},
	}))
	const none = hierarchy.NoParent
	for i, want := range []struct {
		data   string
		parent int64
		orphan bool
	}{
		{data: "C", parent: none},
		{data: "P", parent: 1},
		{data: "A", parent: 2},
		{data: "A", parent: 2},
		{data: "P", parent: 1},
		{data: "R", parent: none}, // it ends the family
		{data: "P", parent: none, orphan: true},
		{data: "A", parent: 7},
		{data: "C", parent: none},
		{data: "A", parent: none, orphan: true},
	} {
		link := tracker.Next([]byte(want.data), int64(i+1), i == 0, false)
		if link.Parent != want.parent || link.IsOrphan() != want.orphan {
			t.Errorf("record %d has parent %d and orphan %v, want %+v", i+1, link.Parent, link.IsOrphan(), want)
		}
	}
}

func TestNoTrackerWithoutParents(t *testing.T) {
	if hierarchy.NewTracker(plantest.Compile(t, layout, plan.Options{})) != nil {
		t.Error("got a tracker")
	}
}
