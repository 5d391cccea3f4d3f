package detect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// search tries every proposed reading on the start of the sample, and returns the plausible
// candidates, the best first.
func (d *detector) search() (candidates []*candidate) {
	window := d.searchWindow()
	var headerFramings []Reading // the same for every encoding, and costly to find
	for i, e := range d.encodings() {
		p, _, err := d.Compile(e.layout, e.applyTo(d.Given))
		if err != nil {
			continue
		}
		if i == 0 {
			headerFramings = d.headerFramings(p.MaxLength)
		}
		for _, framing := range d.framings(p, headerFramings) {
			c := d.try(e.layout, e.applyTo(framing), window)
			if c == nil {
				continue
			}
			hasGivenFormat := c.Format == d.Given.Format && c.LineEnd == d.Given.LineEnd
			if hasGivenFormat || !c.framedByChance() {
				candidates = append(candidates, c)
			}
		}
	}
	sortByScore(candidates)

	// If even the best has faults or needs another length, the records may not start at the first byte.
	if len(candidates) > 0 && (!candidates[0].faultless() || d.guessesLength(candidates[0])) {
		candidates = append(candidates, d.tryLeadingBytes(candidates, window)...)
		sortByScore(candidates)
	}
	candidates = d.dropRefutedByHeaders(candidates)
	return d.dropRefutedByPeriod(candidates)
}

func sortByScore(candidates []*candidate) {
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return cmp.Compare(b.score, a.score) })
}

// guessesLength reports whether a candidate has a record length that is neither the layout's nor the user's.
func (d *detector) guessesLength(c *candidate) bool { return c.Length != d.Given.Length }

// searchWindow returns how many bytes each candidate is first scored on. There may be hundreds of
// candidates, so it is small, but it holds a few records of any length.
func (d *detector) searchWindow() int {
	const usualWindow, minRecords = 24 << 10, 4
	window := usualWindow
	for _, record := range d.Layouts[0].Records {
		window = max(window, minRecords*record.Length)
	}
	return window
}

// An encoding is the half of a reading that says where fields lie in a record, and what their
// bytes mean. The other half, the framing, says where the records lie.
type encoding struct {
	layout   *copybook.Layout
	dialect  copybook.Dialect
	codePage string
	odo      string
}

func (e encoding) applyTo(r Reading) Reading {
	r.Dialect = e.dialect
	r.CodePage = e.codePage
	r.ODO = e.odo
	return r
}

// encodings returns every combination of dialect, character family and table mode that is worth trying.
func (d *detector) encodings() (all []encoding) {
	pages := d.familyPages()
	seen := map[string]bool{}
	for i, layout := range d.Layouts {
		if _, ok := d.relativeFraming(); ok && string(layout.Dialect) != d.relative.Dialect {
			continue
		}
		key := storageKey(layout)
		if seen[key] {
			continue // an earlier dialect stores this copybook the same way
		}
		seen[key] = true
		dialect := layout.Dialect
		if i == 0 {
			dialect = d.Given.Dialect
		}
		for _, page := range pages {
			for _, odo := range d.tableModes(layout) {
				all = append(all, encoding{layout: layout, dialect: dialect, codePage: page, odo: odo})
			}
		}
	}
	return all
}

// storageKey returns a text that two layouts share if they store every item alike.
func storageKey(layout *copybook.Layout) string {
	var key strings.Builder
	for _, record := range layout.Records {
		for item := range record.All() {
			fmt.Fprintln(&key, item.Kind, item.Offset, item.Length, item.LittleEndian && item.Length > 1, item.Charset)
		}
	}
	return key.String()
}

