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

// addSelectFlags defines the flags that choose fields. The verbs say what each means to the command.
func addSelectFlags(flags *pflag.FlagSet, o *record.Options, selectVerb, excludeVerb string) {
	const fields = " these fields or groups, as `NAME,NAME` or *-DATE; repeatable"
	flags.StringArrayVar(&o.Select, "select", nil, selectVerb+" just"+fields)
	flags.StringArrayVar(&o.Exclude, "exclude", nil, excludeVerb+fields)
}

// addKeyFlags defines the flags for the columns that say where a record was.
func addKeyFlags(flags *pflag.FlagSet, c *record.Conversion, verb string) {
	flags.BoolVar(&c.WithFile, "with-file", false, verb+" _file, the name of each record's file")
	flags.BoolVar(&c.WithRecordNumber, "with-record-number", false, verb+" _record, its number in that file, from 1")
	flags.BoolVar(&c.WithOffset, "with-offset", false, verb+" _offset, where it starts in that file, from 0")
}

// addWhereFlag defines --where. which says what the command does with the records that pass.
func addWhereFlag(flags *pflag.FlagSet, o *record.Options, which string) {
	flags.StringArrayVar(&o.Where, "where", nil, which+" that meet a `CONDITION`: F=A,B, F>N, F(1:2)=AB, "+
		"F like 'A%', F is null, _length>80 or an 88 name, joined by and, or, not; repeatable")
}
