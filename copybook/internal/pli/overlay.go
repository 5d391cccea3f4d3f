package pli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// An overlay is a level-1 name that uses the storage of another name, its base. It is PL/I's
// REDEFINES, but it is declared apart from its base, and may come before it:
//
//	DCL 1 R, 2 KIND CHAR(1), 2 BODY CHAR(20);
//	DCL 1 PAYMENT BASED(ADDR(BODY)), 2 AMOUNT FIXED DEC(7,2);
//	DCL   CODE CHAR(2) DEFINED BODY POSITION(5);
//
// Every name is first mapped by itself, from offset 0. Each overlay is then moved to where its base
// is. One that fits within a member, as both of these do, becomes a view: a sibling of that member.
// Any other stays a record of its own, whose fields have their offsets in the base's record.

// overlayBase returns the x of DEFINED x or BASED(ADDR(x)), or nil if the name is no overlay.
func (d *decl) overlayBase() *reference {
	a, defined := d.find("DEFINED")
	if !defined {
		based, _ := d.find("BASED")
		a.args = argumentsOf(based.args, "ADDR")
	}
	if r, ok := parseReference(a.args); ok {
		return &r
	}
	return nil
}

// An overlayPlacer moves overlays to their bases.
type overlayPlacer struct {
	*builder
	bases    *nameIndex[*baseName]
	owners   map[*Field]*variable // the variable in which each field was declared
	overlays int                  // so far, to limit their number
}

// A baseName is a name that an overlay could lie over. It has either a field or a declaration.
type baseName struct {
	path  []string // as declared; a field's own changes when its structure becomes a view
	field *Field
	decl  *decl // of a name that has not been built
}

func (n *baseName) fullName() []string { return n.path }

// isBuffer reports whether the name is outside every record, and starts its own storage.
func (n *baseName) isBuffer() bool {
	return n.decl != nil && n.decl.parent == nil && n.decl.overlayBase() == nil
}

func (b *builder) placeOverlays(variables []*variable) {
	o := &overlayPlacer{builder: b, bases: newNameIndex[*baseName](b.parsedSource), owners: map[*Field]*variable{}}
	built := map[*decl]bool{}
	for _, v := range variables {
		built[v.decl] = true
		v.field.walk(func(f *Field) {
			o.bases.add(v.decl.name.block, strings.ToUpper(f.Name), &baseName{path: f.fullName(), field: f})
			o.owners[f] = v
		})
	}
	o.indexUnbuilt(slices.DeleteFunc(slices.Clone(b.decls), func(d *decl) bool { return built[d] }))
	for _, v := range variables {
		o.place(v, 0)
	}
}

func (o *overlayPlacer) indexUnbuilt(list []*decl) {
	for _, d := range list {
		o.bases.add(d.name.block, d.name.word, &baseName{path: d.fullName(), decl: d})
		o.indexUnbuilt(d.members)
	}
}

// place lays a variable over its base, unless it has none or is there already. depth counts the
// overlays that are waiting for this one.
func (o *overlayPlacer) place(v *variable, depth int) {
	if v.placed || v.base == nil {
		return
	}
	v.placed = true
	if err := o.moveToBase(v, depth); err != nil {
		v.field = nil
		if o.mayBeRecord(v.decl) {
			o.errors = append(o.errors, err.about(v.decl))
		}
	}
}

func (o *overlayPlacer) moveToBase(v *variable, depth int) *Error {
	f := v.field
	r := *v.base
	o.overlays++
	if o.overlays > maxOverlays {
		return errorAt(f.Pos, "there are more than %d overlays", maxOverlays)
	}
	base, err := o.findBase(v, depth)
	if err != nil {
		return err
	}
	start, err := o.startOf(v, base)
	if err != nil {
		return err
	}
	if f.boundary > 1 && start%byteBits != 0 {
		return errorAt(r.pos, "%s cannot lie over %s, which does not start on a byte", f.Name, r)
	}
	if start+f.end() > maxRecordBits {
		return errorAt(f.Pos, "%s ends past the limit of %d bytes", f.Name, lang.MaxRecordLength)
	}
	if base != nil && r.subscripts == nil && base.canHoldView(f, start) {
		v.isView = true
		f.shift(start, base.Level-f.Level)
		base.addView(f)
		return nil
	}
	overPart := base != nil && (base.Parent != nil || r.subscripts != nil)
	if overPart && start > 0 && base.root().usesRefer() {
		return errorAt(r.pos, "%s reaches past %s in a structure that uses REFER, which is not supported", f.Name, r)
	}
	f.shift(start, 0)
	return nil
}

// canHoldView reports whether an overlay that begins at start can become a sibling of the field.
// The field must be a member that occurs once and covers the overlay, and neither may vary in size.
func (f *Field) canHoldView(view *Field, start int64) bool {
	if f.Parent == nil || f.inside((*Field).isArray) {
		return false
	}
	return start+view.end() <= f.end() && !f.usesRefer() && !view.usesRefer()
}

