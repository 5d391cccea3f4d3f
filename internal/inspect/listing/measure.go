package listing

import "github.com/mfrec/mfrec/copybook"

// A gap is a run of bytes that belongs to no field.
type gap struct {
	Offset int `json:"offset"`
	Length int `json:"length"`
}

// gaps returns the slack before each of a group's children, then that after the last.
// Most have no length.
func gaps(group *copybook.Item) []gap {
	if len(group.Children) == 0 {
		return nil
	}
	var all []gap
	end := group.Offset
	for _, child := range group.Children {
		all = append(all, gap{end, max(child.Offset-end, 0)})
		end = max(end, child.Offset+child.Extent())
	}
	return append(all, gap{end, max(group.Offset+group.Length-end, 0)})
}

// minLength returns a record's length with every table and string at its smallest.
func minLength(root *copybook.Item) int { return root.Offset + root.Extent() - shrinkage(root) }

// shrinkage returns how many bytes of an item's extent may be absent.
func shrinkage(it *copybook.Item) int {
	each := childShrinkage(it)
	if it.LengthFrom != nil {
		each = it.Length
	}
	least, most, strideBits := 1, 1, 0
	for _, d := range it.Occurs {
		least, most, strideBits = least*d.Min, most*d.Max, d.StrideBits
	}
	return min((most-least)*strideBits/8+least*each, it.Extent())
}

// childShrinkage adds up the shrinkage of a group's members. Bytes with several views shrink
// only as far as all the views do.
func childShrinkage(group *copybook.Item) int {
	total, longest, shortest := 0, 0, 0
	for _, child := range group.Children {
		if child.Redefines == nil {
			total, longest, shortest = total+longest-shortest, 0, 0
		}
		end := child.Offset + child.Extent()
		longest, shortest = max(longest, end), max(shortest, end-shrinkage(child))
	}
	return total + longest - shortest
}
