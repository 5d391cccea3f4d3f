package cli

import (
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/record"
)

// schemaFlags are those of decode that shape its output, and the choice of schema.
type schemaFlags struct {
	convertFlags
	schema record.SchemaOptions
}

func newSchemaCommand() *cobra.Command {
	var f schemaFlags
	cmd := &cobra.Command{
		Use:   "schema BOOK",
		Short: "Describe what decode writes, as JSON Schema, SQL or Go",
		Long: "Schema describes what decode writes under the same flags: a JSON Schema for each record,\n" +
			"SQL tables whose columns are those of the CSV, or Go structs for package record.",
		Example: `  mfrec schema orders.cpy -o orders.schema.json
  mfrec schema orders.cpy -f sql --sql duckdb
  mfrec schema --config bank.toml -f sql --tables
  mfrec schema orders.cpy -f go --package orders --type Order -o order.go`,
		RunE: f.run,
	}
	s, c := &f.schema, &f.conversion
	addFlags(cmd, ownTopic, func(flags *pflag.FlagSet) {
		flags.StringVarP(&s.Format, "format", "f", "",
			"the `FORMAT`: jsonschema, sql or go (default: by the other flags, else jsonschema)")
		flags.StringVarP(&f.output, "output", "o", "", "write `FILE`, whole or not at all")
		flags.StringVar(&s.SQL, "sql", "", "the `DATABASE`: postgres (default), duckdb, snowflake or bigquery")
		flags.StringVar(&s.TableName, "table-name", "", "the `NAME` of the SQL table (default: the record's)")
		flags.StringVar(&s.Package, "package", "", "the `NAME` of the Go package (default: $GOPACKAGE, else main)")
		flags.StringVar(&s.Type, "type", "", "the `NAME` of the Go struct (default: the record's)")
		flags.BoolVar(&s.Pointers, "pointers", false, "every Go field that can be null is a pointer")
	})
	addFlags(cmd, rowsTopic, func(flags *pflag.FlagSet) {
		tables := flags.VarPF((*tablesSwitch)(&s.Tables), "tables", "",
			"describe a table for each record type and each OCCURS table")
		tables.NoOptDefVal = "true"
		addSelectFlags(flags, &f.options, "describe", "leave out")
		flags.BoolVar(&c.Lossless, "lossless", false, "add _raw")
		flags.BoolVar(&c.WithFile, "with-file", false, "add _file")
		flags.BoolVar(&c.WithRecordNumber, "with-record-number", false, "add _record")
		flags.BoolVar(&c.WithOffset, "with-offset", false, "add _offset")
		flags.BoolVar(&c.NoColumnNames, "no-column-names", false, "as in decode; the columns are the same")
		flags.StringVar(&f.numbers, "numbers", "", "the `TYPE` of numbers: number (default) or string")
		flags.StringVar(&f.options.OnError, "on-error", "", "the `ACTION` on a fault; under null, any field can be null")
	})
	f.fileFlags.add(cmd)
	return cmd
}

// tablesSwitch is a boolean flag that also takes the folder that a job file names for decode.
type tablesSwitch bool

func (t *tablesSwitch) Type() string     { return "bool" }
func (t *tablesSwitch) IsBoolFlag() bool { return true }
func (t *tablesSwitch) String() string   { return strconv.FormatBool(bool(*t)) }

func (t *tablesSwitch) Set(value string) error {
	// A job file has put its own folder before the value.
	*t = filepath.Base(value) != "false"
	return nil
}

func (f *schemaFlags) run(cmd *cobra.Command, args []string) error {
	if len(args) > 1 || len(args) == 1 && len(f.copybooks) > 0 {
		return usagef("name one copybook, as in: mfrec schema orders.cpy; here --tables takes no folder")
	}
	if len(args) == 1 {
		if err := cmd.Flags().Set("copybook", args[0]); err != nil {
			return err
		}
	}
	// A job file may hold flags for every kind of schema, so only the command line decides.
	if err := f.chooseFormat(cmd.Flags()); err != nil {
		return err
	}
	// No input is read, and naming standard input keeps prepare from asking for a file.
	j, err := f.newJob(cmd, []string{"-"})
	if err != nil {
		return err
	}
	if f.schema.Package == "" {
		f.schema.Package = os.Getenv("GOPACKAGE")
	}
	text, err := j.plan.Schema(f.schema, f.conversion)
	if err != nil {
		return markUsageError(err)
	}
	j.paths = nil // standard input is not read, so the output cannot overwrite it
	out, err := j.create(f.output)
	if err != nil {
		return err
	}
	defer out.Abort()
	var w io.Writer = out
	if isStdout(f.output) {
		w = guardTerminal(cmd, out)
	}
	if _, err := w.Write(text); err != nil {
		return err
	}
	return out.Commit()
}

// schemaFormatFlags are the flags that belong to one format of schema.
var schemaFormatFlags = []struct{ flag, format string }{
	{"sql", "sql"},
	{"table-name", "sql"},
	{"package", "go"},
	{"type", "go"},
	{"pointers", "go"},
}

// chooseFormat takes a missing -f from the flags that only one format has, or else from -o.
func (f *schemaFlags) chooseFormat(flags *pflag.FlagSet) error {
	format := &f.schema.Format
	for _, own := range schemaFormatFlags {
		switch {
		case !flags.Changed(own.flag):
		case *format == "":
			*format = own.format
		case !strings.EqualFold(*format, own.format):
			return usagef("--%s is for -f %s, not -f %s", own.flag, own.format, *format)
		}
	}
	extension := strings.ToLower(filepath.Ext(f.output))
	if *format == "" && (extension == ".sql" || extension == ".go") {
		*format = extension[1:]
	}
	return nil
}
