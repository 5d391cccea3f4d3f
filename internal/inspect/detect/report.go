package detect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/text/display"
)

// Kind says what a finding means for the user. From Doubt on, it stands in the way of a conversion.
type Kind int

// The kinds of finding, from the least grave.
const (
	Evidence Kind = iota // a reason for the reading
	Note                 // worth knowing
	Doubt                // two readings are plausible, and give different values
	Misfit               // the layout is not the file's
	Damage               // the file is not as it was written
)

func (k Kind) String() string {
	return [...]string{"evidence", "note", "doubt", "misfit", "damage"}[k]
}

// A Finding is one thing that was learned, in whole sentences.
type Finding struct {
	Kind       Kind
	Topic      string // a keyword, for programs
	Text, Mend string
}

// A Report is the outcome of detection.
type Report struct {
	Reading  Reading   // the best one, with all that was given
	Proposed []string  // values for --when that are likely, but not certain
	Findings []Finding // the gravest first
	Records  int       // that the reading finds in the sample
	Fits     bool      // it accounts for all the bytes, and the first record and nearly all others are valid
}

// Sure reports whether the reading can be used without asking anyone.
func (r *Report) Sure() bool {
	return !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Kind >= Doubt })
}

func (r *Report) add(kind Kind, topic, mend, format string, args ...any) {
	r.Findings = append(r.Findings, Finding{kind, topic, fmt.Sprintf(format, args...), mend})
}

const (
	mendBinary = "Transfer the file again in binary (in FTP: binary, and for variable records also quote site rdw), " +
		"and let no editor or converter save it."
	mendRDW      = "Transfer the file again with its RDWs (in FTP: binary, then quote site rdw), and read it with --recfm vb."
	mendCut      = "Transfer the file again, and compare its size and record count with the sender's."
	mendCopybook = "Ask the sender for the copybook that wrote this file, and for its RECFM and LRECL."
)

func plural[N int | int64](n N, noun string) string { return display.Count(int64(n), noun) }

// list joins the first few items for a sentence.
func list(items []string, conjunction string) string {
	const most = 5
	if len(items) > most {
		items = append(items[:most-1:most-1], fmt.Sprintf("%d more", len(items)-most+1))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
}
