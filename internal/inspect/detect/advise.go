package detect

import "slices"

// Advise diagnoses a file whose conversion has failed, in lines for the error's message. Here
// req.Given is what was tried, and may be the mistake. It returns advice on the flags, or else
// what is wrong with the file or the layout, or "" if it has nothing to add.
func Advise(req Request) string {
	tried := req.Given
	report, err := Detect(req)
	if err != nil {
		return ""
	}
	patched := tried.RDW != "" && report.Reading.Adjust != tried.Adjust // another form may need no adjustment
	if added := report.Reading.Flags(tried); report.readable() && len(added) > 0 && !patched {
		return report.advice("the records are valid if you add: " + CommandLine(added))
	}
	if len(tried.When) > 0 && !report.Fits {
		if advice := adviseViews(req); advice != "" {
			return advice
		}
	}
	req.Given = Reading{Float: tried.Float, When: tried.When}
	if len(tried.Flags(req.Given)) > 0 && (!report.Sure() || patched) {
		fresh, err := Detect(req)
		if err != nil {
			return ""
		}
		if page := tried.CodePage; page != "" && mustPage(page).EBCDIC() == (fresh.Reading.CodePage == "" || mustPage(fresh.Reading.CodePage).EBCDIC()) {
			fresh.Reading.CodePage = page
		}
		wrong, right := tried.Flags(fresh.Reading), fresh.Reading.Flags(tried)
		switch {
		case fresh.readable() && len(wrong) > 0 && len(right) > 0:
			return fresh.advice("the records are valid with " + CommandLine(right) + " in place of " + CommandLine(wrong))
		case fresh.readable() && len(wrong) > 0:
			return fresh.advice("the records are valid without " + CommandLine(wrong))
		case fresh.trouble(tried) != "":
			report = fresh
		}
	}
	return report.trouble(tried)
}

// adviseViews tries the file without the --when flags that were given.
func adviseViews(req Request) string {
	tried := req.Given
	req.Given.When = nil
	report, err := Detect(req)
	if err != nil || !report.readable() || len(report.Reading.Flags(req.Given)) > len(report.Reading.When) {
		return ""
	}
	found := Reading{When: slices.Concat(report.Reading.When, report.Proposed)}
	if len(found.Flags(tried)) == 0 {
		return ""
	}
	return "check the --when flags: the data suggests " + CommandLine(found.flags())
}

// readable reports whether a reading is worth advising, although some detail may be in doubt.
func (r *Report) readable() bool {
	return r.Records > 0 && r.Fits && !slices.ContainsFunc(r.Findings, func(f Finding) bool {
		return f.Kind > Doubt || f.Kind == Doubt && f.Topic == "text-mode"
	})
}

func (r *Report) advice(flags string) string {
	if !r.Sure() {
		return flags + "\nanother reading is plausible too: mfrec detect shows both"
	}
	return flags + "\nmfrec detect gives the reasons, and --auto finds such flags by itself"
}

// trouble returns the gravest finding, if it says more than the failed conversion does.
func (r *Report) trouble(tried Reading) string {
	for _, f := range r.Findings {
		repeats := f.Topic == "framing" || f.Topic == "length" ||
			(f.Topic == "cut" || f.Topic == "fields") && r.Records < 2*fewestRecords
		if f.Kind < Misfit && f.Topic != "text-mode" || repeats {
			continue
		}
		lines := f.Text + "\n" + f.Mend
		if flags := r.Reading.Flags(tried); len(flags) > 0 && (f.Topic == "shift" || f.Topic == "cut") {
			lines += "\nThat is how it reads with: " + CommandLine(flags)
		} else if f.Topic == "fields" && len(flags) > 0 {
			continue // the failure's own mend may be nearer the mark
		}
		return lines
	}
	return ""
}
