package detect

import "github.com/mfrec/mfrec/internal/text/charset"

// Under --widths chars, records and plans are in charset.Cells, and reports count characters.

// set returns the character set that the candidate's records have in memory.
func (c *candidate) set() *charset.Set { return c.plan.Options.Field.Charset }

// amount returns n bytes of a record for a sentence, in the unit that the copybook counts.
func amount(set *charset.Set, n int) string { return plural(n/set.Unit(), set.UnitName()) }
