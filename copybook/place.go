package copybook

import (
	"math"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// Items follow each other with no gaps, but for two clauses. REDEFINES starts an item where the one
// before it starts. SYNC starts a binary or floating-point item on a boundary, a multiple of 2, 4 or
// 8 bytes from the start of the record. The unused bytes before it are called slack bytes.
//
//	01 R.
//	   05 T OCCURS 2.
//	      10 A PIC X.                  offset 0, then three slack bytes
//	      10 B PIC S9(9) COMP SYNC.    offset 4
//	      10 C PIC X.                  offset 8, then three slack bytes
//
// The slack after C makes the element 12 bytes, a multiple of the largest boundary in it, so that B
// is aligned in every element.
//
// Compilers differ on where slack bytes belong. If a group starts with a SYNC item, IBM puts them
// before the group, and counts them in the groups that end just before it. GnuCOBOL starts the
// group first, and has them inside it. It also pads a table's element before the last field, not
// after it, so there C is at offset 11. storageRules.keepsSlackInside chooses between the two.

// boundaryOf returns the multiple of bytes at which an elementary item must start.
func (b *builder) boundaryOf(n *node, d description) int {
	const unaligned = 1
	u := d.usage
	if u.address && b.rules.alignsPointers {
		return n.Length
	}
	if !d.sync || !u.aligned {
		return unaligned
	}
	if b.rules.widestBoundary == 0 {
		if !b.warnedOfSync {
			b.warnedOfSync = true
			b.warn(n.entry.at, "SYNC adds no slack bytes, as is this dialect's default")
		}
		return unaligned
	}
	// Floats, indexes, and pointers and other unsigned types are aligned to their whole length.
	// Other binary items are aligned at most to the dialect's widest boundary.
	isFloat := n.Kind == Float || n.Kind == DecimalFloat
	if u.size != 0 && (isFloat || u.size == sizeOfIndex || !u.signed) {
		return n.Length
	}
	isPowerOfTwo := n.Length&(n.Length-1) == 0
	if !isPowerOfTwo && (b.rules.keepsSlackInside || u.fewest) {
		return unaligned
	}
	return min(n.Length, b.rules.widestBoundary)
}

// placeAt gives offsets to an item and all below it, and returns where its last element ends.
// The item starts at offset whatever its boundary: any slack before it is for the caller to add.
func (b *builder) placeAt(n *node, offset int) (end int) {
	n.Offset = offset
	occurs := n.entry.occurs
	count := 1
	if occurs != nil {
		count = occurs.max
	}
	if n.isGroup() {
		b.placeGroup(n, count)
	} else {
		b.tableBoundary = max(b.tableBoundary, n.boundary)
	}
	if occurs != nil && occurs.unbounded {
		count = b.unboundedLimit(n)
	}
	if int64(offset)+int64(n.Length)*int64(count) > MaxRecordLength {
		b.failLimit(n, "%s takes the record past the limit of %d MiB", n.Name, MaxRecordLength>>20)
		n.Length = 0 // so that the groups around it cannot overflow
	}
	if occurs != nil {
		n.Occurs = []Dimension{{Min: occurs.min, MinAssumed: occurs.minAssumed, Max: count, StrideBits: n.Length * 8, Lower: 1}}
	}
	return offset + n.Length*count
}

// unboundedLimit returns a largest size for an UNBOUNDED table whose element has been placed: what
// its counter can say and a z/OS record can hold. A count past that is a fault, never a wrong value.
func (b *builder) unboundedLimit(n *node) int {
	const longestRecord = 32760
	o := n.entry.occurs
	most := (longestRecord - n.Offset) / max(n.Length, 1)
	if counter := b.findEntry(o.dependingOn); counter != nil && counter.picture != nil {
		// A binary counter can hold more than its picture's digits.
		isBinary := counter.usage != nil && counter.usage.kind == Binary
		if !isBinary {
			most = int(min(float64(most), math.Pow10(counter.picture.Digits)-1))
		}
	}
	most = max(most, o.min, 1)
	b.warn(o.at, "%s is UNBOUNDED, and is read as having at most %d elements; "+
		"set another limit with --replace UNBOUNDED=N", n.Name, most)
	return most
}

// placeGroup places the children of a group that occurs count times, and sets its length.
func (b *builder) placeGroup(n *node, count int) {
	outer := b.tableBoundary
	if count > 1 || b.rules.keepsSlackInside { // GnuCOBOL starts afresh at every group
		b.tableBoundary = 1
	}
	n.Length = b.placeChildren(n) - n.Offset
	if count == 1 {
		return
	}
	// Every element must be aligned as the first one is.
	padding := lang.Padding(n.Length, b.tableBoundary)
	if b.rules.keepsSlackInside {
		b.padBeforeLastField(n, padding)
		return
	}
	n.Length += padding
	b.tableBoundary = max(b.tableBoundary, outer)
}

// padBeforeLastField pads a table's element as GnuCOBOL does: it moves the last field, and lengthens
// each group around that field.
func (b *builder) padBeforeLastField(table *node, padding int) {
	if padding == 0 {
		return
	}
	n := table
	for n.isGroup() {
		n.Length += padding
		n = n.lastChild()
		isInnerTable := n.isGroup() && n.Extent() > n.Length
		if n.Redefines != nil || isInnerTable {
			b.warn(table.entry.at, "to pad %s, GnuCOBOL 3.1 moves the last field of %s out of place; it is read where it is declared",
				table.Name, n.Name)
			return
		}
	}
	n.Offset += padding
}

// placeChildren lays out a group's members one after another, and returns where they end.
func (b *builder) placeChildren(group *node) (end int) {
	end = group.Offset
	var base *node // the last child that redefines nothing
	// A REDEFINES may name the base, or any redefinition of it. These are their names.
	baseNames := map[string]bool{}
	for i, n := range group.children {
		target := strings.ToUpper(n.entry.redefines.Text)
		if base != nil && baseNames[target] {
			end = b.placeRedefinition(n, base, end)
		} else {
			end = b.placeNext(group, i, end)
			base = n
			baseNames = map[string]bool{}
			if target != "" {
				b.reportMissingTarget(n, i == 0 && group.parent == nil)
				baseNames[target] = true // its other redefinitions need no message
			}
		}
		baseNames[strings.ToUpper(n.Name)] = true
	}
	return end
}

// placeNext places a group's child i at the first boundary from offset on, and returns where it ends.
func (b *builder) placeNext(group *node, i, offset int) (end int) {
	n := group.children[i]
	slack := lang.Padding(offset, n.boundary)
	switch {
	case b.rules.keepsSlackInside:
		// The slack bytes lie in this group, and in none of its children.
	case i == 0:
		slack = 0 // the group has this child's boundary, so any slack lies before the group
	default:
		absorbSlack(group.children[i-1], slack)
	}
	return b.placeAt(n, offset+slack)
}

// placeRedefinition places n over base. end is where base and its earlier redefinitions end, and the
// result is where they all do.
func (b *builder) placeRedefinition(n, base *node, end int) int {
	n.Redefines = base.Item
	if base.Offset%n.boundary != 0 {
		b.warn(n.entry.at, "%s cannot be aligned, because it starts where %s does", n.Name, base.Name)
	}
	ownEnd := b.placeAt(n, base.Offset)
	if ownEnd > end && !b.tooLarge {
		b.warn(n.entry.at, "%s is %d bytes but redefines %d; the record grows to hold it",
			n.Name, ownEnd-base.Offset, end-base.Offset)
	}
	return max(end, ownEnd)
}

// reportMissingTarget reports a REDEFINES that names no item just before it. At the very start of a
// fragment that is no error, since the target is in the program that copies it.
func (b *builder) reportMissingTarget(n *node, startsRecord bool) {
	target := n.entry.redefines
	inFragment := n.parent.entry.at == n.entry.at // a made-up record has the position of its first entry
	if startsRecord && inFragment {
		b.warn(target, "%s is not in this source, so %s starts the record", target.Text, n.Name)
		return
	}
	b.fail(target, "%s cannot redefine %s, which is not the item just before it at the same level", n.Name, target.Text)
}

// absorbSlack counts slack bytes in the groups of the field before them, as IBM does. A table
// or a redefinition keeps its size.
func absorbSlack(n *node, bytes int) {
	for n.isGroup() && n.Occurs == nil && n.Redefines == nil {
		n.Length += bytes
		n = n.lastChild()
	}
}
