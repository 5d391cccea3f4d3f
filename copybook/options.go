package copybook

import (
	"fmt"
	"slices"
)

// Options say how to read source. The zero value suits a copybook from z/OS.
type Options struct {
	Language Language // guessed from the source if empty
	Dialect  Dialect  // IBM if empty, with a warning if the source shows otherwise and it matters
	// IncludeDirs are searched for COPY and %INCLUDE members, after the source's own folder.
	IncludeDirs []string
	// Record names the 01 level that the caller wants, if it knows. Of a whole program, Parse
	// returns the records of its files, unless this name is only in its other sections.
	Record string
	// Define gives values to the names that conditional compilation tests, in any letter case.
	// A value is a number or text, with or without quotes. OFF says that the name is not defined.
	Define map[string]string
	// Replace is applied to the source and its members before they are parsed.
	Replace      []Replacement
	SourceFormat SourceFormat // worked out from the source if empty
	// DecimalComma and Currency stand for the DECIMAL-POINT IS COMMA and CURRENCY SIGN
	// clauses of the program that a copybook was written for. Currency is a picture symbol
	// such as "£", or a symbol and the text that it stands for, such as "U=EUR".
	DecimalComma bool
	Currency     string
	// Unaligned, DecimalFloat and WideFixedBin7 stand for PL/I compiler settings that a
	// declaration does not show: DEFAULT(UNALIGNED), FLOAT(DFP), and the two-byte FIXED BIN(7)
	// of compilers before Enterprise PL/I.
	Unaligned, DecimalFloat, WideFixedBin7 bool

	// Join (--join) makes one record in which the 01 levels follow one another, each under its own
	// name. Those that Unjoined names, such as a file's header, stay records of their own.
	Join     bool
	Unjoined []string
	// Prefix (--prefix) is what stands before every record: a number of bytes, such as "35", or the
	// path of a copybook. Its fields become the first ones of each record.
	Prefix string

	// Db2 (--db2) says that the source is a DCLGEN or a CREATE TABLE, and that the records are the
	// table's rows as this utility unloads them. A LOAD statement needs no option.
	Db2 Db2Format
	// Varchar (--varchar) makes one string of each length and text at level 49, under their group's
	// name, and says how those and PL/I's VARYING strings are stored.
	Varchar VarcharStorage

	arranger *arranger // set while the source is parsed for Join or Prefix
}

// SourceFormat says which columns of a source line hold code.
type SourceFormat string

// The source formats.
const (
	FixedFormat    SourceFormat = "fixed"    // columns 7 to 72 of COBOL, 2 to 72 of PL/I
	VariableFormat SourceFormat = "variable" // from column 7 of COBOL, columns 10 to 100 of PL/I
	FreeFormat     SourceFormat = "free"     // every column
)

// A Replacement changes each run of whole words that matches From, in any letter case, into
// To, as COBOL's COPY REPLACING does. To match the start or the end of a name, end or start
// From with a hyphen in COBOL, or with an underscore in PL/I.
type Replacement struct{ From, To string }

func (o Options) validate() error {
	if !slices.Contains([]Language{"", COBOL, PLI}, o.Language) {
		return fmt.Errorf("unknown language %q: use cobol or pli", o.Language)
	}
	if _, ok := dialects[o.Dialect]; !ok && o.Dialect != "" {
		return fmt.Errorf("unknown dialect %q: use ibm, ibmi, mf or gnucobol", o.Dialect)
	}
	if _, ok := sourceFormats[o.SourceFormat]; !ok {
		return fmt.Errorf("unknown source format %q: use fixed, variable or free", o.SourceFormat)
	}
	if !slices.Contains([]Db2Format{"", Db2Unload, Db2UnloadNoPad, Db2DSNTIAUL}, o.Db2) {
		return fmt.Errorf("--db2 %s: use unload, unload-nopad or dsntiaul", o.Db2)
	}
	if !slices.Contains([]VarcharStorage{"", VarcharPadded, VarcharNoPad}, o.Varchar) {
		return fmt.Errorf("--varchar %s: use padded or nopad", o.Varchar)
	}
	if o.Db2 != "" && o.Varchar != "" {
		return fmt.Errorf("--db2 %s says how a VARCHAR is stored, so leave out --varchar", o.Db2)
	}
	return nil
}
