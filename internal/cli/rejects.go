package cli

import (
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/source"
)

// A rejectsFile is the --rejects file of one run. However the run ends, the file is then this
// run's and whole, or absent: that of an earlier run would be taken for this one's.
type rejectsFile struct {
	out     *source.Output
	written bool
	broken  bool // a write failed, so a reject is missing or cut
}

func (j *job) createRejects() (*rejectsFile, error) {
	out, err := j.create(j.rejects)
	if err != nil {
		return nil, err
	}
	out.RemoveOldOnAbort(true)
	return &rejectsFile{out: out}, nil
}

// removeOldRejects is for a run that the data ends before there is a job. paths are its inputs.
func (f *fileFlags) removeOldRejects(cmd *cobra.Command, layout *copybook.Layout, paths []string) {
	path, _ := cmd.Flags().GetString("rejects") // "" if the command has no such flag
	output, _ := cmd.Flags().GetString("output")
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || samePath(path, output) {
		return
	}
	// Create refuses a file that the run reads.
	if out, err := source.Create(path, slices.Concat(paths, layout.Files, []string{f.config})); err == nil {
		out.RemoveOldOnAbort(true)
		out.Abort()
	}
}

func (f *rejectsFile) Write(p []byte) (int, error) {
	n, err := f.out.Write(p)
	f.written = true
	f.broken = f.broken || err != nil
	return n, rejectsFailure(err)
}

// finish puts the file in place or removes it. stopped is the error that ended the run, if any.
// The rejects of a failed run say why it failed, so they are kept too.
func (f *rejectsFile) finish(stopped error) error {
	if !f.broken && (stopped == nil || f.written) {
		return rejectsFailure(f.out.Commit())
	}
	if errors.As(markUsageError(stopped), new(usageError)) {
		f.out.RemoveOldOnAbort(false) // a call that is refused changes nothing
	}
	f.out.Abort()
	return nil
}

// rejectsFailure makes a closed pipe an error of its own. On standard output it ends a run
// quietly, but here it would lose records.
func rejectsFailure(err error) error {
	if source.IsBrokenPipe(err) {
		return errors.New("the reader of --rejects has left, so the run cannot finish")
	}
	return err
}
