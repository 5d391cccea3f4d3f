package detect

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file proposes framings: readings that say only how the file is cut into records. A wrong
// proposal costs just the time to score it, so the tests here are generous.

// framings returns the framings to try with one plan, each merged with the flags that are given.
func (d *detector) framings(p *plan.Plan, headerFramings []Reading) (found []Reading) {
	length := cmp.Or(d.Given.Length, p.MaxLength)
	proposed := slices.Concat(
		[]Reading{{}, d.Given}, // the default, and the user's own
		headerFramings,
		d.lineFramings(p.Options.Field.Charset.EBCDIC(), length),
		d.fixedFramings(length),
		d.lengthFieldFramings(p),
		d.typeFramings(p),
	)
	if p.MinLength() < p.MaxLength {
		proposed = append(proposed, Reading{Format: frame.Layout})
	}
	if frame.StartsWithFixedBlock(d.body(), length) && hasSteadyBlocks(d.body()) {
		proposed = append(proposed, Reading{BDW: frame.WithBDW})
	}
	if slots, ok := d.relativeFraming(); ok {
		proposed = []Reading{slots} // any other would take deleted records for live ones
	}
	seen := map[string]bool{}
	for _, framing := range proposed {
		r := framing.mergedWith(d.Given)
		key := CommandLine(r.allFlags())
		if framing.agreesWith(d.Given) && !seen[key] {
			seen[key] = true
			found = append(found, r)
		}
	}
	return found
}

// hasSteadyBlocks reports whether most of the first blocks are full, as those of fixed records are.
// The lengths of variable records may all be multiples of a short layout's, but they are not steady.
func hasSteadyBlocks(data []byte) bool {
	const maxBlocks = 32
	var sizes []int
	for len(sizes) < maxBlocks {
		block := clue.Follow(frame.StandardRDW, data, 0, 1)
		if block.Links == 0 || block.End >= len(data) {
			break // the last block may be short
		}
		sizes = append(sizes, block.End)
		data = data[block.End:]
	}
	full := 0
	for _, size := range sizes {
		if size == slices.Max(sizes) {
			full++
		}
	}
	return clue.Half.ReachedBy(full, len(sizes))
}

// headerFramings returns the ways in which the file may be records behind length headers.
// The longest record of the layout has maxLength bytes; 0 means that there is no layout.
func (d *detector) headerFramings(maxLength int) (found []Reading) {
	if frame.HasMicroFocusHeader(d.body()) {
		return []Reading{{Format: frame.MicroFocus}}
	}
	convinced := false
	for _, adjust := range frame.LikelyAdjustments {
		for _, form := range frame.RDWForms {
			// "data" is "ibm" adjusted by 4, so these would repeat other proposals.
			isRepeat := form.Name == "data" && adjust != 0 || form == frame.StandardRDW && adjust == form.Size()
			if isRepeat && d.Given.RDW == "" {
				continue
			}
			r, records := d.tryHeaders(form, adjust, d.Given.SkipBytes, maxLength)
			if records > 0 {
				found = append(found, r)
			}
			if form.HalfZero() && records >= clue.FewestRecords {
				convinced = true
			}
		}
	}
	if !convinced && d.Given.SkipBytes == 0 {
		found = append(found, d.lateHeaderFramings(maxLength)...)
	}
	return found
}

// microFocusRefusal returns the error for a Micro Focus file whose header rules out reading it, or nil.
func (d *detector) microFocusRefusal() *frame.Error {
	if !frame.HasMicroFocusHeader(d.body()) {
		return nil
	}
	s := splitSample(d.Sample, frame.Config{Format: frame.MicroFocus, SkipBytes: d.Given.SkipBytes}, 0)
	if e := s.framingError; e != nil && e.Certain && e.Offset == d.Given.SkipBytes {
		return e
	}
	return nil
}

