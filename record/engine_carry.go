package record

import (
	"slices"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file has the engine's part in Options.Carry.

// followCarried fills the log of a batch. It sees every record, whatever becomes of that later.
func (s *streamReader) followCarried(b *readBatch) error {
	b.carried.Reset(s.carries)
	records := b.Len()
	if s.carries.NeedsOnlyHeader() {
		if records == 0 || !b.IsFirst(0) {
			return nil
		}
		records = 1
	}
	s.loadBatch(b)
	if b.loadErr != nil {
		return b.loadErr
	}
	for i := range records {
		if s.carries.Next(b.Record(i), b.First+int64(i), b.IsFirst(i), isLastRecord(s.in, &b.Batch, i)) > 0 {
			b.carried.Add(i, s.carries)
		}
	}
	return nil
}

// appendCarrying is appendPassing for each stretch of records that have the same carried values.
func (b *readBatch) appendCarrying(i, end int) int {
	for i < end {
		values, stretchEnd := b.carried.At(i, end)
		if !b.carryFast(values) {
			return i
		}
		i = b.appendPassing(i, stretchEnd)
		if i < stretchEnd {
			return i
		}
	}
	return i
}

// carryFast gives the fast path some carried values, and reports whether it can go on with them.
func (b *readBatch) carryFast(values []plan.Carried) bool {
	if slices.ContainsFunc(values, plan.Carried.IsUnknown) {
		return false
	}
	record := b.row.Record
	if record.Plan().CarriedNodes == nil {
		return true // an inspection shows no carried fields
	}
	rows, ok := b.fast.(stream.CarryingRows)
	if !ok {
		return false
	}
	record.SetCarried(values)
	b.carriedSpan = record.CarriedSpan()
	return rows.Carry(record, &b.carriedSpan)
}
