package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/names"
)

// This file warns of record types that nothing tells apart, so that each record is read as all of them.
//
// Several 01 levels are types by their nature. Groups that redefine each other may be types, or just
// ways to look at one value, as with the parts of a date. They count as types only if the data
// suggests a --when for them.

// MayHaveUntoldTypes reports whether it is worth asking the data for --when flags, given the findings
// so far. For groups it takes an invalid value in one of them, as any record of another type soon has.
func (p *Plan) MayHaveUntoldTypes(f Findings) bool {
	if o := p.Options; len(o.Where) > 0 || len(o.When) > 0 || o.Header != "" || o.Trailer != "" {
		return len(p.untoldRecords()) > 0 // detection proposes nothing beside such flags
	}
	for i := range f {
		if f[i].spoiled > 0 && len(p.watched.parts[i].untoldGroups()) > 0 {
			return true
		}
	}
	return len(p.untoldRecords()) > 0
}

// untoldTypes returns the record types that nothing tells apart. suggested is as in Scope.
func (p *Plan) untoldTypes(suggested []string) []*part {
	types := p.untoldRecords()
	if len(types) > 0 || len(suggested) == 0 {
		return types
	}
	name, _, _ := strings.Cut(suggested[0], ":")
	view, err := p.findView(name)
	if err != nil {
		return nil
	}
	return view.untoldGroups()
}

// untoldRecords returns the 01 levels, if there are several and nothing tells them apart. One
// with a single field is no type, but a buffer for the others.
func (p *Plan) untoldRecords() []*part {
	if p.top.item != nil || p.top.sets[0].named || len(p.Options.Where) > 0 {
		return nil
	}
	var types []*part
	for record := range p.top.children {
		fields := 0
		for in := range record.all {
			if in.kind != Group {
				fields++
			}
		}
		if record.isFallback() && fields > 1 {
			types = append(types, record)
		}
	}
	if len(types) < 2 {
		return nil
	}
	return types
}

// untoldGroups returns the named groups among the views of this part's bytes, if there are several
// and no --when names any view there.
func (p *part) untoldGroups() []*part {
	if !p.isView() || p.set.named {
		return nil
	}
	var groups []*part
	for _, view := range p.set.views {
		if view.kind == Group && !view.item.Filler && view.isFallback() {
			groups = append(groups, view)
		}
	}
	if len(groups) < 2 {
		return nil
	}
	return groups
}

// DescribeUntoldTypes words the warning, or returns "" if there are no such types. suggested is as in
// Scope, and flags is the same as it is typed.
func (p *Plan) DescribeUntoldTypes(records int64, suggested []string, flags string) string {
	types := p.untoldTypes(suggested)
	if len(types) == 0 {
		return ""
	}
	var typeNames []string
	for _, record := range types {
		typeNames = append(typeNames, record.item.Name)
	}
	mend := "the data suggests " + flags
	if flags == "" {
		mend = fmt.Sprintf("give each a flag like --when %s:%s=VALUE, or pick one with --record",
			typeNames[0], likelyTypeField(types))
	}
	return fmt.Sprintf("nothing says which record type applies, so every record (%d in all) is read as each of %s; %s",
		records, names.List(typeNames), mend)
}

// likelyTypeField names the first short field that has the same place in all the record types.
func likelyTypeField(types []*part) string {
	const longestCode = 10 // bytes
	for in := range types[0].all {
		if in.kind != Leaf || in.item.Filler || in.end-in.start > longestCode || in.item.Kind == copybook.Packed {
			continue
		}
		lacksTwin := func(record *part) bool {
			return !record.contains(func(twin *part) bool { return twin.kind == Leaf && sameBytes([]*part{in, twin}) })
		}
		if !slices.ContainsFunc(types, lacksTwin) {
			return in.item.Name
		}
	}
	return "FIELD"
}
