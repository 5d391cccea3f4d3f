package detect

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// fewestRecords is how many records it takes to believe in an unusual framing.
const fewestRecords = 3

// A division is the sample cut into records.
type division struct {
	kept    [][]byte // the first records
	offsets []int64  // of those
	covered int64    // where the first record that is not kept starts

	count             int // of all the records in the sample
	shortest, longest int
	blocked           bool
	fault             *frame.Error // what stopped the cutting, if not the end of the sample
}

// divide cuts the sample into records, and keeps those that start within window bytes.
func divide(s Sample, c frame.Config, window int) (d division) {
	if !s.whole() {
		c.SkipTailBytes = 0
	}
	d.covered = int64(len(s.Head))
	reader := frame.NewReader(bytes.NewBuffer(s.Head), c)
	var b frame.Batch
	for {
		err := reader.Next(&b)
		if err != nil {
			if fault, ok := errors.AsType[*frame.Error](err); ok && (s.whole() || !fault.Truncated) {
				d.fault, d.covered = fault, min(d.covered, fault.Offset)
			}
			if errors.Is(err, io.EOF) && !s.whole() && c.Format == frame.Text && d.count > 1 {
				d.dropLast() // the sample may end inside it
			}
			return d
		}
		d.take(&b, c.SkipBytes, int64(window))
	}
}

func (d *division) take(b *frame.Batch, start, window int64) {
	const mostKept = 20000
	for i := range b.Len() {
		record := b.Record(i)
		if d.count == 0 {
			d.shortest, d.blocked = len(record), b.Offset(0) > start
		}
		d.shortest, d.longest = min(d.shortest, len(record)), max(d.longest, len(record))
		if d.count == len(d.kept) {
			if offset := b.Offset(i); offset < start+window && d.count < mostKept {
				d.kept, d.offsets = append(d.kept, bytes.Clone(record)), append(d.offsets, offset)
			} else {
				d.covered = offset
			}
		}
		d.count++
	}
}

func (d *division) dropLast() {
	if d.count--; d.count < len(d.kept) {
		d.kept, d.offsets, d.covered = d.kept[:d.count], d.offsets[:d.count], d.offsets[d.count]
	}
}

// headerFramings returns the ways in which the file may be records behind length headers.
func (q *inquiry) headerFramings(longest int) (found []Reading) {
	if isMicroFocus(q.body()) {
		return []Reading{{Format: frame.MicroFocus}}
	}
	proven := false
	for _, adjust := range []int{0, -4, -2, 2, 4, -1, 1} {
		for _, form := range headerForms {
			// The data form is the ibm form adjusted, so it needs no adjustments of its own.
			if form.name == "data" && adjust != 0 && q.Given.RDW == "" || form.name == "ibm" && adjust == 4 && q.Given.RDW == "" {
				continue
			}
			if r, d, ok := q.tryHeaders(form, adjust, q.Given.SkipBytes, longest); ok {
				found, proven = append(found, r), proven || form.halved && d.count >= fewestRecords
			}
		}
	}
	if !proven && q.Given.SkipBytes == 0 {
		found = append(found, q.lateHeaders(longest)...)
	}
	return found
}

// tryHeaders asks package frame for records with one form of header, in blocks or not.
func (q *inquiry) tryHeaders(form headerForm, adjust int, skip int64, longest int) (r Reading, d division, ok bool) {
	data := q.Sample.from(skip)
	leads := func(data []byte) bool {
		c := form.follow(data, adjust, 2)
		return c.links == 2 && (form.halved || c.end <= len(data)) || c.links == 1 && c.end == len(data)
	}
	if !leads(data) && !leads(data[min(form.size, len(data)):]) {
		return r, d, false
	}
	r = form.reading(adjust)
	r.SkipBytes = skip
	for _, format := range []string{frame.Blocked, frame.Spanned} {
		config := frame.Config{
			Format: format, RDW: r.RDW, Adjust: adjust, BDW: q.Given.BDW, MaxLength: longest,
			SkipBytes: skip, SkipTailBytes: q.Given.SkipTailBytes,
		}
		if other := divide(q.Sample, config, 0); other.count > d.count {
			d, r.Format = other, format
		}
		if d.count > 0 && d.fault == nil {
			break
		}
	}
	if r.Format == frame.Blocked && !d.blocked && q.Given.BDW == "" {
		r.Format = frame.Variable
	}
	if !form.halved && longest > 0 && d.longest > 2*longest+64 {
		return r, d, false
	}
	usual := adjust == 0 && (form.halved || d.fault == nil)
	return r, d, d.count >= fewestRecords || d.count > 0 && usual
}

// lateHeaders looks for a chain of headers that starts after some other bytes.
func (q *inquiry) lateHeaders(longest int) []Reading {
	const farthest, proof = 4096, 6
	for skip := 1; skip < min(farthest, len(q.Sample.Head)); skip++ {
		data := q.Sample.Head[skip:]
		for _, form := range headerForms {
			if !form.halved {
				continue
			}
			c := form.follow(data, 0, proof)
			if c.links < proof && (c.links < 2 || c.end != len(data)) {
				continue
			}
			if r, d, ok := q.tryHeaders(form, 0, int64(skip), longest); ok && d.count >= fewestRecords {
				return []Reading{r}
			}
		}
	}
	return nil
}

