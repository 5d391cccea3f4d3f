package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/names"
)

// This file is the first stage of compiling. It makes the tree of parts, and finds parts by name.

// buildParts sets p.top. A lone 01 group is the top itself, so that its fields are the keys of a
// row. Otherwise the top is a group without an item, and the 01 levels are its views.
func (p *Plan) buildParts() error {
	records, err := p.chooseRecords()
	if err != nil {
		return err
	}
	if only := records[0]; len(records) == 1 && only.Kind == copybook.Group && len(only.Occurs) == 0 {
		p.top = newPart(only, nil)
	} else {
		p.top = &part{kind: Group}
		for i, record := range records {
			p.top.addChild(newPart(record, record.Occurs), i > 0)
		}
		p.top.end = p.top.sets[0].end
	}
	p.indexParts()
	return p.slideUnpadded()
}

// chooseRecords returns the 01 levels in use. Those are all of them, unless --record is given;
// then they are the ones that --record, --header and --trailer name.
func (p *Plan) chooseRecords() ([]*copybook.Item, error) {
	if len(p.Layout.Records) == 0 {
		return nil, errors.New("the layout has no records")
	}
	var named []*copybook.Item
	for _, option := range []struct{ flag, name string }{
		{"record", p.Options.Record},
		{"header", p.Options.Header},
		{"trailer", p.Options.Trailer},
	} {
		if option.name == "" {
			continue
		}
		record, err := p.Layout.FindRecord(option.name)
		if err != nil && option.flag != "record" && p.hasInnerItem(option.name) {
			continue // bindPosition looks for it among the views of the other 01 levels
		}
		if err != nil {
			return nil, fmt.Errorf("--%s %s: %w", option.flag, option.name, err)
		}
		named = append(named, record)
	}
	var records []*copybook.Item
	for _, record := range p.Layout.Records {
		if p.Options.Record == "" || slices.Contains(named, record) {
			records = append(records, record)
		}
	}
	return records, nil
}

// hasInnerItem reports whether any 01 level holds an item of that name.
func (p *Plan) hasInnerItem(name string) bool {
	var items []*copybook.Item
	for _, record := range p.Layout.Records {
		items = slices.AppendSeq(items, record.All())
	}
	_, err := names.NewIndex(items).Find(name)
	return err == nil
}

// newPart returns the part for an item, given those of its dimensions that have no part yet.
func newPart(item *copybook.Item, dimensions []copybook.Dimension) *part {
	p := &part{kind: Leaf, item: item, start: item.Offset, end: item.Offset + item.Length, how: item.ReadAs}
	switch {
	case len(dimensions) > 0:
		inner := *item
		inner.Occurs = dimensions
		p.kind = Table
		p.end = item.Offset + inner.Extent()
		p.dimension = dimensions[0]
		if p.dimension.MinAssumed {
			p.dimension.Min = 0 // the source does not rule out an empty table, and programs do write them
		}
		p.body = newPart(item, dimensions[1:])
		p.body.parent = p
	case item.Kind == copybook.Group:
		p.kind = Group
		for _, child := range item.Children {
			p.addChild(newPart(child, child.Occurs), child.Redefines != nil)
		}
	}
	return p
}

// addChild adds a child to a group, as another view of the last set or as a set of its own.
func (p *part) addChild(child *part, redefines bool) {
	if !redefines || len(p.sets) == 0 {
		p.sets = append(p.sets, &viewSet{index: len(p.sets)})
	}
	set := p.sets[len(p.sets)-1]
	set.views = append(set.views, child)
	set.end = max(set.end, child.end)
	child.parent = p
	child.set = set
}

// indexParts makes the parts below p.top findable by item and by name.
func (p *Plan) indexParts() {
	p.parts = map[*copybook.Item]*part{}
	var items []*copybook.Item
	for at := range p.top.all {
		if at.item != nil && p.parts[at.item] == nil {
			p.parts[at.item] = at
			items = append(items, at.item)
		}
	}
	p.index = names.NewIndex(items)
}

// findParts returns the outermost part of each item that a name matches. It is an error if there
// are none.
func (p *Plan) findParts(name string) ([]*part, error) {
	items, err := p.index.Find(name)
	var found []*part
	for _, item := range items {
		found = append(found, p.parts[item])
	}
	return found, err
}

// ambiguous returns the error for a name that matches several parts where one is needed.
func ambiguous(name string, parts []*part) error {
	var items []*copybook.Item
	for _, at := range parts {
		items = append(items, at.item)
	}
	return names.Ambiguous(name, items)
}

// codecOf returns the codec for a part's bytes. Codecs are made only for the parts that need
// one, so that a field which is never read cannot stop a run.
func (p *Plan) codecOf(of *part) (*field.Codec, error) {
	if of.codec == nil {
		codec, err := field.New(of.item, of.how, p.Options.Field)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", of.path(), err)
		}
		of.codec = codec
	}
	return of.codec, nil
}
