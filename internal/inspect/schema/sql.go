package schema

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/format/csv"
	"github.com/mfrec/mfrec/internal/plan"
)

// SQL returns a CREATE TABLE statement for each output, with the columns of its CSV in order.
func SQL(database string, outputs []Output) ([]byte, error) {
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

type column struct {
	name, sqlType string
	notes         []string
	key           bool // part of the primary key
}

// columns has no NOT NULL for a record's own fields, since CSV shows null and "" alike.
func (o *Output) columns(d *dialect) []column {
	header := csv.Header(o.rows(), o.Options)
	var columns []column
	if o.Options.WithFile {
		columns = append(columns, column{sqlType: d.text + " NOT NULL", key: o.Relation != nil})
	}
	for _, key := range o.Options.Keys {
		c := column{sqlType: d.bigint}
		if key != plan.ParentKey {
			c.sqlType, c.key = d.bigint+" NOT NULL", o.Relation != nil && key != plan.OffsetKey
		}
		columns = append(columns, c)
	}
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
	for i, name := range d.identifiers(header, d.reserved...) {
		c := &columns[i]
		if c.name = d.quoted(name); name != header[i] && name != strings.ReplaceAll(header[i], "-", "_") {
			c.notes = append(c.notes, oneLine(header[i])+" in the CSV")
		}
	}
	return columns
}

func (d *dialect) writeTable(text *bytes.Buffer, name string, columns []column) {
	var keys []string
	width := 0
	for _, c := range columns {
		if width = max(width, utf8.RuneCountInString(c.name)); c.key {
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
