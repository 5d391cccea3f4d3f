package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/copybook"
)

// bookFlags say how to read a copybook. Every command that takes one has them.
type bookFlags struct {
	includeDirs  []string
	replace      []string
	define       []string
	dialect      string
	lang         string
	sourceFormat string
	decimalComma bool
	currency     string
	pliUnaligned bool
	pliDFP       bool
	pliWideBin7  bool
	join         bool
	prefix       string
	db2          string
	varchar      string
	unjoined     []string // the values of the command's own --header and --trailer
	// record is the value of the command's own --record, which may name a program's
	// WORKING-STORAGE record.
	record string
}

func (f *bookFlags) add(flags *pflag.FlagSet) {
	flags.StringArrayVarP(&f.includeDirs, "include", "I", nil,
		"look in `DIR` for COPY and %INCLUDE members; repeatable")
	flags.StringArrayVar(&f.replace, "replace", nil,
		"replace `FROM=TO` in the COBOL or PL/I source, as COPY REPLACING does; repeatable")
	flags.StringArrayVar(&f.define, "define", nil,
		"set `NAME=VALUE` for conditional compilation; the value OFF leaves NAME undefined; repeatable")
	flags.StringVar(&f.dialect, "dialect", string(copybook.IBM),
		"the `COMPILER` behind the file: ibm, ibmi, mf or gnucobol")
	flags.StringVar(&f.lang, "lang", "", "the copybook's `LANGUAGE`: cobol or pli (default: worked out)")
	flags.StringVar(&f.sourceFormat, "source-format", "",
		"the `COLUMNS` that hold code: fixed (COBOL 7-72, PL/I 2-72), "+
			"variable (COBOL from 7, PL/I 10-100) or free (default: worked out)")
	flags.StringVar(&f.db2, "db2", "",
		"the copybook is a DCLGEN, and this `UTILITY` wrote the file: unload, unload-nopad or dsntiaul")
	flags.StringVar(&f.varchar, "varchar", "", "each level 49 pair is one string, with this `STORAGE`: padded or nopad")
	flags.BoolVar(&f.decimalComma, "decimal-comma", false, "read pictures as under DECIMAL-POINT IS COMMA")
	flags.StringVar(&f.currency, "currency", "", "a currency `SYMBOL` in pictures, or SYMBOL=TEXT as in U=EUR")
	flags.BoolVar(&f.pliUnaligned, "pli-unaligned", false, "the PL/I program was compiled with DEFAULT(UNALIGNED)")
	flags.BoolVar(&f.pliDFP, "pli-dfp", false, "the PL/I program was compiled with FLOAT(DFP)")
	flags.BoolVar(&f.pliWideBin7, "pli-wide-bin7", false, "FIXED BIN(7) takes two bytes, as before Enterprise PL/I")
}

// addArrangement defines the flags that say how the 01 levels lie in a record.
func (f *bookFlags) addArrangement(flags *pflag.FlagSet) {
	flags.BoolVar(&f.join, "join", false, "the 01 levels follow one another in one record")
	flags.StringVar(&f.prefix, "prefix", "", "`N|BOOK`: so many bytes, or this copybook's fields, stand before every record")
}

func (f *bookFlags) options() (copybook.Options, error) {
	// PL/I is also written PL/1 and PL1.
	language := strings.NewReplacer("/", "", "1", "i").Replace(strings.ToLower(f.lang))
	opts := copybook.Options{
		Language:      copybook.Language(language),
		Dialect:       copybook.Dialect(strings.ToLower(f.dialect)),
		Record:        f.record,
		IncludeDirs:   f.includeDirs,
		SourceFormat:  copybook.SourceFormat(strings.ToLower(f.sourceFormat)),
		DecimalComma:  f.decimalComma,
		Currency:      f.currency,
		Unaligned:     f.pliUnaligned,
		DecimalFloat:  f.pliDFP,
		WideFixedBin7: f.pliWideBin7,
		Join:          f.join,
		Unjoined:      f.unjoined,
		Prefix:        f.prefix,
		Db2:           copybook.Db2Format(strings.ToLower(f.db2)),
		Varchar:       copybook.VarcharStorage(strings.ToLower(f.varchar)),
	}
	for _, pair := range f.replace {
		from, to, ok := cutReplacement(pair)
		if !ok || strings.TrimSpace(from) == "" {
			return opts, usagef("--replace %q: write FROM=TO, as in --replace :TAG:=CUST", pair)
		}
		opts.Replace = append(opts.Replace, copybook.Replacement{From: from, To: to})
	}
	opts.Define = map[string]string{}
	for _, pair := range f.define {
		name, value, ok := strings.Cut(pair, "=")
		name = strings.ToUpper(strings.TrimSpace(name))
		if !ok || name == "" {
			return opts, usagef("--define %q: write NAME=VALUE, as in --define BITS=64", pair)
		}
		opts.Define[name] = value
	}
	return opts, nil
}

// cutReplacement splits FROM=TO. Either side may keep the == that it has in a program.
func cutReplacement(pair string) (from, to string, ok bool) {
	if rest, quoted := strings.CutPrefix(pair, "=="); quoted {
		from, to, ok = strings.Cut(rest, "===")
	} else {
		from, to, ok = strings.Cut(pair, "=")
	}
	return from, strings.TrimSuffix(strings.TrimPrefix(to, "=="), "=="), ok
}

// load parses the copybooks and prints their warnings.
func (f *bookFlags) load(cmd *cobra.Command, paths []string) (*copybook.Layout, error) {
	layout, err := f.parse(cmd, paths)
	if err == nil {
		printWarnings(cmd, layout)
	}
	return layout, err
}

func (f *bookFlags) parse(cmd *cobra.Command, paths []string) (*copybook.Layout, error) {
	opts, err := f.options()
	if err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("dialect") {
		opts.Dialect = "" // so that a source which is not IBM's gets a warning
	}
	layout, err := copybook.ParseFiles(paths, opts)
	if err != nil {
		return nil, usageError{err}
	}
	return layout, nil
}

func printWarnings(cmd *cobra.Command, layout *copybook.Layout) {
	for _, warning := range layout.Warnings {
		warnf(cmd, "%v", warning)
	}
}
