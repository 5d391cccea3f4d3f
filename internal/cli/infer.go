package cli

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/inspect/infer"
	"github.com/mfrec/mfrec/record"
)

type inferFlags struct{ fileFlags }

// layoutFlags describe a copybook or name a part of one, so infer has no use for them.
var layoutFlags = []string{
	"copybook", "record", "header", "trailer", "when", "parent", "join", "prefix", "db2", "varchar",
	"length-field", "length", "count", "field", "null-if", "select", "exclude", "only", "carry",
	"include", "replace", "define", "lang", "source-format", "decimal-comma", "currency",
	"pli-unaligned", "pli-dfp", "pli-wide-bin7",
}

func newInferCommand() *cobra.Command {
	var f inferFlags
	cmd := &cobra.Command{
		Use:   "infer [FILE]",
		Short: "Draft a copybook for a file that has none",
		Long: "Infer looks at the start of a file, and prints a copybook that reads it, with the flags in a comment.\n" +
			"It finds the record format, the record types, and the text, zoned, packed and binary fields.\n" +
			"Names and decimal places are not in the file, so the draft lacks them. Flags that are given are\n" +
			"taken as known.",
		Example: `  mfrec infer orders.dat > orders.cpy
  mfrec infer --lrecl 80 --codepage 273 orders.dat`,
		Args: cobra.MaximumNArgs(1),
		RunE: withFiles(f.run),
	}
	f.add(cmd)
	for _, name := range append([]string{"auto", "no-sanity-check", "strict"}, layoutFlags...) {
		if flag := cmd.Flags().Lookup(name); flag != nil {
			flag.Hidden = true
		}
	}
	return cmd
}

func (f *inferFlags) run(cmd *cobra.Command, args []string) error {
	if err := applyConfig(cmd, f.config); err != nil {
		return err
	}
	if i := slices.IndexFunc(layoutFlags, cmd.Flags().Changed); i >= 0 {
		return usagef("infer works from the bytes alone, so --%s cannot go with it; "+
			"to try a copybook on a file, run mfrec detect -c BOOK FILE", layoutFlags[i])
	}
	if len(args) > 1 {
		warnf(cmd, "infer looks at %s, the first of %d files", args[0], len(args))
	}
	inputs, err := openInputs(cmd, args)
	if err != nil {
		return err
	}
	var dialect copybook.Dialect
	if cmd.Flags().Changed("dialect") {
		dialect = copybook.Dialect(strings.ToLower(f.book.dialect))
	}
	draft, err := record.Infer(dialect, f.options, inputs[0])
	if err != nil {
		return markUsageError(err)
	}
	var flags []detect.Flag
	for _, flag := range append(givenFlags(cmd.Flags()), draft.Flags...) {
		flags = append(flags, detect.Flag(flag))
	}
	_, err = io.WriteString(cmd.OutOrStdout(), infer.CommandComment(flags)+draft.Copybook)
	return err
}
