package cli

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

// A job is one conversion, ready to run.
type job struct {
	*convertFlags
	cmd    *cobra.Command
	plan   *record.Plan
	inputs []record.Input
	paths  []string // of the inputs
}

func (f *convertFlags) newJob(cmd *cobra.Command, args []string) (*job, error) {
	plan, inputs, err := f.prepare(cmd, args)
	if err != nil {
		return nil, err
	}
	j := &job{convertFlags: f, cmd: cmd, plan: plan, inputs: inputs, paths: inputPaths(args)}
	return j, f.complete(cmd)
}

// create starts an output, which must not be anything that the job reads.
func (j *job) create(path string) (*source.Output, error) {
	read := slices.Concat(j.paths, j.plan.Layout().Files)
	if j.config != "" {
		read = append(read, j.config)
	}
	out, err := source.Create(path, read)
	if errors.Is(err, source.ErrOverwritesInput) || errors.Is(err, source.ErrBzip2Output) {
		return nil, usageError{err}
	}
	return out, err
}

// A convertFunc is Plan.Decode or Plan.Encode.
type convertFunc func(context.Context, io.Writer, record.Conversion, ...record.Input) (record.Summary, error)

// runToOutput converts to -o or to standard output.
func (j *job) runToOutput(convert convertFunc, binary bool) error {
	if binary && j.output == "" && isTerminal(j.cmd.OutOrStdout()) {
		return usagef("the output is binary, and would garble the terminal; name a file with -o")
	}
	if err := j.checkJobOutput(); err != nil {
		return err
	}
	out, err := j.create(j.output)
	if err != nil {
		return err
	}
	defer out.Abort()
	if j.cmd.Name() == "decode" && j.format == "" && namesOtherFormat(j.output) {
		warnf(j.cmd, "%s will hold JSON Lines, whatever its name says; the formats are %s", j.output, formatNames())
	}
	if j.cmd.Name() == "decode" && contradictsName(j.format, j.output) {
		warnf(j.cmd, "%s will hold %s, whatever its name says; change the name or the format", j.output, j.format)
	}
	var w io.Writer = out
	if !binary && isStdout(j.output) {
		w = guardTerminal(j.cmd, out)
	}
	return j.run(out.Commit, func(c record.Conversion) (record.Summary, error) {
		return convert(j.cmd.Context(), w, c, j.inputs...)
	})
}

// run converts, commits the output if all went well, and reports.
func (j *job) run(commit func() error, convert func(record.Conversion) (record.Summary, error)) error {
	c := j.conversion
	var rejects *rejectsFile
	if j.rejects != "" {
		var err error
		if rejects, err = j.createRejects(); err != nil {
			return err
		}
		c.Rejects = rejects
	}
	finishProgress := j.showProgress(&c)
	summary, err := convert(c)
	finishProgress()
	if rejects != nil {
		if failure := rejects.finish(err); failure != nil {
			return errors.Join(failure, withoutBrokenPipe(err))
		}
	}
	if source.IsBrokenPipe(err) && isStdout(j.output) {
		return nil // a reader such as head has all that it wants
	}
	if err == nil {
		err = commit()
	}
	j.report(summary, err)
	return markUsageError(err)
}

// withoutBrokenPipe drops an error that would make a failed run end with status 0.
func withoutBrokenPipe(err error) error {
	if source.IsBrokenPipe(err) {
		return nil
	}
	return err
}

// samePath reports whether two outputs have the same name. Neither need exist yet.
func samePath(a, b string) bool {
	if isStdout(a) || isStdout(b) {
		return isStdout(a) && isStdout(b)
	}
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

func isStdout(path string) bool { return path == "" || path == "-" }
