package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// This file carries out Options.Join and Options.Prefix. Each 01 level is first laid out alone, as
// its compiler did, so SYNC counts from its own start. The 01 levels are then moved to
// their places in new records, and nothing after this package need know that they were:
//
//	prefix: 05 KIND PIC X.          01 SALE.                  offset
//	                                   05 KIND  PIC X.        0
//	01 SALE.                   =>      05 PRICE PIC 9(4).     1
//	   05 PRICE PIC 9(4).

// joinedName is the name of the joined record, where it needs one to be told from others.
const joinedName = "RECORD"

// An arranger holds what lies outside the 01 level that is being parsed.
type arranger struct {
	join     bool
	unjoined []string
	prefix   *Layout // has one record, or is nil
	earlier  []*Item // the records whose fields come first: the prefix, and those to be joined
}

func (o Options) needsArranging() bool { return o.Join || o.Prefix != "" }

// parseAndArrange calls parse for the records as they are declared, and then joins and prefixes them.
func parseAndArrange(opts Options, parse func(Options) (*Layout, error)) (*Layout, error) {
	if opts.Join && opts.Record != "" {
		return nil, errors.New("--join makes one record of all the 01 levels, so --record has none to pick; " +
			"--select takes a part of it")
	}
	a := &arranger{join: opts.Join, unjoined: opts.Unjoined}
	prefix := opts.Prefix
	opts.Join = false
	opts.Prefix = ""
	if err := a.loadPrefix(prefix, opts); err != nil {
		return nil, fmt.Errorf("--prefix %s: %w", prefix, err)
	}
	opts.arranger = a
	layout, err := parse(opts)
	if err != nil {
		return nil, err
	}
	if a.join {
		layout.Records = a.joinRecords(layout)
	}
	if a.prefix != nil {
		if err := a.addPrefix(layout); err != nil {
			return nil, err
		}
	}
	for _, record := range layout.Records {
		if err := checkArranged(record); err != nil {
			return nil, err
		}
	}
	return layout, nil
}

// loadPrefix takes a number of bytes, or else the path of a copybook.
func (a *arranger) loadPrefix(prefix string, opts Options) error {
	size, err := strconv.Atoi(cmp.Or(prefix, "0"))
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		opts.Record = ""
		opts.Db2 = ""
		a.prefix, err = ParseFile(prefix, opts)
		if err != nil {
			return err
		}
		if n := len(a.prefix.Records); n > 1 {
			return fmt.Errorf("it has %d 01 levels, and a prefix is just one", n)
		}
		a.earlier = slices.Clone(a.prefix.Records)
	case size < 0 || size >= MaxRecordLength:
		return fmt.Errorf("give from 0 to %d bytes, or a copybook", MaxRecordLength-1)
	case size > 0:
		a.prefix = &Layout{Records: []*Item{newFillerRecord(size)}}
	}
	return nil
}

// newFillerRecord returns a record with nothing but so many bytes of FILLER.
func newFillerRecord(size int) *Item {
	const usualLevel = 5
	record := &Item{Kind: Group, Length: size}
	record.Children = []*Item{{
		Name: fillerName, Level: usualLevel, Filler: true, Kind: Text, Length: size,
		Picture: fmt.Sprintf("X(%d)", size), Usage: "DISPLAY", Parent: record,
		Pos: Position{File: "--prefix", Line: 1, Column: 1},
	}}
	return record
}

// noteRecord tells the arranger, which may be nil, of a COBOL record that has been built. redefines
// is the name in its REDEFINES clause, or "".
func (a *arranger) noteRecord(record *Item, redefines string) {
	if a == nil || !a.join {
		return
	}
	for _, other := range slices.Backward(a.earlier) {
		if redefines != "" && strings.EqualFold(other.Name, redefines) {
			record.Redefines = cmp.Or(other.Redefines, other)
			break
		}
	}
	a.earlier = append(a.earlier, record)
}

