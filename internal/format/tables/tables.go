// Package tables reads the relational tables that decode writes, and joins their rows into records.
//
// Each table is in the order of the records, so they are merged with one row of each in hand:
//
//	ACCOUNT    POSTING            FEE
//	_record    _record _parent    _record _index
//	1          2       1          3       1         record 3 is one row of POSTING
//	4          3       1          3       2         and two of FEE
//
// The tables are read twice. The first pass refuses one that is out of order, which would otherwise
// show as misleading faults in records that had been written already.
//
//   - table.go reads one table, and the keys of its rows.
//   - order.go is the first pass, and namesakes.go what that finds of the columns.
//   - merge.go is the source, which decides which record is next and gathers its rows.
//   - chunk.go turns those rows into values, in parallel.
package tables

import (
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// A File is the file of one table.
type File struct {
	Name     string
	Relation *plan.Relation
	// Keys are the key columns that it may have, in the order of a file with no header.
	Keys []string
	// Selected is set if the user has said which of the layout's fields it has.
	Selected bool
	// Open starts to read it from its start. Closing the source must close the file.
	Open func(*plan.Plan) (stream.Source, error)
}
