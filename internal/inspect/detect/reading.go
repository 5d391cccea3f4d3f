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
	Dialect              copybook.Dialect
	CodePage, Float, ODO string

	Format, RDW, BDW, LineEnd, LengthField string
	Length, Adjust                         int
	SkipBytes, SkipTailBytes               int64

	When []string
}

// A Flag is a flag of the mfrec command, with its value.
type Flag struct{ Name, Value string }

// Flags returns the flags that r has and base lacks.
func (r Reading) Flags(base Reading) []Flag {
	had := base.flags()
	return slices.DeleteFunc(r.flags(), func(f Flag) bool { return slices.Contains(had, f) })
}

func (r Reading) flags() []Flag {
	number := func(n int64) string {
		if n == 0 {
			return ""
		}
		return strconv.FormatInt(n, 10)
	}
	flags := []Flag{
		{"recfm", r.Format}, {"lrecl", number(int64(r.Length))}, {"rdw", r.RDW}, {"rdw-adjust", number(int64(r.Adjust))},
		{"bdw", r.BDW}, {"line-end", r.LineEnd}, {"length-field", r.LengthField},
		{"skip-bytes", number(r.SkipBytes)}, {"skip-tail-bytes", number(r.SkipTailBytes)},
		{"codepage", r.CodePage}, {"dialect", string(r.Dialect)}, {"odo", r.ODO}, {"float", r.Float},
	}
	for _, when := range r.When {
		flags = append(flags, Flag{"when", when})
	}
	return slices.DeleteFunc(flags, func(f Flag) bool { return f.Value == "" })
}

// format returns the record format that the flags amount to.
func (r Reading) format() string {
	switch {
	case r.Format != "":
		format, _ := frame.ParseFormat(r.Format) // Compile has accepted it
		return format
	case r.LengthField != "":
		return frame.Layout
	case r.RDW != "" || r.Adjust != 0:
		return frame.Variable
	}
	return frame.Fixed
}

func (r Reading) hasHeaders() bool {
	return slices.Contains([]string{frame.Variable, frame.Blocked, frame.Spanned}, r.format())
}

// under returns the framing r with all that is given, and whether the two agree.
func (r Reading) under(given Reading) (Reading, bool) {
	agree := true
	switch {
	case given.hasHeaders() || given.BDW != "":
		agree = r.hasHeaders()
	case given.Format != "" || given.LengthField != "" || given.Length != 0:
		agree = r.format() == given.format()
	}
	merged := given
	merged.Format, merged.RDW = cmp.Or(given.Format, r.Format), cmp.Or(given.RDW, r.RDW)
	merged.LineEnd, merged.LengthField = cmp.Or(given.LineEnd, r.LineEnd), cmp.Or(given.LengthField, r.LengthField)
	merged.Length, merged.Adjust = cmp.Or(given.Length, r.Length), cmp.Or(given.Adjust, r.Adjust)
	merged.SkipBytes = cmp.Or(given.SkipBytes, r.SkipBytes)
	return merged, agree
}

// CommandLine spells flags for a shell.
func CommandLine(flags []Flag) string {
	var words []string
	for _, f := range flags {
		words = append(words, "--"+f.Name, Quote(f.Value))
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w./+,@-]+$`)

// Quote returns word as a POSIX shell needs it.
func Quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
