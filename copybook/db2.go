package copybook

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/db2"
)

// An unloaded Db2 table becomes a layout like any other. Its null bytes and its prefix are FILLER,
// and what they mean is said by Item.NullIf and Item.When, in the language of the flags:
//
//	AMOUNT DECIMAL(5,2)   =>   AMOUNT_NULL  1 byte of FILLER
//	                           AMOUNT       3 bytes, packed, null if AMOUNT_NULL=x'FF'
//
// This file has what the two sources of such a layout share. db2_dclgen.go lays out a declared
// table, db2_load.go a LOAD statement, and db2_type.go makes the item for one column.

// Db2Format names the utility that unloaded a table of Db2 for z/OS.
type Db2Format string

// The formats of an unload.
const (
	Db2Unload      Db2Format = "unload"       // the UNLOAD utility
	Db2UnloadNoPad Db2Format = "unload-nopad" // the same with NOPAD
	Db2DSNTIAUL    Db2Format = "dsntiaul"     // the sample program DSNTIAUL
)

// A db2Source is a file with statements of Db2.
type db2Source struct{ name, text string }

func (s db2Source) position(at db2.Pos) Position {
	return Position{File: s.name, Line: at.Line, Column: at.Column}
}

// errorAt returns an error or a warning that shows its line.
func (s db2Source) errorAt(at db2.Pos, format string, args ...any) *Error {
	e := &Error{Pos: s.position(at), Msg: fmt.Sprintf(format, args...)}
	if lines := strings.SplitN(s.text, "\n", at.Line+1); at.Line <= len(lines) {
		e.Source = lines[at.Line-1]
	}
	return e
}

func (s db2Source) tables() ([]db2.Table, error) {
	tables, err := db2.ParseTables(s.text)
	if err != nil {
		return nil, s.errorAt(err.Pos, "%s", err.Msg)
	}
	return tables, nil
}

func (s db2Source) newLayout(opts Options) *Layout {
	return &Layout{Language: SQL, Dialect: cmp.Or(opts.Dialect, IBM), Files: []string{s.name}}
}

// A rowBuilder puts the fields of a record one after another.
type rowBuilder struct {
	record *Item
	taken  map[string]bool // the names in use, as foldName gives them
}

// newRowBuilder starts a record, whose columns will have the given names.
func newRowBuilder(name string, at Position, columns []string) *rowBuilder {
	b := &rowBuilder{record: &Item{Name: name, Level: levelRecord, Kind: Group, Pos: at}, taken: map[string]bool{}}
	b.taken[foldName(name)] = true
	for _, column := range columns {
		b.taken[foldName(column)] = true
	}
	return b
}

// foldName returns the same for all the spellings of a name that a flag takes.
func foldName(name string) string {
	return strings.ToUpper(strings.ReplaceAll(strings.ReplaceAll(name, "-", ""), "_", ""))
}

func (b *rowBuilder) add(item *Item) {
	const usualLevel = 5
	item.Level = usualLevel
	item.Offset = b.record.Length
	b.record.adopt(item)
}

// newMarker returns a FILLER of zeros with a name of its own, by which a condition can test it.
func (b *rowBuilder) newMarker(name string, size int, at Position) *Item {
	unique := name
	for n := len(b.taken); b.taken[foldName(unique)]; n++ {
		unique = fmt.Sprintf("%s_%d", name, n)
	}
	b.taken[foldName(unique)] = true
	return &Item{
		Name: unique, Filler: true, Kind: Text, Charset: Bytes, Length: size, Pos: at,
		Value: &Literal{Kind: BytesLiteral, Text: "\x00", All: true},
	}
}

// checkLength refuses a record that has grown too long.
func (b *rowBuilder) checkLength() error {
	if b.record.Length > MaxRecordLength {
		return fmt.Errorf("it takes the record past the limit of %d MiB", MaxRecordLength>>20)
	}
	return nil
}
