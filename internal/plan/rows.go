package plan

import "slices"

// A RowSplitter cuts records into the rows of their relations. The zero value is ready to use.
// It belongs to one goroutine.
type RowSplitter struct {
	row     Record // the record's bytes, with the spans of just one row
	indexes []int64

	record  *Record
	spansOf [][]int // by block ID, the indexes of the record's spans
	shares  []share // of the relation that is being cut
}

// A share is the part of one of a record's spans that belongs to a relation.
type share struct {
	span  int // the index in the record
	block *Block
}

// Load takes the record to cut, and sorts its spans by block. Each relation then looks at just its
// own, so the time does not grow with the square of the number of tables.
func (s *RowSplitter) Load(r *Record) {
	s.record = r
	if len(s.spansOf) != len(r.plan.Blocks) {
		s.spansOf = make([][]int, len(r.plan.Blocks))
	}
	for id := range s.spansOf {
		s.spansOf[id] = s.spansOf[id][:0]
	}
	for i := range r.spans {
		id := r.spans[i].Block.ID
		s.spansOf[id] = append(s.spansOf[id], i)
	}
}

// sharesOf returns a relation's shares of the record, in the record's order.
func (s *RowSplitter) sharesOf(rel *Relation) []share {
	s.shares = s.shares[:0]
	for i, id := range rel.wholes {
		for _, span := range s.spansOf[id] {
			s.shares = append(s.shares, share{span, rel.Plan.Blocks[i]})
		}
	}
	if len(rel.wholes) > 1 {
		slices.SortFunc(s.shares, func(a, b share) int { return a.span - b.span })
	}
	return s.shares
}

// Rows calls emit with each row that the loaded record has in a relation, and its subscripts from 1.
// The record must have been validated, since faults noted in a row are dropped.
//
// It goes through the record's spans and collects the relation's share of each. A row ends where
// the next share belongs to another element.
func (s *RowSplitter) Rows(rel *Relation, emit func(row *Record, indexes []int64)) {
	r := s.record
	if !r.registers[rel.register].valid {
		return
	}
	row := &s.row
	row.plan = rel.Plan
	row.data = r.data
	row.stored = r.stored
	row.extent = r.extent
	row.anyLost = r.anyLost
	row.cutAllowed = r.cutAllowed
	row.carried = r.carried
	row.judged = true
	row.spans = row.spans[:0]

	rowShift := 0 // the slots from the first element to the row's
	endRow := func() {
		s.indexes = appendSubscripts(s.indexes[:0], rel.tables, rowShift)
		row.faults = row.faults[:0]
		emit(row, s.indexes)
		row.spans = row.spans[:0]
	}
	for _, share := range s.sharesOf(rel) {
		whole := &r.spans[share.span]
		first := &whole.Block.Values[0]
		for pass := range whole.Count {
			shift := whole.Cell(first, pass).Slot - first.Node.Slot
			if shift != rowShift && len(row.spans) > 0 {
				endRow()
			}
			rowShift = shift
			row.spans = append(row.spans, Span{
				Block: share.block, Base: whole.Base + pass*whole.Block.Stride, Count: 1,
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
