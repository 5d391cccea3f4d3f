package clue

import (
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/plan"
)

// IsComputational reports whether some of an item's bytes are not characters.
func IsComputational(item *copybook.Item) bool {
	switch item.Kind {
	case copybook.Group, copybook.Text, copybook.Zoned, copybook.Edited, copybook.ExternalFloat:
		return item.Varying != copybook.NotVarying // its length is stored in binary
	}
	return true
}

// ViewSets returns each set of two or more named groups that share their bytes, outside tables.
// The 01 levels are one such set, and an item with those that redefine it is another.
func ViewSets(p *plan.Plan) (sets [][]*copybook.Item) {
	add := func(items []*copybook.Item) {
		views := slices.DeleteFunc(slices.Clone(items), func(item *copybook.Item) bool {
			return item.Kind != copybook.Group || item.Filler
		})
		if len(views) >= 2 {
			sets = append(sets, views)
		}
	}
	var visit func(group *copybook.Item)
	visit = func(group *copybook.Item) {
		for rest := group.Children; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n].Redefines != nil {
				n++
			}
			add(rest[:n])
			rest = rest[n:]
		}
		for _, item := range group.Children {
			if len(item.Occurs) == 0 {
				visit(item)
			}
		}
	}

	records := p.Layout.Records
	if name := p.Options.Record; name != "" {
		if record, err := p.Layout.FindRecord(name); err == nil {
			records = []*copybook.Item{record}
		}
	}
	add(records)
	for _, record := range records {
		visit(record)
	}
	return sets
}
