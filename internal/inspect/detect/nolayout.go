package detect

import (
	"bytes"
	"cmp"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// withoutLayout finds what the bytes alone show: the character family and the framing.
func (q *inquiry) withoutLayout() {
	c := censusOf(q.body())
	// Most bytes of packed numbers are digits or letters in ASCII, but few of them are spaces.
	ebcdic := 2*c.ebcdic()+c[ebcdicSpace] >= c.ascii()+2*c[asciiSpace]
	if page, err := charset.Lookup(q.Given.CodePage); q.Given.CodePage != "" && err == nil {
		ebcdic = page.EBCDIC()
	}
	q.describeFamily(ebcdic)
	r, d, found := q.bareFraming(ebcdic)
	if !ebcdic {
		r.CodePage = cmp.Or(q.Given.CodePage, "ascii")
	}
	q.Reading, q.Records = r, d.count
	if !found {
		q.add(Doubt, "framing", "Give the copybook with -c, or ask the sender for the data set's RECFM and LRECL.",
			"The file has no length headers, no line ends and no steady record length. "+
				"It has too few records to tell, or variable ones whose RDWs were stripped.")
		return
	}
	t := &trial{Reading: r, division: d, framing: bareConfig(r, ebcdic)}
	if size := q.dataSize(r); r.Length > 0 && r.LineEnd == "" && size > 0 {
		t.excess = size % int64(r.Length)
	}
	q.describeFraming(r, d, t.framed())
	switch left := q.leftOver(t); {
	case left != 0 && t.stride() > 0:
		q.add(Doubt, "cut", "Give the copybook with -c to tell which.",
			"%s are left over: the file has a header or a trailer, or it is cut short.", plural(left, "byte"))
	case left != 0:
		q.explainEnding(t, left)
	}
}

func bareConfig(r Reading, ebcdic bool) frame.Config {
	return frame.Config{
		Format: r.format(), RDW: r.RDW, Adjust: r.Adjust, BDW: r.BDW, Length: r.Length, LineEnd: r.LineEnd, EBCDIC: ebcdic,
		SkipBytes: r.SkipBytes, SkipTailBytes: r.SkipTailBytes,
	}
}

// bareFraming returns the first framing that holds, of those that are least likely to by chance.
func (q *inquiry) bareFraming(ebcdic bool) (Reading, division, bool) {
	var sure, weak []Reading
	for _, r := range q.headerFramings(0) {
		if r.Format == frame.MicroFocus || formNamed(r.RDW).halved && r.SkipBytes == q.Given.SkipBytes {
			sure = append(sure, r)
		} else {
			weak = append(weak, r)
		}
	}
	candidates := append(append(sure, q.bareLines(ebcdic)...), weak...)
	if length := cmp.Or(q.Given.Length, q.period); length > 0 {
		candidates = append(candidates, Reading{Length: length})
	}
	// A framing that breaks is believed only if no other holds.
	for _, mayBreak := range []bool{false, true} {
		for _, candidate := range candidates {
			r, agrees := candidate.under(q.Given)
			d := divide(q.Sample, bareConfig(r, ebcdic), 1<<16)
			believable := r.Length > 0 || formNamed(r.RDW).halved && d.count >= fewestRecords
			if r.hasHeaders() && !formNamed(r.RDW).halved && !d.isOrderly() {
				continue
			}
			if agrees && d.count > 0 && (d.fault == nil || believable && (mayBreak || d.fault.Truncated)) {
				return r, d, true
			}
		}
	}
	return q.Given, division{}, false
}

// isOrderly reports whether records are of the sizes that programs write. Any bytes at all are a
// chain of bare lengths, but a wild one.
func (d *division) isOrderly() bool {
	const usualLimit = 8192
	return d.count >= fewestRecords && d.shortest > 0 && d.longest < usualLimit
}

// bareLines returns the line ends that recur steadily, or that are the only control characters.
func (q *inquiry) bareLines(ebcdic bool) (found []Reading) {
	page := mustPage(map[bool]string{true: ebcdicPage, false: "windows-1252"}[ebcdic])
	data, letters := q.body(), newAlphabet(page, true)
	for _, end := range lineEnds {
		name := end.name(ebcdic)
		if name == "" || !bytes.Contains(data, end.bytes) {
			continue
		}
		controls := 0
		for _, b := range data {
			if letters.gain[b] == controlGain && bytes.IndexByte(end.bytes, b) < 0 || b == 0 {
				controls++
			}
		}
		stride, lines := end.spacing(data)
		switch {
		case controls <= 1+len(data)/200 && ebcdic:
			found = append(found, Reading{Format: frame.Text, LineEnd: name})
		case controls <= 1+len(data)/200:
			found = append(found, Reading{Format: frame.Text})
		case lines >= fewestRecords:
			found = append(found, Reading{Length: stride - len(end.bytes), LineEnd: name})
		}
	}
	return found
}
