// Package arrowin forwards to the packages parquet and arrow.
package arrowin

import (
	"github.com/mfrec/mfrec/internal/format/arrow"
	"github.com/mfrec/mfrec/internal/format/parquet"
)

// IsParquet is parquet.HasMagic.
func IsParquet(head []byte) bool { return parquet.HasMagic(head) }

// IsArrow is arrow.HasMagic.
func IsArrow(head []byte) bool { return arrow.HasMagic(head) }
