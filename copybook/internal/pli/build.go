package pli

import (
	"cmp"
	"math"
	"slices"
)

// A builder turns declarations into mapped fields.
type builder struct {
	*parsedSource
	declared  *nameIndex[*decl]
	scope     *block              // that of the name being built, whose DEFAULT statements also apply to what LIKE copies
	earlier   map[string][]*Field // the fields so far of the structure being built, for REFER
	hidesRule bool                // it has been warned that one DEFAULT statement hides another
	copying   []*decl             // the structures being copied by LIKE, to find cycles
	measuring []*decl             // the names being built to learn their size, likewise
}

func newBuilder(src *parsedSource) *builder {
	b := &builder{parsedSource: src, declared: newNameIndex[*decl](src)}
	b.index(src.decls)
	return b
}

// index adds declarations and their members to b.declared.
func (b *builder) index(list []*decl) {
	for _, d := range list {
		b.declared.add(d.name.block, d.name.word, d)
		b.index(d.members)
	}
}

// buildVariable builds and maps one level-1 name. If that fails, its warnings are dropped.
func (b *builder) buildVariable(d *decl) (*Field, *Error) {
	b.earlier = map[string][]*Field{}
	b.scope = d.name.block
	b.hidesRule = false
	warned := len(b.warnings)
	f, err := b.buildField(d, nil, inherited{}, 1)
	if err == nil {
		err = b.mapRecord(f)
	}
	if err != nil {
		b.warnings = b.warnings[:warned]
		return nil, err
	}
	return f, nil
}

// measure maps a name by itself, for a built-in function that asks for its size.
// It returns nil if that size is not a constant.
func (b *builder) measure(d *decl) *Field {
	if slices.Contains(b.measuring, d) || len(b.measuring) >= maxDepth {
		return nil
	}
	nested := &builder{
		parsedSource: b.parsedSource,
		declared:     b.declared,
		scope:        d.name.block,
		earlier:      map[string][]*Field{},
		measuring:    append(b.measuring, d),
	}
	warned := len(b.warnings)
	f, err := nested.buildField(d, nil, d.inheritance(), 1)
	b.warnings = b.warnings[:warned] // the name gets its warnings if it is built as a record
	if err != nil || f.usesRefer() {
		return nil
	}
	bits := mapper{}.place(f)
	if bits > math.MaxInt32 {
		return nil
	}
	return f
}

// buildField makes the field for a declaration and all below it, with types but no places yet.
func (b *builder) buildField(d *decl, parent *Field, outer inherited, depth int) (*Field, *Error) {
	f := &Field{Name: d.name.text, Level: d.level, Pos: d.name.pos, Parent: parent}
	if parent != nil {
		f.Level = max(f.Level, parent.Level+1) // members copied by LIKE have another's numbers
	} else if f.Name != "" {
		f.Level = 1
	}
	b.fields++
	if b.fields > maxFields || depth > maxDepth {
		return nil, errorAt(f.Pos, "with LIKE expanded there are more than %d fields, or more than %d levels", maxFields, maxDepth)
	}
	set, err := groupAttributes(d)
	if err != nil {
		return nil, err
	}
	if parent != nil {
		if err := set.forbid(f, "a member of a structure", overlayGroup, positionGroup); err != nil {
			return nil, err
		}
	}
	if bounds, ok := set[dimensionGroup]; ok {
		if err := b.addDimensions(f, bounds); err != nil {
			return nil, err
		}
	}
	if d.isStructure() {
		err = b.buildStructure(f, d, set, outer.with(set), depth)
	} else {
		err = b.buildElementary(f, d, set, outer)
	}
	b.earlier[d.name.word] = append(b.earlier[d.name.word], f)
	return f, err
}

// buildElementary completes a field that has no members.
func (b *builder) buildElementary(f *Field, d *decl, set attributes, outer inherited) *Error {
	declared := outer.with(set)
	if err := b.applyDefaults(d, set); err != nil {
		return err
	}
	in := inherited{}.with(set).under(declared)
	unionErr := set.forbid(f, "a name with no members", unionGroup)
	typeErr := b.setType(f, set, in)
	if err := cmp.Or(unionErr, typeErr); err != nil {
		return err
	}
	if a, ok := set[initialGroup]; ok {
		f.Init = f.assigned(b.initialValue(a.args, f.elements()))
	}
	if set[modeGroup].key == "COMPLEX" {
		f.splitComplex()
	}
	return nil
}

