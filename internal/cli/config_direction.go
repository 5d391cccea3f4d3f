package cli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/source"
)

// One job file serves decode and encode, but some of its keys were written with just one of them
// in mind. This file keeps those from doing harm in the other.

// fromJobAnnotation marks a flag whose value came from the job file.
const fromJobAnnotation = "from-job"

// dropMisdirected takes out of a job's settings those that are not meant for this conversion.
func dropMisdirected(cmd *cobra.Command, path string, settings map[string]any) {
	named := []string{cmd.Flag("output").Value.String()} // the files of rows on the command line
	if cmd.Name() == "encode" {
		named = cmd.Flags().Args()
		if cmd.Flags().Changed("tables") {
			named = tableFiles(cmd.Flag("tables").Value.String())
		}
		dropDecodeKeys(cmd, path, settings)
		delete(settings, "tables") // it is where decode writes, and encode may be given other rows
	}
	// The command line wins, even where it gives the format only by a file's name.
	format, _ := settings["format"].(string)
	if slices.ContainsFunc(named, func(file string) bool { return contradictsName(format, file) }) {
		delete(settings, "format")
	}
}

// dropDecodeKeys takes out the keys with which encode would overwrite rows or leave some out, if the
// job shows that it was written for decode. One that does not show it may have been written for
// encode, and keeps its keys.
func dropDecodeKeys(cmd *cobra.Command, path string, settings map[string]any) {
	output, _ := settings["output"].(string)
	counts := []string{"limit", "skip"}
	var decodeKeys []string
	switch {
	case writesRows(cmd, path, settings):
		decodeKeys = slices.Concat(counts, []string{"output", "where"})
	case isStdout(output) && hasDecodeOnlyKey(cmd, settings):
		decodeKeys = counts
	case isStdout(output) || cmd.Flags().Changed("output"):
		if used := keysInForce(cmd, settings, counts); used != "" {
			warnf(cmd, "encode applies the %s in %s, and so leaves rows out; "+
				"give such flags on the command line of the one command that they are meant for", used, path)
		}
	}
	if dropped := keysInForce(cmd, settings, decodeKeys); dropped != "" {
		warnf(cmd, "%s is a job for decode, so encode leaves its %s to decode; "+
			"give on the command line what is meant for encode", path, dropped)
	}
	for _, key := range decodeKeys {
		delete(settings, key)
	}
}

// keysInForce lists those of some keys that the job has and the command line does not override.
func keysInForce(cmd *cobra.Command, settings map[string]any, keys []string) string {
	var found []string
	for _, key := range keys {
		if settings[key] != nil && !cmd.Flags().Changed(key) {
			found = append(found, key)
		}
	}
	return strings.Join(found, " and ")
}

// writesRows reports whether a job's output is rows: by its name, or because encode is given it to read.
func writesRows(cmd *cobra.Command, path string, settings map[string]any) bool {
	output, _ := settings["output"].(string)
	if _, implied := formatByPath(output); implied || settings["tables"] != nil {
		return true
	}
	if isStdout(output) {
		return false
	}
	if !filepath.IsAbs(output) {
		output = filepath.Join(filepath.Dir(path), output)
	}
	return slices.ContainsFunc(cmd.Flags().Args(), func(input string) bool { return samePath(input, output) })
}

// columnKeys choose the columns that decode writes. Encode takes them only to read those back.
var columnKeys = []string{"select", "exclude", "with-file", "with-record-number", "with-offset"}

// hasDecodeOnlyKey reports whether a job has a key that only a job for decode would have.
func hasDecodeOnlyKey(encode *cobra.Command, settings map[string]any) bool {
	decode := newDecodeCommand()
	for key := range settings {
		isDecodeOnly := encode.Flags().Lookup(key) == nil && decode.Flags().Lookup(key) != nil
		if isDecodeOnly || slices.Contains(columnKeys, key) {
			return true
		}
	}
	return false
}

// contradictsName reports whether a file's name implies another kind of format than the named one.
// People name JSON Lines .json and TSV .csv, so those pairs agree.
func contradictsName(format, path string) bool {
	implied, ok := formatByPath(path)
	given, err := formatByName(format)
	kind := strings.NewReplacer("jsonl", "json", "tsv", "csv").Replace
	return ok && err == nil && kind(given.name) != kind(implied.name)
}

// checkJobOutput refuses to replace rows by records, or records by rows, in an output that only
// the job file names. It is for names such as out.txt, which do not say what they hold.
func (j *job) checkJobOutput() error {
	_, implied := formatByPath(j.output)
	if implied || j.cmd.Flag("output").Annotations[fromJobAnnotation] == nil {
		return nil
	}
	const refusal = "%s, the output in %s, holds %s, which %s would overwrite; name the output with -o"
	head := fileHead(j.output)
	hasRows := startsAsRows(head, j.plan.Layout())
	switch {
	case j.cmd.Name() == "encode" && hasRows:
		return usagef(refusal, j.output, j.config, "rows", "encode")
	case j.cmd.Name() == "decode" && !hasRows && !mostlyUTF8(head):
		return usagef(refusal, j.output, j.config, "records", "decode")
	}
	return nil
}

// mostlyUTF8 reports whether text is UTF-8, but for a last character that may have been cut.
func mostlyUTF8(text []byte) bool {
	return len(text)-len(bytes.ToValidUTF8(text, nil)) < utf8.UTFMax
}

// fileHead returns the first bytes of a regular file's content, or nil if there are none to be had.
func fileHead(path string) []byte {
	const size = 4096
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }() // it was only read
	content, _, err := source.Decompress(file)
	if err != nil {
		return nil
	}
	head, _ := io.ReadAll(io.LimitReader(content, size)) // what came before an error will do
	return head
}

// startsAsRows reports whether a file starts as one that decode wrote under this layout.
func startsAsRows(head []byte, layout *copybook.Layout) bool {
	const arrowStream = "\xff\xff\xff\xff"
	for _, start := range []string{`{"`, `[{"`, "[\n{", "PAR1", "ARROW1", "_file", "_record", "_offset"} {
		if bytes.HasPrefix(head, []byte(start)) {
			return true
		}
	}
	// An Arrow stream starts with a mark and a small length, which a record of high-values does not.
	if len(head) > 8 && string(head[:4]) == arrowStream && head[7] == 0 {
		return true
	}
	// The first cell of a CSV header has a field's name in it, in some style.
	end := bytes.IndexAny(head, ",;|\t\r\n")
	cell := lettersOf(string(head[:max(end, 0)]))
	for _, record := range layout.Records {
		for item := range record.All() {
			if cell != "" && cell == lettersOf(item.Name) {
				return true
			}
		}
	}
	return false
}

// lettersOf returns the letters of a name, in capitals, which no style or subscript changes.
func lettersOf(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) {
			return -1
		}
		return unicode.ToUpper(r)
	}, name)
}
