package detect

import (
	"iter"
	"math"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// A candidate is a reading, with the result of trying it on the sample.
type candidate struct {
	Reading
	split
	*scorer
	layout  *copybook.Layout
	framing frame.Config

	reachesEnd   bool  // the last kept record is the file's last
	total        tally // over the kept records
	faulty       []int // the indexes of the kept records that have a fault
	longRecords  int   // how many kept records have data past the layout
	partialBytes int64 // after the last whole fixed record of the file
	score        float64
	fit          *fit // nil until detector.fitOf is asked
}

const (
	// poorShare is the share of faulty records from which the reading is to blame, not the records.
	poorShare clue.Percent = 25
	// tolerableShare is the largest share of faulty records at which a reading is still advised.
	tolerableShare clue.Percent = 5

	// wholeSample is the window that leaves out no record.
	wholeSample = math.MaxInt32
	// maxExamined bounds the records that are gone through again, once the reading is chosen.
	maxExamined = 4000
)

func (c *candidate) ebcdic() bool { return c.framing.EBCDIC }

// coversFile reports whether the records account for every byte, as far as the sample shows.
func (c *candidate) coversFile() bool { return c.framingError == nil && c.partialBytes == 0 }

// faultless reports whether a conversion of the sample would succeed.
func (c *candidate) faultless() bool { return c.coversFile() && len(c.faulty) == 0 }

// poor reports whether faults are too common to be just bad records.
func (c *candidate) poor() bool {
	return len(c.faulty) > 0 && poorShare.ReachedBy(len(c.faulty), len(c.kept))
}

// confirmedByNumbers reports whether valid numbers show that the fields are in their places.
func (c *candidate) confirmedByNumbers() bool { return c.total.valid > 0 && !c.poor() }

// fits gives the value of Report.Fits.
func (c *candidate) fits() bool {
	return c.coversFile() && !tolerableShare.ExceededBy(len(c.faulty), len(c.kept)) && !slices.Contains(c.faulty, 0)
}

// isFixed reports whether the records have a fixed length, with or without line ends.
func (c *candidate) isFixed() bool { return c.stride() > 0 }

// stride returns the distance between fixed records, or 0 if the records are not fixed.
func (c *candidate) stride() int {
	if !c.framing.HasStride() {
		return 0
	}
	if len(c.offsets) > 1 {
		return int(c.offsets[1] - c.offsets[0])
	}
	return c.framing.Length
}

// hasLongHeaders reports whether each record has a header that is too long to match by chance.
func (c *candidate) hasLongHeaders() bool {
	if c.hasRDW() {
		return c.rdwForm().Size() == frame.StandardRDW.Size()
	}
	return c.framing.Format == frame.MicroFocus || c.framing.Format == frame.Relative
}

// mayHideRecords reports whether fixed records hold so much past the layout that each may be
// several. They are then over half as long again as the layout, with a third of their data past it.
func (c *candidate) mayHideRecords() bool {
	const muchLonger clue.Percent = 150
	return c.isFixed() && muchLonger.ExceededBy(c.stride(), c.plan.MaxLength) && 3*c.total.extraBytes > c.total.filledBytes
}

// isMeasured reports whether it is the layout that gives the records' lengths, and nothing in the file.
func (c *candidate) isMeasured() bool { return c.framing.Format == frame.Layout && c.LengthField == "" }

// isLast reports whether kept record i is the last of the file.
func (c *candidate) isLast(i int) bool { return c.reachesEnd && i == len(c.kept)-1 }

// load returns kept record i, ready to be read. The next load or scoring overwrites it.
func (c *candidate) load(i int) *plan.Record {
	c.record.Load(c.kept[i], i == 0, c.isLast(i))
	return c.record
}

// records loads the first kept records in turn.
func (c *candidate) records(limit int) iter.Seq[*plan.Record] {
	return func(yield func(*plan.Record) bool) {
		for i := range min(limit, len(c.kept)) {
			if !yield(c.load(i)) {
				return
			}
		}
	}
}

// try scores a reading on the records that start within window bytes. It returns nil if the
// reading cannot be compiled, or finds neither a record nor a reason why not.
func (d *detector) try(layout *copybook.Layout, r Reading, window int) *candidate {
	p, framing, err := d.Compile(layout, r)
	if err != nil {
		return nil // it contradicts what is given
	}
	if framing.Format == frame.Layout {
		framing.Measure = p.NewMeasure()
	}
	c := &candidate{Reading: r, layout: layout, framing: framing, split: splitSample(d.Sample, framing, window)}
	if len(c.kept) == 0 && c.framingError == nil {
		return nil
	}
	c.scorer = newScorer(p, d.Given.CodePage != "")
	c.reachesEnd = d.Sample.whole() && c.count == len(c.kept)
	c.scoreRecords()
	c.partialBytes = d.partialBytes(r, c.stride())
	c.score = d.sumEvidence(c, window) - d.flagCost(c)
	return c
}

// partialBytes returns how many bytes follow the last whole record, where the file's size tells.
func (d *detector) partialBytes(r Reading, stride int) int64 {
	size := d.dataSize(r)
	if stride <= 0 || size <= 0 || r.LineEnd != "" {
		return 0
	}
	return size % int64(stride)
}

// scoreRecords scores the kept records, and drops those that the budget does not reach.
func (c *candidate) scoreRecords() {
	hasBudget := c.newBudget()
	for i, data := range c.kept {
		if !hasBudget() {
			c.keepFirst(i)
			c.reachesEnd = false
			return
		}
		t := c.scoreRecord(data, i == 0, c.isLast(i))
		c.total.add(t)
		if t.faulty() {
			c.faulty = append(c.faulty, i)
		}
		if t.extraBytes > 0 {
			c.longRecords++
		}
	}
}

// sumEvidence adds up the evidence for a candidate: its fields, its record boundaries, and how
// much each record resembles the one before.
func (d *detector) sumEvidence(c *candidate, window int) float64 {
	const (
		similarityScore = 0.5  // for each point of clue.Similarity
		lostByteScore   = -0.5 // for each byte of the window past a framing error
		leftOverScore   = -8   // for not accounting for the whole file
	)
	score := c.total.score + shortScore*float64(c.total.short) + longScore*float64(c.longRecords) -
		clue.LetterScore*float64(c.total.extraBytes)
	score += c.boundaryScore()*float64(len(c.kept)) + longHeaderScore*float64(c.fixedBlocks())
	for i := 1; i < len(c.kept); i++ {
		score += similarityScore * float64(clue.Similarity(c.kept[i-1], c.kept[i]))
	}

	// Records do not end where the window does. To be compared, all scores must stand for the same bytes.
	wanted := float64(min(window, len(d.body())))
	scored := float64(c.keptEnd - d.Given.SkipBytes)
	switch {
	case c.framingError != nil && scored < wanted && c.count == len(c.kept):
		score += lostByteScore * (wanted - scored)
	case scored > 0:
		score *= wanted / scored
	}
	if !c.coversFile() {
		score += leftOverScore
	}
	return score
}

// longHeaderScore is the evidence in finding a header of 4 bytes where it should be.
const longHeaderScore = 16

// fixedBlocks returns how many blocks the kept records start, if they are fixed records in blocks.
func (c *candidate) fixedBlocks() (blocks int) {
	if c.framing.Format != frame.Fixed || c.BDW != frame.WithBDW {
		return 0
	}
	for i, offset := range c.offsets {
		if i == 0 || offset > c.offsets[i-1]+int64(c.framing.Length) {
			blocks++
		}
	}
	return blocks
}

// boundaryScore is the evidence in finding one record's header or line end where it should be.
// The more bytes must be right, the more it proves.
func (c *candidate) boundaryScore() float64 {
	const twoByteScore, oneByteScore = 6, 4
	switch {
	case c.hasLongHeaders():
		return longHeaderScore
	case c.hasRDW(), c.LengthField != "":
		return twoByteScore
	case !c.hasLineEnds():
		return 0
	case len(c.kept) > 1 && int(c.offsets[1]-c.offsets[0]) > len(c.kept[0])+1: // CR LF
		return twoByteScore
	}
	return oneByteScore
}

// hasLineEnds reports whether each record is followed by a line end.
func (c *candidate) hasLineEnds() bool { return c.framing.Format == frame.Text || c.LineEnd != "" }

// flagCosts holds the bits of evidence that it takes to believe in each flag. Those that can make
// almost any file come out even cost the most.
var flagCosts = map[string]float64{
	"recfm":        1,
	"odo":          1,
	"codepage":     1,
	"dialect":      1,
	"bdw":          2,
	"rdw":          2,
	"rdw-adjust":   8,
	"insert-null":  4,
	"length":       4,
	"lrecl":        8,
	"length-field": 8,
	"skip-bytes":   12,
}

// flagCost returns the bits of evidence that it takes to believe in a candidate's flags.
func (d *detector) flagCost(c *candidate) (bits float64) {
	// Compilers other than IBM's seldom write EBCDIC.
	const guessedDialectCost, givenDialectCost = 9, 4
	switch {
	case c.ebcdic() && c.Dialect != d.Given.Dialect:
		bits += guessedDialectCost
	case c.ebcdic() && isOpenSystems(c.layout.Dialect):
		bits += givenDialectCost
	}

	// Lines can be read as fixed records or as text. Only text survives a line that is cut
	// short, and only fixed records survive a number that holds a line end's bytes.
	const riskierFormatCost = 2
	textWithNumbers := c.framing.Format == frame.Text && !isAllCharacters(c.layout)
	fixedWithoutNumbers := c.isFixed() && c.LineEnd != "" && isAllCharacters(c.layout)
	if textWithNumbers || fixedWithoutNumbers {
		bits += riskierFormatCost
	}

	for _, flag := range c.Flags(d.Given) {
		bits += flagCosts[flag.Name]
	}
	bits += flagCosts["length"] * float64(c.spareTypeValues()-d.Given.spareTypeValues())
	return bits
}