// familyPages returns a code page for each family that the bytes do not rule out. The default
// page, "", is EBCDIC.
func (d *detector) familyPages() []string {
	if d.Given.CodePage != "" {
		return []string{d.Given.CodePage}
	}
	// Leaving ASCII out only saves time, so it is done only where EBCDIC's lead is overwhelming,
	// and a third of all bytes are EBCDIC text.
	const leadFactor, leadBytes = 8, 1000
	counts := clue.Count(d.body())
	ebcdic := counts[clue.EBCDICSpace] + counts[clue.EBCDICDigit]
	ascii := counts[clue.ASCIISpace] + counts[clue.ASCIIDigit]
	if ebcdic > leadFactor*ascii+leadBytes && 3*counts.EBCDIC() > counts.Total() {
		return []string{""}
	}
	return []string{"", clue.ASCIIPage}
}

// tableModes returns the values of --odo to try: the dialect's default, and the other one.
func (d *detector) tableModes(layout *copybook.Layout) []string {
	switch {
	case d.Given.ODO != "" || layout.Language == copybook.PLI || !hasVariableTable(layout):
		return []string{d.Given.ODO}
	case isOpenSystems(layout.Dialect):
		return []string{"", odoSlide}
	}
	return []string{"", odoFixed}
}

// framedByChance reports whether a candidate's line ends or lengths are just bytes of data that
// happened to serve. Such a candidate has few records and so few faults, and would outscore the
// right reading of a damaged file.
func (c *candidate) framedByChance() bool {
	if c.count == 0 {
		return true
	}
	if c.hasLongHeaders() {
		return false
	}
	if c.isMeasured() && c.shortest == c.plan.MaxLength {
		return true // these are fixed records, and are judged as such
	}
	if c.framingError != nil && !c.hasEnoughRecords() {
		return true
	}
	if !c.lengthsVary() && c.hasEnoughRecords() {
		return false // chance does not give equal lengths
	}
	if c.framing.Format == frame.Text && clue.Half.ReachedBy(c.longRecords, len(c.kept)) {
		// True lines may go on past the layout, but only with text.
		return slices.ContainsFunc(c.kept, func(line []byte) bool {
			return !c.alphabet.Printable(line[min(c.plan.MaxLength, len(line)):])
		})
	}
	return c.poor() && c.longest > 2*c.plan.MaxLength
}

// dropRefutedByHeaders drops the candidates that ignore a proven chain of headers. Whatever their
// scores, they leave unexplained why the lengths lead from one to the next.
func (d *detector) dropRefutedByHeaders(candidates []*candidate) []*candidate {
	var chain *candidate
	for _, c := range candidates {
		if d.hasProvenChain(c) && (chain == nil || c.SkipBytes < chain.SkipBytes) {
			chain = c
		}
	}
	if chain == nil {
		return candidates
	}
	return slices.DeleteFunc(candidates, func(c *candidate) bool {
		switch {
		case c.SkipBytes > chain.SkipBytes:
			return true
		case c.hasRDW():
			return !c.hasLongHeaders() && !c.coversFile()
		case c.LengthField != "", c.BDW == frame.WithBDW: // these explain the chain too
			return false
		case chain.lengthsVary():
			// The layout may describe the header itself, and have counts that give the same lengths.
			return c.count != chain.count || !c.coversFile()
		}
		// Fixed records that all start with the same number make a chain too.
		inStep := c.isFixed() && (chain.rdwForm().Size()+chain.longest)%c.stride() == 0
		if inStep {
			return c.poor() && d.guessesLength(c)
		}
		return !c.coversFile() || c.poor() || d.guessesLength(c)
	})
}

// dropRefutedByPeriod drops the fixed lengths that the period of the bytes rules out. The fields
// alone cannot do that if they are all text.
func (d *detector) dropRefutedByPeriod(candidates []*candidate) []*candidate {
	hasPeriod := func(c *candidate) bool { return c.stride() == d.period }
	if d.period == 0 || !slices.ContainsFunc(candidates, hasPeriod) {
		return candidates
	}
	return slices.DeleteFunc(candidates, func(c *candidate) bool {
		return c.isFixed() && !c.confirmedByNumbers() && clue.RulesOut(d.body(), d.period, c.stride())
	})
}
