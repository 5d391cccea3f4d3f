package detect

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file proposes values for --length, for records that have no headers and whose type gives their length.
//
// The views say which lengths there may be. Each short field near the start is tried as the type, and
// the file is walked from record to record. At a new value of the field, every length is tried in
// turn; at a known one there is no choice. A wrong length leads into the middle of a record, where
// the field has ever new values, so few walks get far.

// typeFramings returns the ways in which a field's values may give the records' lengths.
func (d *detector) typeFramings(p *plan.Plan) []Reading {
	const maxLengths = 256
	if len(d.Given.Lengths) > 0 {
		return nil
	}
	const valuesPerView = 2
	views := slices.Concat(clue.ViewSets(p)...)
	found := d.walkTypes(p, viewLengths(p), min(valuesPerView*len(views), maxTypeValues))

	// A record may also end part-way through its FILLER. That leaves so much choice that each view
	// may have only one value.
	var lengths []int
	for _, view := range views {
		for length := namedEnd(view); length <= view.Offset+view.Extent() && len(lengths) < maxLengths; length++ {
			lengths = append(lengths, length)
		}
	}
	slices.Sort(lengths)
	return append(found, d.walkTypes(p, slices.Compact(lengths), min(len(views), maxTypeValues))...)
}

// walkTypes tries each of the first short fields as a type with at most so many values.
func (d *detector) walkTypes(p *plan.Plan, lengths []int, maxValues int) (found []Reading) {
	const maxFields, maxSize = 8, 10
	data := d.body()
	if d.Sample.whole() {
		data = data[:max(d.dataSize(d.Given), 0)]
	}
	tried := map[[2]int]bool{} // fields of several views may name the same bytes
	for _, n := range p.Nodes {
		if n.Kind != plan.Leaf || n.Codec.Size > maxSize || len(n.Tables()) > 0 {
			continue
		}
		start, end := n.Item.Offset, n.Item.Offset+n.Codec.Size
		first, _ := slices.BinarySearch(lengths, end)
		if tried[[2]int{start, end}] || len(tried) == maxFields || len(lengths[first:]) < 2 {
			continue
		}
		tried[[2]int{start, end}] = true
		w := typeWalk{
			data: data, whole: d.Sample.whole(), start: start, end: end,
			lengths: lengths[first:], maxValues: maxValues, lengthOf: map[string]int{},
		}
		w.from(0, 0)
		for _, lengthOf := range w.found {
			found = append(found, Reading{Lengths: lengthFlags(n, lengthOf)})
		}
	}
	return found
}

// viewLengths returns where the views end, both with and without the FILLER that pads them.
func viewLengths(p *plan.Plan) (lengths []int) {
	for _, view := range slices.Concat(clue.ViewSets(p)...) {
		lengths = append(lengths, view.Offset+view.Extent(), namedEnd(view))
	}
	slices.Sort(lengths)
	return slices.Compact(lengths)
}

// namedEnd returns where a view ends without the FILLER that pads it.
func namedEnd(view *copybook.Item) int {
	end := view.Offset
	for _, item := range view.Children {
		if !item.Filler || item.Kind == copybook.Group {
			end = max(end, item.Offset+item.Extent())
		}
	}
	return end
}

// A typeWalk searches for the length that goes with each value of one field.
type typeWalk struct {
	data       []byte
	whole      bool // data ends where the file does
	start, end int  // of the field
	lengths    []int
	maxValues  int

	lengthOf map[string]int   // by the field's bytes, on the way so far
	found    []map[string]int // the same, for each way that got through
	steps    int              // choices made
	passed   int              // records, on all ways together
}

// from walks on from an offset, at which so many records have been passed.
func (w *typeWalk) from(offset, records int) {
	const (
		maxSteps, maxFound = 5000, 4
		maxPassed          = 100_000
		spareValues        = 4 // a file may start with one record of each type
	)
	for ; offset+w.end <= len(w.data); records++ {
		value := w.data[offset+w.start : offset+w.end]
		length, known := w.lengthOf[string(value)]
		if known {
			offset += length
			w.passed++
			continue
		}
		// Most records repeat a type.
		if len(w.lengthOf) >= min(spareValues+records/2, w.maxValues) {
			return
		}
		for _, length := range w.lengths {
			if w.steps < maxSteps && w.passed < maxPassed && len(w.found) < maxFound {
				w.steps++
				w.lengthOf[string(value)] = length
				w.from(offset+length, records+1)
			}
		}
		delete(w.lengthOf, string(value))
		return
	}
	if w.isConvincing(offset, records) {
		w.found = append(w.found, maps.Clone(w.lengthOf))
	}
}

// isConvincing reports whether a walk that has come to the end of the data is worth scoring.
func (w *typeWalk) isConvincing(offset, records int) bool {
	const recordsPerValue = 4 // if the end of the file does not bear the walk out
	lengths := slices.Collect(maps.Values(w.lengthOf))
	if len(lengths) == 0 || slices.Min(lengths) == slices.Max(lengths) {
		return false
	}
	if w.whole && offset == len(w.data) {
		return records > len(lengths)
	}
	return records >= recordsPerValue*len(lengths)
}

// lengthFlags spells the values of --length, the shortest records first.
func lengthFlags(n *plan.Node, lengthOf map[string]int) (flags []string) {
	values := map[int][]string{}
	for _, raw := range slices.Sorted(maps.Keys(lengthOf)) {
		values[lengthOf[raw]] = append(values[lengthOf[raw]], literal(n.Codec, []byte(raw)))
	}
	for _, length := range slices.Sorted(maps.Keys(values)) {
		flags = append(flags, fmt.Sprintf("%d:%s=%s", length, n.Item.Name, strings.Join(values[length], ",")))
	}
	return flags
}
