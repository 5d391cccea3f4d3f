package copybook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/db2"
)

// A DCLGEN describes a table twice: in a DECLARE TABLE, which has the types and says what may be
// null, and in a host structure for a program. An unload is laid out from the first, and takes
// only its names from the second. So they are the same with and without Options.Db2.

// tableIDSize is the size of the OBID, by which UNLOAD says which table a record is from.
const tableIDSize = 2

// parseUnloaded returns the records that Options.Db2 makes of the tables in a source.
func parseUnloaded(s db2Source, opts Options) (*Layout, error) {
	tables, err := s.tables()
	if err != nil {
		return nil, err
	}
	if len(tables) == 0 {
		return nil, errorInFile(s.name, "--db2 needs the EXEC SQL DECLARE ... TABLE of a DCLGEN, or a CREATE TABLE, "+
			"to know which columns may be null, and there is none here outside comments")
	}
	var structures []*Item
	if host, err := parseHost(s.name, s.text, opts); err == nil { // else the columns give the names
		structures = host.Records
	}
	layout := s.newLayout(opts)
	for _, table := range tables {
		structure := hostStructure(table, structures)
		if structure == nil && table.Declared && len(structures) > 0 {
			layout.Warnings = append(layout.Warnings, s.errorAt(table.Pos,
				"no structure has just the columns of %s, in their order, so fields are named as the columns are", table.Name))
		}
		structures = slices.DeleteFunc(structures, func(other *Item) bool { return other == structure })
		record, err := s.unloadedRecord(table, structure, opts.Db2)
		if err != nil {
			return nil, err
		}
		layout.Records = append(layout.Records, record)
	}
	return layout, nil
}

// hostStructure returns the first record that has a field for each column of a table, or nil.
func hostStructure(table db2.Table, records []*Item) *Item {
	for _, record := range records {
		if len(record.Children) == len(table.Columns) && table.Declared && namesAgree(table.Columns, record.Children) {
			return record
		}
	}
	return nil
}

// namesAgree reports whether the fields may be those of the columns. DCLGEN names a field after its
// column, perhaps with a prefix, or else numbers it. People rename them, so a field with no column's
// name is taken on trust if it has the right size.
func namesAgree(columns []db2.Column, fields []*Item) bool {
	for i, field := range fields {
		name := foldName(field.Name)
		isNamedAfter := func(c db2.Column) bool { return strings.HasSuffix(name, foldName(c.Name)) }
		if field.Filler || field.Occurs != nil {
			return false
		}
		if isNamedAfter(columns[i]) {
			continue
		}
		item, err := newColumnItem(columns[i].Type)
		if err != nil || item.Length != field.Length || slices.ContainsFunc(columns, isNamedAfter) {
			return false
		}
	}
	return true
}

// unloadedRecord lays out a row as a utility writes it. structure may be nil.
func (s db2Source) unloadedRecord(table db2.Table, structure *Item, format Db2Format) (*Item, error) {
	name := table.Name
	var names []string
	for _, column := range table.Columns {
		names = append(names, column.Name)
	}
	if structure != nil {
		name = structure.Name
		for i, field := range structure.Children {
			names[i] = field.Name
		}
	}
	b := newRowBuilder(name, s.position(table.Pos), names)
	if format != Db2DSNTIAUL {
		b.add(b.newMarker("OBID", tableIDSize, b.record.Pos))
	}
	for i, column := range table.Columns {
		item, err := newColumnItem(column.Type)
		if err == nil {
			item.Name = names[i]
			item.Pos = s.position(column.Pos)
			item.Unpadded = column.Type.Varies() && format == Db2UnloadNoPad
			if item.Charset == Graphic && structure != nil && holdsUTF16(structure.Children[i]) {
				item.Charset = National
			}
			b.addColumn(item, column.Nullable, format)
			err = b.checkLength()
		}
		if err != nil {
			return nil, s.errorAt(column.Pos, "%s: %v", column.Name, err)
		}
	}
	return b.record, nil
}

func holdsUTF16(field *Item) bool {
	return slices.ContainsFunc(slices.Collect(field.All()), func(in *Item) bool { return in.Charset == National })
}

// addColumn adds a column, with its null byte if it has one. Any other value in that byte than the
// two that the utility writes shows that the file is not laid out so, and is a fault.
func (b *rowBuilder) addColumn(item *Item, nullable bool, format Db2Format) {
	if !nullable {
		b.add(item)
		return
	}
	indicator := b.newMarker(item.Name+"_NULL", 1, item.Pos)
	null := "x'FF'"
	inOrder := []*Item{indicator, item}
	if format == Db2DSNTIAUL {
		null = "x'6F'" // a question mark
		slices.Reverse(inOrder)
	}
	item.NullIf = indicator.Name + "=" + null
	indicator.When = indicator.Name + "=x'00'," + null
	for _, next := range inOrder {
		b.add(next)
	}
}

// warnOfNullableColumns warns of each record that is the host structure of a table with nulls.
func (l *Layout) warnOfNullableColumns(s db2Source) {
	tables, _ := s.tables() // SQL that cannot be read says nothing about the records
	for _, table := range tables {
		first := slices.IndexFunc(table.Columns, func(c db2.Column) bool { return c.Nullable })
		if first < 0 {
			continue
		}
		if structure := hostStructure(table, l.Records); structure != nil {
			l.Warnings = append(l.Warnings, &Error{Pos: s.position(table.Columns[first].Pos), Msg: fmt.Sprintf(
				"columns such as %s may be null, but %s has no place for that, so a null would be read as 0 or as blank; "+
					"if the file is an unload, give --db2 unload, unload-nopad or dsntiaul; "+
					"if a program wrote it, remove the DECLARE TABLE", table.Columns[first].Name, structure.Name)})
		}
	}
}
