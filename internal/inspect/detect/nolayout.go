package detect

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// detectWithoutLayout finds what the bytes alone show: the character family and the framing.
// With no fields to score, it takes the first framing that holds.
func (d *detector) detectWithoutLayout() {
	ebcdic := d.guessEBCDIC()
	d.reportFamily(ebcdic)
	r, records, found := d.guessFraming(ebcdic)
	if !ebcdic {
		r.CodePage = cmp.Or(d.Given.CodePage, strictASCII)
	}
	if r.Format == frame.Relative {
		r.Dialect = cmp.Or(copybook.Dialect(d.relative.Dialect), r.Dialect)
	}
	d.Reading = r
	d.Records = records.count
	if !found {
		d.add(Doubt, topicFraming, "Give the copybook with -c, or ask the sender for the data set's RECFM and LRECL.",
			"The file has no length headers, no line ends and no steady record length. "+
				"It has too few records to tell, or variable ones whose RDWs were stripped.")
		return
	}

	// This candidate has no layout and no scorer.
	c := &candidate{Reading: r, split: records, framing: framingOf(r, ebcdic)}
	if c.framing.HasStride() {
		c.partialBytes = d.partialBytes(r, r.Length)
	}
	d.reportFraming(c)
	switch left := d.leftOver(c); {
	case left != 0 && c.isFixed():
		d.add(Doubt, topicCut, "Give the copybook with -c to tell which.",
			"%s are left over: the file has a header or a trailer, or it is cut short.", plural(left, "byte"))
	case left != 0:
		d.reportEnding(c, left)
	}
}

// guessEBCDIC reports whether the text is more likely EBCDIC than ASCII.
func (d *detector) guessEBCDIC() bool {
	if page, err := charset.Lookup(d.Given.CodePage); d.Given.CodePage != "" && err == nil {
		return page.EBCDIC()
	}
	// Many bytes of packed numbers are digits or letters in ASCII, but few of them are spaces.
	// So those count once, EBCDIC's digits and letters twice, and either space three times.
	counts := clue.Count(d.body())
	return 2*counts.EBCDIC()+counts[clue.EBCDICSpace] >= counts.ASCII()+2*counts[clue.ASCIISpace]
}

// framingOf does the work of Request.Compile where there is no layout.
func framingOf(r Reading, ebcdic bool) frame.Config {
	return frame.Config{
		Format: r.impliedFormat(), RDW: r.RDW, Adjust: r.Adjust, BDW: r.BDW, Length: r.Length, LineEnd: r.LineEnd, EBCDIC: ebcdic,
		SkipBytes: r.SkipBytes, SkipTailBytes: r.SkipTailBytes,
	}
}

// guessFraming returns the first framing that holds. One that breaks part-way is believed only if
// no other holds.
func (d *detector) guessFraming(ebcdic bool) (r Reading, records split, found bool) {
	const window = 64 << 10 // no record is scored, so few need be kept
	framings := d.framingsByStrength(ebcdic)
	for _, mayBreak := range []bool{false, true} {
		for _, framing := range framings {
			if !framing.agreesWith(d.Given) {
				continue
			}
			r = framing.mergedWith(d.Given)
			records = splitSample(d.Sample, framingOf(r, ebcdic), window)
			if holds(r, &records, mayBreak) {
				if blocks, inner, ok := d.asFixedBlocks(r, &records, ebcdic); ok {
					return blocks, inner, true
				}
				return r, records, true
			}
		}
	}
	return d.Given, split{}, false
}

