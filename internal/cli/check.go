package cli

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

type checkFlags struct {
	convertFlags
	check record.CheckOptions
	color colorFlag
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check -c BOOK [FILE...]",
		Short: "Read everything, convert nothing: counts, totals and faults by field",
		Long: "Check reads every record, and reports the records by type, the faults by field and cause,\n" +
			"and each field's nulls, minimum, maximum and exact sum. It exits with 0 only if there is no\n" +
			"fault and every --expect holds in each file.",
		Example: `  mfrec check -c orders.cpy orders.dat
  mfrec check -c orders.cpy orders.dat --expect count=5000 --expect 'sum(TOTAL)=81234.50'
  mfrec check --config bank.toml bank.dat --expect 'count(POSTING)=POSTING-COUNT' -f json`,
		RunE: withFiles(f.run),
	}
	addFlags(cmd, ownTopic, func(flags *pflag.FlagSet) {
		flags.StringArrayVar(&f.check.Expect, "expect", nil,
			"a `COMPARISON` of count, count(VIEW), sum(FIELD), min(FIELD), max(FIELD), "+
				"a trailer's FIELD or a number, each with an optional +N or -N; repeatable")
		flags.StringVarP(&f.format, "format", "f", "text", "the `FORMAT` of the report: text or json")
		addWhereFlag(flags, &f.options, "check just the records")
		addSelectFlags(flags, &f.options, "check", "leave out")
		flags.IntVar(&f.check.Examples, "examples", 3, "keep the first `N` faults of each kind")
		flags.StringVar(&f.rejects, "rejects", "", "keep each faulty record in `FILE`, as a JSON line")
		flags.IntVar(&f.check.Workers, "workers", 0, "read on `N` cores (default: all)")
		flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
		f.color.add(flags)
		ignoreOnError(flags)
	})
	f.fileFlags.add(cmd)
	return cmd
}

func (f *checkFlags) run(cmd *cobra.Command, args []string) error {
	j, err := f.newJob(cmd, args)
	if err != nil {
		return err
	}
	asJSON := strings.EqualFold(f.format, "json")
	color, err := f.color.enabled(cmd)
	switch {
	case err != nil:
		return err
	case !asJSON && !strings.EqualFold(f.format, "text"):
		return usagef("unknown format %q: use text or json", f.format)
	case f.check.Examples == 0:
		return usagef("--examples 0: keep at least 1")
	}
	report, err := j.runCheck(f.check)
	if err != nil {
		return markUsageError(err)
	}
	if asJSON {
		err = report.WriteJSON(cmd.OutOrStdout())
	} else {
		err = report.WriteText(cmd.OutOrStdout(), color)
	}
	// A closed pipe, as after `| head`, is status 0 elsewhere. It must not hide a failed check.
	if !report.OK && (err == nil || source.IsBrokenPipe(err)) {
		return errors.New("the check failed: " + report.Verdict())
	}
	return err
}

// runCheck reads the inputs, with a progress bar and a rejects file as a conversion has.
func (j *job) runCheck(o record.CheckOptions) (*record.Report, error) {
	finishRejects := func(error) error { return nil }
	if j.rejects != "" {
		rejects, err := j.createRejects()
		if err != nil {
			return nil, err
		}
		o.Rejects = rejects
		finishRejects = rejects.finish
	}
	j.output = os.DevNull // nothing is written until the end, so a progress bar is in nobody's way
	finishProgress := j.showProgress(&j.conversion)
	o.Progress = j.conversion.Progress
	report, err := j.plan.Check(j.cmd.Context(), o, j.inputs...)
	finishProgress()
	return report, errors.Join(err, finishRejects(err))
}
