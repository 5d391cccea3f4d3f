package detect

import (
	"github.com/mfrec/mfrec/internal/inspect/detect/sanity"
)

// Start is [sanity.Start].
type Start = sanity.Start

// Alarm is [sanity.Alarm].
type Alarm = sanity.Alarm

// SanityBytes is [sanity.HeadSize].
const SanityBytes = sanity.HeadSize

// Sanity is [sanity.Check].
func Sanity(s Start) *Alarm { return sanity.Check(s) }
