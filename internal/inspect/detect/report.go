package detect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/internal/text/display"
)

// Kind says what a finding means for the user. From Doubt on, it stands in the way of a conversion.
type Kind int

// The kinds of finding, from the least grave.
const (
	Evidence Kind = iota // a reason for the reading
	Note                 // worth knowing
	Doubt                // two readings are plausible, and give different values
	Mismatch             // the layout is not the file's
	Damage               // the file is not as it was written
)

// String returns the name that the kind has in the output of the command.
func (k Kind) String() string {
	return [...]string{"evidence", "note", "doubt", "misfit", "damage"}[k]
}

// The values of Finding.Topic. Programs read them, so they must not change.
const (
	topicAmbiguous = "ambiguous" // another reading is plausible
	topicCodePage  = "codepage"
	topicCut       = "cut" // the file ends inside a record
	topicDialect   = "dialect"
	topicEmpty     = "empty"
	topicFamily    = "family" // EBCDIC or ASCII
	topicFaults    = "faults" // some records are invalid
	topicFields    = "fields" // whether the fields fit the data
	topicFloat     = "float"
	topicFraming   = "framing"
	topicLength    = "length" // the records are not as long as the layout
	topicLineEnds  = "line-ends"
	topicNoRDW     = "no-rdw"
	topicODO       = "odo"
	topicShift     = "shift" // later fields are out of place in every record
	topicSkip      = "skip"
	topicSlip      = "slip" // later records are out of place in the file
	topicTextMode  = "text-mode"
	topicUTF8      = "utf-8"
	topicViews     = "views"
)

// A Finding is one thing that was learned, in whole sentences.
type Finding struct {
	Kind       Kind
	Topic      string // a keyword, for programs
	Text, Mend string
}

// A Report is the outcome of detection.
type Report struct {
	Reading       Reading          // the best one, with all that was given
	Proposed      []string         // values for --when that are likely, but not certain
	ProposedFlags []Flag           // --header and --trailer, likewise, and the flags that only encode needs
	Layout        *copybook.Layout // nil unless the reading has --prefix or --db2
	Findings      []Finding        // the gravest first
	Records       int              // how many the reading finds in the sample
	Fits          bool             // all bytes are accounted for, and the first record and nearly all others are valid
}

// Sure reports whether the reading can be used without asking anyone.
func (r *Report) Sure() bool {
	return !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Kind >= Doubt })
}

// add appends a finding, whose text is made from format and args.
func (r *Report) add(kind Kind, topic, mend, format string, args ...any) {
	r.Findings = append(r.Findings, Finding{Kind: kind, Topic: topic, Text: fmt.Sprintf(format, args...), Mend: mend})
}

// The advice that several findings share.
const (
	mendRDW      = "Transfer the file again with its RDWs (in FTP: binary, then quote site rdw), and read it with --recfm vb."
	mendCut      = "Transfer the file again, and compare its size and record count with the sender's."
	mendCopybook = "Ask the sender for the copybook that wrote this file, and for its RECFM and LRECL."
)

func plural[N int | int64](n N, noun string) string { return display.Count(int64(n), noun) }

// list joins the first few items for a sentence, as in "A, B and C".
func list(items []string, conjunction string) string {
	const maxItems = 5
	if len(items) > maxItems {
		shown := slices.Clone(items[:maxItems-1])
		items = append(shown, fmt.Sprintf("%d more", len(items)-len(shown)))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
}

// displacement puts a distance into words, as in "2 bytes earlier".
func displacement(set *charset.Set, by int) string {
	if by < 0 {
		return amount(set, -by) + " earlier"
	}
	return amount(set, by) + " later"
}
