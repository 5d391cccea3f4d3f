package csv

import (
	"cmp"

	"github.com/mfrec/mfrec/internal/format/textin"
)

// readHeader returns the header of the input, or under --no-column-names the one that a sink
// would have written.
func (s *source) readHeader(c *textin.Chunk) (*header, error) {
	if !s.options.NoColumnNames {
		return s.findHeader(c)
	}
	h := &header{syntax: syntax{delimiter: cmp.Or(s.options.Delimiter, ',')}, line: 1, implied: true}
	index := s.newNameIndex()
	seen := map[string]bool{}
	names := s.options.Columns
	if names == nil {
		names = Header(s.plan, s.options)
	}
	for _, name := range names {
		h.addNamedColumn([]byte(name), index, seen)
	}
	return h.validated()
}
