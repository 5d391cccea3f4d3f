package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

// convertFlags are what decode and encode share beyond the description of the file.
type convertFlags struct {
	fileFlags
	conversion record.Conversion

	output, format, rejects string
	numbers, delimiter      string
	quiet, summary          bool
}

// add adds the flags; own adds those of one direction, beside -o and -f.
func (f *convertFlags) add(cmd *cobra.Command, own func(*pflag.FlagSet)) {
	c := &f.conversion
	section(cmd, "Input and output", func(flags *pflag.FlagSet) {
		flags.StringVarP(&f.output, "output", "o", "", "write `FILE`, whole or not at all; .gz and .zst compress it")
		flags.StringVarP(&f.format, "format", "f", "", "the `FORMAT` of the rows: "+formatNames()+" (default: by file name, else jsonl)")
		own(flags)
		flags.BoolVar(&c.Lossless, "lossless", false, "decode adds _raw to the records that encode could not otherwise give back exactly")
		flags.StringVar(&f.numbers, "numbers", "", "the JSON `TYPE` that decode gives numbers: number (default) or string")
		flags.StringVar(&f.delimiter, "delimiter", "", "the `CHARACTER` between CSV cells, or tab")
		flags.BoolVar(&c.Spreadsheet, "spreadsheet", false, "CSV for Excel: a byte-order mark, and text is never a formula")
		flags.StringArrayVar(&f.options.Where, "where", nil, "keep records where `FIELD=A,B`, FIELD>N or an 88 name holds; repeatable")
		flags.Int64Var(&c.Skip, "skip", 0, "pass over the first `N` records")
		flags.Int64Var(&c.Limit, "limit", 0, "stop after writing `N` records")
		flags.IntVar(&c.Workers, "workers", 0, "convert on `N` cores (default: all)")
	})
	section(cmd, "Faults", func(flags *pflag.FlagSet) {
		flags.StringVar(&f.options.OnError, "on-error", "", "the `ACTION` on a fault: fail (default), null the field, or skip the record")
		flags.StringVar(&f.rejects, "rejects", "", "keep each faulty record in `FILE`, as a JSON line")
		flags.Int64Var(&c.MaxErrors, "max-errors", 0, "under --on-error null or skip, fail after more than `N` faulty records")
		flags.BoolVar(&f.summary, "summary", false, "print the closing counts even after a clean run")
		flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress, and no counts unless there were faults")
	})
	f.fileFlags.add(cmd)
}

// complete turns the flags that need it into the library's terms.
func (f *convertFlags) complete(cmd *cobra.Command) error {
	c := &f.conversion
	for name, most := range map[string]*int64{"limit": &c.Limit, "max-errors": &c.MaxErrors} {
		if *most < 0 {
			return usagef("--%s %d: it cannot be negative", name, *most)
		}
		if *most == 0 && cmd.Flags().Changed(name) {
			*most = -1 // to the library, 0 is no limit
		}
	}
	if !slices.Contains([]string{"", "number", "string"}, f.numbers) {
		return usagef("--numbers %s: use number or string", f.numbers)
	}
	c.NumbersAsStrings = f.numbers == "string"
	switch {
	case strings.EqualFold(f.delimiter, "tab") || f.delimiter == `\t`:
		c.Delimiter = '\t'
	case len(f.delimiter) == 1:
		c.Delimiter = f.delimiter[0]
	case f.delimiter != "":
		return usagef("--delimiter %s: give one character, or tab", f.delimiter)
	}
	if f.rejects != "" && samePath(f.rejects, f.output) {
		return usagef("--rejects %s is also the output", f.rejects)
	}
	return nil
}

func samePath(a, b string) bool {
	if isStdout(a) || isStdout(b) {
		return isStdout(a) && isStdout(b)
	}
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

func isStdout(path string) bool { return path == "" || path == "-" }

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
	return &job{f, cmd, plan, inputs, inputPaths(args)}, f.complete(cmd)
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

// A rejectsWriter makes a failure of a closed pipe. Only the output's reader may leave early.
type rejectsWriter struct{ out *source.Output }

func (w rejectsWriter) Write(p []byte) (int, error) {
	n, err := w.out.Write(p)
	return n, w.failure(err)
}

func (w rejectsWriter) Commit() error { return w.failure(w.out.Commit()) }

func (rejectsWriter) failure(err error) error {
	if source.IsBrokenPipe(err) {
		return errors.New("the reader of --rejects has left, so the run cannot finish")
	}
	return err
}

type convertFunc func(context.Context, io.Writer, record.Conversion, ...record.Input) (record.Summary, error)

// runToOutput converts to -o or to standard output.
func (j *job) runToOutput(convert convertFunc, binary bool) error {
	if binary && j.output == "" && isTerminal(j.cmd.OutOrStdout()) {
		return usagef("the output is binary, and would garble the terminal; name a file with -o")
	}
	out, err := j.create(j.output)
	if err != nil {
		return err
	}
	defer out.Abort()
	if j.cmd.Name() == "decode" && j.format == "" && namesOtherFormat(j.output) {
		fmt.Fprintf(j.cmd.ErrOrStderr(), "mfrec: warning: %s will hold JSON Lines, whatever its name says; the formats are %s\n", j.output, formatNames())
	}
	return j.run(out.Commit, func(c record.Conversion) (record.Summary, error) {
		return convert(j.cmd.Context(), out, c, j.inputs...)
	})
}

// run converts, commits the output if all went well, and reports.
func (j *job) run(commit func() error, convert func(record.Conversion) (record.Summary, error)) error {
	c := j.conversion
	var rejects *source.Output
	if j.rejects != "" {
		var err error
		if rejects, err = j.create(j.rejects); err != nil {
			return err
		}
		defer rejects.Abort()
		c.Rejects = rejectsWriter{rejects}
	}
	finishProgress := j.showProgress(&c)
	summary, err := convert(c)
	finishProgress()
	if source.IsBrokenPipe(err) && isStdout(j.output) {
		return nil // the reader has all that it wants, as head does
	}
	// The rejects of a failed run say why it failed, so they are kept too.
	if rejects != nil && (err == nil || summary.Faulty > 0) {
		err = errors.Join(err, rejectsWriter{rejects}.Commit())
	}
	if err == nil {
		err = commit()
	}
	j.report(summary, err)
	return classify(err)
}