// tryHeaders cuts the sample with one form of header, in blocks or not. It returns the framing and
// the number of records, which is 0 if the framing is not worth scoring.
func (d *detector) tryHeaders(form frame.RDWForm, adjust int, skip int64, maxLength int) (r Reading, records int) {
	data := d.Sample.from(skip)
	afterBlockHeader := data[min(form.Size(), len(data)):]
	if !startsChain(form, data, adjust) && !startsChain(form, afterBlockHeader, adjust) {
		return r, 0
	}
	r = Reading{Format: frame.Variable, Adjust: adjust, SkipBytes: skip}
	if form != frame.StandardRDW {
		r.RDW = form.Name
	}

	// A reader of blocked records finds out by itself whether there are blocks.
	var best split
	for _, format := range []string{frame.Blocked, frame.Spanned} {
		config := frame.Config{
			Format: format, RDW: r.RDW, Adjust: adjust, BDW: d.Given.BDW, MaxLength: maxLength,
			SkipBytes: skip, SkipTailBytes: d.Given.SkipTailBytes,
		}
		if s := splitSample(d.Sample, config, 0); s.count > best.count {
			best = s
			r.Format = format
		}
		if best.count > 0 && best.framingError == nil {
			break
		}
	}
	if r.Format == frame.Blocked && !best.blocked && d.Given.BDW == "" {
		r.Format = frame.Variable
	}

	// Any bytes are a plain length, but those that are really data give far too long a record.
	const smallLayoutAllowance = 64
	tooLong := !form.HalfZero() && maxLength > 0 && best.longest > 2*maxLength+smallLayoutAllowance
	// Unless such lengths lead exactly to the end of the file.
	isExact := d.Sample.whole() && best.framingError == nil && best.hasEnoughRecords()
	if isExact && form.Size() == frame.StandardRDW.Size() {
		tooLong = false
	}
	// One or two records are enough only for a usual form of header.
	isUsual := adjust == 0 && (form.HalfZero() || best.framingError == nil)
	if tooLong || !isUsual && !best.hasEnoughRecords() {
		return r, 0
	}
	return r, best.count
}

// startsChain reports whether data starts with two records behind headers, or is exactly one.
func startsChain(form frame.RDWForm, data []byte, adjust int) bool {
	chain := clue.Follow(form, data, adjust, 2)
	if chain.Links == 2 {
		return form.HalfZero() || chain.End <= len(data)
	}
	return chain.Links == 1 && chain.End == len(data)
}

// lateHeaderFramings looks for a chain of headers that starts after some other bytes.
func (d *detector) lateHeaderFramings(maxLength int) []Reading {
	const convincingChain = 6 // thousands of offsets are tried, so a short chain is met by chance
	for skip := 1; skip < min(maxLeadingBytes, len(d.Sample.Head)); skip++ {
		data := d.Sample.Head[skip:]
		for _, form := range frame.RDWForms {
			if !form.HalfZero() {
				continue
			}
			chain := clue.Follow(form, data, 0, convincingChain)
			endsWithSample := chain.Links >= 2 && chain.End == len(data)
			if chain.Links < convincingChain && !endsWithSample {
				continue
			}
			if r, records := d.tryHeaders(form, 0, int64(skip), maxLength); records >= clue.FewestRecords {
				return []Reading{r}
			}
		}
	}
	return nil
}

// lineFramings returns the ways in which the file may be lines, for records of about length bytes.
func (d *detector) lineFramings(ebcdic bool, length int) (found []Reading) {
	const firstLineRecords, firstLineBytes = 4, 4096 // the first line end must come within both together
	data := d.body()
	start := data[:min(len(data), firstLineRecords*length+firstLineBytes)]
	for _, end := range frame.LineEnds {
		name := end.Name(ebcdic)
		if name == "" || !bytes.Contains(start, end.Bytes) {
			continue
		}
		found = append(found, textFraming(name, ebcdic), Reading{LineEnd: name})
		stride, lines := clue.LineSpacing(data, end.Bytes)
		if lineLength := stride - len(end.Bytes); lines >= clue.FewestRecords && lineLength != length {
			found = append(found, Reading{LineEnd: name, Length: lineLength})
		}
	}
	if !ebcdic && hasInsertedNull(start) {
		found = append(found, Reading{Format: frame.Text, InsertNull: true})
	}
	// CR also ends a negative packed number, so it is never taken to show another record length.
	if hasLoneCR(start, ebcdic) {
		found = append(found, Reading{Format: frame.Text, LineEnd: crLineEnd}, Reading{LineEnd: crLineEnd})
	}
	return found
}

