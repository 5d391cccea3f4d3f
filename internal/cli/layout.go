package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/inspect/listing"
)

func newLayoutCommand() *cobra.Command {
	var book bookFlags
	var paths bookPaths
	var format string
	cmd := &cobra.Command{
		Use:   "layout BOOK",
		Short: "Show every field's offset, length and type",
		Long: "Show where each field of a COBOL copybook or PL/I declaration lies in its record.\n" +
			"Offsets count from 0, for the first element of a table, with every table at its largest.",
		Example: `  mfrec layout orders.cpy
  mfrec layout orders.cpy -f json
  mfrec layout payroll.cbl -I copylib --dialect mf --record PAY-REC`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if (len(args) == 0) == (len(paths) == 0) {
				return usagef("name one copybook, as in: mfrec layout orders.cpy, or each of several with -c")
			}
			asJSON := strings.EqualFold(format, "json")
			if !asJSON && !strings.EqualFold(format, "table") {
				return usagef("unknown format %q: use table or json", format)
			}
			layout, err := book.load(cmd, append(args, paths...))
			if err != nil {
				return err
			}
			records, err := recordsToList(layout, book.record)
			if err != nil {
				return err
			}
			if asJSON {
				return listing.WriteJSON(cmd.OutOrStdout(), records)
			}
			return listing.WriteTable(cmd.OutOrStdout(), records, layout.Language)
		},
	}
	cmd.Flags().VarP(&paths, "copybook", "c", "the copybook `FILE`, in place of BOOK; repeatable")
	cmd.Flags().StringVarP(&format, "format", "f", "table", "the output `FORMAT`: table or json")
	cmd.Flags().StringVar(&book.record, "record", "", "show just the 01 level with this `NAME`")
	book.add(cmd.Flags())
	book.addArrangement(cmd.Flags())
	return cmd
}

// recordsToList returns the 01 level that --record names, or all of them.
func recordsToList(layout *copybook.Layout, name string) ([]*copybook.Item, error) {
	if name == "" {
		return layout.Records, nil
	}
	record, err := layout.FindRecord(name)
	if err != nil {
		return nil, usagef("--record %s: %v", name, err)
	}
	return []*copybook.Item{record}, nil
}
