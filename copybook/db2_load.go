package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook/internal/db2"
	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// A LOAD statement gives each field a position, or lets it follow the one before. Fields are first
// placed as if every VARCHAR were at its longest, as a layout has them. Then the bytes that WHEN and
// NULLIF test become FILLER with a name, and whatever is left between the fields plain FILLER.

func (s db2Source) isLoad(opts Options) bool { return opts.Language == "" && db2.IsLoad(s.text) }

// loadAndTables returns the sources in several files if one is a LOAD statement, and otherwise nil.
func loadAndTables(paths []string, opts Options) []db2Source {
	if len(paths) < 2 {
		return nil
	}
	var sources []db2Source
	for _, path := range paths {
		if info, err := os.Stat(fileOf(path)); err != nil || !info.Mode().IsRegular() {
			return nil // a pipe cannot be read twice
		}
		raw, err := readSource(path)
		if err != nil {
			return nil // ParseFile reports it
		}
		text, err := decodeSource(raw)
		if err != nil {
			return nil
		}
		sources = append(sources, db2Source{name: path, text: text})
	}
	if !slices.ContainsFunc(sources, func(s db2Source) bool { return s.isLoad(opts) }) {
		return nil
	}
	return sources
}

// parseLoads returns a record for each table of some LOAD statements. The tables that any of the
// sources define supply what the statements leave out, above all the scale of a DECIMAL.
func parseLoads(sources []db2Source, opts Options) (*Layout, error) {
	if opts.Db2 != "" || opts.Varchar != "" {
		return nil, errors.New("a LOAD statement says how its file is laid out, so leave out --db2 and --varchar")
	}
	layout := sources[0].newLayout(opts)
	layout.Files = nil
	var tables []db2.Table
	var builders []*loadBuilder
	for _, s := range sources {
		layout.Files = append(layout.Files, s.name)
		defined, loads, err := s.tablesAndLoads()
		if err != nil {
			return nil, err
		}
		tables = append(tables, defined...)
		for _, load := range loads {
			builders = append(builders, &loadBuilder{source: s, load: load})
		}
	}
	if len(builders) == 0 {
		return nil, errorInFile(sources[0].name, "no LOAD statement here has an INTO TABLE")
	}
	layout.CodePage = builders[0].load.CodePage
	for _, b := range builders {
		if b.load.CodePage != layout.CodePage {
			return nil, b.source.errorAt(b.load.Pos, "this statement has another code page than the first; keep just one of them")
		}
		record, err := b.build(b.findTable(tables, len(builders) == 1, layout))
		if err != nil {
			return nil, err
		}
		layout.addLoaded(record)
	}
	return layout, nil
}

func (s db2Source) tablesAndLoads() ([]db2.Table, []db2.Load, error) {
	tables, err := s.tables()
	switch {
	case db2.IsLoad(s.text):
		loads, fault := db2.ParseLoads(s.text)
		if fault != nil {
			return nil, nil, s.errorAt(fault.Pos, "%s", fault.Msg)
		}
		return tables, loads, nil // a job may hold SQL that cannot be read, and is not needed
	case err == nil && len(tables) == 0:
		err = errorInFile(s.name, "beside a LOAD statement, -c takes only a DCLGEN or a CREATE TABLE, and this is neither")
	}
	return tables, nil, err
}

// addLoaded adds a record, unless it repeats an earlier one, as each partition of a table does.
func (l *Layout) addLoaded(record *Item) {
	isAlike := func(a, b *Item) bool {
		return a.Name == b.Name && a.Offset == b.Offset && a.Length == b.Length && a.Usage == b.Usage && a.NullIf == b.NullIf
	}
	for _, earlier := range l.Records {
		sameFields := slices.EqualFunc(earlier.Children, record.Children, isAlike)
		if sameFields && earlier.Name == record.Name && earlier.When == record.When {
			return
		}
	}
	if slices.ContainsFunc(l.Records, func(earlier *Item) bool { return earlier.Name == record.Name }) {
		record.Name = fmt.Sprintf("%s_%d", record.Name, len(l.Records)+1)
	}
	l.Records = append(l.Records, record)
}

// A loadBuilder makes the record for one INTO TABLE.
type loadBuilder struct {
	*rowBuilder
	source db2Source
	load   db2.Load
	items  []*Item // those of load.Fields, and then the markers
}

