package sanity

import (
	"errors"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// eachField visits the fields of the first records, with as much of each as the file has.
func (s *Start) eachField(visit func(c plan.Cell, raw []byte)) {
	const maxFields, maxBytes = 512, 2048 // keep the check's cost too small to notice
	record := s.Plan.NewRecord()
	fields, size := 0, 0
	for i := range min(s.Batch.Len(), maxFields) {
		record.Load(s.Batch.Record(i), i == 0, false)
		for c := range record.Values() {
			data := record.Stored()
			start := min(max(c.Offset, 0), len(data))
			end := min(max(c.Offset+c.Size, 0), len(data))
			visit(c, data[start:min(end, start+maxBytes)])
			fields++
			size += end - start
			if fields >= maxFields || size >= maxBytes {
				return
			}
		}
	}
}

// isCheckable reports whether a node is a field in which most bytes would be invalid.
func isCheckable(n *plan.Node) bool {
	return n.Kind == plan.Leaf && !n.Codec.Total && n.Item.Kind != copybook.Text
}

// numberCounts says how the checkable numbers of the first records fare.
type numberCounts struct {
	valid      int
	validZoned int // those of the valid ones that are zoned
	invalid    int // 0 if there are too few to suggest a wrong reading
}

func (s *Start) countNumbers() (n numberCounts) {
	s.eachField(func(c plan.Cell, raw []byte) {
		if !isCheckable(c.Node) || len(raw) != c.Size {
			return
		}
		switch err := c.Codec.Check(raw); {
		case err == nil:
			n.valid++
			if c.Codec.Fast.Kind == field.FastZoned {
				n.validZoned++
			}
		case !errors.Is(err, field.Null):
			n.invalid++
		}
	})
	// A few bad values do not make a wrong reading, and nor do those of a view that does not apply.
	const validPerExcused = 3
	hasViews := len(clue.ViewSets(s.Plan)) > 0
	if n.valid >= validPerExcused*n.invalid || hasViews && n.valid >= n.invalid {
		n.invalid = 0
	}
	return n
}
