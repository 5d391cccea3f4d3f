package pli

import (
	"cmp"
	"strings"
)

// abbreviations gives the full spelling of each short or alternative keyword.
var abbreviations = map[string]string{
	"AUTO": "AUTOMATIC", "BIN": "BINARY", "CELL": "UNION", "CHAR": "CHARACTER", "COND": "CONDITION",
	"CONN": "CONNECTED", "CPLX": "COMPLEX", "CTL": "CONTROLLED", "DEC": "DECIMAL", "DEF": "DEFINED",
	"DIM": "DIMENSION", "EXT": "EXTERNAL", "G": "GRAPHIC", "INIT": "INITIAL", "INT": "INTERNAL",
	"NATIVE": "BIGENDIAN", "NONNATIVE": "LITTLEENDIAN", "NONVAR": "NONVARYING", "PARM": "PARAMETER",
	"PIC": "PICTURE", "POS": "POSITION", "PREC": "PRECISION", "PTR": "POINTER", "UNAL": "UNALIGNED",
	"VAR": "VARYING", "VAR4": "VARYING4", "VARZ": "VARYINGZ", "WCHAR": "WIDECHAR",
	"ASGN": "ASSIGNABLE", "NONASGN": "NONASSIGNABLE", "NONCONN": "NONCONNECTED", "STRUCT": "STRUCTURE",
}

// An attributeGroup is a set of attributes that exclude each other, such as FIXED and FLOAT.
// Those before alignmentGroup make up a type, and those from dimensionGroup on belong to one name.
type attributeGroup int

const (
	_            attributeGroup = iota // that of a keyword which is not supported
	ignoredGroup                       // attributes with no bearing on storage; a name may have many
	typeGroup
	baseGroup
	scaleGroup
	modeGroup
	precisionGroup
	signGroup
	varyingGroup
	alignmentGroup
	byteOrderGroup
	floatFormatGroup
	dimensionGroup
	initialGroup
	likeGroup
	unionGroup
	overlayGroup
	positionGroup
)

// groupKeywords lists the supported attributes. A "(" marks those that may have arguments.
var groupKeywords = map[attributeGroup]string{
	typeGroup:        "CHARACTER( GRAPHIC( WIDECHAR( UCHAR( BIT( PICTURE( POINTER( OFFSET( HANDLE( ENTRY(",
	baseGroup:        "BINARY( DECIMAL(",
	scaleGroup:       "FIXED( FLOAT(",
	modeGroup:        "REAL( COMPLEX(",
	precisionGroup:   "PRECISION(",
	signGroup:        "SIGNED UNSIGNED",
	varyingGroup:     "VARYING VARYING4 VARYINGZ NONVARYING",
	alignmentGroup:   "ALIGNED UNALIGNED",
	byteOrderGroup:   "BIGENDIAN LITTLEENDIAN",
	floatFormatGroup: "IEEE HEXADEC",
	dimensionGroup:   "DIMENSION(",
	initialGroup:     "INITIAL(",
	likeGroup:        "LIKE(",
	unionGroup:       "UNION",
	overlayGroup:     "BASED( DEFINED(",
	positionGroup:    "POSITION(",
	ignoredGroup: "AUTOMATIC STATIC CONTROLLED EXTERNAL( INTERNAL PARAMETER CONNECTED NONCONNECTED NORMAL ABNORMAL " +
		"ASSIGNABLE NONASSIGNABLE BYADDR BYVALUE INONLY INOUT OUTONLY OPTIONAL RESERVED( VARIABLE STRUCTURE MEMBER " +
		"NOINIT DATE( VALUELIST( VALUERANGE( XMLATTR XMLOMIT XMLIGNORE XMLCONTENT XMLNAME( JSONNAME( JSONOMIT " +
		"JSONIGNORE JSONNULL JSONTRIMR SUPPRESS( RETURNS( OPTIONS(",
}

// A keyword is a supported attribute.
type keyword struct {
	group     attributeGroup
	takesArgs bool
}

// keywords is groupKeywords by keyword.
var keywords = func() map[string]keyword {
	table := map[string]keyword{}
	for group, words := range groupKeywords {
		for word := range strings.FieldsSeq(words) {
			name, takesArgs := strings.CutSuffix(word, "(")
			table[name] = keyword{group: group, takesArgs: takesArgs}
		}
	}
	return table
}()

// attributes holds a name's attributes by group. A group that it lacks gives an empty key.
type attributes map[attributeGroup]attribute

// groupAttributes checks that a name's attributes are supported and do not conflict.
func groupAttributes(d *decl) (attributes, *Error) {
	set := attributes{}
	for _, a := range d.attrs {
		k, known := keywords[a.key]
		other, taken := set[k.group]
		switch {
		case !known:
			return nil, errorAt(a.pos, "%s: %.40s is not an attribute that is supported in a record", d.name.text, a.key)
		case a.args != nil && !k.takesArgs:
			return nil, errorAt(a.pos, "%s: %s with parentheses is not supported", d.name.text, a.key)
		case k.group == ignoredGroup:
			// It is left out of the set.
		case taken && (other.key != a.key || a.args != nil || other.args != nil):
			return nil, errorAt(a.pos, "%s: %s conflicts with the %s before it", d.name.text, a.key, other.key)
		default:
			set[k.group] = a
		}
	}
	return set, nil
}

// forbid fails if the name has an attribute of any of these groups. what says what the name is.
func (set attributes) forbid(f *Field, what string, groups ...attributeGroup) *Error {
	for _, group := range groups {
		if a, ok := set[group]; ok {
			return errorAt(a.pos, "%s: %s does not apply to %s", f.Name, a.key, what)
		}
	}
	return nil
}

// inherited holds the attributes that a structure passes to members that lack their own.
type inherited struct{ alignment, order, format string }

// with returns what applies to a name that has these attributes of its own.
func (outer inherited) with(set attributes) inherited {
	return outer.under(inherited{
		alignment: set[alignmentGroup].key,
		order:     set[byteOrderGroup].key,
		format:    set[floatFormatGroup].key,
	})
}

// under returns the stronger attributes, and the outer ones where those say nothing.
func (outer inherited) under(stronger inherited) inherited {
	return inherited{
		alignment: cmp.Or(stronger.alignment, outer.alignment),
		order:     cmp.Or(stronger.order, outer.order),
		format:    cmp.Or(stronger.format, outer.format),
	}
}

// inheritance returns what the structures around a name pass down to it.
func (d *decl) inheritance() inherited {
	if d.parent == nil {
		return inherited{}
	}
	set, _ := groupAttributes(d.parent) // a fault is reported where the parent is built
	return d.parent.inheritance().with(set)
}
