package cli

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// fileFlags describe a file. One set serves every command that reads or writes records.
type fileFlags struct {
	config    string // the job file
	copybooks bookPaths
	book      bookFlags
	options   record.Options
	auto      bool
}

// add defines the flags. Their order is also the order in which detect prints those that were given.
func (f *fileFlags) add(cmd *cobra.Command) {
	o := &f.options
	addFlags(cmd, copybookTopic, f.addCopybookFlags)
	addFlags(cmd, recordsTopic, f.addRecordFlags)
	addFlags(cmd, typesTopic, f.addTypeFlags)
	addFlags(cmd, valuesTopic, f.addValueFlags)
	addShapeFlags(cmd, o)
	addFlags(cmd, faultsTopic, func(flags *pflag.FlagSet) {
		flags.BoolVar(&o.Strict, "strict", false, "any warning about the data fails the run")
		// The other commands take it, so that flags can be pasted, but have no such warnings.
		flags.Lookup("strict").Hidden = slices.Contains([]string{"detect", "dump", "schema", "split"}, cmd.Name())
	})
	for _, name := range []string{"blksize", "ascii-sign", "null", "round", "truncate"} {
		setTopic(cmd.Flags().Lookup(name), writingTopic)
	}
	// Every command takes these two, so that flags can be pasted from one to another.
	if !readsRecords(cmd) || cmd.Name() == "detect" {
		cmd.Flags().Lookup("auto").Hidden = true
		cmd.Flags().Lookup("no-sanity-check").Hidden = true
	}
}

func (f *fileFlags) addCopybookFlags(flags *pflag.FlagSet) {
	flags.VarP(&f.copybooks, "copybook", "c", "the COBOL copybook or program, or PL/I include, in `FILE`; repeatable")
	flags.StringVar(&f.config, "config", "", "read flags from a TOML job `FILE`; the command line wins")
	f.book.add(flags)
}

func (f *fileFlags) addRecordFlags(flags *pflag.FlagSet) {
	o := &f.options
	flags.BoolVar(&f.auto, "auto", false,
		"work out the flags that are not given, as detect does; refuse where it is not sure")
	flags.BoolVar(&o.NoSanityCheck, "no-sanity-check", false,
		"read a file even if its first records show that the flags are wrong")
	flags.StringVar(&o.Member, "member", "", "read the members of a zip or XMIT file that match `PATTERN`")
	flags.BoolVar(&o.NoContainer, "no-container", false, "the file holds records, even if it starts like a zip, TERSE or XMIT file")
	flags.StringVar(&o.RecordFormat, "recfm", "", "the record `FORMAT`: f (default), v, vb, vbs, text, mf, relative or layout")
	flags.IntVar(&o.RecordLength, "lrecl", 0, "fixed records are `N` bytes long (default: as the copybook says)")
	flags.IntVar(&o.BlockSize, "blksize", 0, "encode writes blocks of at most `N` bytes")
	flags.StringVar(&o.RDW, "rdw", "",
		"the `FORM` of a record's length header: ibm (default), data, le, be16, be32 or le32")
	flags.IntVar(&o.RDWAdjust, "rdw-adjust", 0, "add `N` to the length in each header")
	flags.StringVar(&o.BDW, "bdw", "", "whether blocks have headers: `yes|no` (default: worked out, and written)")
	flags.StringVar(&o.LineEnd, "line-end", "",
		"the `END` after each record: lf, crlf, cr, nl, ascii-lf, ascii-crlf or any")
	flags.BoolVar(&o.InsertNull, "insert-null", false, "in a text file, 00 stands before each data byte under 20")
	flags.StringVar(&o.Widths, "widths", "", "the `UNIT` of a picture in a UTF-8 text file: bytes (default) or chars")
	flags.StringVar(&o.LengthField, "length-field", "", "the field `NAME[+N|-N]` holds its record's length")
	flags.StringArrayVar(&o.Lengths, "length", nil,
		"`N:CONDITION` or N:else says which records are N bytes long; repeatable")
	flags.StringArrayVar(&o.Counts, "count", nil,
		"`TABLE=N:CONDITION` or TABLE=N:else says when a table has N elements; repeatable")
	flags.Int64Var(&o.SkipBytes, "skip-bytes", 0, "pass over `N` bytes before the first record")
	flags.Int64Var(&o.SkipTailBytes, "skip-tail-bytes", 0, "pass over `N` bytes after the last record")
	flags.StringVar(&o.ODO, "odo", "", "the `MODE` of DEPENDING ON tables: slide or fixed (default: the dialect's)")
}

