package plan

import "slices"

// A RowSplitter cuts records into the rows of their relations. The zero value is ready to use.
// It belongs to one goroutine.
type RowSplitter struct {
	row     Record // the record's bytes, with the spans of just one row
	indexes []int64
}

// Rows calls emit with each row that a record has in a relation, and its subscripts from 1.
// The record must have been validated, since faults noted in a row are dropped.
//
// It goes through the record's spans and collects the relation's share of each. A row ends where
// the next share belongs to another element.
func (s *RowSplitter) Rows(r *Record, rel *Relation, emit func(row *Record, indexes []int64)) {
	if !r.registers[rel.register].valid {
		return
	}
	row := &s.row
	row.plan = rel.Plan
	row.data = r.data
	row.stored = r.stored
	row.extent = r.extent
	row.anyLost = r.anyLost
	row.judged = true
	row.spans = row.spans[:0]

	rowShift := 0 // the slots from the first element to the row's
	endRow := func() {
		s.indexes = appendSubscripts(s.indexes[:0], rel.tables, rowShift)
		row.faults = row.faults[:0]
		emit(row, s.indexes)
		row.spans = row.spans[:0]
	}
	for i := range r.spans {
		whole := &r.spans[i]
		share := rel.blocks[whole.Block.ID]
		if share == nil {
			continue
		}
		first := &whole.Block.Values[0]
		for pass := range whole.Count {
			shift := whole.Cell(first, pass).Slot - first.Node.Slot
			if shift != rowShift && len(row.spans) > 0 {
				endRow()
			}
			rowShift = shift
			row.spans = append(row.spans, Span{
				Block: share, Base: whole.Base + pass*whole.Block.Stride, Count: 1,
				shrink: whole.shrink, lost: whole.lost,
			})
		}
	}
	// A record has its row even without fields, since the rows of its tables refer to it.
	if len(row.spans) > 0 || rel.isRecordType() {
		endRow()
	}
}

// hasRecordType reports whether the record belongs in the relation of some record type.
func (r *Record) hasRecordType() bool {
	return slices.ContainsFunc(r.plan.Relations, func(rel *Relation) bool {
		return rel.isRecordType() && r.registers[rel.register].valid
	})
}
