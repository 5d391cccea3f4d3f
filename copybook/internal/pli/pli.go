// Package pli turns PL/I source into structures whose members have their places in a record.
//
// A PL/I declaration is one statement. Level numbers give the nesting, and attributes the types:
//
//	DCL 1 ORDER,
//	      2 ID     CHAR(6),
//	      2 PRICE  FIXED DEC(7,2),
//	      2 QTY(4) FIXED BIN(15);
//
// PL/I differs from COBOL in three ways that shape this package. It has no reserved words, so a
// word means something only by its place. Nearly every attribute has a default. And a field may
// start inside a byte, so all sizes here are in bits.
//
// [Parse] runs these stages, with plain data between them:
//
//	text   -> lines   margins.go, process.go, replace.go
//	lines  -> tokens  scan.go, token.go, preprocess.go, macro.go, macrovalue.go
//	tokens -> decls   statement.go, block.go, declare.go, recover.go, alias.go, cursor.go
//	decls  -> fields  build.go, attributes.go, types.go, arithmetic.go, picture.go,
//	                  defaults.go, names.go, expression.go, initial.go
//	fields -> places  mapping.go, refer.go
//	       -> records records.go, overlay.go, defining.go
//
// field.go defines the result, and detect.go tells PL/I from COBOL.
package pli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// Limits on what a source may ask for. The first three are those of IBM's compiler. The others are
// far above any real source, and bound the time and the memory that a bad one can take.
const (
	maxDepth      = 15 // of structures; also used for factoring, LIKE and overlays
	maxDimensions = 15
	maxLevel      = 255

	maxFields       = 200_000 // after factoring and LIKE
	maxIncludeDepth = 16
	maxIncludes     = 2000
	maxAttributes   = 16      // on one name
	maxRefers       = 64      // in one structure
	maxOpenValues   = 1 << 20 // in arrays that only a counter bounds; a reader keeps a slot for each
	maxOverlays     = 1000
	maxDefaultParts = 2000               // ranges and sizes in DEFAULT statements
	maxNesting      = 1000               // of blocks and groups
	maxWork         = 2 * lang.MaxTokens // tokens and characters that the preprocessor handles
)

// maxRecordBits is the size of the longest record.
const maxRecordBits = lang.MaxRecordLength * 8

// Options holds what a declaration does not show.
type Options struct {
	Unaligned     bool // DEFAULT(UNALIGNED)
	DecimalFloat  bool // FLOAT(DFP)
	WideFixedBin7 bool // FIXED BIN(7) takes two bytes
	Margins       Margins
	Replace       []Replacement
	Define        map[string]string // values of preprocessor variables, by upper-case name
	// Include returns the text of an %INCLUDE member. includer is the file that names it.
	Include func(name, library, includer string) (path, text string, err error)
}

// A Pos is a place in a source file.
type Pos struct {
	File         string
	Line, Column int
	Source       string // the whole line
}

// An Error is a problem at one place in the source.
type Error struct {
	Pos Pos
	Msg string
	// Name is the level-1 name that the problem spoils, if it spoils just one, and Scope holds the
	// procedures around that name.
	Name  string
	Scope []string
	// IsScalar says that the name is surely no structure, so that the records can do without it.
	IsScalar bool
}

// about returns the error as the reason why a level-1 name cannot be used.
func (e *Error) about(d *decl) *Error {
	return &Error{Pos: e.Pos, Msg: e.Msg, Name: d.name.text, Scope: d.name.block.path}
}

// LeftOut returns the warning for an error in text that is not needed.
func (e *Error) LeftOut() *Error {
	if e.Name == "" {
		return errorAt(e.Pos, "left out: %s", e.Msg)
	}
	return errorAt(e.Pos, "%s is left out: %s", e.Name, strings.TrimPrefix(e.Msg, e.Name+": "))
}

func errorAt(pos Pos, format string, args ...any) *Error {
	return &Error{Pos: pos, Msg: fmt.Sprintf(format, args...)}
}

// A Result is what could be read of a source, and what could not.
type Result struct {
	Records   []*Field
	Errors    []*Error // each spoils one statement or one name, and none of the records
	Warnings  []*Error
	IsProgram bool   // the source has a procedure, and not just declarations
	CodePage  string // the CCSID of the compiler option CODEPAGE, or ""
}

// Parse reads a source. It fails only on a problem that spoils all of it.
func Parse(name, text string, opts Options) (Result, *Error) {
	pre := newPreprocessor(opts)
	if err := cmp.Or(pre.readFile(name, text), pre.checkJumps()); err != nil {
		return Result{}, err
	}
	src, err := parseSource(pre.tokens, pre.compilations)
	if err != nil {
		return Result{}, err
	}
	records := newBuilder(src).records()
	return Result{
		Records:   records,
		Errors:    src.errors,
		Warnings:  append(pre.warnings, src.warnings...),
		IsProgram: src.isProgram,
		CodePage:  pre.codePage(),
	}, nil
}
