package detect

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// maxTypeValues is how many values a field may have, and still be taken for a record's type.
const maxTypeValues = 24

// A selector is a field whose value says which view applies. The method is told in views.go.
type selector struct {
	node      *plan.Node
	values    [][]string // for each view, the values that elect it
	undecided []string   // the values that elect no view
	certain   bool       // every election was certain
	merit     int        // ranks the selectors of one set of views
}

// selectors returns the fields that may select among the views, the best first.
func (s *viewScores) selectors() (found []selector) {
	const (
		maxSize  = 10 // bytes; a type code is short
		maxTried = 60
	)
	type place struct{ offset, size int }
	tried := map[place]bool{} // fields of several views may name the same bytes
	for _, n := range s.plan.Nodes {
		if len(tried) == maxTried {
			break
		}
		if n.Kind != plan.Leaf || n.Codec.Size > maxSize || len(n.Tables()) > 0 {
			continue
		}
		at := place{offset: n.Item.Offset, size: n.Codec.Size}
		followsViews := s.viewOf(n.Item) == noView && n.Item.Offset > s.views[0].Offset
		if tried[at] || followsViews {
			continue
		}
		tried[at] = true
		if sel, ok := s.trySelector(n); ok && s.whenFlags(sel) != nil {
			found = append(found, sel)
		}
	}
	slices.SortStableFunc(found, func(a, b selector) int { return cmp.Compare(b.merit, a.merit) })
	return found
}

// typeFieldName matches the names that programmers give to a field with a record's type.
var typeFieldName = regexp.MustCompile(`(?i)TYP|KIND|SEG|CODE|\bID\b|\bIND\b`)

// trySelector groups the records by a field's value, and elects a view for each group.
func (s *viewScores) trySelector(n *plan.Node) (sel selector, ok bool) {
	const (
		minExplained clue.Percent = 80 // of the records

		// The best selector explains the most records with the fewest values. Its name breaks a tie.
		meritPerRecord = 4
		meritPerValue  = -2
		meritOfName    = 1
	)
	groups := s.groupByValue(n)
	if groups == nil {
		return sel, false
	}
	sel = selector{node: n, values: make([][]string, len(s.views)), certain: true}
	viewsUsed, explained := 0, 0
	for _, value := range slices.Sorted(maps.Keys(groups)) {
		view, certain := s.elect(groups[value])
		sel.certain = sel.certain && certain
		if view == noView {
			sel.undecided = append(sel.undecided, value)
			continue
		}
		if len(sel.values[view]) == 0 {
			if cutsField(s.views[view], n.Item) {
				return sel, false
			}
			viewsUsed++
		}
		sel.values[view] = append(sel.values[view], value)
		explained += s.countSuited(groups[value], view)
	}
	sel.merit = meritPerRecord*explained + meritPerValue*len(groups)
	if len(n.Item.Conditions) > 0 || typeFieldName.MatchString(n.Item.Name) {
		sel.merit += meritOfName
	}
	// A key, which differs in every record, would explain them all.
	records := len(s.byRecord)
	valuesRepeat := 3*len(groups) <= 2*records
	return sel, viewsUsed > 1 && valuesRepeat && minExplained.ReachedBy(explained, records)
}

// cutsField reports whether an item's bytes lie across an end of one of a view's fields, with neither
// inside the other. A type code has its own place in every view that it selects.
func cutsField(view, code *copybook.Item) bool {
	start, end := code.Offset, code.Offset+code.Length
	cuts := false
	for item := range view.All() {
		if item.Filler || item.Kind == copybook.Group {
			continue
		}
		from, to := item.Offset, item.Offset+item.Length
		if from == start && to == end {
			return false // whatever redefines it
		}
		cuts = cuts || from < start && start < to && to < end || start < from && from < end && end < to
	}
	return cuts
}

// addSpareView gives the one value that elects no view to the one view that no value elects, if
// that view is valid for it. A header that is mostly FILLER has too little to win an election.
func (s *viewScores) addSpareView(sel *selector) {
	isUnused := func(values []string) bool { return len(values) == 0 }
	spare := slices.IndexFunc(sel.values, isUnused)
	if len(sel.undecided) != 1 || spare < 0 || slices.ContainsFunc(sel.values[spare+1:], isUnused) {
		return
	}
	for _, i := range s.groupByValue(sel.node)[sel.undecided[0]] {
		if s.byRecord[i][spare].invalid {
			return
		}
	}
	sel.values[spare] = sel.undecided
	sel.undecided = nil
}

// groupByValue returns the indexes of the records for each value of a field. It returns nil if
// some record lacks the field, or if there are too many values for a type code.
func (s *viewScores) groupByValue(n *plan.Node) map[string][]int {
	groups := map[string][]int{}
	end := n.Item.Offset + n.Codec.Size
	for i, data := range s.kept[:len(s.byRecord)] {
		if end > len(data) || len(groups) > maxTypeValues {
			return nil
		}
		value := literal(n.Codec, data[n.Item.Offset:end])
		groups[value] = append(groups[value], i)
	}
	return groups
}

// countSuited returns in how many of some records no valid view scores clearly better than this one.
func (s *viewScores) countSuited(records []int, view int) (n int) {
	const clearLead = conditionScore // more than one lucky 88 level gives
	for _, i := range records {
		scores := s.byRecord[i]
		isBetter := func(other viewScore) bool { return !other.invalid && other.score > scores[view].score+clearLead }
		if !slices.ContainsFunc(scores, isBetter) {
			n++
		}
	}
	return n
}

var simpleLiteral = regexp.MustCompile(`^[\w.+-]+$`)

// literal spells a field's value for --when: as it is if that is safe, and otherwise in hex.
func literal(codec *field.Codec, raw []byte) string {
	if text, err := codec.Append(nil, raw); err == nil && simpleLiteral.Match(text) {
		return string(text)
	}
	return fmt.Sprintf(`x"%X"`, codec.Charset().InFile(raw))
}

// whenFlags returns a selector as values of --when, or nil if some view has no field there to name.
func (s *viewScores) whenFlags(sel selector) (when []string) {
	for i, values := range sel.values {
		if len(values) == 0 {
			continue
		}
		item := sel.node.Item
		if s.viewOf(item) != noView {
			item = counterpart(s.views[i], item)
		}
		if item == nil {
			return nil
		}
		when = append(when, fmt.Sprintf("%s:%s=%s", s.views[i].Name, item.Name, strings.Join(values, ",")))
	}
	return when
}

// counterpart returns the field of a view that lies where another view's field does, and is of its kind.
func counterpart(view, other *copybook.Item) *copybook.Item {
	for item := range view.All() {
		if item.Offset == other.Offset && item.Length == other.Length && item.Kind == other.Kind && !item.Filler {
			return item
		}
	}
	if view.Parent == nil || view.Offset <= other.Offset {
		return other // a FILLER may stand there: the other view's field still names the bytes
	}
	return nil
}