// findTable returns the definition of the table, or one with no columns. Tables are often copied
// under another name, so a lone definition serves a lone statement.
func (b *loadBuilder) findTable(tables []db2.Table, alone bool, layout *Layout) db2.Table {
	for _, table := range tables {
		if table.Name == b.load.Table {
			return table
		}
	}
	if !alone || len(tables) != 1 {
		return db2.Table{}
	}
	layout.Warnings = append(layout.Warnings,
		b.source.errorAt(b.load.Pos, "the columns of %s are taken to be those of %s", b.load.Table, tables[0].Name))
	return tables[0]
}

func (b *loadBuilder) build(table db2.Table) (*Item, error) {
	var names []string
	for _, f := range b.load.Fields {
		names = append(names, f.Name)
	}
	b.rowBuilder = newRowBuilder(b.load.Table, b.source.position(b.load.Pos), names)
	if err := b.placeFields(table); err != nil {
		return nil, err
	}
	if err := b.addTests(); err != nil {
		return nil, err
	}
	slices.SortStableFunc(b.items, func(x, y *Item) int { return x.Offset - y.Offset })
	for i, item := range b.items {
		gap := item.Offset - b.record.Length
		if gap < 0 {
			at := db2.Pos{Line: item.Pos.Line, Column: item.Pos.Column}
			const overlap = "%s overlaps %s, which is not supported; remove one of them"
			return nil, b.source.errorAt(at, overlap, item.Name, b.items[i-1].Name)
		}
		if gap > 0 {
			b.add(&Item{Name: fillerName, Filler: true, Kind: Text, Length: gap, Pos: item.Pos})
		}
		b.add(item)
	}
	return b.record, nil
}

// placeFields makes an item for each field.
func (b *loadBuilder) placeFields(table db2.Table) error {
	columns := map[string]db2.Type{}
	for _, column := range table.Columns {
		columns[column.Name] = column.Type
	}
	var unscaled []error // these are reported together, since each needs looking up
	end := 0             // of the field before
	for i, f := range b.load.Fields {
		offset := end + f.Skip
		if f.Start > 0 {
			offset = f.Start - 1
		}
		item, err := b.newItem(i, offset, columns[f.Name])
		if errors.Is(err, errNoScale) {
			unscaled = append(unscaled, b.source.errorAt(f.Pos, "%s: %v", f.Name, err))
			continue
		}
		if err == nil && offset+item.Length > MaxRecordLength {
			err = fmt.Errorf("it takes the record past the limit of %d MiB", MaxRecordLength>>20)
		}
		if err != nil && unscaled == nil {
			return b.source.errorAt(f.Pos, "%s: %v", f.Name, err)
		}
		if err != nil || len(unscaled) >= lang.MaxErrors {
			break
		}
		b.items = append(b.items, item)
		end = offset + item.Length
	}
	return errors.Join(unscaled[:min(len(unscaled), lang.MaxErrors)]...)
}

// newItem returns the item for field i.
func (b *loadBuilder) newItem(i, offset int, column db2.Type) (*Item, error) {
	f := b.load.Fields[i]
	room := 0
	if f.End > 0 {
		room = f.End - offset
	}
	// A VARCHAR is padded if its room is fixed: by its own end, or by whatever has the next position.
	// POSITION(*) follows the bytes in use, whatever the end says.
	varies := f.Type.Varies() || f.Type.Name == "" && column.Varies()
	isFollowed := i+1 < len(b.load.Fields) && b.load.Fields[i+1].Start == 0
	if varies && room == 0 {
		next := b.nextPosition(offset)
		if next > 0 && (isFollowed || f.Start == 0 && b.slides()) {
			return nil, fmt.Errorf("what follows it moves with its length, so position %d cannot be given; use POSITION(*)", next)
		}
		room = max(next-1-offset, 0)
	}
	item, err := newFieldItem(f.Type, room, column)
	if err != nil {
		return nil, err
	}
	switch {
	case f.Start > 0 && b.followsUnpadded(offset):
		return nil, errors.New("it comes after a VARCHAR that is not padded, so it needs POSITION(*)")
	case f.End > 0 && item.Length != room:
		return nil, fmt.Errorf("%s takes %d bytes, but POSITION(%d:%d) has %d", item.Usage, item.Length, f.Start, f.End, room)
	}
	item.Name = f.Name
	item.Pos = b.source.position(f.Pos)
	item.Offset = offset
	item.Unpadded = varies && (isFollowed || room == 0)
	item.IEEE = item.Kind == Float && b.load.IEEE
	if item.Charset == Graphic && b.load.Unicode {
		item.Charset = National
	}
	return item, nil
}

