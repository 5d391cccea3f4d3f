package detect

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file asks whether a layout is the file's at all. Scores cannot say: they compare readings
// with each other, and some reading is best even under the wrong copybook.
//
// A value speaks for the layout as far as it is unlikely by chance, and the chance is measured in the
// file itself: the field is also tried a few bytes to either side. A packed number is valid at one
// place in twenty, and is worth over 4 bits. A zoned number amid other digits is valid anywhere, and
// is worth nothing. A clash (witness.go) speaks against the layout.
//
// Records resemble each other, so a coincidence in one is repeated in all. The bits are therefore
// those of the average record, and do not grow with the sample.

// A fit is the evidence for and against a layout in some records, in bits.
type fit struct {
	support, against float64
	quirks           float64  // the part of against that the right copybook may well give
	lengthsAgree     bool     // the records, found without the layout, are as long as it says
	reachesLastField bool     // some record goes on into the last field that applies to it
	misreadsText     bool     // a binary field holds characters in nearly every record
	clashes          []string // in words, the gravest first
	assumptions      []assumption
}

const (
	// lengthBits is the support in records that are just as long as the layout says.
	lengthBits = 6
	// proofBits is the net support from which a layout is believed rather than the file.
	proofBits = 6
	// clashWeight is how much support it takes to make up for a bit against. Among many fields,
	// some look right by chance.
	clashWeight = 2
	// strayBits against a layout are what one odd field gives, and prove nothing.
	strayBits = 3
)

// net returns the support that the clashes leave.
func (f *fit) net() float64 { return f.support - clashWeight*f.against }

// borneOut reports whether the support pays for the assumptions, with some bits to spare.
func (f *fit) borneOut(spare float64) bool {
	needed := spare
	for _, a := range f.assumptions {
		needed += a.bits
	}
	return !f.refuted() && (needed == 0 || f.net() >= needed)
}

// proven reports whether the layout fits so well that what goes wrong can be blamed on the file.
func (f *fit) proven() bool { return f.borneOut(proofBits) }

// refuted reports whether the clashes are too many for the layout to be used. No support makes
// up for text that would come out as numbers: the other fields may be right, but those values are not.
func (f *fit) refuted() bool { return f.misreadsText || f.against > strayBits && f.net() < 0 }

// fitOf returns the fit of a candidate's layout in its records.
func (d *detector) fitOf(c *candidate) *fit {
	if c.fit != nil {
		return c.fit
	}
	c.fit = c.measureFit(c.kept)
	switch {
	case c.isFixed() && c.LineEnd == "":
		// A table or alternating types give another period, and then the file's size must agree too.
		// It proves nothing where bytes are skipped to make it agree.
		skipsNothing := c.SkipBytes == d.Given.SkipBytes && c.SkipTailBytes == d.Given.SkipTailBytes
		fillsFile := skipsNothing && c.coversFile() && c.hasEnoughRecords() && d.period != 0 && !d.contradictsPeriod(c)
		c.fit.lengthsAgree = c.stride() == c.plan.MaxLength && (c.stride() == d.period || fillsFile)
	case c.isMeasured():
		// The layout gave the lengths. It is borne out if they vary, and lead on all the same.
		c.fit.lengthsAgree = c.lengthsVary() && c.hasEnoughRecords() && c.coversFile() && len(c.faulty) == 0
	}
	if c.fit.lengthsAgree {
		// Another file's copybook seldom has the right length, so quirks are then likelier just that.
		const excused = 0.75
		c.fit.support += lengthBits
		c.fit.against -= excused * c.fit.quirks
	}
	c.fit.assumptions = d.assumptions(c)
	return c.fit
}

// fieldSigns counts what one field shows over several records.
type fieldSigns struct {
	counts [signCount]int
	// The field was tried so many times out of its place, and looked typical so many times.
	tries, hits int
}

// An observation is what one cell shows.
type observation struct {
	cell plan.Cell
	sign sign
}

// measureFit weighs the evidence in records, or in an even selection of them if they are many.
func (s *scorer) measureFit(records [][]byte) *fit {
	const maxRecords = 200
	f := new(fit)
	signs := make([]fieldSigns, len(s.plan.Nodes))
	views := newViewTree(s.plan)
	judged, agreeing := 0, 0
	hasBudget := s.newBudget()
	step := len(records)/maxRecords | 1 // odd, since two types of record may take turns
	for i := 0; i < len(records) && hasBudget(); i += step {
		data := records[i]
		s.record.Load(data, i == 0, false)
		lastField, end := 0, 0
		for _, o := range views.applying(s.observe()) {
			n := o.cell.Node
			signs[n.ID].counts[o.sign]++
			if o.sign == typical {
				s.tryElsewhere(&signs[n.ID], o.cell)
			}
			lastField = max(lastField, o.cell.Offset)
			end = max(end, views.end(n))
		}
		judged++
		if len(data) == s.record.Length() || len(data) == end {
			agreeing++
		}
		f.reachesLastField = f.reachesLastField || len(data) > lastField
	}
	f.lengthsAgree = judged > 1 && !poorShare.ReachedBy(judged-agreeing, judged)
	f.addSigns(s.plan.Nodes, signs, judged)
	s.weighConstants(f, records[:min(len(records), maxRecords)])
	return f
}

