package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

type detectFlags struct {
	fileFlags
	format string
}

func newDetectCommand() *cobra.Command {
	var f detectFlags
	cmd := &cobra.Command{
		Use:   "detect [-c BOOK] [FILE]",
		Short: "Work out the flags that a file needs, and say why",
		Long: "Detect tries the ways in which a file could be read, and prints the command for the one that fits.\n" +
			"It also finds damage from a transfer, and where a copybook stops fitting. Flags that are given are\n" +
			"taken as known. Without a copybook it finds the record format and whether the text is EBCDIC.\n" +
			"The exit status is 1 where --auto would refuse the file.",
		Example: `  mfrec detect -c orders.cpy orders.dat
  mfrec detect -c orders.cpy orders.dat -f toml > orders.toml
  mfrec detect orders.dat`,
		Args: cobra.MaximumNArgs(1),
		RunE: withFiles(f.run),
	}
	addFlags(cmd, ownTopic, func(flags *pflag.FlagSet) {
		flags.StringVarP(&f.format, "format", "f", "text",
			"the `FORMAT` of the report: text, toml (a job file for --config) or json")
	})
	f.add(cmd)
	return cmd
}

func (f *detectFlags) run(cmd *cobra.Command, args []string) error {
	write, known := detectFormats[strings.ToLower(f.format)]
	if !known {
		return usagef("--format %s: use text, toml or json", f.format)
	}
	if err := applyConfig(cmd, f.config); err != nil {
		return err
	}
	var layout *copybook.Layout
	var err error
	if len(f.copybooks) > 0 {
		if layout, err = f.loadLayout(cmd); err != nil {
			return err
		}
	}
	if len(args) > 1 {
		warnf(cmd, "detect looks at %s, the first of %d files; --auto compares them all", args[0], len(args))
	}
	inputs, err := openInputs(cmd, args)
	if err != nil {
		return err
	}
	d, err := record.Detect(layout, f.searchOptions(cmd), inputs[0])
	if err != nil {
		return markUsageError(err)
	}
	report := &detectReport{
		Detection: d,
		path:      inputPaths(args)[0],
		hasBook:   layout != nil,
		flags:     append(givenFlags(cmd.Flags()), d.Flags...),
		settings:  cmd.Flags(),
	}
	if err := write(report, guardTerminal(cmd, cmd.OutOrStdout())); err != nil {
		return err
	}
	if !d.Sure {
		// The gravest finding comes first.
		return fmt.Errorf("%s: %s", displayName(report.path), failures[d.Findings[0].Kind])
	}
	return nil
}

// detectFormats are the values of detect's --format.
var detectFormats = map[string]func(*detectReport, io.Writer) error{
	"text": (*detectReport).writeText,
	"toml": (*detectReport).writeJob,
	"json": (*detectReport).writeJSON,
}

// failures gives the closing message for each kind of finding that makes detect fail.
var failures = map[string]string{
	findingDamage: "the file cannot be read as it is",
	findingMisfit: "the copybook does not fit the file",
	findingDoubt:  "the data does not settle how the file is to be read",
}
