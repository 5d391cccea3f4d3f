package schema

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/format/csv"
	"github.com/mfrec/mfrec/internal/plan"
)

// CreateTables returns a CREATE TABLE statement for each output, with the columns of its CSV in
// order.
func CreateTables(database Database, outputs []Output) ([]byte, error) {
	d := dialects[database]
	names := make([]string, len(outputs))
	for i := range outputs {
		names[i] = outputs[i].Name
	}
	var text bytes.Buffer
	for i, name := range d.identifiers(names) {
		o := &outputs[i]
		columns := o.columns(d)
		if len(columns) > d.maxColumns {
			return nil, fmt.Errorf("%s has %d columns, and %s allows %d; --tables gives each OCCURS table its own, "+
				"and --select leaves fields out", o.Name, len(columns), d.title, d.maxColumns)
		}
		if i > 0 {
			text.WriteByte('\n')
		}
		if name != o.Name {
			fmt.Fprintf(&text, "-- The rows of %s.\n", oneLine(o.Name))
		}
		d.writeTable(&text, name, columns)
	}
	return text.Bytes(), nil
}

// A column is one line of a CREATE TABLE statement.
type column struct {
	name       string // in quotes
	sqlType    string
	notes      []string // for a comment at the end of the line
	primaryKey bool     // it is part of the primary key
}

// columns returns the output's columns, under names that the database takes.
func (o *Output) columns(d *dialect) []column {
	columns := o.unnamedColumns(d)
	header := csv.Header(o.rows(), o.Options)
	for i, name := range d.identifiers(header, d.reserved...) {
		c := &columns[i]
		c.name = d.quoted(name)
		recognisable := name == header[i] || name == strings.ReplaceAll(header[i], "-", "_")
		if !recognisable {
			c.notes = append(c.notes, oneLine(header[i])+" in the CSV")
		}
	}
	return columns
}

// unnamedColumns returns a column for each name of csv.Header, in the same order. Under --tables,
// the columns that say where a row came from are its primary key.
func (o *Output) unnamedColumns(d *dialect) []column {
	var columns []column
	if o.Options.WithFile {
		columns = append(columns, column{sqlType: d.text + " NOT NULL", primaryKey: o.isTable()})
	}
	for _, key := range o.Options.Keys {
		switch key {
		case plan.ParentKey: // null for a record that has no parent
			columns = append(columns, column{sqlType: d.bigint})
		case plan.OffsetKey: // it tells no rows apart that _record does not
			columns = append(columns, column{sqlType: d.bigint + " NOT NULL"})
		default:
			columns = append(columns, column{sqlType: d.bigint + " NOT NULL", primaryKey: o.isTable()})
		}
	}
	// A record's own fields are never NOT NULL, since CSV shows null and "" alike.
	for _, own := range o.rows().Columns() {
		sqlType, note := d.typeOf(own.Leaf.Codec)
		c := column{sqlType: sqlType}
		if note != "" {
			c.notes = []string{note}
		}
		columns = append(columns, c)
	}
	if o.Options.Lossless {
		columns = append(columns, column{sqlType: d.text})
	}
	return columns
}

// writeTable writes one statement, with the types of its columns aligned.
func (d *dialect) writeTable(text *bytes.Buffer, name string, columns []column) {
	var keys []string
	width := 0
	for _, c := range columns {
		width = max(width, utf8.RuneCountInString(c.name))
		if c.primaryKey {
			keys = append(keys, c.name)
		}
	}
	fmt.Fprintf(text, "CREATE TABLE %s (\n", d.quoted(name))
	for i, c := range columns {
		fmt.Fprintf(text, "  %-*s %s", width, c.name, c.sqlType)
		if i < len(columns)-1 || len(keys) > 0 {
			text.WriteByte(',')
		}
		if len(c.notes) > 0 {
			text.WriteString(" -- " + strings.Join(c.notes, "; "))
		}
		text.WriteByte('\n')
	}
	if len(keys) > 0 {
		fmt.Fprintf(text, "  PRIMARY KEY (%s)%s\n", strings.Join(keys, ", "), d.keySuffix)
	}
	text.WriteString(");\n")
}
