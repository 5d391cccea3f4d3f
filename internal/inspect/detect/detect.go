package detect

import (
	"cmp"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Request is a file to examine, with what is known of it.
type Request struct {
	Sample Sample
	// Given holds the flags that the user gave. No other values are tried for them.
	Given Reading
	// Layouts holds the copybook under each dialect that may be tried, the user's first.
	// Without any, only the framing and the character family are found.
	Layouts []*copybook.Layout
	// Compile returns the plan and the framing that a conversion would use for a reading.
	Compile func(*copybook.Layout, Reading) (*plan.Plan, frame.Config, error)
	// Rearrange, unless it is nil, reads the copybook again with one more flag: --prefix or --db2.
	Rearrange func(copybook.Dialect, Flag) (*copybook.Layout, error)
}

// A detector answers one Request, by filling in its Report.
type detector struct {
	Request
	Report
	period int        // the distance at which the bytes repeat their pattern, or 0
	best   *candidate // the one that the report is about, or nil

	relative     frame.RelativeFile // the zero value unless the bytes are those of one
	relativeFits bool               // its slots have the length that is expected
}

func newDetector(req Request) *detector {
	d := &detector{Request: req, Report: Report{Reading: req.Given}}
	d.period = clue.Period(d.body())
	d.findRelative()
	return d
}

// body returns the sample's head without the bytes that the user skips.
func (d *detector) body() []byte { return d.Sample.from(d.Given.SkipBytes) }

// dataSize returns the size of the file without what a reading skips. It is negative if unknown.
func (d *detector) dataSize(r Reading) int64 { return d.Sample.Size - r.SkipBytes - r.SkipTailBytes }

// describesHeaders reports whether the layout and the given options allow for the headers of a form.
// The sanity check later makes sure that the reading which is chosen takes them in.
func (d *detector) describesHeaders(w *clue.Wrapping) bool {
	if w.Unit == 0 || len(d.Layouts) == 0 {
		return false
	}
	_, framing, err := d.Compile(d.Layouts[0], d.Given)
	return err == nil && (framing.Length == w.Unit || d.Given.LengthField != "" || d.Given.RDW != "")
}

// Detect examines a file. It fails only if the given options cannot be compiled.
func Detect(req Request) (*Report, error) {
	d := newDetector(req)
	if len(d.Layouts) > 0 {
		if _, _, err := d.Compile(d.Layouts[0], d.Given); err != nil {
			return nil, err
		}
	}
	wrapping := clue.FindWrapping(d.body())
	refusal := d.microFocusRefusal()
	switch {
	case len(d.body()) == 0:
		d.add(Note, topicEmpty, "", "The file has no records, so any flags read it.")
	case wrapping != nil && !d.describesHeaders(wrapping):
		kind := Damage
		if wrapping.Foreign {
			kind = Mismatch
		}
		d.add(kind, wrapping.Topic, wrapping.Mend, "%s", wrapping.Text)
	case refusal != nil:
		d.add(Damage, topicFraming, "To get the records, "+refusal.Mend+".", "The file cannot be read: %s.", refusal.Cause)
	case len(d.Layouts) == 0:
		d.detectWithoutLayout()
	default:
		d.detectWithLayout()
		d.tryArrangements()
	}
	slices.SortStableFunc(d.Findings, func(a, b Finding) int { return cmp.Compare(b.Kind, a.Kind) })
	return &d.Report, nil
}

// detectWithLayout runs the stages that the package comment describes.
func (d *detector) detectWithLayout() {
	// Stages 1 to 3: propose, score and choose.
	best, rivals := d.choose(d.search())
	if best == nil {
		d.reportNoRecord()
		return
	}
	d.Reading = best.Reading
	d.best = best

	// Stage 4: look for damage.
	if d.reportTransferDamage(best) || d.reportSlip(best) || d.reportStrippedHeaders(best) {
		return
	}
	best = d.settleEnding(best)

	// Stage 5: judge the fit.
	d.Reading = best.Reading
	d.best = best
	d.Records = best.count
	d.Fits = best.fits()
	d.reportEvidence(best)
	d.reportMismatch(best)
	if d.Sure() {
		d.reportWeakFit(best)
	}
	if !d.Sure() {
		d.Reading.CodePage = d.provisionalPage(best)
		return
	}
	d.reportRivals(best, rivals)
	d.reportDoubtfulStart(best)
	d.reportDoubtfulEnd(best)
	d.reportDriftingText(best)
	d.reportSanityAlarm(best)

	// Stage 6: settle what moves no field.
	best = d.proposeViews(best)
	d.chooseFloat(best)
	d.choosePage(best)
	d.proposeWriting(best)
}