// lineFramings returns the ways in which the file may be lines.
func (q *inquiry) lineFramings(ebcdic bool, length int) (found []Reading) {
	data := q.body()
	for _, end := range lineEnds {
		name := end.name(ebcdic)
		if name == "" || !bytes.Contains(data[:min(len(data), 4*length+4096)], end.bytes) {
			continue
		}
		text := Reading{Format: frame.Text}
		if ebcdic {
			text.LineEnd = name
		}
		found = append(found, text, Reading{LineEnd: name})
		if stride, lines := end.spacing(data); lines >= fewestRecords && stride-len(end.bytes) != length {
			found = append(found, Reading{LineEnd: name, Length: stride - len(end.bytes)})
		}
	}
	return found
}

// lengthFramings returns other lengths that fixed records may have.
func (q *inquiry) lengthFramings(length int) (found []Reading) {
	const near = 16
	lengths := []int{q.period}
	if size := q.dataSize(q.Given); size > 0 {
		for other := max(length-near, 1); other <= length+near; other++ {
			if size%int64(other) == 0 && size/int64(other) >= fewestRecords && (q.period == 0 || other%q.period == 0) {
				lengths = append(lengths, other)
			}
		}
	}
	if q.period > 0 { // a table can give a record a period shorter than itself
		lengths = append(lengths, (length+q.period-1)/q.period*q.period)
	}
	for _, other := range lengths {
		if other > 0 && other != length {
			found = append(found, Reading{Length: other})
		}
	}
	return found
}

// dataSize returns the size of the file without what a reading skips, or less than 0 if it is unknown.
func (q *inquiry) dataSize(r Reading) int64 { return q.Sample.Size - r.SkipBytes - r.SkipTailBytes }

// fieldFramings returns the first fields that lead from record to record, if read as lengths.
func (q *inquiry) fieldFramings(p *plan.Plan) (found []Reading) {
	const farthest, proof = 8, 6
	for _, n := range p.Nodes {
		if n.Kind != plan.Leaf || n.Item.Offset > farthest || n.Codec.Type != field.Decimal || n.Codec.Scale != 0 {
			continue
		}
		for _, adjust := range []int{0, n.Item.Offset + n.Item.Length, 4} {
			if leadsOn(q.body(), n, adjust, p.MaxLength, proof) {
				name := n.Item.Name
				if adjust != 0 {
					name = fmt.Sprintf("%s+%d", name, adjust)
				}
				found = append(found, Reading{LengthField: name})
			}
		}
	}
	return found
}

// leadsOn reports whether a field gives the lengths of so many records, and not all the same.
func leadsOn(data []byte, n *plan.Node, adjust, longest, records int) bool {
	const enough = 200
	end := n.Item.Offset + n.Codec.Size
	var lengths []int64
	for len(lengths) < enough && end <= len(data) {
		value, err := n.Codec.Decimal(data[n.Item.Offset:end])
		length, _ := value.Int64()
		if length += int64(adjust); err != nil || length < int64(end) || length > int64(longest) {
			return false
		}
		lengths, data = append(lengths, length), data[min(int(length), len(data)):]
	}
	return len(lengths) >= records && slices.Min(lengths) != slices.Max(lengths)
}

// framings returns the candidates for one plan, with all that is given.
func (q *inquiry) framings(p *plan.Plan, headers []Reading) (found []Reading) {
	length := cmp.Or(q.Given.Length, p.MaxLength)
	candidates := slices.Concat([]Reading{{}, q.Given}, headers,
		q.lineFramings(p.Options.Field.Charset.EBCDIC(), length), q.lengthFramings(length), q.fieldFramings(p))
	if p.MinLength() < p.MaxLength {
		candidates = append(candidates, Reading{Format: frame.Layout})
	}
	seen := map[string]bool{}
	for _, candidate := range candidates {
		r, agrees := candidate.under(q.Given)
		if key := CommandLine(r.flags()); agrees && !seen[key] {
			found, seen[key] = append(found, r), true
		}
	}
	return found
}

// has reports whether any item of a layout passes a test.
func has(layout *copybook.Layout, test func(*copybook.Item) bool) bool {
	for _, record := range layout.Records {
		for item := range record.All() {
			if test(item) {
				return true
			}
		}
	}
	return false
}

// isComputational reports whether an item's bytes are not characters.
func isComputational(item *copybook.Item) bool {
	return !slices.Contains([]copybook.Kind{copybook.Group, copybook.Text, copybook.Zoned, copybook.Edited, copybook.ExternalFloat}, item.Kind) ||
		item.Varying != copybook.NotVarying
}

func isCounted(item *copybook.Item) bool {
	return slices.ContainsFunc(item.Occurs, func(d copybook.Dimension) bool { return d.DependingOn != nil })
}
