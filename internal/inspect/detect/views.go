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
	"github.com/mfrec/mfrec/internal/plan"
)

// viewSets returns the sets of items that share their bytes and have fields of their own,
// outside tables.
func viewSets(p *plan.Plan) (sets [][]*copybook.Item) {
	records := p.Layout.Records
	if name := p.Options.Record; name != "" {
		records = slices.DeleteFunc(slices.Clone(records), func(r *copybook.Item) bool { return !strings.EqualFold(r.Name, name) })
	}
	sets = append(sets, records)
	var visit func(group *copybook.Item)
	visit = func(group *copybook.Item) {
		for i, item := range group.Children {
			if i == 0 || item.Redefines == nil {
				sets = append(sets, nil)
			}
			sets[len(sets)-1] = append(sets[len(sets)-1], item)
		}
		for _, item := range group.Children {
			if len(item.Occurs) == 0 {
				visit(item)
			}
		}
	}
	for _, record := range records {
		visit(record)
	}
	for i, set := range sets {
		sets[i] = slices.DeleteFunc(slices.Clone(set), func(view *copybook.Item) bool { return view.Kind != copybook.Group || view.Filler })
	}
	return slices.DeleteFunc(sets, func(set []*copybook.Item) bool { return len(set) < 2 })
}

// A fit is how one view fares in one record.
type fit struct {
	gain    float64
	invalid bool
}

// A survey is how each view of a set fares in each record.
type survey struct {
	*trial
	views []*copybook.Item
	fits  [][]fit // by record, then view
}

func (s *survey) viewOf(item *copybook.Item) int {
	for ; item != nil; item = item.Parent {
		if i := slices.Index(s.views, item); i >= 0 {
			return i
		}
	}
	return -1
}

func newSurvey(t *trial, views []*copybook.Item) *survey {
	const exactGain = 12
	s := &survey{trial: t, views: views}
	end := 0
	for _, view := range views {
		end = max(end, view.Offset+view.Extent())
	}
	t.each(mostSurveyed, func(r *plan.Record) {
		fits, data := make([]fit, len(views)), r.Stored()
		for c := range r.Values() {
			if i := s.viewOf(c.Node.Item); i >= 0 {
				gain, v := float64(invalidGain), invalid
				if raw, ok := r.Peek(c); ok && len(raw) > 0 {
					gain, v = t.cell(c, raw)
				}
				fits[i].gain, fits[i].invalid = fits[i].gain+gain, fits[i].invalid || v == invalid
			}
		}
		for i, view := range views {
			own := view.Offset + view.Extent()
			if own == len(data) && t.shortest != t.longest {
				fits[i].gain += exactGain
			}
			// Data that a short view leaves over counts against it.
			if left := t.filled(data[min(own, len(data)):min(end, len(data))]); left > 0 {
				fits[i].gain += surplusGain - float64(left)
				fits[i].invalid = fits[i].invalid || t.shortest != t.longest
			}
		}
		s.fits = append(s.fits, fits)
	})
	return s
}

// elect returns the view that suits some records best, or -1 if none stands out. It is certain if
// the view is valid in all of them, and each other is invalid in most.
func (s *survey) elect(records []int) (view int, certain bool) {
	const marginPerRecord = 1
	gains, invalid := make([]float64, len(s.views)), make([]int, len(s.views))
	for _, i := range records {
		for v, f := range s.fits[i] {
			if gains[v] += f.gain; f.invalid {
				gains[v] += 4 * invalidGain
				invalid[v]++
			}
		}
	}
	view, certain = slices.Index(gains, slices.Max(gains)), true
	for v := range s.views {
		if v != view && gains[view]-gains[v] < marginPerRecord*float64(len(records)) || 10*invalid[view] > len(records) {
			return -1, false
		}
		certain = certain && (v == view && invalid[v] == 0 || v != view && 10*invalid[v] >= 9*len(records))
	}
	return view, certain
}

// A selector is a field whose values go with views.
type selector struct {
	node    *plan.Node
	values  [][]string // by view
	unknown []string   // values that no view stands out for
	certain bool
	merit   float64
}

var typeName = regexp.MustCompile(`(?i)TYP|KIND|SEG|CODE|\bID\b|\bIND\b`)

// trySelector groups the records by a field's value, and elects a view for each group.
func (s *survey) trySelector(n *plan.Node) (sel selector, ok bool) {
	const mostValues = 24
	groups := map[string][]int{}
	for i, data := range s.kept[:len(s.fits)] {
		end := n.Item.Offset + n.Codec.Size
		if end > len(data) || len(groups) > mostValues {
			return sel, false
		}
		value := literal(n.Codec, data[n.Item.Offset:end])
		groups[value] = append(groups[value], i)
	}
	sel = selector{node: n, values: make([][]string, len(s.views)), certain: true, merit: -2 * float64(len(groups))}
	used := 0
	for _, value := range slices.Sorted(maps.Keys(groups)) {
		view, certain := s.elect(groups[value])
		if sel.certain = sel.certain && certain; view < 0 {
			sel.unknown = append(sel.unknown, value)
			continue
		}
		if sel.values[view] = append(sel.values[view], value); len(sel.values[view]) == 1 {
			used++
		}
		for _, i := range groups[value] {
			if fits := s.fits[i]; !slices.ContainsFunc(fits, func(f fit) bool { return !f.invalid && f.gain > fits[view].gain+conditionGain }) {
				sel.merit += 4
			}
		}
	}
	explained := (sel.merit + 2*float64(len(groups))) / 4
	if len(n.Item.Conditions) > 0 || typeName.MatchString(n.Item.Name) {
		sel.merit++
	}
	return sel, used > 1 && 3*len(groups) <= 2*len(s.fits) && explained >= 0.8*float64(len(s.fits))
}

