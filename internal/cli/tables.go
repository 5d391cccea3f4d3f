package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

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
	written := map[string]bool{}
	defer func() {
		for _, out := range outputs {
			out.Abort()
		}
	}()
	create := func(table string) (io.Writer, error) {
		path := filepath.Join(folder, source.TableFileName(table)+extension)
		if samePath(path, j.rejects) {
			return nil, usagef("--rejects %s is also the file of the table %s", j.rejects, table)
		}
		written[path] = true
		out, err := j.create(path)
		if err == nil {
			outputs = append(outputs, out)
		}
		return out, err
	}
	commit := func() error { return source.CommitAll(outputs...) }
	j.output = folder
	return j.run(commit, func(c record.Conversion) (record.Summary, error) {
		summary, err := j.plan.DecodeTables(j.cmd.Context(), create, c, j.inputs...)
		if err != nil {
			return summary, err
		}
		if warning := j.staleTablesWarning(folder, extension, written); warning != "" {
			summary.Warnings = append(summary.Warnings, warning)
			if j.options.Strict {
				err = fmt.Errorf("the folder of tables gave a warning, and %w", record.ErrStrict)
			}
		}
		return summary, err
	})
}

// staleTablesWarning names the files in the folder that look like this run's tables but are not.
// Their _record would join them to the wrong rows. It returns "" if there are none.
func (j *job) staleTablesWarning(folder, extension string, written map[string]bool) string {
	var stale []string
	for _, path := range tableFiles(folder) {
		besideTables := filepath.Dir(path) == filepath.Clean(folder) && filepath.Ext(path) == extension
		if besideTables && !written[filepath.Clean(path)] && !samePath(path, j.rejects) {
			stale = append(stale, path)
		}
	}
	if len(stale) == 0 {
		return ""
	}
	return fmt.Sprintf("%s has %s that this run does not write, first %s; a table from an earlier run would be "+
		"joined to the wrong records, so remove it or use a new folder",
		folder, count(int64(len(stale)), "file", "files"), stale[0])
}

// runFromTables converts the tables in a folder to records.
func (j *job) runFromTables(folder string) error {
	j.paths = tableFiles(folder) // so that no output replaces one
	encode := func(ctx context.Context, w io.Writer, c record.Conversion, _ ...record.Input) (record.Summary, error) {
		return j.plan.EncodeTables(ctx, w, c, folder)
	}
	return j.runToOutput(encode, true)
}

// tableFiles lists a folder. It is left to the run to say what is wrong with one that cannot be listed.
func tableFiles(folder string) []string {
	files, _ := source.Expand(folder)
	return files
}