func (f *fileFlags) addTypeFlags(flags *pflag.FlagSet) {
	o := &f.options
	flags.StringVar(&o.Record, "record", "", "use just the 01 level `NAME`")
	flags.StringVar(&o.Header, "header", "", "the 01 level or view `NAME` describes the first record")
	flags.StringVar(&o.Trailer, "trailer", "", "the 01 level or view `NAME` describes the last record")
	flags.Int64Var(&o.DropFirst, "drop-first", 0, "leave out the first `N` records of each file, unread")
	flags.Int64Var(&o.DropLast, "drop-last", 0, "leave out the last `N` records of each file, unread")
	f.book.addArrangement(flags)
	flags.StringArrayVar(&o.When, "when", nil,
		"`VIEW:CONDITION` or VIEW:else says when a view applies, as in A:KIND=1,2 or A:AN-88-NAME or "+
			"'A:_data(1:2)=HD and N>0'; repeatable")
	flags.StringArrayVar(&o.Parents, "parent", nil,
		"`CHILD:PARENT` says that one record type belongs to another before it; repeatable")
}

func (f *fileFlags) addValueFlags(flags *pflag.FlagSet) {
	o := &f.options
	flags.StringVar(&o.CodePage, "codepage", "",
		"the file's code `PAGE`: 037 (default), 1047, 273, 930, ascii, utf-8...")
	flags.StringVar(&o.Float, "float", "",
		"the `FORMAT` of COMP-1 and COMP-2: hex, ieee or ieee-le (default: the dialect's)")
	flags.StringArrayVar(&o.Fields, "field", nil,
		"read a field as `NAME=HOW`: hex, text, digits, codepage:930, date:YYYYMMDD, timestamp:db2, packed...; repeatable")
	flags.IntVar(&o.Century, "century", 0, "two-digit years lie in the hundred years from `YEAR`")
	flags.StringVar(&o.Control, "control", "", "the `ACTION` on control characters in text: keep (default), space or drop")
	flags.BoolVar(&o.StrictSigns, "strict-signs", false, "only the signs that the dialect writes are valid")
	flags.StringVar(&o.Names, "names", "", "the `STYLE` of keys: copybook (default), snake or camel")
	flags.BoolVar(&o.Filler, "filler", false, "keep FILLER fields")
	flags.StringVar(&o.Trim, "trim", "", "the `SIDE` of text that loses its padding: right (default), none or both")
	flags.StringVar(&o.Blank, "blank", "", "the `VALUE` of a blank number: null (default), zero or error")
	flags.StringArrayVar(&o.NullIf, "null-if", nil,
		"`NAMES:CONDITION` says when fields are null; _value is the field itself; repeatable")
	flags.StringVar(&o.Short, "short", "", "the `VALUE` of a field past its record's end: error (default) or null")
	flags.StringVar(&o.ASCIISign, "ascii-sign", "",
		"the `STYLE` of signs written in ASCII: letters or zone (default: the dialect's)")
	flags.StringVar(&o.Null, "null", "", "the `BYTES` written for a null: initialize (default), spaces or low-values")
	flags.BoolVar(&o.Round, "round", false, "round surplus decimals when writing")
	flags.BoolVar(&o.Truncate, "truncate", false, "cut surplus decimals and text when writing")
}

// prepare completes the flags from the job file and compiles them. args are the input files.
func (f *fileFlags) prepare(cmd *cobra.Command, args []string) (*record.Plan, []record.Input, error) {
	if err := applyConfig(cmd, f.config); err != nil {
		return nil, nil, err
	}
	if len(f.copybooks) == 0 {
		return nil, nil, usagef("name the copybook that describes the records, with -c FILE; " +
			"if there is none, mfrec infer FILE drafts one")
	}
	layout, err := f.loadLayout(cmd)
	if err != nil {
		return nil, nil, err
	}
	inputs, err := openInputs(cmd, args)
	if err != nil {
		return nil, nil, err
	}
	f.options.Reparse = f.reparse
	f.options.Rearrange = f.rearrange
	if f.auto {
		if layout, err = f.applyAuto(cmd, layout, inputs, inputPaths(args)); err != nil {
			return nil, nil, err
		}
	}
	plan, err := record.Compile(layout, f.options)
	return plan, inputs, markUsageError(err)
}

func (f *fileFlags) loadLayout(cmd *cobra.Command) (*copybook.Layout, error) {
	f.book.record = f.options.Record
	f.book.unjoined = []string{f.options.Header, f.options.Trailer}
	if f.auto && cmd.Name() != "detect" {
		return f.book.parse(cmd, f.copybooks) // applyAuto prints the warnings
	}
	return f.book.load(cmd, f.copybooks)
}
