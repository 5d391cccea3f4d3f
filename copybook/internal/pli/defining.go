package pli

import "slices"

// DEFINED usually lays a name over the bytes of its base. But if it has no POSITION, and the two have
// the same shape and types, each element stands for the element of the base with the same subscripts:
//
//	DCL GRID(3,3) CHAR(4), CORNER(2,2) CHAR(1) DEFINED GRID;
//
// CORNER(2,1) is the first character of GRID(2,1), and not the third byte of GRID. This is called
// simple defining. Bounds and lengths may be smaller than those of the base, and a subscript of *
// keeps a dimension, as in DEFINED GRID(*,2).

// definesSimply reports whether a variable is defined on its base element by element. dims are the
// dimensions of the base that no subscript has fixed.
func (o *overlayPlacer) definesSimply(v *variable, base *Field, dims []Dim) bool {
	if base == nil || !v.decl.has("DEFINED") || v.decl.has("POSITION") || !o.allPairs(v.field, base, dims, matches) {
		return false
	}
	if o.allPairs(v.field, base, dims, isWithin) {
		return true
	}
	if v.field.isArray() {
		o.warn(v.field.Pos, "%s has the type of %s but exceeds its bounds or length, so it is laid over the bytes, "+
			"as with POSITION(1)", v.field.Name, v.base)
	}
	return false
}

// allPairs reports whether a field and its base pass a test, and each pair of their members too.
func (o *overlayPlacer) allPairs(f, base *Field, dims []Dim, test func(f, base *Field, dims []Dim) bool) bool {
	members := o.ownMembers(base)
	return test(f, base, dims) && slices.EqualFunc(f.Members, members, func(m, baseMember *Field) bool {
		return o.allPairs(m, baseMember, baseMember.Dims, test)
	})
}

// ownMembers returns a structure's members without the views that have been put among them.
func (o *overlayPlacer) ownMembers(f *Field) []*Field {
	return slices.DeleteFunc(slices.Clone(f.Members), func(m *Field) bool { return o.owners[m] != o.owners[f] })
}

// matches reports whether two fields differ in nothing but bounds and length.
func matches(f, base *Field, dims []Dim) bool {
	if f.Class == Pictured && base.Class == Pictured && f.Picture.Mask != base.Picture.Mask {
		return false
	}
	return len(f.Dims) == len(dims) && f.Class == base.Class && f.Union == base.Union &&
		f.Precision == base.Precision && f.Scale == base.Scale && f.Unsigned == base.Unsigned &&
		f.Varying == base.Varying && f.boundary == base.boundary && (f.Class != Locator || f.Bits == base.Bits)
}

// isWithin reports whether the base has every element and character of a field that matches it.
func isWithin(f, base *Field, dims []Dim) bool {
	return f.Length.N <= base.Length.N && slices.EqualFunc(f.Dims, dims, func(d, outer Dim) bool {
		return d.Lower >= outer.Lower && d.Lower+d.N <= outer.Lower+outer.N
	})
}

// takePlaces gives a field and its members the strides and the places of their counterparts in the
// base, moved by shift bits. It reports whether that changed anything.
func (o *overlayPlacer) takePlaces(f, base *Field, dims []Dim, shift int64) (changed bool) {
	for i, outer := range dims {
		changed = changed || f.Dims[i].Stride != outer.Stride
		f.Dims[i].Stride = outer.Stride
		shift += (f.Dims[i].Lower - outer.Lower) * outer.Stride
	}
	changed = changed || f.Start != base.Start+shift
	f.Start = base.Start + shift
	if f.Class == Structure {
		f.Bits = 0
	}
	for i, baseMember := range o.ownMembers(base) {
		m := f.Members[i]
		changed = o.takePlaces(m, baseMember, baseMember.Dims, shift) || changed
		f.Bits = max(f.Bits, m.end()-f.Start)
	}
	return changed
}
