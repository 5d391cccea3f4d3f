package cli

import (
	"errors"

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
