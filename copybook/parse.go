// Package copybook reads the COBOL copybook or PL/I declaration that describes a mainframe
// file, and works out where each field lies in a record.
//
// A mainframe record has no delimiters and no field names. Only its declaration says how to
// cut it up:
//
//	01 ORDER.
//	   05 ORDER-ID  PIC 9(6).
//	   05 PRICE     PIC S9(5)V99 COMP-3.
//
// The level numbers give the nesting, the picture gives the digits and the implied decimal
// point, and the usage says how they are stored: here six bytes of zoned digits, then four of
// packed decimal. Sizes and alignment also depend on the compiler, which a [Dialect] names.
//
// [Parse] and [ParseFile] turn either language into the same [Layout], a tree of items with
// offsets and lengths. They take source as people save it: in fixed or free form, in UTF-8,
// UTF-16, Latin-1 or EBCDIC, as a fragment or as a whole program. Whatever they do not
// understand is an [Error], because a skipped clause would move every later field.
package copybook

import (
	"cmp"

	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/pli"
)

// Both languages use these files:
//
//	parse.go, options.go  the entry points
//	layout.go, error.go   the results
//	source.go             turns a file's bytes into text
//	loader.go             finds the members that COPY and %INCLUDE name
//	arrange.go            joins the records, and puts a prefix before each
//	library.go            reads members of an XMIT or a zip file
//	dds.go                knows DDS source, to say so
//	varchar.go            makes varying strings of level 49 pairs
//	db2.go                lays out the unloaded tables that internal/db2 reads
//	internal/lang         limits and rules that are the same in both
//
// cobol.go lists the stages and the files for COBOL. PL/I is read by internal/pli, whose result
// pli.go converts.

// MaxRecordLength is the most bytes that a record may have.
const MaxRecordLength = lang.MaxRecordLength

// ParseFile reads the source in a file. See [Parse]. A path such as lib.xmi(NAME) names a member of
// an XMIT or a zip file, in which other members are then looked for first.
func ParseFile(path string, opts Options) (*Layout, error) {
	src, err := readSource(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, src, opts)
}

// Parse reads source. The name appears in messages, and members are looked for in its folder.
// Each problem in the source is an [*Error]; several are joined with [errors.Join].
func Parse(name string, src []byte, opts Options) (*Layout, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	if opts.needsArranging() {
		return parseAndArrange(opts, func(opts Options) (*Layout, error) { return Parse(name, src, opts) })
	}
	text, err := decodeSource(src)
	if err != nil {
		return nil, errorInFile(name, err.Error())
	}
	source := db2Source{name: name, text: text}
	switch {
	case source.isLoad(opts):
		return parseLoads([]db2Source{source}, opts)
	case opts.Db2 != "":
		return parseUnloaded(source, opts)
	}
	layout, err := parseHost(name, text, opts)
	if err == nil && opts.Varchar != "" {
		err = layout.applyVarchar(opts.Varchar)
	}
	if err != nil {
		return nil, err
	}
	layout.warnOfNullableColumns(source)
	return layout, nil
}

// parseHost reads COBOL or PL/I.
func parseHost(name, text string, opts Options) (_ *Layout, err error) {
	layout := &Layout{Language: COBOL, Dialect: cmp.Or(opts.Dialect, IBM)}
	parse := layout.parseCOBOL
	if opts.Language == PLI || opts.Language == "" && pli.Recognize(text) {
		layout.Language = PLI
		parse = layout.parsePLI
	}
	members := newLoader(name, opts.IncludeDirs)
	layout.Records, layout.Warnings, err = parse(name, text, members, opts)
	if err != nil {
		return nil, explainDDS(name, text, err)
	}
	layout.Files = members.files
	return layout, nil
}
