package plan

import (
	"errors"
	"fmt"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/field"
)

// This file binds, reads and writes --length, by which conditions give a record's length. They are
// tested before the walk, on bytes that may run on into the next record.
//
// Such a record may be shorter than its view, so long as it lacks only FILLER: a copybook often pads
// every view to one size, although the file does not.

// bindLength handles N:CONDITION.
func (p *Plan) bindLength(option string) error {
	n, text, ok := splitRule(option)
	switch {
	case !ok:
		return errors.New("write it as N:CONDITION, such as '80:KIND=A' or '120:else'")
	case n < 1 || n > copybook.MaxRecordLength:
		return fmt.Errorf("a record has 1 to %d bytes", copybook.MaxRecordLength)
	}
	if err := p.addRule(&p.lengths, n, text, place{user: p.top, lengthUnknown: true}); err != nil {
		return err
	}
	for _, r := range p.lengths {
		if r.when == nil {
			continue
		}
		for t := range r.when.allTerms {
			if t.end() > r.n {
				return fmt.Errorf("%s ends at byte %d, so a record of %d bytes does not have it", t.name, t.end(), r.n)
			}
		}
	}
	return nil
}

// end returns where the bytes end of a term that has a fixed place.
func (t *term) end() int { return t.layoutOffset() + t.codec.Size }

// walkFindsLength reports whether a record's length is known only once it has been walked.
func (p *Plan) walkFindsLength() bool {
	return p.Options.Measured && p.Options.LengthField == "" && len(p.Options.Lengths) == 0
}

// LengthLimits returns the lengths of the shortest and the longest record.
func (p *Plan) LengthLimits() (least, most int) {
	if p.lengths != nil {
		return p.lengths.limits()
	}
	return p.MinLength(), p.MaxLength
}

// lengthByRules returns the length of the record that data starts with, or 0 if no rule holds. It
// also reports whether it has passed over a rule because data ends before the bytes that it tests.
func (p *Plan) lengthByRules(data []byte, scratch *cond.Value) (n int, unsure bool) {
	for _, r := range p.lengths {
		if r.when == nil {
			return r.n, unsure
		}
		truth := r.when.Evaluate(func(clause int) cond.Truth {
			t := r.when.terms[clause][0]
			if t.end() > len(data) {
				return cond.Unknown
			}
			holds, _ := t.test.Run(scratch, data[t.layoutOffset():t.end()])
			return cond.TruthOf(holds)
		})
		if truth == cond.True {
			return r.n, unsure
		}
		unsure = unsure || truth == cond.Unknown
	}
	return 0, unsure
}

// isRuledLength reports whether a whole record has the length that --length gives it.
func (p *Plan) isRuledLength(record []byte, scratch *cond.Value) bool {
	n, unsure := p.lengthByRules(record, scratch)
	return n == len(record) && !unsure
}

// newRuleMeasure is NewMeasure under --length.
func (p *Plan) newRuleMeasure() func(rest []byte, first, eof bool) (int, error) {
	var scratch cond.Value
	return func(rest []byte, _, _ bool) (int, error) {
		n, _ := p.lengthByRules(rest, &scratch)
		if n == 0 {
			return 0, fmt.Errorf("%s; %s", p.describeNoLength(rest), mendNoLength)
		}
		// The rules that were passed over must fail by this record's bytes, and not by the next one's.
		if _, unsure := p.lengthByRules(rest[:min(n, len(rest))], &scratch); unsure && n <= len(rest) {
			return 0, errors.New(describeUnsureLength(n) + "; " + mendUnsureLength)
		}
		return n, nil
	}
}

const (
	mendNoLength     = "add a --length for this value, or --length N:else"
	mendUnsureLength = "put the --length of the shorter records first"
)

func (p *Plan) describeNoLength(data []byte) string {
	r := p.NewRecord()
	r.Load(data, false, false)
	return r.describeTested(p.lengths) + ", for which no --length holds"
}

func describeUnsureLength(n int) string {
	return fmt.Sprintf("the record would have %d bytes, but an earlier --length tests bytes past that", n)
}

// shortenToValues lets a record end after the last value of a block, where only FILLER follows.
func (b *Block) shortenToValues() {
	end := 0
	for _, t := range b.Values {
		end = max(end, t.Offset+t.Codec.Size)
	}
	b.start = min(b.start, end)
	b.end = end
	b.need = min(b.need, end)
}

// finishByRules is finish under --length. The record gets the length that its bytes give it.
func (e *Encoder) finishByRules() []byte {
	_, longest := e.plan.lengths.limits()
	e.grow(longest)
	n, _ := e.plan.lengthByRules(e.record, &e.tested)
	if n == 0 {
		return e.record[:e.length] // checkLength reports it
	}
	for i := range e.spans {
		e.checkCutOff(e.spans[i:i+1], n)
	}
	e.writeNulls(e.record[:n], e.spans, false)
	return e.record[:n]
}

// checkCutOff adds a fault for the first field of a span that a record of n bytes would lose.
func (e *Encoder) checkCutOff(span []Span, n int) {
	eachCell(span, valueTokens, func(c Cell) bool {
		end := c.Offset + c.Size
		if end <= n || c.lost || e.hasFatalFault() {
			return true
		}
		isBlankText := c.Codec.Type == field.Text && isPlainText(c.Node.Item) && e.plan.IsPadding(e.record[max(c.Offset, n):end])
		mayBeMissing := e.plan.Options.ShortNull || span[0].role != primary || e.plan.Shared(c.Node)
		hasValue := e.values.state(c.Slot).hasText()
		if isBlankText && (c.Offset < n || mayBeMissing) || !hasValue && mayBeMissing {
			return true
		}
		cause := fmt.Sprintf("it ends at byte %d, but --length gives this record %d bytes", end, n)
		e.fail(ErrLength, c.Node.Path(c.Slot), cause, "correct the fields that are tested: "+e.plan.lengths.String())
		return false
	})
}

// checkLength adds a fault if a reader would not find the record's length.
func (e *Encoder) checkLength(record []byte) {
	switch n, unsure := e.plan.lengthByRules(record, &e.tested); {
	case n == 0:
		e.fail(ErrLength, "", e.plan.describeNoLength(record), mendNoLength)
	case n != len(record):
		cause := fmt.Sprintf("the record has %d bytes, but --length gives %d for them", len(record), n)
		e.fail(ErrLength, "", cause, "correct the fields that are tested: "+e.plan.lengths.String())
	case unsure:
		e.fail(ErrLength, "", describeUnsureLength(n), mendUnsureLength)
	}
}
