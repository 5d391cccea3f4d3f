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
//	text   -> lines   margins.go, replace.go
//	lines  -> tokens  scan.go, token.go, preprocess.go, defaults.go
//	tokens -> decls   statement.go, declare.go, cursor.go
//	decls  -> fields  build.go, attributes.go, types.go, arithmetic.go, picture.go,
//	                  names.go, expression.go, initial.go
//	fields -> places  mapping.go, refer.go
//	       -> records records.go, overlay.go
//
// field.go defines the result, and detect.go tells PL/I from COBOL.
package pli

import (
	"fmt"
	"regexp"
	"sync"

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
}

func errorAt(pos Pos, format string, args ...any) *Error {
	return &Error{Pos: pos, Msg: fmt.Sprintf(format, args...)}
}

// Parse returns the records that a source declares. There are records or errors, never both.
func Parse(name, text string, opts Options) (records []*Field, warnings, errs []*Error) {
	pre := newPreprocessor(opts)
	if err := pre.readFile(name, text); err != nil {
		return nil, nil, []*Error{err}
	}
	src, err := parseSource(pre.tokens, pre.defaults)
	if err != nil {
		return nil, nil, []*Error{err}
	}
	records = newBuilder(src).records()

	// A whole program declares much that is no record, so it may have declarations that cannot be
	// read as long as some record can. In any other source, every declaration matters.
	tolerated := src.isProgram && len(records) > 0
	if len(src.errors) > 0 && !tolerated {
		return nil, nil, src.errors[:min(len(src.errors), lang.MaxErrors)]
	}
	if len(records) == 0 {
		return nil, nil, []*Error{errorAt(Pos{File: name, Line: 1, Column: 1},
			"no record is declared here; expected a structure such as DCL 1 NAME, 2 FIELD CHAR(8);")}
	}
	for _, err := range src.errors {
		src.warnLeftOut(err)
	}
	return records, append(pre.warnings, src.warnings...), nil
}

// lazyRegexp compiles a pattern on first use, so that programs which read no PL/I do not pay for it.
func lazyRegexp(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}
