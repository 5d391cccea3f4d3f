package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/text/display"
	"github.com/mfrec/mfrec/record"
)

// The values of record.Finding.Kind, from the gravest down.
const (
	findingDamage   = "damage"
	findingMisfit   = "misfit"
	findingDoubt    = "doubt"
	findingNote     = "note"
	findingEvidence = "evidence"
)

// A detectReport is a detection, with what it takes to write it as a command.
type detectReport struct {
	*record.Detection
	path     string
	hasBook  bool
	flags    []record.Flag  // those given, then those found
	settings *pflag.FlagSet // the command's, which know each flag's type
}

// givenFlags returns the flags that describe the file, from the command line and the job file.
func givenFlags(flags *pflag.FlagSet) (given []record.Flag) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if !flag.Changed || slices.Contains([]string{"config", "format", "auto"}, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			given = append(given, record.Flag{Name: flag.Name, Value: value})
		}
	})
	return given
}

// flagWords spells detected flags for a sentence.
func flagWords(flags []record.Flag) string {
	var words []detect.Flag
	for _, flag := range flags {
		words = append(words, detect.Flag(flag))
	}
	return cmp.Or(detect.CommandLine(words), "no more flags")
}

// usable reports whether there is a command to show, even if it is only the likeliest.
func (r *detectReport) usable() bool {
	if r.Sure {
		return true
	}
	return r.Findings[0].Kind == findingDoubt && r.Records > 0
}

// arguments returns flags as the words of a command.
func (r *detectReport) arguments(flags []record.Flag) (words []string) {
	for _, flag := range flags {
		switch {
		case flag.Name == "copybook":
			words = append(words, "-c", flag.Value)
		case r.settings.Lookup(flag.Name).Value.Type() != "bool":
			words = append(words, "--"+flag.Name, flag.Value)
		case flag.Value == "true":
			words = append(words, "--"+flag.Name)
		}
	}
	return words
}

// command returns the decode command for the file, with the given --when flags added.
func (r *detectReport) command(when []string) string {
	words := []string{"mfrec", "decode"}
	if !r.hasBook {
		words = append(words, "-c", "BOOK")
	}
	words = append(words, r.arguments(r.flags)...)
	for _, condition := range when {
		words = append(words, "--when", condition)
	}
	if strings.HasPrefix(r.path, "-") && r.path != "-" {
		words = append(words, "--")
	}
	words = append(words, r.path)
	for i, word := range words {
		words[i] = detect.Quote(word)
	}
	return strings.Join(words, " ")
}

var findingHeadings = map[string]string{
	findingDamage:   "Damage",
	findingMisfit:   "The copybook and the file disagree",
	findingDoubt:    "In doubt",
	findingNote:     "Worth knowing",
	findingEvidence: "Evidence",
}

func (r *detectReport) writeText(w io.Writer) error {
	var parts []string
	switch {
	case r.Sure:
		parts = append(parts, r.command(nil))
	case r.usable():
		parts = append(parts, "The likeliest reading, which --auto would not risk:\n"+r.command(nil))
	}
	if len(r.ProposedWhen) > 0 {
		parts = append(parts, "With the record types proposed below:\n"+r.command(r.ProposedWhen))
	}
	for i, finding := range r.Findings {
		if i == 0 || finding.Kind != r.Findings[i-1].Kind {
			parts = append(parts, findingHeadings[finding.Kind]+":")
		}
		parts[len(parts)-1] += "\n  - " + findingText(finding, "    ")
	}
	_, err := fmt.Fprintln(w, display.SafeLines(strings.Join(parts, "\n\n")))
	return err
}

// writeJob writes a job file, with the findings as comments. A file that cannot be read gets no settings.
func (r *detectReport) writeJob(w io.Writer) error {
	var text strings.Builder
	for _, finding := range r.Findings {
		fmt.Fprintf(&text, "# %s\n", display.SafeLines(findingText(finding, "#   ")))
	}
	if r.Sure {
		settings, err := toml.Marshal(r.jobSettings())
		if err != nil {
			return err
		}
		text.Write(settings)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// jobSettings returns the flags as TOML values of the right types. Those that are only proposed are
// among them: a record that they do not fit is a fault, but without them it is read as every type.
func (r *detectReport) jobSettings() map[string]any {
	flags := slices.Concat(r.flags, r.ProposedFlags)
	for _, when := range r.ProposedWhen {
		flags = append(flags, record.Flag{Name: "when", Value: when})
	}
	settings := map[string]any{}
	for _, flag := range flags {
		// Paths in a job file count from its folder, and where it will be saved is unknown.
		if path, err := filepath.Abs(flag.Value); err == nil && namesPath(flag.Name, flag.Value) {
			flag.Value = path
		}
		value := r.settings.Lookup(flag.Name).Value
		kind := value.Type()
		if books, ok := value.(*bookPaths); ok && len(*books) > 1 {
			kind = "stringArray"
		}
		switch kind {
		case "stringArray":
			list, _ := settings[flag.Name].([]string)
			settings[flag.Name] = append(list, flag.Value)
		case "int", "int64":
			settings[flag.Name], _ = strconv.ParseInt(flag.Value, 10, 64) // it was printed from a number
		case "bool":
			settings[flag.Name] = flag.Value == "true"
		default:
			settings[flag.Name] = flag.Value
		}
	}
	return settings
}

func (r *detectReport) writeJSON(w io.Writer) error {
	report := struct {
		File         string           `json:"file"`
		Sure         bool             `json:"sure"`
		Command      string           `json:"command,omitempty"`
		Args         []string         `json:"args"`
		ProposedWhen []string         `json:"proposed_when,omitempty"`
		Records      int              `json:"records_sampled"`
		Findings     []record.Finding `json:"findings"`
	}{File: r.path, Sure: r.Sure, Args: []string{}, ProposedWhen: r.ProposedWhen, Records: r.Records, Findings: r.Findings}
	if r.usable() {
		report.Command = r.command(nil)
		report.Args = append(report.Args, r.arguments(r.Flags)...)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(report)
}
