package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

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

// add defines the flags. own defines those that only one direction has.
func (f *convertFlags) add(cmd *cobra.Command, own func(*pflag.FlagSet)) {
	c := &f.conversion
	addFlags(cmd, rowsTopic, func(flags *pflag.FlagSet) {
		flags.StringVarP(&f.output, "output", "o", "", "write `FILE`, whole or not at all; .gz and .zst compress it")
		flags.StringVarP(&f.format, "format", "f", "",
			"the `FORMAT` of the rows: "+formatNames()+" (default: by file name, else jsonl)")
		own(flags)
		flags.BoolVar(&c.Lossless, "lossless", false,
			"decode adds _raw to the records that encode could not otherwise give back exactly")
		flags.StringVar(&f.numbers, "numbers", "",
			"the JSON `TYPE` that decode gives numbers: number (default) or string")
		flags.StringVar(&f.delimiter, "delimiter", "", "the `CHARACTER` between CSV cells, or tab")
		flags.BoolVar(&c.NoColumnNames, "no-column-names", false, "CSV and TSV have no header line")
		flags.BoolVar(&c.Spreadsheet, "spreadsheet", false,
			"CSV for Excel: a byte-order mark, and text is never a formula")
		addWhereFlag(flags, &f.options, "keep records")
		flags.Int64Var(&c.Skip, "skip", 0, "pass over the first `N` records")
		flags.Int64Var(&c.Limit, "limit", 0, "stop after writing `N` records")
		flags.IntVar(&c.Workers, "workers", 0, "convert on `N` cores (default: all)")
	})
	addFlags(cmd, faultsTopic, func(flags *pflag.FlagSet) {
		flags.StringVar(&f.options.OnError, "on-error", "",
			"the `ACTION` on a fault: fail (default), null the field, or skip the record")
		flags.StringVar(&f.rejects, "rejects", "", "keep each faulty record in `FILE`, as a JSON line")
		flags.Int64Var(&c.MaxErrors, "max-errors", 0,
			"under --on-error null or skip, fail after more than `N` faulty records")
		flags.BoolVar(&f.summary, "summary", false, "print the closing counts even after a clean run")
		flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress, and no counts unless there were faults")
	})
	f.fileFlags.add(cmd)
}

// complete turns the flags that need it into the library's terms.
func (f *convertFlags) complete(cmd *cobra.Command) error {
	c := &f.conversion
	if err := translateLimit(cmd, "limit", &c.Limit); err != nil {
		return err
	}
	if err := translateLimit(cmd, "max-errors", &c.MaxErrors); err != nil {
		return err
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

// checkNoColumnNames refuses that flag for a format that always has names. In a job file it may be
// meant for another run, so there it is passed over.
func (f *convertFlags) checkNoColumnNames(cmd *cobra.Command, format namedFormat) error {
	isFromJob := cmd.Flag("no-column-names").Annotations[fromJobAnnotation] != nil
	if !f.conversion.NoColumnNames || isFromJob || format.name == "csv" || format.name == "tsv" {
		return nil
	}
	return usagef("--no-column-names is for CSV and TSV, but the format is %s; give -f csv", format.name)
}

// translateLimit checks a flag that sets an upper limit. The library takes 0 for "not given",
// so a 0 that the user did give becomes -1.
func translateLimit(cmd *cobra.Command, name string, limit *int64) error {
	if *limit < 0 {
		return usagef("--%s %d: it cannot be negative", name, *limit)
	}
	if *limit == 0 && cmd.Flags().Changed(name) {
		*limit = -1
	}
	return nil
}
