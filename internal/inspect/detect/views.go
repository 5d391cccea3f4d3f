package detect

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file works out which view applies to which record.
//
// Each view of a set is scored in each record. Then every short field is tried as the selector:
// the records are grouped by that field's value, and each group elects the view that suits it
// best. If the records with TYPE=H elect HEADER, those with TYPE=D elect DETAIL, and that choice is
// right for most single records too, the result is --when HEADER:TYPE=H --when DETAIL:TYPE=D.

const mendViews = "Check these flags against the copybook. Without them every view is written."

// proposeViews looks for fields that select views. It returns the candidate under the conditions
// that it finds, in which the bytes of one view are not mistaken for the text or floats of another.
func (d *detector) proposeViews(c *candidate) *candidate {
	const maxSets = 8 // each costs a pass over the sample
	if options := c.plan.Options; len(d.Given.When) > 0 || options.Header != "" || options.Trailer != "" {
		return c
	}
	sets := clue.ViewSets(c.plan)
	for _, views := range sets[:min(len(sets), maxSets)] {
		scores := scoreViews(c, views)
		found := d.proposeSelector(scores)
		if areRecords := views[0].Parent == nil; areRecords && !found {
			d.proposeHeaderAndTrailer(scores)
		}
	}
	r := c.Reading
	r.When = slices.Concat(d.Reading.When, d.Proposed)
	if len(r.When) == 0 {
		return c
	}
	selected := d.try(c.layout, r, len(d.Sample.Head))
	if selected == nil || selected.count != c.count || selected.poor() {
		return c
	}
	return selected
}

// proposeSelector reports the best selector that compiles, and whether there is one.
func (d *detector) proposeSelector(s *viewScores) bool {
	for _, sel := range s.selectors() {
		s.addLastRecord(&sel, d.Sample)
		s.addSpareView(&sel)
		when := s.whenFlags(sel)
		r := s.Reading
		r.When = slices.Concat(d.Reading.When, when)
		selected := d.try(s.layout, r, len(d.Sample.Head))
		if selected == nil {
			continue // the names are ambiguous, or the field is out of the view's reach
		}
		d.proposeGuardedEnds(s, sel)
		name := sel.node.Item.Name
		// A value that the sample lacks would be a fault, so only a whole file is proof.
		sawWholeFile := s.reachesEnd && len(s.byRecord) == s.count
		if sel.certain && sawWholeFile && selected.faultless() && selected.longRecords == 0 {
			d.Reading.When = r.When
			d.add(Evidence, topicViews, "", "%s gives each record's type: for each of its values, just one view is valid.", name)
			return true
		}
		d.Proposed = append(d.Proposed, when...)
		text := fmt.Sprintf("%s seems to give each record's type: %s.", name, CommandLine(Reading{When: when}.allFlags()))
		if len(sel.undecided) > 0 {
			text += fmt.Sprintf(" No view stands out where it is %s.", list(sel.undecided, "or"))
		}
		d.add(Note, topicViews, mendViews, "%s", text)
		return true
	}
	return false
}

// proposeHeaderAndTrailer looks for 01 levels that suit only the first record or the last.
func (d *detector) proposeHeaderAndTrailer(s *viewScores) {
	last := len(s.byRecord) - 1
	if last < clue.FewestRecords {
		return
	}
	var between []int
	for i := 1; i < last; i++ {
		between = append(between, i)
	}
	body, _ := s.elect(between)
	if body == noView {
		return
	}
	var flags []Flag
	if view, _ := s.elect([]int{0}); view != noView && view != body {
		flags = append(flags, Flag{Name: "header", Value: s.views[view].Name})
	}
	sawLastRecord := s.reachesEnd && last == s.count-1
	if view, _ := s.elect([]int{last}); view != noView && view != body && sawLastRecord {
		flags = append(flags, Flag{Name: "trailer", Value: s.views[view].Name})
	}
	if len(flags) > 0 {
		d.ProposedFlags = append(d.ProposedFlags, flags...)
		d.add(Note, topicViews, mendViews,
			"%s suits the records, but another 01 level suits the first or the last: %s.", s.views[body].Name, CommandLine(flags))
	}
}

