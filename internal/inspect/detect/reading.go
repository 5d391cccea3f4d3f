package detect

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
)

// A Reading is one way to read a file. Each field is the value of a flag; zero is its default.
type Reading struct {
	// How the fields are stored.
	Dialect  copybook.Dialect
	CodePage string
	Float    string
	ODO      string
	Prefix   int
	Db2      string

	// How the file is cut into records.
	Format        string // --recfm
	RDW, BDW      string
	LineEnd       string
	LengthField   string
	Lengths       []string // --length
	InsertNull    bool
	Length        int // --lrecl
	Adjust        int // --rdw-adjust
	SkipBytes     int64
	SkipTailBytes int64

	// Which views apply to a record.
	When []string
}

// The values of Reading.ODO.
const (
	odoFixed = "fixed"
	odoSlide = "slide"
)

// switchedOn is the value of a flag that takes none.
const switchedOn = "true"

// A Flag is a flag of the mfrec command, with its value.
type Flag struct{ Name, Value string }

// Flags returns the flags that r has and base lacks.
func (r Reading) Flags(base Reading) []Flag {
	had := base.allFlags()
	return slices.DeleteFunc(r.allFlags(), func(f Flag) bool { return slices.Contains(had, f) })
}

// allFlags returns the flags that r has, in the order in which they are shown.
func (r Reading) allFlags() []Flag {
	flags := []Flag{}
	add := func(name, value string) {
		if value != "" {
			flags = append(flags, Flag{Name: name, Value: value})
		}
	}
	addNumber := func(name string, n int64) {
		if n != 0 {
			add(name, strconv.FormatInt(n, 10))
		}
	}
	add("recfm", r.Format)
	addNumber("lrecl", int64(r.Length))
	add("rdw", r.RDW)
	addNumber("rdw-adjust", int64(r.Adjust))
	add("bdw", r.BDW)
	add("line-end", r.LineEnd)
	add("length-field", r.LengthField)
	for _, length := range r.Lengths {
		add("length", length)
	}
	if r.InsertNull {
		add("insert-null", switchedOn)
	}
	addNumber("prefix", int64(r.Prefix))
	add("db2", r.Db2)
	addNumber("skip-bytes", r.SkipBytes)
	addNumber("skip-tail-bytes", r.SkipTailBytes)
	add("codepage", r.CodePage)
	add("dialect", string(r.Dialect))
	add("odo", r.ODO)
	add("float", r.Float)
	for _, when := range r.When {
		add("when", when)
	}
	return flags
}

// spareTypeValues returns how many values the --length flags name, beyond one for each. Every one is a guess.
func (r Reading) spareTypeValues() int { return strings.Count(strings.Join(r.Lengths, ""), ",") }

// impliedFormat returns the record format that the flags amount to.
func (r Reading) impliedFormat() string {
	switch {
	case r.Format != "":
		format, _ := frame.ParseFormat(r.Format) // Compile has accepted it
		return format
	case r.LengthField != "" || len(r.Lengths) > 0:
		return frame.Layout
	case r.RDW != "" || r.Adjust != 0:
		return frame.Variable
	}
	return frame.Fixed
}

// hasRDW reports whether each record starts with a length header that --rdw describes.
func (r Reading) hasRDW() bool { return frame.HasRDW(r.impliedFormat()) }

// rdwForm returns the form that the record headers have, if there are any.
func (r Reading) rdwForm() frame.RDWForm {
	form, _ := frame.LookupRDW(strings.ToLower(r.RDW))
	return form
}

// hasHalfZeroRDW reports whether records have headers of a form that data seldom mimics.
func (r Reading) hasHalfZeroRDW() bool { return r.hasRDW() && r.rdwForm().HalfZero() }

// agreesWith reports whether the framing r is of the kind that the given flags ask for, if they do.
func (r Reading) agreesWith(given Reading) bool {
	switch {
	case given.hasRDW() || given.BDW == frame.WithoutBDW:
		return r.hasRDW()
	case given.Format != "" || given.LengthField != "" || len(given.Lengths) > 0 || given.Length != 0:
		return r.impliedFormat() == given.impliedFormat()
	}
	return true
}

// mergedWith returns the given flags, with the framing r filling in what they leave open.
func (r Reading) mergedWith(given Reading) Reading {
	merged := given
	merged.Format = cmp.Or(given.Format, r.Format)
	merged.RDW = cmp.Or(given.RDW, r.RDW)
	merged.BDW = cmp.Or(given.BDW, r.BDW)
	merged.LineEnd = cmp.Or(given.LineEnd, r.LineEnd)
	merged.LengthField = cmp.Or(given.LengthField, r.LengthField)
	merged.Length = cmp.Or(given.Length, r.Length)
	merged.Adjust = cmp.Or(given.Adjust, r.Adjust)
	merged.SkipBytes = cmp.Or(given.SkipBytes, r.SkipBytes)
	merged.InsertNull = given.InsertNull || r.InsertNull
	if len(given.Lengths) == 0 {
		merged.Lengths = r.Lengths
	}
	return merged
}

// CommandLine spells flags for a shell.
func CommandLine(flags []Flag) string {
	var words []string
	for _, f := range flags {
		words = append(words, "--"+f.Name)
		if f.Value != switchedOn {
			words = append(words, Quote(f.Value))
		}
	}
	return strings.Join(words, " ")
}

var needsNoQuotes = regexp.MustCompile(`^[\w./+,@-]+$`)

// Quote returns word as a POSIX shell needs it.
func Quote(word string) string {
	if needsNoQuotes.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
