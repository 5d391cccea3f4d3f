package copybook

import (
	"fmt"
	"slices"
)

// This file carries out Options.Varchar. COBOL has no varying string, so programs that use SQL
// declare a pair at level 49, which becomes one item as PL/I would have declared it:
//
//	10 NAME.
//	   49 NAME-LEN  PIC S9(4) COMP.    =>   NAME CHAR(20) VARYING
//	   49 NAME-TEXT PIC X(20).

// VarcharStorage says how much of a varying string a file holds.
type VarcharStorage string

// The ways to store a varying string.
const (
	VarcharPadded VarcharStorage = "padded" // its length, and then room for the longest value
	VarcharNoPad  VarcharStorage = "nopad"  // its length, and then just the bytes in use
)

var varyingByPrefix = map[int]Varying{2: Varying2, 4: Varying4}

// applyVarchar makes a varying string of each pair, and marks all such strings as they are stored.
func (l *Layout) applyVarchar(storage VarcharStorage) error {
	for _, record := range l.Records {
		for item := range record.All() {
			if err := mergePair(item); err != nil {
				return err
			}
			if item.Kind == Text && (item.Varying == Varying2 || item.Varying == Varying4) {
				item.Unpadded = storage == VarcharNoPad
			}
		}
		if err := checkUnaligned(record); err != nil {
			return err
		}
	}
	return nil
}

// mergePair makes a group one string, if it is a pair.
func mergePair(group *Item) error {
	isPart := func(it *Item) bool { return it.Level == levelDeepest && it.Occurs == nil && it.Redefines == nil }
	if len(group.Children) != 2 || !isPart(group.Children[0]) || !isPart(group.Children[1]) {
		return nil
	}
	length, text := group.Children[0], group.Children[1]
	if length.Kind == Text || length.Kind == Group || text.Kind != Text || text.Varying != NotVarying {
		return nil
	}
	varying, fits := varyingByPrefix[length.Length]
	if length.Kind != Binary || length.Scale != 0 || !fits || length.Offset != group.Offset {
		const notBinary = "--varchar needs a length that is a binary integer of 2 or 4 bytes " +
			"at the start of its group, and %s is not"
		return &Error{Pos: length.Pos, Msg: fmt.Sprintf(notBinary, length.Name)}
	}
	if group.Filler {
		group.Name = text.Name
		group.Filler = text.Filler
	}
	group.Kind = Text
	group.Children = nil
	group.Varying = varying
	group.Length = length.Length + text.Length
	group.LittleEndian = length.LittleEndian
	group.Charset = text.Charset
	group.Conditions = text.Conditions
	group.Value = text.Value
	group.Usage = "PIC " + text.Picture + " VARYING"
	return nil
}

// checkUnaligned refuses slack bytes after an unpadded string. Nothing says how many a file has there.
func checkUnaligned(record *Item) error {
	items := slices.Collect(record.All())
	first := slices.IndexFunc(items, func(item *Item) bool { return item.Unpadded })
	if first < 0 {
		return nil
	}
	end := 0 // of the fields so far
	for i, item := range items {
		if i > first && item.Offset > end && !followsTable(item) {
			const aligned = "%s is aligned, which cannot be after a string that --varchar nopad shortens; " +
				"remove SYNC, or give --pli-unaligned"
			return &Error{Pos: item.Pos, Msg: fmt.Sprintf(aligned, item.Name)}
		}
		end = max(end, item.Offset)
		if item.Kind != Group {
			end = max(end, item.Offset+item.Extent())
		}
	}
	return nil
}

// followsTable reports whether the sibling before an item is or holds a table of groups, whose
// later elements explain a gap.
func followsTable(item *Item) bool {
	siblings := item.Parent.Children
	i := slices.Index(siblings, item)
	return i > 0 && slices.ContainsFunc(slices.Collect(siblings[i-1].All()), func(in *Item) bool {
		return in.Kind == Group && in.Occurs != nil
	})
}
