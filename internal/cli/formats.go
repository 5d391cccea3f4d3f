package cli

import (
	"bufio"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/format/arrowin"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// A namedFormat is a value of --format.
type namedFormat struct {
	name       string
	extensions []string
	format     record.Format
	binary     bool
}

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

func extension(path string) string {
	return strings.ToLower(filepath.Ext(source.StripCompression(path)))
}

// anyFormat reads each input in the format that its content or its name shows.
type anyFormat struct{ record.Format }

func (anyFormat) NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	r, head, err := peek(r)
	if err != nil {
		return nil, err
	}
	format := record.CSV
	switch named, implied := formatByPath(o.Name); {
	case arrowin.IsParquet(head):
		format = columnar.Parquet{}
	case arrowin.IsArrow(head):
		format = columnar.Arrow{}
	case len(head) == 0 && !named.binary || textin.LooksLikeJSON(head):
		format = record.JSONLines
	case implied:
		format = named.format
	}
	return format.NewSource(r, p, o)
}

// peek returns the first bytes of r, and a reader that still starts with them. A regular file
// stays one, and a pipe is not waited on for more than a few bytes.
func peek(r io.Reader) (io.Reader, []byte, error) {
	const least, most = 8, 4096
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok {
		if at, err := file.Seek(0, io.SeekCurrent); err == nil {
			head, err := io.ReadAll(io.NewSectionReader(file, at, most))
			return r, head, err
		}
	}
	buffered := bufio.NewReaderSize(r, most)
	if _, err := buffered.Peek(least); err != nil && err != io.EOF {
		return nil, nil, err
	}
	head, err := buffered.Peek(buffered.Buffered())
	return buffered, head, err
}
