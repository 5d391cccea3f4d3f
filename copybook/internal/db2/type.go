package db2

import (
	"strconv"
	"strings"
)

// A Type is a data type as it was written.
type Type struct {
	Name string // one of the constants, or a type that is not supported; "" if there is none
	// Args are the numbers in parentheses: a length or a precision, and then a scale.
	Args     []int
	External bool // in a LOAD statement, the value is in characters
	Zoned    bool
	BitData  bool // FOR BIT DATA
	CCSID    int  // of this column alone, or 0
}

// The supported types, each under one of its names.
const (
	Char       = "CHAR"
	Varchar    = "VARCHAR"
	Graphic    = "GRAPHIC"
	Vargraphic = "VARGRAPHIC"
	Binary     = "BINARY"
	Varbinary  = "VARBINARY"
	Smallint   = "SMALLINT"
	Integer    = "INTEGER"
	Bigint     = "BIGINT"
	Decimal    = "DECIMAL"
	Real       = "REAL"
	Float      = "FLOAT"
	Date       = "DATE"
	Time       = "TIME"
	Timestamp  = "TIMESTAMP"
)

// synonyms has the other names of types, each before any that it starts with.
var synonyms = []struct{ phrase, name string }{
	{"CHARACTER VARYING", Varchar},
	{"CHAR VARYING", Varchar},
	{"CHARACTER LARGE OBJECT", "CLOB"},
	{"CHAR LARGE OBJECT", "CLOB"},
	{"CHARACTER", Char},
	{"BINARY VARYING", Varbinary},
	{"BINARY LARGE OBJECT", "BLOB"},
	{"LONG VARCHAR", "LONG VARCHAR"},
	{"LONG VARGRAPHIC", "LONG VARGRAPHIC"},
	{"INT", Integer},
	{"DEC", Decimal},
	{"NUMERIC", Decimal},
	{"DOUBLE PRECISION", Float},
	{"DOUBLE", Float},
}

// Arg returns one of the numbers in parentheses, or otherwise if it was left out.
func (t Type) Arg(i, otherwise int) int {
	if i < len(t.Args) {
		return t.Args[i]
	}
	return otherwise
}

// Varies reports whether a two-byte length stands before the value.
func (t Type) Varies() bool { return t.Name == Varchar || t.Name == Vargraphic || t.Name == Varbinary }

// String spells the type, as in DECIMAL EXTERNAL(9,2).
func (t Type) String() string {
	s := t.Name
	if t.External {
		s += " EXTERNAL"
	}
	if t.Zoned {
		s += " ZONED"
	}
	var args []string
	for _, n := range t.Args {
		args = append(args, strconv.Itoa(n))
	}
	if args != nil {
		s += "(" + strings.Join(args, ",") + ")"
	}
	if t.BitData {
		s += " FOR BIT DATA"
	}
	return s
}

// dataType reads a type. It takes any name, so that whoever needs the type can refuse it by that.
func (c *cursor) dataType() Type {
	t := Type{Name: c.typeName()}
	for {
		switch {
		case c.take("EXTERNAL"):
			t.External = true
		case c.take("ZONED"):
			t.Zoned = true
		case c.take("FOR BIT DATA", "BIT"):
			t.BitData = true
		case c.take("WITH TIME ZONE", "WITH TIMEZONE"):
			t.Name += " WITH TIME ZONE"
		case c.take("PACKED", "MIXED", "FOR SBCS DATA", "FOR MIXED DATA", "WITHOUT TIME ZONE", "WITHOUT TIMEZONE"):
			// These change nothing in the bytes.
		case c.take("CCSID"):
			t.CCSID = c.number()
		case c.sees("(") && strings.HasSuffix(t.Name, "LOB"):
			c.skip() // a size such as 1M
		case c.sees("(") && t.Args == nil:
			t.Args = c.numbers()
		default:
			return t
		}
	}
}

func (c *cursor) typeName() string {
	for _, s := range synonyms {
		if c.take(s.phrase) {
			return s.name
		}
	}
	if !c.seesName() {
		c.expected("a data type")
	}
	return c.name()
}