// slides reports whether a field so far moves those after it.
func (b *loadBuilder) slides() bool { return b.followsUnpadded(MaxRecordLength) }

func (b *loadBuilder) followsUnpadded(offset int) bool {
	return slices.ContainsFunc(b.items, func(item *Item) bool { return item.Unpadded && item.Offset < offset })
}

// nextPosition returns the first position that the statement names after a VARCHAR's length, or 0.
func (b *loadBuilder) nextPosition(offset int) (next int) {
	consider := func(start int) {
		if start > offset+varcharPrefix {
			next = min(cmp.Or(next, start), start)
		}
	}
	if b.load.When != nil {
		consider(b.load.When.Start)
	}
	for _, f := range b.load.Fields {
		consider(f.Start)
		if f.NullIf != nil {
			consider(f.NullIf.Start)
		}
	}
	return next
}

// addTests turns WHEN and each NULLIF into a condition.
func (b *loadBuilder) addTests() (err error) {
	if when := b.load.When; when != nil {
		b.record.When, err = b.condition(when, "TABLE_ID", true)
		if err != nil {
			return b.source.errorAt(when.Pos, "WHEN: %v", err)
		}
	}
	for i, f := range b.load.Fields {
		if f.NullIf == nil {
			continue
		}
		b.items[i].NullIf, err = b.condition(f.NullIf, f.Name+"_NULL", false)
		if err != nil {
			return b.source.errorAt(f.NullIf.Pos, "NULLIF of %s: %v", f.Name, err)
		}
	}
	return nil
}

// condition words a test. Bytes that no field has get a marker of the given name. If always is set,
// every record meets the test, so the marker is written with the constant.
func (b *loadBuilder) condition(t *db2.Test, markerName string, always bool) (string, error) {
	value := Literal{Kind: StringLiteral, Text: t.Value}
	constant := "'" + strings.ReplaceAll(t.Value, "'", "''") + "'"
	size := utf8.RuneCountInString(t.Value)
	if t.IsHex {
		value.Kind = BytesLiteral
		constant = fmt.Sprintf("x'%X'", t.Value)
		size = len(t.Value)
	}
	offset, length, err := b.testedBytes(t, size)
	if err != nil {
		return "", err
	}
	if size > length || t.IsHex && size != length {
		return "", fmt.Errorf("it compares %d bytes with a constant of %d", length, size)
	}
	for _, item := range b.items {
		skip := offset - item.Offset
		switch {
		case skip < 0 || skip+length > item.Length:
		case item.Filler && length == item.Length && (t.IsHex || item.Charset != Bytes):
			return item.Name + "=" + constant, nil
		default:
			return fmt.Sprintf("%s(%d:%d)=%s", item.Name, skip+1, length, constant), nil
		}
	}
	marker := b.newMarker(markerName, length, b.source.position(t.Pos))
	marker.Offset = offset
	if !t.IsHex {
		marker.Charset = CodePage
	}
	if always {
		marker.Value = &value
	}
	b.items = append(b.items, marker)
	return marker.Name + "=" + constant, nil
}

// testedBytes returns where a test looks. size is that of its constant.
func (b *loadBuilder) testedBytes(t *db2.Test, size int) (offset, length int, err error) {
	if t.Field == "" {
		if b.followsUnpadded(t.Start - varcharPrefix) {
			return 0, 0, errors.New("the position comes after a VARCHAR that is not padded, so it must be given as a field")
		}
		return t.Start - 1, cmp.Or(t.End, t.Start+size-1) - t.Start + 1, nil
	}
	i := slices.IndexFunc(b.items, func(item *Item) bool { return item.Name == t.Field })
	if i < 0 {
		return 0, 0, fmt.Errorf("there is no field %s", t.Field)
	}
	item := b.items[i]
	if item.Varying != NotVarying {
		return 0, 0, fmt.Errorf("a test of a VARCHAR, as %s is, is not supported; use --null-if or --when", t.Field)
	}
	// Under NOPAD a null byte has no fixed position, so UNLOAD lists it as a field that is no column.
	if strings.HasPrefix(item.Name, "DSN_NULL_IND") {
		item.Filler = true
		item.Charset = Bytes
		item.Value = &Literal{Kind: BytesLiteral, Text: "\x00", All: true}
	}
	return item.Offset, item.Length, nil
}
