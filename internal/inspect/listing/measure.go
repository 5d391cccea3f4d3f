package listing

import (
	"github.com/mfrec/mfrec/copybook"
	values "github.com/mfrec/mfrec/internal/field"
)

// A gap is a run of bytes that belongs to no field.
type gap struct {
	Offset int `json:"offset"`
	Length int `json:"length"`
}

// slackAround returns the gap before each of a group's children, and then the gap after the last.
// Such slack comes from alignment (SYNCHRONIZED), so most of the gaps have no length.
func slackAround(group *copybook.Item) []gap {
	if len(group.Children) == 0 {
		return nil
	}
	var gaps []gap
	end := group.Offset // of the children so far
	for _, child := range group.Children {
		gaps = append(gaps, gapBetween(end, child.Offset))
		end = max(end, child.Offset+child.Extent())
	}
	return append(gaps, gapBetween(end, group.Offset+group.Length))
}

// gapBetween returns an empty gap if end is before start, as it is for an item that redefines another.
func gapBetween(start, end int) gap { return gap{Offset: start, Length: max(end-start, 0)} }

// maxLength returns a record's length with every table and string at its largest.
func maxLength(root *copybook.Item) int { return root.Offset + root.Extent() }

// minLength returns a record's length with every table and string at its smallest.
func minLength(root *copybook.Item) int { return maxLength(root) - shrinkage(root) }

// shrinkage returns how many bytes shorter than its full extent an item can be. A table loses its
// optional elements altogether, and each element that remains may itself shrink.
func shrinkage(item *copybook.Item) int {
	perElement := childShrinkage(item)
	if item.LengthFrom != nil {
		perElement = item.Length // a string whose length is in another field may be empty
	}
	if item.Unpadded {
		perElement = item.Length - values.PrefixSize(item)
	}
	minElements, maxElements := 1, 1
	strideBits := 0 // of the innermost dimension
	for _, d := range item.Occurs {
		minElements *= d.Min
		maxElements *= d.Max
		strideBits = d.StrideBits
	}
	optionalBytes := (maxElements - minElements) * strideBits / 8
	return min(optionalBytes+minElements*perElement, item.Extent())
}

// childShrinkage adds up the shrinkage of a group's children.
//
// A child and those that redefine it share one area, which shrinks only as far as all of them do.
// If 4 fixed bytes are redefined by a table of 0 to 9, the area takes 4 to 9 bytes, and shrinks by 5.
func childShrinkage(group *copybook.Item) int {
	total := 0
	maxEnd, minEnd := 0, 0 // where the current area ends, at its longest and at its shortest
	for _, child := range group.Children {
		if child.Redefines == nil { // a new area starts
			total += maxEnd - minEnd
			maxEnd, minEnd = 0, 0
		}
		end := child.Offset + child.Extent()
		maxEnd = max(maxEnd, end)
		minEnd = max(minEnd, end-shrinkage(child))
	}
	return total + maxEnd - minEnd
}