// elements returns how often a field occurs in its record.
func (f *Field) elements() int64 {
	const most = 1 << 30 // more than a record holds, and small enough not to overflow
	n := int64(1)
	for _, dim := range f.allDims() {
		n = min(n*dim.N, most)
	}
	return n
}

// buildStructure adds the members of a structure: its own, or those of the one that it is LIKE.
func (b *builder) buildStructure(f *Field, d *decl, set attributes, in inherited, depth int) *Error {
	err := set.forbid(f, "a structure; check the level numbers of the names after it",
		typeGroup, baseGroup, scaleGroup, modeGroup, precisionGroup, signGroup, varyingGroup, initialGroup)
	if err != nil {
		return err
	}
	outerCopies := len(b.copying)
	defer func() { b.copying = b.copying[:outerCopies] }()
	f.Union = d.has("UNION")
	for d.has("LIKE") {
		d, err = b.likeModel(d)
		if err != nil {
			return err
		}
		b.copying = append(b.copying, d)
		f.Union = f.Union || d.has("UNION")
	}
	if f.Union {
		f.Usage = "UNION"
	}
	for i, m := range d.members {
		member, err := b.buildField(m, f, in, depth+1)
		if err != nil {
			return err
		}
		member.Overlay = f.Union && i > 0
		f.Members = append(f.Members, member)
	}
	return nil
}

// likeModel finds the structure whose members a declaration copies.
func (b *builder) likeModel(d *decl) (*decl, *Error) {
	a, _ := d.find("LIKE")
	r, ok := parseReference(a.args)
	if !ok || r.subscripts != nil || len(d.members) > 0 {
		return nil, errorAt(a.pos, "%s: LIKE takes the name of a structure, and no further members", d.name.text)
	}
	model, err := b.findDecl(r)
	switch {
	case err != nil:
		return nil, err
	case !model.isStructure():
		return nil, errorAt(r.pos, "LIKE needs a structure, and %s has no members", r)
	case slices.Contains(b.copying, model):
		return nil, errorAt(r.pos, "%s is defined in terms of itself by LIKE", r)
	case len(b.copying) >= maxDepth:
		return nil, errorAt(r.pos, "LIKE is nested more than %d deep", maxDepth)
	}
	return model, nil
}

// addDimensions reads the bounds of an array, such as (12) or (0:9, 3).
func (b *builder) addDimensions(f *Field, a attribute) *Error {
	list := splitAt(a.args, ",")
	if len(f.allDims())+len(list) > maxDimensions {
		return errorAt(a.pos, "%s has more than %d dimensions", f.Name, maxDimensions)
	}
	for _, bounds := range list {
		dim, err := b.parseDimension(f, splitAt(bounds, ":"), a.pos)
		if err != nil {
			return err
		}
		f.Dims = append(f.Dims, dim)
	}
	return nil
}

// parseDimension reads an upper bound, or a lower and an upper one.
func (b *builder) parseDimension(f *Field, bounds [][]token, at Pos) (dim Dim, err *Error) {
	if len(bounds) > 2 {
		return Dim{}, errorAt(at, "%s: expected bounds as (upper) or (lower:upper)", f.Name)
	}
	dim.Lower = 1
	if len(bounds) == 2 {
		if len(splitAt(bounds[0], "REFER")) > 1 {
			return Dim{}, errorAt(at, "%s: REFER on a lower bound is not supported", f.Name)
		}
		dim.Lower, err = b.evaluate(bounds[0], at)
		if err != nil {
			return Dim{}, err
		}
	}
	dim.Extent, err = b.extent(f, bounds[len(bounds)-1], at, dim.Lower)
	if err != nil {
		return Dim{}, err
	}
	if dim.N < 1 {
		return Dim{}, errorAt(at, "%s: the upper bound is below the lower bound", f.Name)
	}
	return dim, nil
}
