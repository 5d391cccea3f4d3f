package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/record"
)

type dumpFlags struct {
	fileFlags
	dump  record.DumpOptions
	color colorFlag
}

func newDumpCommand() *cobra.Command {
	var f dumpFlags
	cmd := &cobra.Command{
		Use:   "dump [-c BOOK] [FILE...]",
		Short: "Show records field by field: offset, hex and value",
		Long: "Dump shows records field by field, with each fault marked. Offsets count from 0.\n" +
			"Without a copybook it is a hex dump that knows EBCDIC, by record if --recfm or --lrecl is given.",
		Example: `  mfrec dump -c orders.cpy orders.dat
  mfrec dump -c orders.cpy orders.dat --records 1,5-7,last
  mfrec dump -c orders.cpy orders.dat --faulty
  mfrec dump unknown.dat
  mfrec dump --recfm vb --codepage 273 unknown.dat`,
		RunE: withFiles(func(cmd *cobra.Command, args []string) error { return markUsageError(f.run(cmd, args)) }),
	}
	addFlags(cmd, ownTopic, func(flags *pflag.FlagSet) {
		flags.StringVar(&f.dump.Records, "records", "", "the records in a `LIST` such as 1,5-7 or 100- or last")
		flags.BoolVar(&f.dump.Faulty, "faulty", false, "just the records that have a fault")
		addWhereFlag(flags, &f.options, "just the records")
		addSelectFlags(flags, &f.options, "show", "leave out")
		flags.Int64Var(&f.dump.Limit, "limit", 0,
			"at most `N` records of each file, or 0 for all (default: 5, or all of --records, or 32 lines of plain hex)")
		flags.IntVar(&f.dump.Workers, "workers", 0, "search on `N` cores (default: all)")
		f.color.add(flags)
		ignoreOnError(flags)
	})
	f.add(cmd)
	return cmd
}

func (f *dumpFlags) run(cmd *cobra.Command, args []string) error {
	if err := applyConfig(cmd, f.config); err != nil {
		return err
	}
	color, err := f.color.enabled(cmd)
	if err != nil {
		return err
	}
	f.dump.Color = color
	if err := translateLimit(cmd, "limit", &f.dump.Limit); err != nil {
		return err
	}
	if len(f.copybooks) == 0 && !f.auto {
		inputs, err := openInputs(cmd, args)
		if err != nil {
			return err
		}
		return record.HexDump(cmd.Context(), cmd.OutOrStdout(), f.options, f.dump, inputs...)
	}
	plan, inputs, err := f.prepare(cmd, args)
	if err != nil {
		return err
	}
	return plan.Dump(cmd.Context(), cmd.OutOrStdout(), f.dump, inputs...)
}

// ignoreOnError accepts --on-error and does nothing with it, so that the flags of a decode can be
// pasted to a command that goes on after every fault anyway.
func ignoreOnError(flags *pflag.FlagSet) {
	flags.String("on-error", "", "")
	flags.Lookup("on-error").Hidden = true
}