// observe returns what each field of the loaded record shows.
func (s *scorer) observe() (all []observation) {
	stored := len(s.record.Stored())
	for cell := range s.record.Values() {
		o := observation{cell: cell, sign: unset}
		raw, present := s.record.Peek(cell)
		if present && len(raw) > 0 && cell.Offset < stored {
			o.sign = s.witness(cell.Node, s.record.Data(), cell.Offset, len(raw))
		}
		all = append(all, o)
		if len(all) == maxFieldsPerRecord {
			break
		}
	}
	s.work += len(all) + stored/bytesPerWorkUnit + 1
	return all
}

// tryElsewhere measures how often a field of the loaded record looks typical out of its place.
func (s *scorer) tryElsewhere(signs *fieldSigns, cell plan.Cell) {
	const reach, enoughTries = 12, 200
	if signs.tries >= enoughTries {
		return
	}
	data := s.record.Data()
	for at := max(cell.Offset-reach, 0); at <= min(cell.Offset+reach, len(data)-cell.Size); at++ {
		shown := s.witness(cell.Node, data, at, cell.Size)
		if shown != unset {
			signs.tries++
		}
		if shown == typical {
			signs.hits++ // its own place counts too, so the chance is never 0
		}
	}
}

// addSigns turns the counts of so many records into the bits of the average record.
func (f *fit) addSigns(nodes []*plan.Node, signs []fieldSigns, records int) {
	const maxElements = 3 // those of a table resemble each other as records do
	const nearlyAll clue.Percent = 90
	type clash struct {
		bits  float64
		words string
	}
	var found []clash
	perRecord := func(count int) float64 { return min(float64(count)/float64(records), maxElements) }
	for id, field := range signs {
		if field.hits > 0 {
			f.support += perRecord(field.counts[typical]) * math.Log2(float64(field.tries)/float64(field.hits))
		}
		// The unused elements of a table may hold anything.
		holdsText := records >= clue.FewestRecords && nearlyAll.ReachedBy(field.counts[textInNumber], records)
		if holdsText && len(nodes[id].Tables()) == 0 {
			f.misreadsText = true
		}
		for shown, count := range field.counts {
			if count == 0 || !sign(shown).isClash() {
				continue
			}
			bits := perRecord(count) * clashes[shown].bits
			f.against += bits
			if sign(shown).isQuirk() {
				f.quirks += bits
			}
			words := fmt.Sprintf("%s %s (%s)", nodes[id].Item.Name, clashes[shown].words, plural(count, "time"))
			found = append(found, clash{bits: bits, words: words})
		}
	}
	slices.SortStableFunc(found, func(a, b clash) int { return cmp.Compare(b.bits, a.bits) })
	for _, c := range found {
		f.clashes = append(f.clashes, c.words)
	}
}

// A viewTree picks the views that apply to a record. The others are expected to clash.
type viewTree struct {
	views  []view // each after the one that it lies in; the first stands for the whole layout
	ofNode []int  // by node ID, the innermost view
}

type view struct {
	item   *copybook.Item
	parent int
	set    *copybook.Item // the first of the items that share its bytes, or nil for the 01 levels
}

func newViewTree(p *plan.Plan) *viewTree {
	t := &viewTree{views: make([]view, 1), ofNode: make([]int, len(p.Nodes))}
	redefined := map[*copybook.Item]bool{}
	for _, record := range p.Layout.Records {
		for item := range record.All() {
			redefined[item.Redefines] = true
		}
	}
	indexes := map[*copybook.Item]int{nil: 0}
	var indexOf func(item *copybook.Item) int
	indexOf = func(item *copybook.Item) int {
		if i, known := indexes[item]; known {
			return i
		}
		i := indexOf(item.Parent)
		if item.Parent == nil || item.Redefines != nil || redefined[item] {
			v := view{item: item, parent: i}
			if item.Parent != nil {
				v.set = cmp.Or(item.Redefines, item)
			}
			i = len(t.views)
			t.views = append(t.views, v)
		}
		indexes[item] = i
		return i
	}
	for _, n := range p.Nodes {
		if n.Kind == plan.Leaf {
			t.ofNode[n.ID] = indexOf(n.Item)
		}
	}
	return t
}

// end returns where the innermost view of a field ends.
func (t *viewTree) end(n *plan.Node) int {
	item := t.views[t.ofNode[n.ID]].item
	if item == nil {
		return 0
	}
	return item.Offset + item.Extent()
}

// applying keeps the observations of the view that does best in each set.
func (t *viewTree) applying(all []observation) []observation {
	const typicalBits = 3 // the true worth is not known until all records are seen
	bits := make([]float64, len(t.views))
	present := make([]bool, len(t.views))
	for _, o := range all {
		i := t.ofNode[o.cell.Node.ID]
		present[i] = true
		bits[i] -= clashes[o.sign].bits
		if o.sign == typical {
			bits[i] += typicalBits
		}
	}
	// Inner views come first, so that a view's total holds the winner of each set inside it.
	winners := map[*copybook.Item]int{}
	for i := len(t.views) - 1; i > 0; i-- {
		v := t.views[i]
		rival, contested := winners[v.set]
		if !present[i] || contested && bits[rival] > bits[i] {
			continue
		}
		if contested {
			bits[v.parent] -= bits[rival]
		}
		winners[v.set] = i
		bits[v.parent] += bits[i]
		present[v.parent] = true
	}
	return slices.DeleteFunc(all, func(o observation) bool {
		for i := t.ofNode[o.cell.Node.ID]; i != 0; i = t.views[i].parent {
			if winners[t.views[i].set] != i {
				return true
			}
		}
		return false
	})
}
