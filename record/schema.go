package record

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"

	"github.com/mfrec/mfrec/internal/inspect/schema"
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

func (p *Plan) schema(opts SchemaOptions, c Conversion) ([]byte, error) {
	err := cmp.Or(
		keyword("format", &opts.Format, "jsonschema", "sql", "go"),
		keyword("sql", &opts.SQL, "postgres", "duckdb", "snowflake", "bigquery"))
	if err != nil {
		return nil, err
	}
	if c.Format = CSV; opts.Format == "" {
		c.Format = JSONLines
	}
	outputs, err := p.outputs(opts, c)
	switch {
	case err != nil:
		return nil, err
	case opts.Format == "sql":
		return schema.SQL(cmp.Or(opts.SQL, "postgres"), outputs)
	case opts.Format == "go":
		return schema.Go(schema.GoOptions{Package: cmp.Or(opts.Package, "main"), Type: opts.Type, Pointers: opts.Pointers}, outputs)
	}
	return schema.JSON(p.recordName(), outputs), nil
}

// outputs lists the files that a conversion writes.
func (p *Plan) outputs(opts SchemaOptions, c Conversion) ([]schema.Output, error) {
	if !opts.Tables {
		c.showParents(p.core)
		// Options that decode would refuse have no schema.
		if _, err := c.Format.NewSink(nil, p.core, c.streamOptions()); err != nil {
			return nil, err
		}
		return []schema.Output{{Name: cmp.Or(opts.TableName, p.recordName()), Source: p.core, Options: c.streamOptions()}}, nil
	}
	switch {
	case c.Lossless:
		return nil, errors.New("--lossless cannot go with --tables")
	case opts.TableName != "":
		return nil, errors.New("--table-name cannot go with --tables, which names each table as its file")
	}
	core, err := p.relational()
	if err != nil {
		return nil, err
	}
	var outputs []schema.Output
	for _, rel := range core.Relations {
		outputs = append(outputs, schema.Output{Name: rel.Name, Source: core, Options: c.tableOptions(rel), Relation: rel})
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
