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
	"github.com/mfrec/mfrec/record"
)

// A verdict is a detection, with what it takes to write it as a command.
type verdict struct {
	*record.Detection
	path     string
	hasBook  bool
	flags    []record.Flag // those given, then those found
	settings *pflag.FlagSet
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

func (v *verdict) usable() bool { return v.Sure || v.Findings[0].Kind == "doubt" && v.Records > 0 }

// arguments returns flags as the words of a command.
func (v *verdict) arguments(flags []record.Flag) (words []string) {
	for _, flag := range flags {
		switch {
		case flag.Name == "copybook":
			words = append(words, "-c", flag.Value)
		case v.settings.Lookup(flag.Name).Value.Type() != "bool":
			words = append(words, "--"+flag.Name, flag.Value)
		case flag.Value == "true":
			words = append(words, "--"+flag.Name)
		}
	}
	return words
}

func (v *verdict) command(when []string) string {
	words := []string{"mfrec", "decode"}
	if !v.hasBook {
		words = append(words, "-c", "BOOK")
	}
	words = append(words, v.arguments(v.flags)...)
	for _, condition := range when {
		words = append(words, "--when", condition)
	}
	if strings.HasPrefix(v.path, "-") && v.path != "-" {
		words = append(words, "--")
	}
	words = append(words, v.path)
	for i, word := range words {
		words[i] = detect.Quote(word)
	}
	return strings.Join(words, " ")
}

var findingHeadings = map[string]string{
	"damage": "Damage", "misfit": "The copybook and the file disagree", "doubt": "In doubt", "note": "Worth knowing", "evidence": "Evidence",
}

func (v *verdict) writeText(w io.Writer) error {
	var parts []string
	switch {
	case v.Sure:
		parts = append(parts, v.command(nil))
	case v.usable():
		parts = append(parts, "The likeliest reading, which --auto would not risk:\n"+v.command(nil))
	}
	if len(v.ProposedWhen) > 0 {
		parts = append(parts, "With the record types proposed below:\n"+v.command(v.ProposedWhen))
	}
	for i, finding := range v.Findings {
		if i == 0 || finding.Kind != v.Findings[i-1].Kind {
			parts = append(parts, findingHeadings[finding.Kind]+":")
		}
		parts[len(parts)-1] += "\n  - " + indent(finding, "    ")
	}
	_, err := fmt.Fprintln(w, strings.Join(parts, "\n\n"))
	return err
}

// writeJob writes a job file, with the findings as comments. A file that cannot be read gets no settings.
func (v *verdict) writeJob(w io.Writer) error {
	var text strings.Builder
	for _, finding := range v.Findings {
		fmt.Fprintf(&text, "# %s\n", indent(finding, "#   "))
	}
	if v.Sure {
		settings, err := toml.Marshal(v.jobSettings())
		if err != nil {
			return err
		}
		text.Write(settings)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (v *verdict) jobSettings() map[string]any {
	settings := map[string]any{}
	for _, flag := range v.flags {
		// Paths in a job file count from its folder, and where it will be saved is unknown.
		if path, err := filepath.Abs(flag.Value); err == nil && slices.Contains(pathFlags, flag.Name) {
			flag.Value = path
		}
		switch v.settings.Lookup(flag.Name).Value.Type() {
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

func (v *verdict) writeJSON(w io.Writer) error {
	report := struct {
		File         string           `json:"file"`
		Sure         bool             `json:"sure"`
		Command      string           `json:"command,omitempty"`
		Args         []string         `json:"args"`
		ProposedWhen []string         `json:"proposed_when,omitempty"`
		Records      int              `json:"records_sampled"`
		Findings     []record.Finding `json:"findings"`
	}{File: v.path, Sure: v.Sure, Args: []string{}, ProposedWhen: v.ProposedWhen, Records: v.Records, Findings: v.Findings}
	if v.usable() {
		report.Command, report.Args = v.command(nil), append(report.Args, v.arguments(v.Flags)...)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(report)
}