var plainLiteral = regexp.MustCompile(`^[\w.+-]+$`)

// literal spells a field's value for --when.
func literal(codec *field.Codec, raw []byte) string {
	if text, err := codec.Append(nil, raw); err == nil && plainLiteral.Match(text) {
		return string(text)
	}
	return fmt.Sprintf(`x"%X"`, raw)
}

// selectors returns the fields that may select among the views, the best first.
func (s *survey) selectors() (found []selector) {
	const longest, mostTried = 10, 60
	tried := map[[2]int]bool{}
	for _, n := range s.plan.Nodes {
		if n.Kind != plan.Leaf || n.Codec.Size > longest || len(n.Tables()) > 0 || len(tried) == mostTried {
			continue
		}
		place := [2]int{n.Item.Offset, n.Codec.Size}
		if tried[place] || s.viewOf(n.Item) < 0 && n.Item.Offset > s.views[0].Offset {
			continue
		}
		tried[place] = true
		if sel, ok := s.trySelector(n); ok && s.flags(sel) != nil {
			found = append(found, sel)
		}
	}
	slices.SortStableFunc(found, func(a, b selector) int { return cmp.Compare(b.merit, a.merit) })
	return found
}

// flags returns a selector as values of --when, or nil if some view has no field there to name.
func (s *survey) flags(sel selector) (when []string) {
	for v, values := range sel.values {
		if len(values) == 0 {
			continue
		}
		item := sel.node.Item
		if s.viewOf(item) >= 0 {
			item = twin(s.views[v], item)
		}
		if item == nil {
			return nil
		}
		when = append(when, fmt.Sprintf("%s:%s=%s", s.views[v].Name, item.Name, strings.Join(values, ",")))
	}
	return when
}

// twin returns the field of a view that lies where another view's field does, and is of its kind.
func twin(view, like *copybook.Item) *copybook.Item {
	for item := range view.All() {
		if item.Offset == like.Offset && item.Length == like.Length && item.Kind == like.Kind && !item.Filler {
			return item
		}
	}
	if view.Parent == nil || view.Offset <= like.Offset {
		return like // a FILLER may stand there: the other view's field still names the bytes
	}
	return nil
}

// proposeViews looks for fields that select views. It returns the trial under the conditions that
// it finds, in which the bytes of one view are not mistaken for the text or floats of another.
func (q *inquiry) proposeViews(t *trial) *trial {
	const mostSets = 8
	if options := t.plan.Options; len(q.Given.When) > 0 || options.Header != "" || options.Trailer != "" {
		return t
	}
	sets := viewSets(t.plan)
	for _, views := range sets[:min(len(sets), mostSets)] {
		s := newSurvey(t, views)
		if !q.proposeSelector(s) && views[0].Parent == nil {
			q.proposePlaces(s)
		}
	}
	r := t.Reading
	if r.When = slices.Concat(q.Reading.When, q.Proposed); len(r.When) > 0 {
		if selected := q.try(t.layout, r, len(q.Sample.Head)); selected != nil && selected.count == t.count && !selected.poor() {
			return selected
		}
	}
	return t
}

func (q *inquiry) proposeSelector(s *survey) bool {
	for _, sel := range s.selectors() {
		when := s.flags(sel)
		r := s.Reading
		r.When = slices.Concat(q.Reading.When, when)
		selected := q.try(s.layout, r, len(q.Sample.Head))
		if selected == nil {
			continue // the names are ambiguous, or the field is out of the view's reach
		}
		name := sel.node.Item.Name
		// A value that the sample lacks would be a fault, so only a whole file is proof.
		if sel.certain && s.ends && len(s.fits) == s.count && selected.clean() && selected.long == 0 {
			q.Reading.When = r.When
			q.add(Evidence, "views", "", "%s gives each record's type: for each of its values, just one view is valid.", name)
			return true
		}
		q.Proposed = append(q.Proposed, when...)
		text := fmt.Sprintf("%s seems to give each record's type: %s.", name, CommandLine(Reading{When: when}.flags()))
		if len(sel.unknown) > 0 {
			text += fmt.Sprintf(" No view stands out where it is %s.", list(sel.unknown, "or"))
		}
		q.add(Note, "views", "Check these flags against the copybook, and add them. Without them every view is written.", "%s", text)
		return true
	}
	return false
}

// proposePlaces looks for 01 levels that suit only the first record or the last.
func (q *inquiry) proposePlaces(s *survey) {
	last := len(s.fits) - 1
	if last < fewestRecords {
		return
	}
	var between []int
	for i := 1; i < last; i++ {
		between = append(between, i)
	}
	body, _ := s.elect(between)
	var flags []Flag
	if view, _ := s.elect([]int{0}); view >= 0 && view != body {
		flags = append(flags, Flag{"header", s.views[view].Name})
	}
	if view, _ := s.elect([]int{last}); view >= 0 && view != body && s.ends && last == s.count-1 {
		flags = append(flags, Flag{"trailer", s.views[view].Name})
	}
	if body >= 0 && len(flags) > 0 {
		q.add(Note, "views", "Check these flags against the copybook, and add them. Without them every view is written.",
			"%s suits the records, but another 01 level suits the first or the last: %s.", s.views[body].Name, CommandLine(flags))
	}
}
