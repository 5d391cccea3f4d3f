package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Findings are the counts of a Survey, for each part that it watches. Nil is none.
type Findings []finding

type finding struct {
	picked     int64 // records for which the view was chosen
	present    int64 // written records that have the view, which another may excuse
	spoiled    int64 // those of them in which it had to be excused
	suspicions [suspicionKinds]sighting
}

// A sighting counts the suspicions of one kind, and describes the first.
type sighting struct {
	count int64
	first Place
	other *part
}

func (s *sighting) add(later sighting) {
	if s.count == 0 {
		*s = later
		return
	}
	s.count += later.count
}

// String returns the count and the first place, as in "3 times, first in record 7 of a.dat".
func (s sighting) String() string {
	place := fmt.Sprintf("in record %d of %s", s.first.Record, cmp.Or(s.first.File, "the stream"))
	if s.count == 1 {
		return "once, " + place
	}
	return fmt.Sprintf("%d times, first %s", s.count, place)
}

func (f Findings) note(kind suspicionKind, about, other *part, at Place) {
	f[about.watchIndex].suspicions[kind].add(sighting{count: 1, first: at, other: other})
}

// Add takes in the findings of later records.
func (f *Findings) Add(later Findings) {
	if *f == nil {
		*f = slices.Clone(later)
		return
	}
	for i := range later {
		sum := &(*f)[i]
		sum.picked += later[i].picked
		sum.present += later[i].present
		sum.spoiled += later[i].spoiled
		for kind := range sum.suspicions {
			sum.suspicions[kind].add(later[i].suspicions[kind])
		}
	}
}

// A Scope says what some findings cover.
type Scope struct {
	Records    int64
	WholeFiles bool // no record was passed over, so a view that was not met is not there
	Inspecting bool // they are for a report, which shows excused values by itself
	// Suggested has the values for --when that the data suggests, if it was asked.
	Suggested []string
	// Usual has the findings of the first records as if all were written, if the run leaves some out.
	Usual Findings
}

// Warnings puts into words what is worth a warning in some findings.
func (p *Plan) Warnings(f Findings, scope Scope) []string {
	if f == nil {
		return nil
	}
	var warnings []string
	for kind := range suspicionKinds {
		// One warning serves all the parts with this kind of suspicion, and describes the first.
		var suspects []*part
		for _, at := range p.watched.parts {
			if p.isWorthWarning(kind, at, &f[at.watchIndex], scope) {
				suspects = append(suspects, at)
			}
		}
		if len(suspects) > 0 {
			warnings = append(warnings, f.describe(kind, suspects))
		}
	}
	if scope.WholeFiles {
		for _, view := range p.watched.parts {
			if warning := f.describeNeverHeld(view); warning != "" {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

func (p *Plan) isWorthWarning(kind suspicionKind, at *part, f *finding, scope Scope) bool {
	count := f.suspicions[kind].count
	switch {
	case count == 0:
		return false
	case kind == strayed:
		return 2*count < scope.Records // a guard that most records meet does not tell types apart
	case kind == filteredValue:
		return 2*count < scope.Records && !scope.Inspecting // if most are invalid, they are of another type
	case kind == excusedValue:
		isUntoldType := slices.Contains(p.untoldTypes(scope.Suggested), at) // which has its own warning
		return isMostlyValid(at, f, scope.Usual) && !scope.Inspecting && !isUntoldType
	}
	return true
}

// isMostlyValid reports whether a view is valid in most records. If too few were written to tell,
// those that were left out have a say.
func isMostlyValid(view *part, written *finding, usual Findings) bool {
	if 2*written.spoiled < written.present {
		return true
	}
	if usual == nil || written.present >= fewRecords {
		return false
	}
	all := &usual[view.watchIndex]
	return 2*all.spoiled < all.present
}

// fewRecords is how many records it takes to show what is usual in a file.
const fewRecords = 20

// describe words one kind of suspicion about some parts.
func (f Findings) describe(kind suspicionKind, suspects []*part) string {
	var cases []string
	var mend string
	for _, at := range suspects {
		if len(cases) == maxCases {
			cases = append(cases, fmt.Sprintf("the same goes for %d more", len(suspects)-maxCases))
			break
		}
		text, atMend := describeSuspicion(kind, at, f[at.watchIndex].suspicions[kind])
		cases = append(cases, text)
		mend = cmp.Or(mend, atMend)
	}
	return strings.Join(append(cases, mend), "; ")
}

// maxCases is how many parts one warning describes.
const maxCases = 3

func describeSuspicion(kind suspicionKind, at *part, seen sighting) (text, mend string) {
	name := at.viewName()
	guard := fmt.Sprintf("the file may be incomplete, and --when %s:FIELD=VALUE says how to recognise that record",
		at.whenName())
	switch kind {
	case overlapping:
		return fmt.Sprintf("--when picks both %s and %s for the same bytes (%v)", seen.other.viewName(), name, seen),
			"both views are read, so make the conditions exclude each other"
	case looksLikeOther:
		return fmt.Sprintf("%s reads the %s record as %s, but it meets the --when of %s (%v)",
			at.position.flag(), at.position, name, seen.other.viewName(), seen), guard
	case lacksConstant:
		return fmt.Sprintf("%s reads the %s record as %s, but its %s is not the copybook's VALUE %q (%v)",
			at.position.flag(), at.position, name, seen.other.item.Name, at.constant.text, seen), guard
	case strayed:
		sign := "meets the --when"
		if at.when == nil {
			sign = "has the VALUE"
		}
		return fmt.Sprintf("a record that is not the %s %s of %s, and is read as another view (%v)",
				at.position, sign, name, seen),
			"if files were joined end to end, leave out --header and --trailer, and give every view a --when"
	case filteredValue:
		return fmt.Sprintf("--where left out a record because its %s is invalid (%v)", seen.other.item.Name, seen),
			"another view of the same bytes excuses that; if it is meant, say with --when VIEW:CONDITION which view applies, " +
				fmt.Sprintf("and with --when %s:else alone such values are faults", at.whenName())
	case excusedValue:
		text = fmt.Sprintf("%s is valid in most records, but an invalid value in it became null (%v)", name, seen)
		if seen.other != at {
			text = fmt.Sprintf("%s, starting with %s", text, seen.other.item.Name)
		}
		return text, "another view of the same bytes excuses that; --when VIEW:CONDITION says which view applies, " +
			fmt.Sprintf("and with --when %s:else alone such values are faults", at.whenName())
	}
	return fmt.Sprintf("%s has characters past the length in %s (%v)", name, at.parent.sets[0].views[0].item.Name, seen),
		"they are written too, but are left over from other data, so give --varchar padded, which cuts each text to its length"
}

// whenName returns what a --when calls a view.
func (p *part) whenName() string {
	path := p.viewName()
	return path[strings.LastIndex(path, ".")+1:]
}

// describeNeverHeld warns of a condition that no record met, where it may have sent its records to
// the else. It returns "" if there is no such sign.
func (f Findings) describeNeverHeld(view *part) string {
	if !view.isAwaited() || f[view.watchIndex].picked > 0 {
		return ""
	}
	fallback := view.set.views[slices.IndexFunc(view.set.views, (*part).isFallback)]
	taken := f[fallback.watchIndex].picked
	if taken < fewRecords {
		return ""
	}
	return fmt.Sprintf("--when %s:%s never held, and %d records were read as %s for want of another view; "+
		"check its value and letter case; if a file may lack such records, give %s a condition in place of else",
		view.whenName(), view.describeWhen(), taken, fallback.viewName(), fallback.whenName())
}
