package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func newEncodeCommand() *cobra.Command {
	var f convertFlags
	var tables string // the folder
	cmd := &cobra.Command{
		Use:   "encode -c BOOK [FILE...]",
		Short: "Convert JSON, CSV, Parquet or Arrow to records",
		Long: "Encode converts rows to mainframe records. With no FILE, or -, it reads standard input.\n" +
			"It takes the same flags as decode. A value that does not fit its field is a fault.",
		Example: `  mfrec encode -c orders.cpy orders.csv -o orders.dat
  mfrec encode -c orders.cpy --recfm vb --codepage 273 orders.jsonl -o orders.dat
  mfrec encode --config bank.toml --tables out -o bank.dat
  mfrec decode -c orders.cpy --lossless old.dat | sed s/ACME/Acme/ | mfrec encode -c orders.cpy -o new.dat`,
		RunE: withFiles(func(cmd *cobra.Command, args []string) error {
			if tables != "" {
				if len(args) > 0 {
					return usagef("--tables names the folder to read, so it cannot go with a FILE")
				}
				args = []string{tables} // in place of standard input
			}
			j, err := f.newJob(cmd, args)
			if err != nil {
				return err
			}
			f.conversion.Format = anyFormat{}
			if f.format != "" {
				format, err := formatByName(f.format)
				if err != nil {
					return err
				}
				if err := f.checkNoColumnNames(cmd, format); err != nil {
					return err
				}
				f.conversion.Format = format.format
			}
			if tables != "" {
				return j.runFromTables(tables)
			}
			return j.runToOutput(j.plan.Encode, true)
		}),
	}
	f.add(cmd, func(flags *pflag.FlagSet) {
		c := &f.conversion
		flags.StringVar(&tables, "tables", "", "read the files that decode --tables wrote into `DIR`")
		addSelectFlags(flags, &f.options, "the rows have", "the rows lack")
		addKeyFlags(flags, c, "rows with no column names have")
		flags.StringVar(&c.InputEncoding, "input-encoding", "",
			"the `ENCODING` of JSON or CSV input (default: worked out)")
		flags.StringVar(&c.DecimalMark, "decimal-mark", "", "the `MARK` before the input's decimals: point or comma")
		flags.BoolVar(&c.KeepSpaces, "keep-spaces", false, "spaces around an unquoted CSV cell are part of its text")
		flags.BoolVar(&c.IgnoreUnknown, "ignore-unknown", false, "pass over keys and columns that the layout lacks")
	})
	return cmd
}
