package walkcache

import (
	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Filter applies --where without walking most records. Its tree goes on past the decisions of
// the walk, through those of the conditions. It belongs to one goroutine.
type Filter struct{ cache Cache }

// NewFilter returns a Filter, or nil if the plan has no --where and no --only.
func NewFilter(p *plan.Plan) *Filter {
	if !p.Filters() {
		return nil
	}
	return &Filter{Cache{plan: p, record: p.NewRecord(), filters: true}}
}

// Verdict is [plan.Record.Verdict] for a record that [Cache.Find] could be given.
func (f *Filter) Verdict(data []byte) cond.Truth {
	if walk := f.cache.Find(data); walk != nil {
		return walk.verdict
	}
	f.cache.record.Load(data, false, false)
	return f.cache.record.Verdict()
}
