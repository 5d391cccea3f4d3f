package copybook

import (
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A usage is a way to store a value, which the USAGE clause names.
type usage struct {
	kind    Kind // empty if the picture decides, as for DISPLAY
	charset Charset
	// size is the length in bytes if the usage fixes it, so that no picture is needed. It is 0 if
	// the picture decides, and one of the constants below if the dialect does.
	size    int
	signed  bool // for a fixed size
	native  bool // in the machine's byte order
	little  bool // little-endian on any machine
	fewest  bool // as few bytes as the digits need
	ieee    bool // a float that is IEEE on any machine
	aligned bool // SYNC applies
	address bool // a pointer
}

// Sizes that depend on the dialect.
const (
	sizeOfPointer = -1 - iota
	sizeOfProcedurePointer
	sizeOfIndex
)

// usages holds every usage by its canonical name. In the table below, synonyms share a line.
var usages = map[string]*usage{}

func init() {
	for names, u := range map[string]usage{
		"DISPLAY":                   {},
		"DISPLAY-1":                 {charset: Graphic},
		"NATIONAL":                  {charset: National},
		"UTF-8":                     {charset: UTF8},
		"COMP-3 PACKED-DECIMAL":     {kind: Packed},
		"COMP-6 COMP-3U":            {kind: PackedUnsigned},
		"COMP COMP-0 COMP-4 BINARY": {kind: Binary, aligned: true},
		"COMP-5":                    {kind: Binary, aligned: true, native: true},
		"COMP-9":                    {kind: Binary, aligned: true, little: true},
		"COMP-X COMP-N":             {kind: Binary, aligned: true, fewest: true},

		"BINARY-CHAR":                       {kind: Binary, size: 1, signed: true, native: true},
		"BINARY-SHORT SIGNED-SHORT":         {kind: Binary, size: 2, signed: true, native: true, aligned: true},
		"BINARY-LONG BINARY-INT SIGNED-INT": {kind: Binary, size: 4, signed: true, native: true, aligned: true},
		"UNSIGNED-SHORT":                    {kind: Binary, size: 2, native: true, aligned: true},
		"UNSIGNED-INT":                      {kind: Binary, size: 4, native: true, aligned: true},
		"UNSIGNED-LONG":                     {kind: Binary, size: 8, native: true, aligned: true},
		"BINARY-DOUBLE BINARY-LONG-LONG BINARY-C-LONG SIGNED-LONG": {
			kind: Binary, size: 8, signed: true, native: true, aligned: true,
		},

		"COMP-1":                      {kind: Float, size: 4, signed: true, aligned: true},
		"COMP-2":                      {kind: Float, size: 8, signed: true, aligned: true},
		"FLOAT-SHORT FLOAT-BINARY-32": {kind: Float, size: 4, signed: true, aligned: true, ieee: true},
		"FLOAT-LONG FLOAT-BINARY-64":  {kind: Float, size: 8, signed: true, aligned: true, ieee: true},
		"FLOAT-DECIMAL-16":            {kind: DecimalFloat, size: 8, signed: true, aligned: true},
		"FLOAT-DECIMAL-34":            {kind: DecimalFloat, size: 16, signed: true, aligned: true},

		"INDEX":      {kind: Binary, size: sizeOfIndex, signed: true, native: true, aligned: true},
		"POINTER-32": {kind: Binary, size: 4, native: true, aligned: true, address: true},
		"POINTER FUNCTION-POINTER PROGRAM-POINTER OBJECT": {
			kind: Binary, size: sizeOfPointer, native: true, aligned: true, address: true,
		},
		"PROCEDURE-POINTER": {kind: Binary, size: sizeOfProcedurePointer, native: true, aligned: true, address: true},
	} {
		for name := range strings.FieldsSeq(names) {
			usages[name] = &u
		}
	}
}

// canonicalUsage returns a usage's name as the table spells it.
func canonicalUsage(word string) string {
	return strings.Replace(strings.ToUpper(word), "COMPUTATIONAL", "COMP", 1)
}

// unreservedUsageOf returns the usage that FLOAT or DOUBLE stands for, or "". Most compilers do not
// reserve these words, so they are not in the table, and stay free for names.
func unreservedUsageOf(t scan.Token) string {
	switch {
	case t.Is("FLOAT"):
		return "FLOAT-SHORT"
	case t.Is("DOUBLE"):
		return "FLOAT-LONG"
	}
	return ""
}

// usageOf returns the usage that a token names, or nil.
func usageOf(t scan.Token) *usage {
	if t.Kind != scan.Word {
		return nil
	}
	return usages[canonicalUsage(t.Text)]
}
