package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// A namedFormat is a value of --format.
type namedFormat struct {
	name       string
	extensions []string // the first is that of the files of --tables
	format     record.Format
	binary     bool // it must not be written to a terminal
}

// formats lists the formats. The first is the default.
var formats = []namedFormat{
	{name: "jsonl", extensions: []string{".jsonl", ".ndjson"}, format: record.JSONLines},
	{name: "json", extensions: []string{".json"}, format: record.JSON},
	{name: "csv", extensions: []string{".csv"}, format: record.CSV},
	{name: "tsv", extensions: []string{".tsv", ".tab"}, format: record.TSV},
	{name: "parquet", extensions: []string{".parquet", ".pq"}, format: columnar.Parquet{}, binary: true},
	{name: "arrow", extensions: []string{".arrow", ".feather", ".arrows"}, format: columnar.Arrow{}, binary: true},
}

func formatNames() string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return strings.Join(names, ", ")
}

func formatByName(name string) (namedFormat, error) {
	for _, f := range formats {
		if strings.EqualFold(f.name, name) {
			return f, nil
		}
	}
	return namedFormat{}, usagef("--format %s: use one of %s", name, formatNames())
}

// formatByPath returns the format that a file's name implies, or else JSON Lines.
func formatByPath(path string) (f namedFormat, implied bool) {
	for _, f := range formats {
		if slices.Contains(f.extensions, extension(path)) {
			f.format, _ = columnarFlags{}.apply(f.format, path) // only a flag can fail
			return f, true
		}
	}
	return formats[0], false
}

// namesOtherFormat reports whether a file's name promises a format that mfrec does not write.
func namesOtherFormat(path string) bool {
	others := []string{".xlsx", ".xls", ".ods", ".xml", ".avro", ".orc", ".sql", ".sqlite", ".db", ".yaml", ".zip", ".xz"}
	return slices.Contains(others, extension(path))
}

// extension returns a name's extension in lower case, looking past .gz and the like.
func extension(path string) string {
	return strings.ToLower(filepath.Ext(source.StripCompression(path)))
}