// crLineEnd is the value of --line-end that frame.LineEnds leaves out.
const crLineEnd = "cr"

// hasLoneCR reports whether data has a CR, and the first is not followed by an LF.
func hasLoneCR(data []byte, ebcdic bool) bool {
	const ebcdicLF = 0x25
	_, after, found := bytes.Cut(data, []byte{'\r'})
	hasLF := len(after) > 0 && (after[0] == '\n' || ebcdic && after[0] == ebcdicLF)
	return found && !hasLF
}

// hasInsertedNull reports whether data has lines in which 00 stands before each control byte, and there is one.
func hasInsertedNull(data []byte) bool {
	inserted, lines := 0, 0
	for i := 0; i+1 < len(data); i++ {
		switch b := data[i]; {
		case b == 0 && data[i+1] < ' ':
			inserted++
			i++
		case b == '\n':
			lines++
		case b < ' ' && b != '\r':
			return false
		}
	}
	return inserted > 0 && lines > 0
}

// textFraming returns the flags for lines of any length. In ASCII the line end need not be named.
func textFraming(lineEnd string, ebcdic bool) Reading {
	if ebcdic {
		return Reading{Format: frame.Text, LineEnd: lineEnd}
	}
	return Reading{Format: frame.Text}
}

// fixedFramings returns other lengths than the expected one that fixed records may have: the
// period of the bytes, and nearby lengths that divide the file's size.
func (d *detector) fixedFramings(expected int) (found []Reading) {
	const nearby = 16 // bytes, for a field or two that the copybook lacks or adds
	propose := func(length int) {
		if length > 0 && length != expected {
			found = append(found, Reading{Length: length})
		}
	}
	propose(d.period)
	if size := d.dataSize(d.Given); size > 0 {
		for length := max(expected-nearby, 1); length <= expected+nearby; length++ {
			fitsSize := size%int64(length) == 0 && size/int64(length) >= clue.FewestRecords
			fitsPeriod := d.period == 0 || length%d.period == 0
			if fitsSize && fitsPeriod {
				propose(length)
			}
		}
	}
	if d.period > 0 {
		// A table can give a record a period shorter than itself, so round up to a multiple.
		propose((expected + d.period - 1) / d.period * d.period)
	}
	return found
}

// lengthFieldFramings returns the first fields that lead from record to record, if read as lengths.
func (d *detector) lengthFieldFramings(p *plan.Plan) (found []Reading) {
	const maxOffset = 8 // a length comes at or near the start of its record
	for _, n := range p.Nodes {
		isInteger := n.Kind == plan.Leaf && n.Codec.Type == field.Decimal && n.Codec.Scale == 0
		if !isInteger || n.Item.Offset > maxOffset {
			continue
		}
		// The length may count the whole record, what follows the field, or all but a 4-byte prefix.
		for _, adjust := range []int{0, n.Item.Offset + n.Item.Length, 4} {
			if !isLengthField(d.body(), n, adjust, p.MaxLength) {
				continue
			}
			name := n.Item.Name
			if adjust != 0 {
				name = fmt.Sprintf("%s+%d", name, adjust)
			}
			found = append(found, Reading{LengthField: name})
		}
	}
	return found
}

// isLengthField reports whether a field gives a possible length in each of the first records.
// The lengths must vary, since fixed records explain a constant more simply.
func isLengthField(data []byte, n *plan.Node, adjust, maxLength int) bool {
	const minRecords, maxRecords = 6, 200
	end := n.Item.Offset + n.Codec.Size
	var lengths []int64
	for len(lengths) < maxRecords && end <= len(data) {
		value, err := n.Codec.Decimal(data[n.Item.Offset:end])
		if err != nil {
			return false
		}
		length, _ := value.Int64()
		length += int64(adjust)
		if length < int64(end) || length > int64(maxLength) {
			return false
		}
		lengths = append(lengths, length)
		data = data[min(int(length), len(data)):]
	}
	return len(lengths) >= minRecords && slices.Min(lengths) != slices.Max(lengths)
}
