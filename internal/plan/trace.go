package plan

// A ByteRange is some bytes of a record.
type ByteRange struct{ Offset, Size int }

// A Trace tells what a walk depended on. Any record with the same bytes in Reads has the same spans.
type Trace struct {
	Reads  []ByteRange // the counters and tested fields, in the order that the walk read them
	Extent int         // the end of the last field, so the least length that has them all
	End    int         // where extra bytes would start; see Record.ExtraBytes
}

// LoadTraced is Load for a record that is neither the first nor the last, and returns the trace of
// its walk, which lasts until the next call. It reports false if the record is short, has a fault
// in its structure, or is not Complete.
func (r *Record) LoadTraced(data []byte) (Trace, bool) {
	r.reads = r.reads[:0]
	r.tracing = true
	r.Load(data, false, false)
	r.tracing = false

	if r.extent > len(data) || len(r.faults) > 0 || !r.Complete() {
		return Trace{}, false
	}
	for _, read := range r.reads {
		if read.Offset+read.Size > len(data) {
			return Trace{}, false
		}
	}
	return Trace{Reads: r.reads, Extent: r.extent, End: r.layoutEnd()}, true
}
