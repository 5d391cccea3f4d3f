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
	byName   map[string][]*Field  // the fields of all variables, by upper-case name
	owners   map[*Field]*variable // the variable in which each field was declared
	overlays int                  // so far, to limit their number
}

func (b *builder) placeOverlays(variables []*variable) {
	o := &overlayPlacer{builder: b, byName: map[string][]*Field{}, owners: map[*Field]*variable{}}
	for _, v := range variables {
		v.field.walk(func(f *Field) {
			name := strings.ToUpper(f.Name)
			o.byName[name] = append(o.byName[name], f)
			o.owners[f] = v
		})
	}
	for _, v := range variables {
		o.place(v, 0)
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
			o.errors = append(o.errors, err)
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
	declared, _ := o.findDecl(r) // a member that LIKE has copied is a field with no declaration
	candidates := o.byName[r.last()]
	if declared != nil && declared.parent == nil {
		// The base is a level-1 name, which hides the namesakes in other variables.
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(f *Field) bool { return o.owners[f].decl != declared })
	}
	if len(candidates) == 0 {
		if declared != nil && (declared.parent != nil || declared.overlayBase() != nil) {
			return nil, errorAt(r.pos, "%s lies over %s, whose own place is not known", v.decl.name.text, r)
		}
		return nil, nil
	}
	base, err := resolve(r, candidates)
	if err != nil {
		return nil, err
	}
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

// startOf returns the bit of the base's record at which an overlay begins.
func (o *overlayPlacer) startOf(v *variable, base *Field) (int64, *Error) {
	var start int64
	if base != nil {
		start = base.Start
		if base.Class == Structure && v.field.boundary > 1 {
			start -= start % byteBits // a structure's address is that of its first byte
		}
	}
	toElement, err := o.subscriptOffset(v, base)
	if err != nil {
		return 0, err
	}
	toPosition, err := o.positionOffset(v)
	if err != nil {
		return 0, err
	}
	return start + toElement + toPosition, nil
}

// subscriptOffset returns the bits from a base's first element to the one that the overlay names,
// as in DEFINED T(3).
func (o *overlayPlacer) subscriptOffset(v *variable, base *Field) (int64, *Error) {
	r := v.base
	if r.subscripts == nil {
		return 0, nil
	}
	if base == nil || len(base.allDims()) != len(r.subscripts) {
		return 0, errorAt(r.pos, "%s: these subscripts do not select an element of a record", v.field.Name)
	}
	var offset int64
	for i, dim := range base.allDims() {
		n, err := o.evaluate(r.subscripts[i], r.pos)
		if err != nil || n < dim.Lower || n >= dim.Lower+dim.N {
			return 0, errorAt(r.pos, "%s: a subscript of %s must be a constant within its bounds", v.field.Name, r)
		}
		offset += (n - dim.Lower) * dim.Stride
	}
	return offset, nil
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