// asFixedBlocks reads variable records again as blocks of fixed records, if that is what they are.
// A BDW looks just like an RDW, but blocks are full, and their bytes repeat at the record length.
func (d *detector) asFixedBlocks(r Reading, outer *split, ebcdic bool) (blocks Reading, records split, ok bool) {
	isOpen := d.Given.Format == "" && d.Given.RDW == "" && d.Given.BDW == ""
	isPlain := r.Format == frame.Variable && r.RDW == "" && r.Adjust == 0
	if !isOpen || !isPlain || outer.framingError != nil || !hasSteadyBlocks(d.Sample.from(r.SkipBytes)) {
		return r, records, false
	}
	data := slices.Concat(outer.kept...)
	length := clue.RecordLength(data, int64(len(data)))
	if length == 0 || outer.longest < clue.FewestRecords*length {
		return r, records, false
	}
	blocks = Reading{BDW: frame.WithBDW, Length: length, SkipBytes: r.SkipBytes}.mergedWith(d.Given)
	records = splitSample(d.Sample, framingOf(blocks, ebcdic), len(data))
	return blocks, records, records.framingError == nil
}

// framingsByStrength returns the possible framings, starting with those least likely to hold by chance.
func (d *detector) framingsByStrength(ebcdic bool) []Reading {
	if slots, ok := d.relativeFraming(); ok {
		return []Reading{slots}
	}
	var strong, weak []Reading
	for _, r := range d.headerFramings(0) {
		if r.Format == frame.MicroFocus || r.hasHalfZeroRDW() && r.SkipBytes == d.Given.SkipBytes {
			strong = append(strong, r)
		} else {
			weak = append(weak, r)
		}
	}
	framings := slices.Concat(strong, d.evidentLines(ebcdic), weak)
	length := d.Given.Length
	if length == 0 {
		length = clue.RecordLength(d.body(), d.dataSize(d.Given))
	}
	if length > 0 {
		framings = append(framings, Reading{Length: length})
	}
	return framings
}

// holds reports whether the records that a framing finds bear it out.
func holds(r Reading, records *split, mayBreak bool) bool {
	// Any bytes at all are a chain of plain lengths, but not of the sizes that programs write.
	// Lengths of four bytes seldom lead anywhere by chance, so those may be of any size.
	const maxUsualLength = 8192
	isPossible := records.longest < maxUsualLength || r.rdwForm().Size() == frame.StandardRDW.Size()
	usualSizes := records.hasEnoughRecords() && records.shortest > 0 && isPossible
	if records.count == 0 || r.hasRDW() && !r.hasHalfZeroRDW() && !usualSizes {
		return false
	}
	if records.framingError == nil {
		return true
	}
	convincing := r.Length > 0 || r.rdwForm().HalfZero() && records.hasEnoughRecords()
	return convincing && (mayBreak || records.framingError.Truncated)
}

// evidentLines returns framings for the line ends that are nearly the only control characters in
// the file, or that recur at a steady distance.
func (d *detector) evidentLines(ebcdic bool) (found []Reading) {
	const bytesPerStrayControl = 200 // text may have a few, such as form feeds and Ctrl-Z
	page := "windows-1252"
	if ebcdic {
		page = clue.EBCDICPage
	}
	alphabet := clue.NewAlphabet(clue.MustPage(page), true)
	data := d.body()
	isText := func(end []byte) bool {
		controls := 0
		for _, b := range data {
			if b == 0 || alphabet.IsControl(b) && !alphabet.IsTab(b) && bytes.IndexByte(end, b) < 0 {
				controls++
			}
		}
		return controls <= 1+len(data)/bytesPerStrayControl
	}
	for _, end := range frame.LineEnds {
		name := end.Name(ebcdic)
		if name == "" || !bytes.Contains(data, end.Bytes) {
			continue
		}
		stride, lines := clue.LineSpacing(data, end.Bytes)
		switch {
		case isText(end.Bytes):
			found = append(found, textFraming(name, ebcdic))
		case lines >= clue.FewestRecords:
			found = append(found, Reading{Length: stride - len(end.Bytes), LineEnd: name})
		}
	}
	if cr := []byte{'\r'}; hasLoneCR(data, ebcdic) && bytes.Count(data, cr) >= clue.FewestRecords && isText(cr) {
		found = append(found, Reading{Format: frame.Text, LineEnd: crLineEnd})
	}
	return found
}