// findCounters returns the fields that a DEPENDING ON names, from the nearest earlier record that
// has any. The arranger may be nil.
func (a *arranger) findCounters(r reference) (found []*Item) {
	if a == nil {
		return nil
	}
	for _, record := range slices.Backward(a.earlier) {
		for item := range record.All() {
			if r[0].Is(item.Name) && r.unmatchedQualifiers(item.groupNames) == 0 {
				found = append(found, item)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// groupNames yields the names of the groups around the item, from the inside out.
func (it *Item) groupNames(yield func(string) bool) {
	for group := it.Parent; group != nil; group = group.Parent {
		if !yield(group.Name) {
			return
		}
	}
}

// joinRecords returns one record that holds the 01 levels in turn, and then those that stay apart.
func (a *arranger) joinRecords(layout *Layout) []*Item {
	var apart []*Item
	for _, name := range a.unjoined {
		// A name that is no 01 level may be that of a view inside one.
		if record, err := layout.FindRecord(name); name != "" && err == nil && !slices.Contains(apart, record) {
			apart = append(apart, record)
		}
	}
	joined := &Item{Kind: Group, Pos: layout.Records[0].Pos}
	firstViews := map[*Item]*Item{} // for each 01 level, the first joined one that has its bytes
	for _, record := range layout.Records {
		base := cmp.Or(record.Redefines, record)
		record.Redefines = nil
		if slices.Contains(apart, record) {
			continue
		}
		if record.Name == "" {
			return layout.Records // a lone fragment has nothing to join, and no name to go under
		}
		offset := joined.Length
		if first := firstViews[base]; first != nil {
			record.Redefines = first
			offset = first.Offset
		} else {
			firstViews[base] = record
		}
		record.moveBy(offset)
		joined.adopt(record)
	}
	switch {
	case joined.Children == nil:
		return apart
	case apart != nil:
		// As a FILLER it has no key, so the rows are the same as with no header.
		joined.Name = joinedName
		joined.Level = levelRecord
		joined.Filler = true
	}
	return append([]*Item{joined}, apart...)
}

// moveBy adds bytes to the offset of an item and of all that it holds.
func (it *Item) moveBy(bytes int) {
	for item := range it.All() {
		item.Offset += bytes
	}
	for _, item := range it.Renames {
		item.Offset += bytes
	}
}

// adopt makes an item the last child of a record, which grows to hold it.
func (it *Item) adopt(child *Item) {
	child.Parent = it
	it.Children = append(it.Children, child)
	it.Length = max(it.Length, child.Offset+child.Extent())
	it.Renames = append(it.Renames, child.Renames...)
	child.Renames = nil
}

// asPlainGroup returns a record that can take more fields. A record that is one field, or a table,
// is put in a group of the same name.
func asPlainGroup(record *Item) *Item {
	if record.Kind == Group && record.Occurs == nil {
		return record
	}
	group := &Item{Name: record.Name, Level: record.Level, Filler: record.Filler, Pos: record.Pos, Kind: Group}
	group.Scope = record.Scope
	record.Scope = nil
	group.adopt(record)
	return group
}

// addPrefix puts a copy of the prefix's fields at the start of each record.
func (a *arranger) addPrefix(layout *Layout) error {
	if a.prefix.Files != nil {
		paths := []string{layout.Files[0], a.prefix.Files[0]}
		language, err := commonLanguage([]*Layout{layout, a.prefix}, paths)
		if err != nil {
			return err
		}
		layout.Language = language
	}
	layout.Files = distinctFiles(slices.Concat(layout.Files, a.prefix.Files))
	layout.Warnings = append(layout.Warnings, a.prefix.Warnings...)
	layout.takeCodePage(a.prefix)

	prefix := asPlainGroup(a.prefix.Records[0])
	for i, record := range layout.Records {
		record = asPlainGroup(record)
		layout.Records[i] = record
		layout.Warnings = append(layout.Warnings, namesakeWarnings(prefix, record)...)
		record.moveBy(prefix.Length)
		record.Offset = 0
		record.Length += prefix.Length

		copies := map[*Item]*Item{}
		record.Children = append(copyItems(prefix.Children, record, copies), record.Children...)
		relink(record, copies)
	}
	return nil
}

// namesakeWarnings warns of each field of a record whose key the prefix takes.
func namesakeWarnings(prefix, record *Item) (warnings []*Error) {
	const taken = "the prefix has a field named %s too, which comes first, so this one's key gets a number"
	for _, own := range record.Children {
		isNamesake := func(other *Item) bool { return strings.EqualFold(other.Name, own.Name) }
		if !own.Filler && slices.ContainsFunc(prefix.Children, isNamesake) {
			warnings = append(warnings, &Error{Pos: own.Pos, Msg: fmt.Sprintf(taken, own.Name)})
		}
	}
	return warnings
}

// copyItems returns deep copies of items for another parent, and notes each in copies.
func copyItems(items []*Item, parent *Item, copies map[*Item]*Item) (copied []*Item) {
	for _, original := range items {
		item := *original
		item.Parent = parent
		item.Occurs = slices.Clone(item.Occurs)
		item.Children = copyItems(original.Children, &item, copies)
		copies[original] = &item
		copied = append(copied, &item)
	}
	return copied
}

// relink makes whatever in a record refers to an item that was copied refer to the copy.
func relink(record *Item, copies map[*Item]*Item) {
	follow := func(link **Item) { *link = cmp.Or(copies[*link], *link) }
	for item := range record.All() {
		follow(&item.Redefines)
		follow(&item.LengthFrom)
		for i := range item.Occurs {
			follow(&item.Occurs[i].DependingOn)
		}
	}
}

// checkArranged refuses a record that has grown too long, or whose counter has ended up in another.
func checkArranged(record *Item) error {
	if length := record.Extent(); length > MaxRecordLength {
		const tooLong = "with --join or --prefix the record has %d bytes, which is over the limit of %d"
		return &Error{Pos: record.Pos, Msg: fmt.Sprintf(tooLong, length, MaxRecordLength)}
	}
	for item := range record.All() {
		for _, d := range item.Occurs {
			if d.DependingOn != nil && d.DependingOn.root() != record {
				const outside = "%s depends on %s, which is in another record"
				return &Error{Pos: item.Pos, Msg: fmt.Sprintf(outside, item.Name, d.DependingOn.Name)}
			}
		}
	}
	return nil
}

func (it *Item) root() *Item {
	for it.Parent != nil {
		it = it.Parent
	}
	return it
}
