package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/record"
)

// addShapeFlags defines the flags that say what a row looks like. Encode must know that too, and
// split must know what is carried, so every command takes them.
func addShapeFlags(cmd *cobra.Command, o *record.Options) {
	addFlags(cmd, typesTopic, func(flags *pflag.FlagSet) {
		flags.StringVar(&o.Only, "only", "", "rows are just the records of the type `VIEW`, with its fields at the top")
		flags.StringArrayVar(&o.Carry, "carry", nil,
			"start each row with the latest value of `FIELD`, as from a header; repeatable")
	})
	addFlags(cmd, valuesTopic, func(flags *pflag.FlagSet) {
		flags.BoolVar(&o.Flatten, "flatten", false, "rows have the columns of CSV, in every format")
	})
}

// addSelectFlags defines the flags that choose fields. verb says what the command does with them.
func addSelectFlags(flags *pflag.FlagSet, o *record.Options, verb string) {
	flags.StringArrayVar(&o.Select, "select", nil, verb+" just these fields or groups, as `NAME,NAME` or *-DATE; repeatable")
	flags.StringArrayVar(&o.Exclude, "exclude", nil, "leave out these fields or groups, as `NAME,NAME` or *-DATE; repeatable")
}
