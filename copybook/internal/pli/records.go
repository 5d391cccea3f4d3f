package pli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A variable is a level-1 name that may become a record, or a view inside one.
type variable struct {
	decl   *decl
	field  *Field     // nil if it could not be placed
	base   *reference // what it lies over; nil unless it is an overlay
	placed bool       // placing it has begun, which ends a cycle of overlays
	isView bool       // it has become a member of another record
}

// records chooses the level-1 names that describe records, and lays overlays on their bases.
func (b *builder) records() (records []*Field) {
	variables := b.buildVariables()
	b.placeOverlays(variables)
	for _, v := range variables {
		if v.field != nil && !v.isView && b.mayBeRecord(v.decl) {
			record := v.field.asRecord()
			record.Scope = v.decl.name.block.path
			records = append(records, record)
		}
	}
	b.checkBuffers(variables, records)
	b.noteConstantStructures()
	return records
}

// noteConstantStructures names, in one warning, the structures that hold nothing but named constants.
func (b *builder) noteConstantStructures() {
	var names []string
	var first Pos
	for _, d := range b.decls {
		if d.err != nil || len(d.members) == 0 || d.isData() {
			continue
		}
		if names == nil {
			first = d.name.pos
		}
		names = append(names, cmp.Or(d.name.text, d.members[0].name.text))
	}
	if names != nil {
		b.warn(first, "a structure of VALUE constants has no storage, so it is no record; left out: %.500s",
			strings.Join(names, ", "))
	}
}

// mayBeRecord reports whether a level-1 name can be a record. In a whole program, only structures can.
func (b *builder) mayBeRecord(d *decl) bool { return d.isStructure() || !b.isProgram }

// buildVariables builds the structures and the overlays. Other scalars count only where there is no
// structure: beside one they are its pointers, counters and buffers.
func (b *builder) buildVariables() (list []*variable) {
	hasStructures := slices.ContainsFunc(b.decls, func(d *decl) bool {
		return d.isStructure() && d.isData() || d.err != nil && d.level == 1
	})
	scalarsAreRecords := !hasStructures && !b.isProgram
	for _, d := range b.decls {
		base := d.overlayBase()
		required := d.isStructure() || scalarsAreRecords
		if d.err != nil || !d.isData() || !required && base == nil {
			continue
		}
		f, err := b.buildVariable(d)
		switch {
		case err == nil:
			list = append(list, &variable{decl: d, field: f, base: base})
		case required:
			b.errors = append(b.errors, err.about(d))
		case !b.isProgram:
			b.warnings = append(b.warnings, err.about(d).LeftOut())
		}
	}
	return list
}

// asRecord returns the field as something that starts at byte 0 and is no array. Where need be, it
// wraps the field in a structure, and puts a filler in the bytes before an overlay.
func (f *Field) asRecord() *Field {
	record := f
	skipped := f.Start / byteBits
	displacedScalar := f.Start > 0 && f.Class != Structure
	displacedUnion := skipped > 0 && f.Union // a filler cannot go inside a union
	if f.isArray() || displacedScalar || displacedUnion {
		record = &Field{Name: f.Name, Level: 1, Pos: f.Pos, Members: []*Field{f}}
		f.Parent = record
		f.shift(0, 1)
	}
	if skipped > 0 {
		filler := &Field{
			Name: "*", Level: record.Members[0].Level, Pos: f.Pos, Parent: record, Class: Character,
			Usage: fmt.Sprintf("CHAR(%d)", skipped), Bits: skipped * byteBits, Length: Extent{N: skipped},
		}
		record.Members = slices.Insert(record.Members, 0, filler)
	}
	record.Bits = f.endByte() * byteBits // before Start changes, since record may be f
	record.Start = 0
	return record
}

// checkBuffers warns where the string that the records lie over is longer than all of them,
// since the file's records are then likely to have its length.
func (b *builder) checkBuffers(variables []*variable, records []*Field) {
	longest := int64(0)
	for _, r := range records {
		longest = max(longest, r.Bits/byteBits)
	}
	for _, v := range variables {
		if v.base == nil || v.field == nil || !v.decl.isStructure() {
			continue
		}
		buffer, err := b.findDecl(*v.base)
		if err != nil || buffer.parent != nil {
			continue
		}
		a, _ := buffer.find("CHARACTER")
		if n, err := b.evaluate(a.args, a.pos); err == nil && n > longest {
			b.warn(buffer.name.pos, "%s has %d bytes, but the structures over it have at most %d; "+
				"if the file's records have %[2]d, say so with --lrecl", buffer.name.text, n, longest)
			return
		}
	}
}
