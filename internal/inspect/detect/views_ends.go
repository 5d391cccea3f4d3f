package detect

import (
	"slices"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// proposeGuardedEnds proposes --trailer for a type that only the last record has, and then --header for
// one that only the first has. With --when alone, a file that has lost its trailer would pass.
//
// A header without a trailer proves little: it may be the one parent in a file of its children.
func (d *detector) proposeGuardedEnds(s *viewScores, sel selector) {
	isProposed := slices.ContainsFunc(d.ProposedFlags, func(f Flag) bool { return f.Name == "header" || f.Name == "trailer" })
	if isProposed || len(s.byRecord) <= clue.FewestRecords || !s.areRecordTypes() {
		return
	}
	var lastOnly []int // of a sample that stops short, the type comes from addLastRecord and has no records
	if s.reachesEnd && len(s.byRecord) == s.count {
		lastOnly = []int{s.count - 1}
	}
	groups := s.groupByValue(sel.node)
	viewWith := func(records []int) int {
		return slices.IndexFunc(sel.values, func(values []string) bool {
			return len(values) == 1 && slices.Equal(groups[values[0]], records)
		})
	}
	trailer := viewWith(lastOnly)
	if trailer == noView {
		return
	}
	var flags []Flag
	if header := viewWith([]int{0}); header != noView {
		flags = append(flags, Flag{Name: "header", Value: s.views[header].Name})
	}
	flags = append(flags, Flag{Name: "trailer", Value: s.views[trailer].Name})
	if len(flags) == len(s.views) {
		return // nothing would describe the records between
	}
	d.ProposedFlags = append(d.ProposedFlags, flags...)
	d.add(Evidence, topicViews, "",
		"In the sample, only the last record is a %s. If that always holds, %s makes a lost end a fault.",
		s.views[trailer].Name, CommandLine(flags))
}

// areRecordTypes reports whether --header and --trailer could name each of the views.
func (s *viewScores) areRecordTypes() bool {
	for _, view := range s.views {
		for item := view; item != nil; item = item.Parent {
			if len(item.Occurs) > 0 {
				return false
			}
		}
		if view.Filler {
			return false
		}
	}
	return true
}
