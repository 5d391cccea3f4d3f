package plan

import "slices"

// Unplaced reports whether the values that were encoded last are raw bytes with no sign of their
// record type, as --select leaves those of the other types. They may be the header or the trailer.
func (e *Encoder) Unplaced() bool {
	if len(e.values.Raw) == 0 {
		return false
	}
	for _, end := range []*part{e.plan.header, e.plan.trailer} {
		if end != nil && end.set != nil {
			return !slices.ContainsFunc(end.set.views, e.hasRecordView)
		}
	}
	return false
}
