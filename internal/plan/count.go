package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/fault"
)

// This file binds, reads and writes --count, by which conditions give a table's count. They take the
// place of any DEPENDING ON, whose field is then an ordinary one.

// splitCount returns the table, the count and the condition of TABLE=N:CONDITION.
func (p *Plan) splitCount(option string) (table *part, n int, text string, err error) {
	name, rest, _ := strings.Cut(option, "=")
	n, text, ok := splitRule(rest)
	if !ok {
		return nil, 0, "", errors.New("write it as TABLE=N:CONDITION, such as 'ITEM=2:KIND=A' or 'ITEM=0:else'")
	}
	parts, err := p.findParts(name)
	if err != nil {
		return nil, 0, "", err
	}
	parts = slices.DeleteFunc(parts, func(at *part) bool { return at.kind != Table })
	switch {
	case len(parts) == 0:
		return nil, 0, "", fmt.Errorf("%s is not a table: it has no OCCURS", name)
	case len(parts) > 1:
		return nil, 0, "", ambiguous(name, parts)
	case n > parts[0].dimension.Max:
		return nil, 0, "", fmt.Errorf("%s occurs at most %d times", name, parts[0].dimension.Max)
	}
	return parts[0], n, text, nil
}

// bindCountTable is the first pass over a --count. It notes that the table varies, which decides how
// the fields after it are found.
func (p *Plan) bindCountTable(option string) error {
	table, n, _, err := p.splitCount(option)
	if err != nil {
		return err
	}
	table.hasCounts = true
	table.dimension.DependingOn = nil
	table.dimension.Min = min(table.dimension.Min, n)
	return nil
}

// bindCountCondition is the second pass over a --count. It gives the table its rule.
func (p *Plan) bindCountCondition(option string) error {
	table, n, text, err := p.splitCount(option)
	if err != nil {
		return err
	}
	return p.addRule(&table.counts, n, text, place{user: table, lengthUnknown: p.walkFindsLength()})
}

// A ruledCount is the count that --count gave one instance of a table.
type ruledCount struct {
	table *part
	slot  int
	n     int
	// If no rule holds, Record.testedOffsets has from here on where their terms lie.
	unmatched bool
	offsets   int
}

// countByRules applies a table's --count flags, and notes a fault if none holds.
func (r *Record) countByRules(of *part) (n int, known bool) {
	n, known = r.apply(of.counts)
	slot := r.at.slot + of.slot
	first := len(r.testedOffsets)
	r.ruled = append(r.ruled, ruledCount{table: of, slot: slot, n: n, unmatched: !known, offsets: first})
	if known {
		return n, true
	}
	r.testedOffsets = r.appendOffsets(r.testedOffsets, of.counts)
	f := Fault{Err: ErrCount, Node: of.node, Slot: slot, Offset: r.at.base + of.start, about: of, layoutOffset: of.start}
	t := of.counts[0].when.terms[0][0] // the first tested field takes the blame
	if offset := r.testedOffsets[first]; offset != notFound {
		if offset+t.codec.Size > len(r.data) && r.plan.Options.ShortNull {
			return 0, false // the field is missing, and that is allowed
		}
		f.Offset = offset
		f.Size = t.codec.Size
	}
	r.faults = append(r.faults, f)
	return 0, false
}

// ruledAt returns what --count gave the table at a slot in the last walk.
func (w *walker) ruledAt(slot int) (ruledCount, bool) {
	i, found := slices.BinarySearchFunc(w.ruled, slot, func(c ruledCount, slot int) int { return c.slot - slot })
	if !found {
		return ruledCount{}, false
	}
	return w.ruled[i], true
}

// describeNoCount puts into words that no --count holds for the table at a slot.
func (r *Record) describeNoCount(e *fault.Error, slot int) {
	c, _ := r.ruledAt(slot)
	e.Cause = r.describeTerms(c.table.counts, r.testedOffsets[c.offsets:]) + ", for which no --count holds"
	e.Mend = fmt.Sprintf("add a --count for this value, or --count '%s=N:else'", c.table.item.Name)
}

// countByRules decides a table's count from its elements in the input, and the fields that its rules
// test. Those that the input leaves out are filled in if need be. checkCounts has the last word.
func (e *Encoder) countByRules(of *part, most int) int {
	have, exact := e.inputSize(of, most)
	fits := func(n int) bool { return n == have || n > have && !exact }
	n := have
	if plain, found := e.ruleForNulls(of.counts); found && fits(plain.n) {
		n = plain.n
	} else if best, found := e.smallestRule(of.counts, fits); found {
		n = best.n
		if best.when != nil && e.at.role == primary && e.values.Raw == nil {
			e.fillTestedFields(best.when)
		}
	}
	// Where several views are read, the tested bytes may belong to another.
	if e.at.role == primary && (have > 0 || !of.inOptionalView()) {
		e.ruled = append(e.ruled, ruledCount{table: of, slot: e.at.slot + of.slot, n: n})
	}
	return n
}

// ruleForNulls returns the rule that holds if the fields that the input leaves out stay null.
func (e *Encoder) ruleForNulls(rules ruleList) (rule, bool) {
	for _, r := range rules {
		truth := cond.True
		if r.when != nil {
			truth = r.when.Evaluate(func(clause int) cond.Truth { return e.truthForNull(r.when.terms[clause][0]) })
		}
		if truth != cond.False {
			return r, truth == cond.True
		}
	}
	return rule{}, false
}

func (e *Encoder) truthForNull(t *term) cond.Truth {
	if t.ref == nil {
		return cond.Unknown
	}
	_, raw, ok := e.valueAt(t.ref)
	if !ok {
		if t.ref.part.node == nil || t.ref.part.kind != Leaf || e.values.Raw != nil {
			return cond.Unknown
		}
		e.referenced = resize(e.referenced, t.ref.codec.Size)
		raw = e.referenced
		t.ref.codec.EncodeNull(raw)
	}
	holds, _ := t.test.Run(&e.tested, raw[t.skip:t.skip+t.codec.Size])
	return cond.TruthOf(holds)
}

// smallestRule returns the rule with the least count that fits, of those that can still apply.
func (e *Encoder) smallestRule(rules ruleList, fits func(int) bool) (best rule, found bool) {
	for _, r := range rules {
		truth := cond.True
		if r.when != nil {
			truth = e.evaluate(r.when)
		}
		if truth != cond.False && fits(r.n) && (!found || r.n < best.n) {
			best, found = r, true
		}
		if truth == cond.True {
			break
		}
	}
	return best, found
}

// checkCounts adds a fault if a reader would not find the counts that the record was built with.
func (e *Encoder) checkCounts(record []byte) {
	header, trailer := e.Place()
	e.reread.Load(record, header, trailer)
	for _, written := range e.ruled {
		read, reached := e.reread.ruledAt(written.slot)
		table := written.table
		name := table.item.Name
		if table.node != nil {
			name = table.node.Path(written.slot)
		}
		switch {
		case !reached: // the reader takes another view, which is checked apart
			continue
		case read.unmatched:
			f := fault.Error{Err: ErrCount, Field: name, Fatal: true}
			e.reread.describeNoCount(&f, read.slot)
			e.faults = append(e.faults, f)
		case read.n != written.n:
			cause := fmt.Sprintf("it has %d, but --count gives %d for this record's bytes", written.n, read.n)
			e.fail(ErrCount, name, cause, "correct the table, or the fields that are tested: "+table.counts.String())
		default:
			continue
		}
		return // what follows is out of place
	}
}
