package schema

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
)

// A Database is a value of --sql.
type Database string

// The databases whose SQL can be written.
const (
	Postgres  Database = "postgres"
	DuckDB    Database = "duckdb"
	Snowflake Database = "snowflake"
	BigQuery  Database = "bigquery"
)

// noLimit is a limit that no layout reaches.
const noLimit = math.MaxInt32

// A dialect is one database's rules for names, and its types.
type dialect struct {
	title      string // the database's name, for messages
	maxColumns int
	keySuffix  string // what must follow a PRIMARY KEY clause

	maxNameBytes int
	reserved     []string                 // no column can have these names, even in quotes
	legalize     func(name string) string // nil if any name will do in quotes
	quote        string                   // what goes around a name

	text, boolean, bigint, double string // the names of those types
	timestamp                     string // with microseconds and no zone
	maxVarchar                    int    // the largest n of VARCHAR(n); 0 if text is to have no length
	// number returns a type that holds every value of a field exactly, or "" if there is none.
	number func(c *field.Codec) string
}

var dialects = map[Database]*dialect{
	Postgres: {
		title:        "PostgreSQL",
		maxColumns:   1600,
		maxNameBytes: 63,
		reserved:     []string{"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"}, // the system columns
		quote:        `"`,
		text:         "TEXT",
		boolean:      "BOOLEAN",
		bigint:       "BIGINT",
		double:       "DOUBLE PRECISION",
		timestamp:    "TIMESTAMP",
		maxVarchar:   10 << 20,
		number:       postgresNumber,
	},
	DuckDB: {
		title:        "DuckDB",
		maxColumns:   noLimit,
		maxNameBytes: noLimit,
		quote:        `"`,
		text:         "VARCHAR",
		boolean:      "BOOLEAN",
		bigint:       "BIGINT",
		double:       "DOUBLE",
		timestamp:    "TIMESTAMP",
		number:       duckDBNumber,
	},
	Snowflake: {
		title:        "Snowflake",
		maxColumns:   noLimit,
		maxNameBytes: 255,
		quote:        `"`,
		text:         "VARCHAR",
		boolean:      "BOOLEAN",
		bigint:       "NUMBER(19,0)",
		double:       "DOUBLE",
		timestamp:    "TIMESTAMP_NTZ",
		maxVarchar:   16 << 20,
		number:       snowflakeNumber,
	},
	BigQuery: {
		title:        "BigQuery",
		maxColumns:   10000,
		keySuffix:    " NOT ENFORCED",
		maxNameBytes: 300,
		legalize:     bigQueryName,
		quote:        "`",
		text:         "STRING",
		boolean:      "BOOL",
		bigint:       "INT64",
		double:       "FLOAT64",
		timestamp:    "DATETIME",
		number:       bigQueryNumber,
	},
}

// A decimalType is a fixed-point type such as NUMERIC(p,s), with its limits.
type decimalType struct {
	name      string
	maxDigits int // in all
	maxWhole  int // before the point
	maxScale  int // after the point
}

var (
	postgresNumeric    = decimalType{name: "NUMERIC", maxDigits: 1000, maxWhole: 1000, maxScale: 1000}
	duckDBDecimal      = decimalType{name: "DECIMAL", maxDigits: 38, maxWhole: 38, maxScale: 38}
	snowflakeDecimal   = decimalType{name: "NUMBER", maxDigits: 38, maxWhole: 38, maxScale: 37}
	bigQueryNumeric    = decimalType{name: "NUMERIC", maxDigits: 38, maxWhole: 29, maxScale: 9}
	bigQueryBigNumeric = decimalType{name: "BIGNUMERIC", maxDigits: 76, maxWhole: 38, maxScale: 38}
)

// sizedFor returns the type with a field's digits and scale, or "" if it cannot hold the field.
func (t decimalType) sizedFor(c *field.Codec) string {
	digits, scale := field.Precision(c)
	withinLimits := digits <= t.maxDigits && digits-scale <= t.maxWhole && scale <= t.maxScale
	if c.Type != field.Decimal || !withinLimits {
		return ""
	}
	return fmt.Sprintf("%s(%d,%d)", t.name, digits, scale)
}

// standardInteger returns the smallest of SQL's integer types that holds a field, or "".
func standardInteger(c *field.Codec) string {
	switch {
	case field.FitsInteger(c, 16, true):
		return "SMALLINT"
	case field.FitsInteger(c, 32, true):
		return "INTEGER"
	case field.FitsInteger(c, 64, true):
		return "BIGINT"
	}
	return ""
}

// postgresNumber always finds a type, since a NUMERIC with no size takes any number.
func postgresNumber(c *field.Codec) string {
	return cmp.Or(standardInteger(c), postgresNumeric.sizedFor(c), "NUMERIC")
}

func duckDBNumber(c *field.Codec) string {
	name := cmp.Or(standardInteger(c), duckDBDecimal.sizedFor(c))
	switch {
	case name != "":
		return name
	case field.FitsInteger(c, 128, true):
		return "HUGEINT"
	case field.FitsInteger(c, 128, false):
		return "UHUGEINT"
	}
	return ""
}

func snowflakeNumber(c *field.Codec) string { return snowflakeDecimal.sizedFor(c) }

func bigQueryNumber(c *field.Codec) string {
	if field.FitsInteger(c, 64, true) {
		return "INT64"
	}
	return cmp.Or(bigQueryNumeric.sizedFor(c), bigQueryBigNumeric.sizedFor(c))
}

// bigQueryReservedPrefixes cannot start the name of a column.
var bigQueryReservedPrefixes = []string{
	"_TABLE_", "_FILE_", "_PARTITION", "_ROW_TIMESTAMP", "__ROOT__", "_COLIDENTIFIER", "_CHANGE_",
}

// bigQueryName keeps to the names that every part of BigQuery takes: ASCII letters, digits
// and underscores, with no digit first.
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
	for _, prefix := range bigQueryReservedPrefixes {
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
		if d.legalize != nil {
			legal[i] = d.legalize(name)
		} else {
			legal[i] = oneLine(name)
		}
	}
	return distinctNames(legal, d.maxNameBytes, reserved...)
}

// quoted puts a name in quotes, and doubles any quote inside it.
func (d *dialect) quoted(name string) string {
	return d.quote + strings.ReplaceAll(name, d.quote, d.quote+d.quote) + d.quote
}

// typeOf returns a field's column type, and a note if that is not the one to be expected.
func (d *dialect) typeOf(c *field.Codec) (name, note string) {
	switch {
	case c.Type == field.Bool:
		return d.boolean, ""
	case c.ZeroFilled:
		return d.text, ""
	case c.HasTime && c.Scale > field.MicroDecimals:
		return d.text, "a timestamp that is finer than a microsecond"
	case c.HasTime:
		return d.timestamp, ""
	case c.Type == field.Date:
		return "DATE", ""
	case c.Type == field.Text:
		if length, _ := textLimits(c); 0 < length && length <= d.maxVarchar {
			return fmt.Sprintf("VARCHAR(%d)", length), ""
		}
		return d.text, ""
	case field.FitsFloat64(c):
		return d.double, ""
	}
	if name := d.number(c); name != "" {
		return name, ""
	}
	return d.text, "a number that no numeric type here holds exactly"
}
