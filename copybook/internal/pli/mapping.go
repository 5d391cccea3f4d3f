package pli

import "github.com/mfrec/mfrec/copybook/internal/lang"

// Structure mapping is IBM's rule for placing the members of a structure.
//
// Each field must start on its boundary: an aligned FIXED BIN(31), for one, at an address that is a
// multiple of four bytes. C, and COBOL with SYNC, start a record on a boundary and put padding
// before such a field. PL/I instead moves the start of the structure, to need less padding:
//
//	DCL 1 R, 2 A CHAR(1), 2 B FIXED BIN(31), 2 C CHAR(1), 2 D FIXED BIN(31);
//
//	address  0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15
//	holds          A B B B B C .  .  .  D  D  D  D
//
// A moves up against B, so R starts three bytes past a boundary. That distance is called its hang,
// and is not part of the record. A, B and C cannot move up against D, because B would leave its
// boundary, so three bytes of padding remain. The record has 13 bytes, where COBOL's would have 16.
//
// The innermost structures are mapped first. Each then acts as one member of its parent, with its
// length, its hang, and the largest boundary among its members.

// Sizes and boundaries, in bits.
const (
	byteBits       = 8
	halfwordBits   = 16
	fullwordBits   = 32
	doublewordBits = 64 // the largest boundary
)

// tooLarge caps sizes in bits: far past any record, and small enough that sums cannot overflow.
const tooLarge = 1 << 40

// A mapper applies IBM's structure mapping. All of its sizes are in bits.
type mapper struct {
	// padLast puts padding after an array's last element too. PL/I (F) does not, and the rule
	// of later compilers is not documented.
	padLast bool
}

func roundUp(n, boundary int64) int64 { return n + lang.Padding(n, boundary) }

// elementPadding returns the bits that follow an element of an array to align the next one.
func (f *Field) elementPadding() int64 { return lang.Padding(f.Bits, f.boundary) }

// place maps a level-1 name, gives every field its Start, and returns the record's size.
func (m mapper) place(f *Field) int64 {
	size := m.mapField(f)
	f.Start = f.hang % byteBits // whole bytes of hang are not part of the record
	f.walk(func(member *Field) {
		if member != f {
			member.Start = member.Parent.Start + member.offset
		}
	})
	return roundUp(f.Start+size, byteBits)
}

// mapField sets the size of one element and the strides, and returns the length of all elements.
func (m mapper) mapField(f *Field) int64 {
	switch {
	case f.Union:
		m.mapUnion(f)
	case f.Class == Structure:
		m.mapStructure(f)
	case f.characterBits() > 0:
		f.Bits = f.stringBits()
	}
	// The last subscript varies fastest, so each dimension's stride is the length of the next.
	length := f.Bits + f.elementPadding()
	for i := len(f.Dims) - 1; i >= 0; i-- {
		f.Dims[i].Stride = length
		if length > tooLarge/f.Dims[i].N {
			return tooLarge
		}
		length *= f.Dims[i].N
	}
	if m.padLast && f.isArray() {
		return length
	}
	return length - f.elementPadding()
}

// stringBits returns the size of a string. An aligned bit string takes whole bytes.
func (f *Field) stringBits() int64 {
	characters := f.Length.N
	if f.Varying == "VARYINGZ" {
		characters++ // for the null at its end
	}
	return f.prefixBits() + roundUp(characters*f.characterBits(), min(f.boundary, byteBits))
}

// mapStructure adds the members in turn. What has been mapped so far moves up to the next member
// as far as its own boundary allows, and only the gap that remains is padding.
func (m mapper) mapStructure(f *Field) {
	f.resetMapping()
	for _, member := range f.Members {
		length := m.mapField(member)
		// The member must start at its own hang past one of its boundaries.
		gap := lang.Padding(f.hang+f.Bits-member.hang, member.boundary)
		member.padding = gap % f.boundary
		member.offset = f.Bits + member.padding
		moved := gap - member.padding
		f.hang = (f.hang + moved) % doublewordBits
		f.Bits = min(member.offset+length, tooLarge)
		f.boundary = max(f.boundary, member.boundary)
	}
}

// mapUnion starts each member at its own hang, so members need not share a first byte.
func (m mapper) mapUnion(f *Field) {
	f.resetMapping()
	for _, member := range f.Members {
		length := m.mapField(member)
		member.offset = member.hang % member.boundary
		f.Bits = max(f.Bits, member.offset+length)
		f.boundary = max(f.boundary, member.boundary)
	}
}

// resetMapping empties a structure, which is mapped several times if it has arrays or REFER.
func (f *Field) resetMapping() {
	f.Bits = 0
	f.boundary = 1
	f.hang = 0
}

// mapRecord maps a level-1 name and checks the result. It maps the name both with and without
// padding after the last element of each array, keeps the second, and warns if the two differ.
func (b *builder) mapRecord(f *Field) *Error {
	if err := setReferLimits(f); err != nil {
		return err
	}
	paddedSize := mapper{padLast: true}.place(f)
	paddedStarts := map[*Field]int64{}
	f.walk(func(member *Field) { paddedStarts[member] = member.Start })

	size := mapper{}.place(f)
	if size > maxRecordBits {
		return errorAt(f.Pos, "%s is longer than the limit of %d bytes", f.displayName(), lang.MaxRecordLength)
	}
	var array *Field // the first with padding between its elements
	differs := size != paddedSize
	f.walk(func(member *Field) {
		differs = differs || member.Start != paddedStarts[member]
		if array == nil && member.isArray() && member.elementPadding() != 0 {
			array = member
		}
	})
	if differs && array != nil {
		b.warn(array.Pos, "%s has padding between its elements; this layout has none after the last one, "+
			"as in IBM's older compiler, so check it against the record length or an AGGREGATE listing", array.Name)
	}
	return nil
}
