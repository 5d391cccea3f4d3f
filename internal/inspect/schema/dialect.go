package schema

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
)

const noLimit = math.MaxInt32

// A dialect is one database's names and types.
type dialect struct {
	title                 string
	nameBytes, maxColumns int
	reserved              []string                 // no column can have these names
	legalize              func(name string) string // nil if any name will do in quotes
	quote                 string
	keySuffix             string

	text, boolean, bigint, double string
	longestVarchar                int // 0 if text has no length
	// number returns an exact type for a field, or "" if the database has none.
	number func(c *field.Codec) string
}

var dialects = map[string]*dialect{
	"postgres": {
		title: "PostgreSQL", nameBytes: 63, maxColumns: 1600, quote: `"`,
		reserved: []string{"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"},
		text:     "TEXT", boolean: "BOOLEAN", bigint: "BIGINT", double: "DOUBLE PRECISION",
		longestVarchar: 10 << 20, number: postgresNumber,
	},
	"duckdb": {
		title: "DuckDB", nameBytes: noLimit, maxColumns: noLimit, quote: `"`,
		text: "VARCHAR", boolean: "BOOLEAN", bigint: "BIGINT", double: "DOUBLE", number: duckDBNumber,
	},
	"snowflake": {
		title: "Snowflake", nameBytes: 255, maxColumns: noLimit, quote: `"`,
		text: "VARCHAR", boolean: "BOOLEAN", bigint: "NUMBER(19,0)", double: "DOUBLE",
		longestVarchar: 16 << 20, number: snowflakeNumber,
	},
	"bigquery": {
		title: "BigQuery", nameBytes: 300, maxColumns: 10000, quote: "`", legalize: bigQueryName, keySuffix: " NOT ENFORCED",
		text: "STRING", boolean: "BOOL", bigint: "INT64", double: "FLOAT64", number: bigQueryNumber,
	},
}

// standardInteger returns the smallest of SQL's integer types that holds a field, or "".
func standardInteger(c *field.Codec) string {
	for i, name := range []string{"SMALLINT", "INTEGER", "BIGINT"} {
		if field.FitsInteger(c, 16<<i, true) {
			return name
		}
	}
	return ""
}

// fixedPoint returns name(digits,scale) for a Decimal field within the limits, or "".
func fixedPoint(c *field.Codec, name string, mostDigits, mostWhole, mostScale int) string {
	digits, scale := field.Precision(c)
	if c.Type != field.Decimal || digits > mostDigits || digits-scale > mostWhole || scale > mostScale {
		return ""
	}
	return fmt.Sprintf("%s(%d,%d)", name, digits, scale)
}

func postgresNumber(c *field.Codec) string {
	return cmp.Or(standardInteger(c), fixedPoint(c, "NUMERIC", 1000, 1000, 1000), "NUMERIC")
}

func duckDBNumber(c *field.Codec) string {
	name := cmp.Or(standardInteger(c), fixedPoint(c, "DECIMAL", 38, 38, 38))
	switch {
	case name == "" && field.FitsInteger(c, 128, true):
		return "HUGEINT"
	case name == "" && field.FitsInteger(c, 128, false):
		return "UHUGEINT"
	}
	return name
}

func snowflakeNumber(c *field.Codec) string { return fixedPoint(c, "NUMBER", 38, 38, 37) }

func bigQueryNumber(c *field.Codec) string {
	if field.FitsInteger(c, 64, true) {
		return "INT64"
	}
	return cmp.Or(fixedPoint(c, "NUMERIC", 38, 29, 9), fixedPoint(c, "BIGNUMERIC", 76, 38, 38))
}

// bigQueryName keeps to the names that every part of BigQuery takes.
func bigQueryName(name string) string {
	name = strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	if name[0] <= '9' {
		return "_" + name
	}
	for _, prefix := range []string{"_TABLE_", "_FILE_", "_PARTITION", "_ROW_TIMESTAMP", "__ROOT__", "_COLIDENTIFIER", "_CHANGE_"} {
		if strings.HasPrefix(strings.ToUpper(name), prefix) {
			return "x" + name
		}
	}
	return name
}

// identifiers returns distinct names that the database takes, not yet in quotes.
func (d *dialect) identifiers(names []string, reserved ...string) []string {
	legal := make([]string, len(names))
	for i, name := range names {
		if legal[i] = oneLine(name); d.legalize != nil {
			legal[i] = d.legalize(name)
		}
	}
	return distinct(legal, d.nameBytes, reserved...)
}

func (d *dialect) quoted(name string) string {
	return d.quote + strings.ReplaceAll(name, d.quote, d.quote+d.quote) + d.quote
}

// typeOf returns a field's column type, and a note if that is not the one to be expected.
func (d *dialect) typeOf(c *field.Codec) (name, note string) {
	switch {
	case c.Type == field.Bool:
		return d.boolean, ""
	case c.Type == field.Date:
		return "DATE", ""
	case c.Type == field.Text:
		if most, _ := textForm(c); 0 < most && most <= d.longestVarchar {
			return fmt.Sprintf("VARCHAR(%d)", most), ""
		}
		return d.text, ""
	case field.FitsFloat64(c):
		return d.double, ""
	}
	if name = d.number(c); name != "" {
		return name, ""
	}
	return d.text, "a number that no numeric type here holds exactly"
}
