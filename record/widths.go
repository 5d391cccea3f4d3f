package record

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// Under --widths chars, the framing gives each character of a line a cell of a fixed size
// (charset.Cells), and the plan is compiled from a copy of the layout that is as many times as wide.
// So the plan finds fields by their offsets, as it does in any other file.

// applyWidths returns the layout and the character set that records have in memory.
func (o *Options) applyWidths(layout *copybook.Layout, page *charset.Set) (*copybook.Layout, *charset.Set, error) {
	switch strings.ToLower(o.Widths) {
	case "", "bytes":
		return layout, page, nil
	case "chars":
	default:
		return nil, nil, fmt.Errorf("unknown --widths %q: use bytes or chars", o.Widths)
	}
	if page != charset.UTF8 {
		return nil, nil, errors.New("--widths chars is for UTF-8 text: add --codepage utf-8")
	}
	if err := checkFitsCells(layout); err != nil {
		return nil, nil, err
	}
	wide := *layout
	wide.Records = widener{}.items(layout.Records)
	return &wide, charset.Cells, nil
}

// checkFitsCells refuses a layout that cannot be widened.
func checkFitsCells(layout *copybook.Layout) error {
	const mostCharacters = frame.MaxRecord / charset.CellSize
	for _, record := range layout.Records {
		if record.Extent() > mostCharacters {
			return fmt.Errorf("under --widths chars a record has at most %d characters, not %d", mostCharacters, record.Extent())
		}
		for item := range record.All() {
			if item.Kind == copybook.Bits {
				return fmt.Errorf("%s: a bit string cannot go with --widths chars", item.Name)
			}
		}
	}
	return nil
}

// A widener copies items with a cell for each byte. It maps each item to its one copy.
type widener map[*copybook.Item]*copybook.Item

func (w widener) items(items []*copybook.Item) []*copybook.Item {
	copies := slices.Clone(items)
	for i, item := range items {
		copies[i] = w.item(item)
	}
	return copies
}

func (w widener) item(item *copybook.Item) *copybook.Item {
	if item == nil || w[item] != nil {
		return w[item]
	}
	wide := *item
	w[item] = &wide // before its relatives are copied, since they lead back to it
	wide.Offset *= charset.CellSize
	wide.Length *= charset.CellSize
	wide.Occurs = slices.Clone(item.Occurs)
	for i := range wide.Occurs {
		dimension := &wide.Occurs[i]
		dimension.StrideBits *= charset.CellSize
		dimension.DependingOn = w.item(dimension.DependingOn)
	}
	wide.Parent = w.item(item.Parent)
	wide.Redefines = w.item(item.Redefines)
	wide.LengthFrom = w.item(item.LengthFrom)
	wide.Children = w.items(item.Children)
	wide.Renames = w.items(item.Renames)
	return &wide
}

// charset returns the character set that records have in memory.
func (p *Plan) charset() *charset.Set { return p.core.Options.Field.Charset }
