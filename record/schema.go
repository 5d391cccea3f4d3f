package record

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"

	"github.com/mfrec/mfrec/internal/inspect/schema"
	"github.com/mfrec/mfrec/internal/keyword"
)

// SchemaOptions say which schema [Plan.Schema] makes. Each comment names the flag of
// mfrec schema that means the same.
type SchemaOptions struct {
	Format string // --format: jsonschema (the default), sql or go
	Tables bool   // --tables: describe what DecodeTables writes

	SQL       string // --sql: postgres (the default), duckdb, snowflake or bigquery
	TableName string // --table-name: the record's name if empty

	Package  string // --package: "main" if empty
	Type     string // --type: made from the record's name if empty
	Pointers bool   // --pointers: every field that can be null is a pointer
}

// Schema describes what [Plan.Decode] writes under a conversion, whatever its Format: a JSON
// Schema for each record in JSON, SQL tables for CSV, or Go structs for [Record.Decode] and
// [Writer.Encode]. Its errors are of type *[OptionError].
func (p *Plan) Schema(opts SchemaOptions, c Conversion) ([]byte, error) {
	text, err := p.schema(opts, c)
	if err != nil {
		return nil, &OptionError{err}
	}
	return text, nil
}

// A schemaFormat is a value of SchemaOptions.Format.
type schemaFormat string

const (
	schemaJSON schemaFormat = "jsonschema"
	schemaSQL  schemaFormat = "sql"
	schemaGo   schemaFormat = "go"
)

func (p *Plan) schema(opts SchemaOptions, c Conversion) ([]byte, error) {
	format := schemaFormat(opts.Format)
	database := schema.Database(opts.SQL)
	err := cmp.Or(
		keyword.Normalize(&format, "format", schemaJSON, schemaSQL, schemaGo),
		keyword.Normalize(&database, "sql", schema.Postgres, schema.DuckDB, schema.Snowflake, schema.BigQuery),
	)
	if err != nil {
		return nil, err
	}
	// JSON nests a child record in its parent. Tables and structs have keys instead, as CSV has.
	c.Format = JSONLines
	if format == schemaSQL || format == schemaGo {
		c.Format = CSV
	}
	outputs, err := p.outputs(opts, settings{Conversion: c})
	if err != nil {
		return nil, err
	}
	switch format {
	case schemaSQL:
		return schema.CreateTables(cmp.Or(database, schema.Postgres), outputs)
	case schemaGo:
		options := schema.GoOptions{Package: cmp.Or(opts.Package, "main"), Type: opts.Type, Pointers: opts.Pointers}
		return schema.Go(options, outputs)
	}
	return schema.JSON(p.recordName(), outputs), nil
}

// outputs lists the files that a conversion writes.
func (p *Plan) outputs(opts SchemaOptions, s settings) ([]schema.Output, error) {
	if !opts.Tables {
		s.showParents(p.core)
		// Options that decode would refuse have no schema.
		if _, err := s.Format.NewSink(nil, p.core, s.formatOptions()); err != nil {
			return nil, err
		}
		return []schema.Output{{Name: cmp.Or(opts.TableName, p.recordName()), Source: p.core, Options: s.formatOptions()}}, nil
	}
	if opts.TableName != "" {
		return nil, errors.New("--table-name cannot go with --tables, which names each table as its file")
	}
	core, err := p.relational()
	if err != nil {
		return nil, err
	}
	var outputs []schema.Output
	for _, rel := range core.Relations {
		outputs = append(outputs, schema.Output{Name: rel.Name, Source: core, Options: s.tableOptions(rel), Relation: rel})
	}
	return outputs, nil
}

// recordName returns the name of the one 01 level, or else that of the copybook.
func (p *Plan) recordName() string {
	if item := p.core.Root.Item; item != nil && item.Name != "" && !item.Filler {
		return p.core.Spell(item.Name)
	}
	var stem string
	if files := p.core.Layout.Files; len(files) > 0 {
		stem, _, _ = strings.Cut(filepath.Base(files[0]), ".")
	}
	return cmp.Or(stem, "record")
}
