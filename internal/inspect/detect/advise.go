package detect

import (
	"cmp"
	"slices"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// Advise diagnoses a file whose conversion has failed, in lines for the error's message. Here
// req.Given is what was tried, and may be the mistake. It returns advice on the flags, or else
// what is wrong with the file or the layout, or "" if it has nothing to add.
func Advise(req Request) string {
	tried := req.Given

	// First, keep the user's flags and look for some to add.
	report, err := Detect(req)
	if err != nil {
		return ""
	}
	// An adjustment may only make up for a wrong --rdw, where the right one needs none.
	adjustsGivenRDW := tried.RDW != "" && report.Reading.Adjust != tried.Adjust
	if added := report.Reading.Flags(tried); report.worthAdvising() && len(added) > 0 && !adjustsGivenRDW {
		return report.advice("the records are valid if you add: " + CommandLine(added))
	}

	// Next, suspect the --when flags.
	if len(tried.When) > 0 && !report.Fits {
		if advice := adviseViews(req); advice != "" {
			return advice
		}
	}

	// Last, suspect all the flags that say where records and fields lie.
	req.Given = Reading{Float: tried.Float, When: tried.When}
	hasSuchFlags := len(tried.Flags(req.Given)) > 0
	if !hasSuchFlags || report.Sure() && !adjustsGivenRDW {
		return report.diagnosis(tried)
	}
	fresh, err := Detect(req)
	if err != nil {
		return ""
	}
	return cmp.Or(fresh.adviseReplacing(tried), report.diagnosis(tried))
}

// adviseReplacing compares a report that was made without the tried flags with those flags.
func (r *Report) adviseReplacing(tried Reading) string {
	// Within a family, the user knows the page better than the data shows it.
	if tried.CodePage != "" && isEBCDIC(tried.CodePage) == isEBCDIC(r.Reading.CodePage) {
		r.Reading.CodePage = tried.CodePage
	}
	wrong := tried.Flags(r.Reading)
	right := r.Reading.Flags(tried)
	switch {
	case !r.worthAdvising() || len(wrong) == 0:
		return r.diagnosis(tried)
	case len(right) == 0:
		return r.advice("the records are valid without " + CommandLine(wrong))
	}
	return r.advice("the records are valid with " + CommandLine(right) + " in place of " + CommandLine(wrong))
}

// isEBCDIC reports whether a value of --codepage is of the EBCDIC family, as the default is.
func isEBCDIC(page string) bool { return page == "" || clue.MustPage(page).EBCDIC() }

// adviseViews tries the file without the --when flags that were given.
func adviseViews(req Request) string {
	tried := req.Given
	req.Given.When = nil
	report, err := Detect(req)
	if err != nil || !report.worthAdvising() {
		return ""
	}
	needsOtherFlags := len(report.Reading.Flags(req.Given)) > len(report.Reading.When)
	found := Reading{When: slices.Concat(report.Reading.When, report.Proposed)}
	if needsOtherFlags || len(found.Flags(tried)) == 0 {
		return ""
	}
	return "check the --when flags: the data suggests " + CommandLine(found.allFlags())
}

// blamesInput reports whether a finding says that the file or the layout is wrong, whatever the flags.
func (f Finding) blamesInput() bool { return f.Kind > Doubt || f.Topic == topicTextMode }

// worthAdvising reports whether the reading would work, although some detail may be in doubt.
func (r *Report) worthAdvising() bool {
	return r.Records > 0 && r.Fits && !slices.ContainsFunc(r.Findings, Finding.blamesInput)
}

// advice adds to a line about flags where to learn more.
func (r *Report) advice(line string) string {
	if !r.Sure() {
		return line + "\nanother reading is plausible too: mfrec detect shows both"
	}
	return line + "\nmfrec detect gives the reasons, and --auto finds such flags by itself"
}

// diagnosis returns the gravest finding that says more than the failed conversion's own error, or "".
func (r *Report) diagnosis(tried Reading) string {
	const minRecords = 2 * clue.FewestRecords // fewer show no more than the one that failed
	flags := r.Reading.Flags(tried)
	for _, f := range r.Findings {
		switch {
		case !f.blamesInput():
			continue
		case f.Topic == topicFraming, f.Topic == topicLength:
			continue // the error says as much
		case (f.Topic == topicCut || f.Topic == topicFields) && r.Records < minRecords:
			continue
		case f.Topic == topicFields && len(flags) > 0:
			continue // it is about other flags, so the error's own mend may be nearer the mark
		}
		lines := f.Text + "\n" + f.Mend
		if len(flags) > 0 && (f.Topic == topicShift || f.Topic == topicCut) {
			lines += "\nThat is how it reads with: " + CommandLine(flags)
		}
		return lines
	}
	return ""
}