// viewScores holds the score of each view of a set in each of a candidate's first records.
type viewScores struct {
	*candidate
	views    []*copybook.Item
	byRecord [][]viewScore // by record, then by view
}

// A viewScore is how well one view suits one record.
type viewScore struct {
	score   float64
	invalid bool
}

// noView stands in place of an index in viewScores.views.
const noView = -1

// viewOf returns the index of the view that holds an item, or noView.
func (s *viewScores) viewOf(item *copybook.Item) int {
	for ; item != nil; item = item.Parent {
		if i := slices.Index(s.views, item); i >= 0 {
			return i
		}
	}
	return noView
}

func scoreViews(c *candidate, views []*copybook.Item) *viewScores {
	s := &viewScores{candidate: c, views: views}
	for r := range c.records(maxExamined) {
		scores := make([]viewScore, len(views))
		s.addFieldScores(scores, r)
		s.addLengthScores(scores, r.Stored())
		s.byRecord = append(s.byRecord, scores)
	}
	return s
}

// addFieldScores adds the score of each field in a record to that of its view.
func (s *viewScores) addFieldScores(scores []viewScore, r *plan.Record) {
	for cell := range r.Values() {
		i := s.viewOf(cell.Node.Item)
		if i == noView {
			continue
		}
		score, v := float64(invalidScore), invalid
		if raw, present := r.Peek(cell); present && len(raw) > 0 {
			score, v = s.scoreField(cell, raw)
		}
		scores[i].score += score
		if v == invalid {
			scores[i].invalid = true
		}
	}
}

// addLengthScores scores each view by where it ends in a record.
func (s *viewScores) addLengthScores(scores []viewScore, data []byte) {
	const exactLengthScore = 12 // where lengths vary, a record is usually as long as its view
	setEnd := 0
	for _, view := range s.views {
		setEnd = max(setEnd, view.Offset+view.Extent())
	}
	for i, view := range s.views {
		end := view.Offset + view.Extent()
		if end == len(data) && s.lengthsVary() {
			scores[i].score += exactLengthScore
		}
		// Data that a short view leaves over counts against it.
		if left := s.alphabet.Filled(data[min(end, len(data)):min(setEnd, len(data))]); left > 0 {
			scores[i].score += longScore - float64(left)
			if s.lengthsVary() {
				scores[i].invalid = true
			}
		}
	}
}

// elect returns the view that suits some records best, or noView if none stands out. It is certain
// if the view is valid in all of them, and each other is invalid in nearly all.
func (s *viewScores) elect(records []int) (winner int, certain bool) {
	const (
		invalidViewScore = 4 * invalidScore // so that good text cannot make up for a bad number
		leadPerRecord    = 1                // bits by which the winner must lead every other view

		maxWinnerInvalid clue.Percent = 10
		minLoserInvalid  clue.Percent = 90
	)
	totals := make([]float64, len(s.views))
	invalidIn := make([]int, len(s.views))
	for _, i := range records {
		for view, one := range s.byRecord[i] {
			totals[view] += one.score
			if one.invalid {
				totals[view] += invalidViewScore
				invalidIn[view]++
			}
		}
	}
	winner = slices.Index(totals, slices.Max(totals))
	if maxWinnerInvalid.ExceededBy(invalidIn[winner], len(records)) {
		return noView, false
	}
	certain = invalidIn[winner] == 0
	for view := range s.views {
		if view == winner {
			continue
		}
		if totals[winner]-totals[view] < leadPerRecord*float64(len(records)) {
			return noView, false
		}
		if !minLoserInvalid.ReachedBy(invalidIn[view], len(records)) {
			certain = false
		}
	}
	return winner, certain
}
