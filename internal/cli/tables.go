package cli

import (
	"encoding/hex"
	"io"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

// runToTables converts to one file for each table, in a folder. No file is put in place until
// every record has been read.
func (j *job) runToTables(folder, extension string) error {
	if j.output != "" {
		return usagef("--tables writes its own files, so it cannot go with -o")
	}
	removeIfUnused, err := source.MakeFolder(folder)
	if err != nil {
		return err
	}
	defer removeIfUnused()
	var outputs []*source.Output
	defer func() {
		for _, out := range outputs {
			out.Abort()
		}
	}()
	create := func(table string) (io.Writer, error) {
		path := filepath.Join(folder, fileName(table)+extension)
		if samePath(path, j.rejects) {
			return nil, usagef("--rejects %s is also the file of the table %s", j.rejects, table)
		}
		out, err := j.create(path)
		if err == nil {
			outputs = append(outputs, out)
		}
		return out, err
	}
	commit := func() error { return source.CommitAll(outputs...) }
	j.output = folder
	return j.run(commit, func(c record.Conversion) (record.Summary, error) {
		return j.plan.DecodeTables(j.cmd.Context(), create, c, j.inputs...)
	})
}

// fileName turns a table's name into a file's. A character that is unsafe there is written in
// hex after a %, so different tables keep different names.
func fileName(table string) string {
	var name strings.Builder
	for _, r := range table {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_$#@", r) {
			name.WriteRune(r)
		} else {
			name.WriteString(strings.ToUpper("%" + hex.EncodeToString([]byte(string(r)))))
		}
	}
	return name.String()
}
