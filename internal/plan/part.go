package plan

import (
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/names"
)

// A part is a piece of a record's storage. Parts form the tree that the compiler works on. Unlike
// nodes, they include FILLER and whatever else the output leaves out.
//
// An item with OCCURS has one Table part for each dimension, and inside those a Group or Leaf
// part for its element. Any other item is one part.
type part struct {
	kind       NodeKind
	item       *copybook.Item // nil for the part that holds several 01 levels
	parent     *part
	set        *viewSet // the set that it belongs to; nil for the top and for a table's body
	start, end int      // bytes, for the first instance, with tables at their largest

	sets      []*viewSet         // a Group's children
	body      *part              // what a Table repeats
	dimension copybook.Dimension // of a Table
	how       string             // how to read a Leaf, from the layout or from --field
	codec     *field.Codec       // nil until codecOf is asked for it

	// Binding the options sets these.
	counter     *reference   // the field that holds a Table's count or a Leaf's length
	hasCounts   bool         // a --count names this Table
	counts      ruleList     // its rules, which take the place of a counter
	nullIf      []*condition // a Leaf is null if any of these holds
	isCounter   bool         // it holds a count or a length, which encoding can work out
	named       bool         // a --when names this view, if only with else
	impliedWhen bool         // the layout gives this view its condition
	when        []*condition // the view applies if any of these holds
	position    position     // the view applies to the first or the last record
	constant    *constant    // by which a header or a trailer is recognised, or nil
	mark        int          // the register that notes where this part was found, or 0
	selected    bool         // --select and --exclude keep it
	unwrapped   bool         // it is the view of --only, or holds that
	hidden      bool         // it is in a view that competes with one of those
	carried     bool         // --carry names it

	// Building the shape sets these.
	node        *Node // nil if the output lacks it, or shows only its children
	slot, slots int   // its first slot, and how many it takes

	// The first Survey sets these.
	watchIndex int          // of a view, or of a text with a pairLength, in Findings
	pairLength *field.Codec // of the length before the text of a level 49 pair
}

// A viewSet is the children of a group that share some bytes: an item and those that redefine it,
// or the 01 levels of a layout. Most sets have one member, an item that nothing redefines.
type viewSet struct {
	views []*part
	index int  // among the parent's sets
	end   int  // of the longest view
	named bool // a --when names one of the views
	mark  int  // the register that notes where this set was found, or 0
}

// A position is a record's place in its file.
type position uint8

const (
	anywhere position = iota
	firstRecord
	lastRecord
)

// chooses reports whether a record has only some of the set's views.
func (s *viewSet) chooses() bool {
	return s.named || slices.ContainsFunc(s.views, func(view *part) bool { return view.position != anywhere })
}

// fallbacks counts the views that apply when no condition holds.
func (s *viewSet) fallbacks() int {
	n := 0
	for _, view := range s.views {
		if view.isFallback() {
			n++
		}
	}
	return n
}

// endSlot returns the slot after the last one of the set.
func (s *viewSet) endSlot() int { return s.views[len(s.views)-1].endSlot() }

// endSlot returns the slot after the last one of the part.
func (p *part) endSlot() int { return p.slot + p.slots }

// isView reports whether the part shares its bytes with a sibling.
func (p *part) isView() bool { return p.set != nil && len(p.set.views) > 1 }

// hasRule reports whether --when, --header or --trailer says which records have the view.
func (p *part) hasRule() bool { return p.named || p.position != anywhere }

// isFallback reports whether a view applies when no condition of its set holds. Those are the
// views with else or, in a set that no --when names, all but the header and the trailer.
func (p *part) isFallback() bool {
	return p.when == nil && p.position == anywhere && (p.named || !p.set.named)
}

// inOptionalView reports whether the part lies in a view that is read together with others, so
// that one of those may excuse its faults.
func (p *part) inOptionalView() bool { return p.optionalView() != nil }

// element returns what a table repeats, through all its dimensions. Any other part is its own element.
func (p *part) element() *part {
	for p.kind == Table {
		p = p.body
	}
	return p
}

// children yields a group's children in order, or a table's body.
func (p *part) children(yield func(*part) bool) {
	if p.kind == Table {
		yield(p.body)
		return
	}
	for _, set := range p.sets {
		for _, view := range set.views {
			if !yield(view) {
				return
			}
		}
	}
}

// all yields the part and everything below it, parents first.
func (p *part) all(yield func(*part) bool) {
	p.contains(func(in *part) bool { return !yield(in) })
}

// contains reports whether the part, or any below it, passes the test.
func (p *part) contains(test func(*part) bool) bool {
	if test(p) {
		return true
	}
	for child := range p.children {
		if child.contains(test) {
			return true
		}
	}
	return false
}

// within reports whether the part is ancestor, or lies below it.
func (p *part) within(ancestor *part) bool {
	for up := p; up != nil; up = up.parent {
		if up == ancestor {
			return true
		}
	}
	return false
}

// childToward returns the child of p that is, or holds, the descendant.
func (p *part) childToward(descendant *part) *part {
	for descendant.parent != p {
		descendant = descendant.parent
	}
	return descendant
}

// counterItem returns the field that gives a table's count or a string's length, or nil.
func (p *part) counterItem() *copybook.Item {
	switch p.kind {
	case Table:
		return p.dimension.DependingOn
	case Leaf:
		return p.item.LengthFrom
	}
	return nil
}

// varies reports whether the part's own count or length differs from record to record.
func (p *part) varies() bool { return p.hasCounts || p.counterItem() != nil || p.isUnpadded() }

// minCount returns the fewest elements or characters that the part's counter may ask for.
func (p *part) minCount() int {
	if p.kind == Table {
		return p.dimension.Min
	}
	return 0
}

// counterBias returns what the part's counter holds when the count is 0. It is not 0 in PL/I,
// where the counter is the last subscript: in A(5:N), an N of 4 means no elements.
func (p *part) counterBias() int {
	if p.kind == Table {
		return p.dimension.Lower - 1
	}
	return 0
}

// path returns the part's name with those of the enclosing items, for messages.
func (p *part) path() string { return names.Path(p.item) }

// slides reports whether a part's size varies in a way that moves what follows it.
func (p *Plan) slides(of *part) bool {
	if p.Options.FixedODO && p.Layout.Language != copybook.PLI {
		return false
	}
	return of.contains((*part).varies)
}
