package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/record"
)

type decodeFlags struct {
	convertFlags
	part    partFlags
	columns columnarFlags
	tables  string // the folder
}

func newDecodeCommand() *cobra.Command { return new(decodeFlags).newCommand() }

func (f *decodeFlags) newCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decode -c BOOK [FILE...]",
		Short: "Convert records to JSON, CSV, Parquet or Arrow",
		Long: "Decode converts mainframe records to rows. With no FILE, or -, it reads standard input.\n" +
			"Unless told otherwise it expects fixed-length records in EBCDIC code page 037.",
		Example: `  mfrec decode -c orders.cpy orders.dat
  mfrec decode -c orders.cpy orders.dat -o orders.csv
  mfrec decode -c orders.cpy --recfm vb --codepage 273 orders.dat.gz -o orders.parquet
  mfrec decode -c bank.cpy --when 'ACCOUNT:KIND=A' --when 'PAYMENT:KIND=P' bank.dat
  mfrec decode -c orders.cpy --on-error skip --rejects bad.jsonl orders.dat`,
		RunE: withFiles(f.run),
	}
	f.add(cmd, func(flags *pflag.FlagSet) {
		addSelectFlags(flags, &f.options, "write", "leave out")
		flags.StringVar(&f.tables, "tables", "", "write a flat file for each record type and each OCCURS table into `DIR`")
		addKeyFlags(flags, &f.conversion, "add")
		f.columns.add(flags)
		f.part.add(flags)
	})
	return cmd
}

func (f *decodeFlags) run(cmd *cobra.Command, args []string) error {
	j, err := f.newJob(cmd, args)
	if err != nil {
		return err
	}
	if err := f.part.apply(j); err != nil {
		return err
	}
	format, _ := formatByPath(f.output)
	if f.format != "" {
		if format, err = formatByName(f.format); err != nil {
			return err
		}
	}
	if err := f.checkNoColumnNames(cmd, format); err != nil {
		return err
	}
	// The output's extension also chooses between Arrow's file and stream forms.
	outputName := f.output
	if f.tables != "" {
		outputName = format.extensions[0]
	}
	if f.conversion.Format, err = f.columns.apply(format.format, outputName); err != nil {
		return err
	}
	if f.tables != "" {
		return j.runToTables(f.tables, format.extensions[0])
	}
	return j.runToOutput(j.plan.Decode, format.binary)
}

// partFlags make a run decode one range of a file, as a task of a Spark job does.
type partFlags struct {
	token     string // the range, as split prints it
	stdinName string
}

func (f *partFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.token, "range", "",
		"read just this `RANGE`, from mfrec split; standard input then holds just its bytes")
	addStdinName(flags, &f.stdinName)
}

func (f *partFlags) apply(j *job) error {
	nameStdin(j.cmd, j.inputs, j.paths, f.stdinName)
	if !j.cmd.Flags().Changed("range") {
		return nil
	}
	r, err := record.ParseRange(f.token)
	if err != nil {
		return usagef("--range %q: %w", f.token, err)
	}
	if len(j.inputs) != 1 {
		return usagef("--range is a part of one file, but %d are named", len(j.inputs))
	}
	j.inputs[0] = j.inputs[0].Range(r)
	return nil
}
