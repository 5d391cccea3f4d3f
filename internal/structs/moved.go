package structs

import (
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/plan"
)

// Problem is [ReadFault].
func Problem(index *plan.SlotIndex, n *plan.Node, slot int, err error) *fault.Error {
	return ReadFault(index, n, slot, err)
}
