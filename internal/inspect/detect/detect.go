// Package detect works out how a file is to be read, and says why a file and its layout disagree.
//
// It tries candidate readings on a bounded [Sample]. Framings are proposed from the bytes alone
// (framing.go), each is joined with every character family, dialect and table mode (search.go),
// and the records are graded in bits of evidence (grade.go). What is left wrong with the best
// reading is then explained as damage (damage.go, ending.go) or as a layout that does not fit
// (misfit.go). Floats, code pages and views do not move any field, so they are settled last.
//
// [Sanity] is the quick look that every conversion takes at its first records.
package detect

import (
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Request is a file to examine, with what is known of it.
type Request struct {
	Sample Sample
	// Given holds what the user has said. It is not searched.
	Given Reading
	// Layouts holds the copybook under each dialect that may be tried, the user's first.
	// Without any, only the framing and the character family are found.
	Layouts []*copybook.Layout
	// Compile returns the plan and the framing that a conversion would use for a reading.
	Compile func(*copybook.Layout, Reading) (*plan.Plan, frame.Config, error)
}

// An inquiry is one Request being answered.
type inquiry struct {
	Request
	Report
	period int // of the bytes, or 0 if they show none
}

func newInquiry(req Request) *inquiry {
	q := &inquiry{Request: req, Report: Report{Reading: req.Given}}
	q.period = findPeriod(q.body(), thoroughPeriod)
	return q
}

// body returns the sample's head without the bytes that the user skips.
func (q *inquiry) body() []byte { return q.Sample.from(q.Given.SkipBytes) }

// Detect examines a file. It fails only if the given options cannot be compiled.
func Detect(req Request) (*Report, error) {
	q := newInquiry(req)
	if len(q.Layouts) > 0 {
		if _, _, err := q.Compile(q.Layouts[0], q.Given); err != nil {
			return nil, err
		}
	}
	switch {
	case len(q.body()) == 0:
		q.add(Note, "empty", "", "The file has no records, so any flags read it.")
	case q.foreign():
	case len(q.Layouts) == 0:
		q.withoutLayout()
	default:
		q.withLayout()
	}
	slices.SortStableFunc(q.Findings, func(a, b Finding) int { return int(b.Kind) - int(a.Kind) })
	return &q.Report, nil
}

func (q *inquiry) withLayout() {
	best, rivals := q.choose()
	if best == nil {
		q.add(Misfit, "framing", mendCopybook, "No record can be found in the file with these flags.")
		return
	}
	q.Reading = best.Reading
	if q.altered(best) || q.slipped(best) || q.lostHeaders(best) {
		return
	}
	best = q.settleEnding(best)
	q.Reading, q.Records = best.Reading, best.count
	q.Fits = best.framed() && 20*len(best.faults) <= len(best.kept) && !slices.Contains(best.faults, 0)
	q.describe(best)
	q.checkFit(best)
	if !q.Sure() {
		q.Reading.CodePage = q.plainPage(best)
		return
	}
	q.doubt(best, rivals)
	q.doubtLateStart(best)
	q.crossCheck(best)
	best = q.proposeViews(best)
	q.chooseFloat(best)
	q.choosePage(best)
}