// findBase returns the field that a variable lies over, after placing that field if it is in an
// overlay itself. It returns nil for a base outside every record, such as a buffer.
func (o *overlayPlacer) findBase(v *variable, depth int) (*Field, *Error) {
	r := *v.base
	candidates := o.bases.candidates(r)
	mayBeInRecord := func(n *baseName) bool { return n.decl == nil || r.fits(n.path) && !n.isBuffer() }
	if !slices.ContainsFunc(candidates, mayBeInRecord) {
		return o.arrayBuffer(v), nil
	}
	name, err := resolve(r, candidates)
	switch {
	case err != nil:
		return nil, err
	case name.isBuffer():
		return o.arrayBuffer(v), nil
	case name.field == nil:
		return nil, errorAt(r.pos, "%s lies over %s, whose own place is not known", v.decl.name.text, r)
	}
	base := name.field
	if depth > maxDepth {
		return nil, errorAt(r.pos, "overlays are stacked more than %d deep", maxDepth)
	}
	owner := o.owners[base]
	o.place(owner, depth+1)
	if owner.field == nil || base.root() == v.field {
		return nil, errorAt(r.pos, "%s lies over %s, which has no place of its own", v.decl.name.text, r)
	}
	return base, nil
}

// arrayBuffer maps the buffer on which a scalar is defined if that is an array, since the scalar may
// pick among its elements. It returns nil for any other buffer.
func (o *overlayPlacer) arrayBuffer(v *variable) *Field {
	d, err := o.findDecl(*v.base)
	if err != nil || !d.has("DIMENSION") || !v.decl.has("DEFINED") || v.decl.isStructure() {
		return nil
	}
	return o.measure(d)
}

// startOf returns the bit of the base's record at which an overlay begins. Under simple defining
// it also spaces the overlay's elements like those of the base.
func (o *overlayPlacer) startOf(v *variable, base *Field) (int64, *Error) {
	f := v.field
	toElement, dims, err := o.subscriptOffset(v, base)
	if err != nil {
		return 0, err
	}
	if o.definesSimply(v, base, dims) {
		start := base.Start - base.Start%byteBits
		if o.takePlaces(f, base, dims, -start) && (base.root().usesRefer() || f.usesRefer()) {
			return 0, errorAt(f.Pos, "%s picks parts of %s, which is not supported with REFER", f.Name, v.base)
		}
		return start + toElement, nil
	}
	if v.base.subscripts != nil && len(dims) > 0 {
		return 0, errorAt(f.Pos, "%s: with a * subscript, it must match %s and lie within it", f.Name, v.base)
	}
	var start int64
	if base != nil {
		start = base.Start
		if base.Class == Structure && f.boundary > 1 {
			start -= start % byteBits // a structure's address is that of its first byte
		}
	}
	toPosition, err := o.positionOffset(v)
	return start + toElement + toPosition, err
}

// subscriptOffset returns the bits from a base's first element to the one that the overlay names,
// as in DEFINED T(3), and the dimensions that have no subscript or a *.
func (o *overlayPlacer) subscriptOffset(v *variable, base *Field) (offset int64, free []Dim, err *Error) {
	r := v.base
	var dims []Dim
	if base != nil {
		dims = base.allDims()
	}
	if r.subscripts == nil {
		return 0, dims, nil
	}
	if len(dims) != len(r.subscripts) {
		return 0, nil, errorAt(r.pos, "%s: these subscripts do not select an element of a record", v.field.Name)
	}
	for i, dim := range dims {
		subscript := r.subscripts[i]
		if len(subscript) == 1 && subscript[0].is("*") {
			free = append(free, dim)
			continue
		}
		n, err := o.evaluate(subscript, r.pos)
		if err != nil || n < dim.Lower || n >= dim.Lower+dim.N {
			return 0, nil, errorAt(r.pos, "%s: a subscript of %s must be a constant within its bounds", v.field.Name, r)
		}
		offset += (n - dim.Lower) * dim.Stride
	}
	return offset, free, nil
}

// positionOffset returns the bits that POSITION(n) skips. It counts from 1, in the characters or the
// bits of the overlay's first field, and in bytes if that is no string.
func (o *overlayPlacer) positionOffset(v *variable) (int64, *Error) {
	a, ok := v.decl.find("POSITION")
	if !ok {
		return 0, nil
	}
	n, err := o.evaluate(a.args, a.pos)
	if err != nil {
		return 0, err
	}
	if n < 1 || !v.decl.has("DEFINED") {
		return 0, errorAt(a.pos, "%s: POSITION goes with DEFINED, and counts from 1", v.field.Name)
	}
	first := v.field
	for len(first.Members) > 0 {
		first = first.Members[0]
	}
	return (n - 1) * cmp.Or(first.characterBits(), byteBits), nil
}

// shift moves the field and all under it further into the record, and deeper by some levels.
func (f *Field) shift(bits int64, levels int) {
	f.walk(func(member *Field) {
		member.Start += bits
		member.Level += levels
	})
}

// addView puts a view after the field and the views that already share its storage.
func (f *Field) addView(view *Field) {
	siblings := f.Parent.Members
	at := slices.Index(siblings, f) + 1
	for at < len(siblings) && siblings[at].Overlay {
		at++
	}
	view.Parent = f.Parent
	view.Overlay = true
	f.Parent.Members = slices.Insert(siblings, at, view)
}
