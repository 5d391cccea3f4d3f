package detect

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// A reading must lead a rival by leastMargin bits. Any bias in the grading adds up, so it must
// lead by more for each record in which the two differ.
const leastMargin, marginPerRecord = 6, 0.2

// choose returns the best reading, graded on the whole sample, and the others that are about as
// plausible and give other values.
func (q *inquiry) choose() (best *trial, rivals []*trial) {
	contenders := q.contenders(q.search())
	if len(contenders) == 0 {
		return nil, nil
	}
	best = contenders[0]
	seed := maphash.MakeSeed()
	var seen [][]uint64
	for _, t := range contenders[1:] {
		if seen == nil {
			seen = append(seen, best.digests(seed))
		}
		values := t.digests(seed)
		margin := leastMargin + marginPerRecord*float64(differences(seen[0], values))
		if t.score < contenders[0].score-margin || slices.ContainsFunc(seen, func(v []uint64) bool { return slices.Equal(v, values) }) {
			continue
		}
		if seen = append(seen, values); best.worseThan(t) {
			best, rivals = t, nil
		} else if !t.worseThan(best) {
			rivals = append(rivals, t)
		}
	}
	if len(best.kept) < best.count {
		best = q.try(best.layout, best.Reading, math.MaxInt32)
	}
	return best, rivals
}

// contenders grades the leading trials again on more records, of which some may tell them apart.
func (q *inquiry) contenders(trials []*trial) (leading []*trial) {
	const most, reach, widening = 6, 4 * leastMargin, 8
	for _, t := range trials[:min(len(trials), most)] {
		if t.score >= trials[0].score-reach-marginPerRecord*float64(len(t.kept)) {
			leading = append(leading, t)
		}
	}
	for i, t := range leading {
		if len(leading) > 1 && len(t.kept) < t.count {
			leading[i] = q.try(t.layout, t.Reading, widening*q.window())
		}
	}
	rank(leading)
	return leading
}

func differences(a, b []uint64) (n int) {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			n++
		}
	}
	return n
}

// worseThan reports whether a conversion would complain of more under t than under other.
func (t *trial) worseThan(other *trial) bool {
	if t.framed() != other.framed() {
		return !t.framed() && len(t.faults) >= len(other.faults)
	}
	return len(t.faults) > len(other.faults)
}

// digests sums up the values of each record. Floats count as their bytes, since their format
// is chosen later.
func (t *trial) digests(seed maphash.Seed) (sums []uint64) {
	var text []byte
	t.each(len(t.kept), func(r *plan.Record) {
		text = text[:0]
		for c := range r.Values() {
			if c.Codec.Type == field.Float {
				raw, _ := r.Peek(c)
				text = append(text, raw...)
			} else {
				text, _ = r.Append(text, c)
			}
			text = append(text, 0xFF)
		}
		sums = append(sums, maphash.Bytes(seed, text))
	})
	return sums
}

// firstDifference returns the first field to which two trials give different values.
func firstDifference(a, b *trial) string {
	values := func(t *trial, i int) (names, texts []string) {
		t.record.Load(t.kept[i], i == 0, t.ends && i == len(t.kept)-1)
		for c := range t.record.Values() {
			text, ok := t.record.Append(nil, c)
			shown := string(text)
			if !ok {
				shown = "null"
			} else if c.Codec.Type == field.Text {
				shown = fmt.Sprintf("%.40q", text)
			}
			names, texts = append(names, c.Node.Path(c.Slot)), append(texts, shown)
		}
		return names, texts
	}
	for i := range min(len(a.kept), len(b.kept)) {
		names, one := values(a, i)
		_, two := values(b, i)
		for j := range min(len(one), len(two)) {
			if one[j] != two[j] {
				return fmt.Sprintf("in record %d, %s is %s or %s", i+1, names[j], one[j], two[j])
			}
		}
	}
	return fmt.Sprintf("they find %d or %d records", a.count, b.count)
}

// doubt reports the rivals of the best reading.
func (q *inquiry) doubt(best *trial, rivals []*trial) {
	for _, rival := range rivals[:min(len(rivals), 2)] {
		one, two := q.distinguish(best, rival), q.distinguish(rival, best)
		q.add(Doubt, "ambiguous", "Find out which value is right, and give those flags.",
			"The file reads as well with %s as with %s, and the values differ: %s.", one, two, firstDifference(best, rival))
	}
}

// distinguish spells the flags that select t rather than other, defaults included.
func (q *inquiry) distinguish(t, other *trial) string {
	explicit := func(t *trial) Reading {
		r := t.Reading
		r.Format, r.Dialect, r.CodePage = t.framing.Format, t.layout.Dialect, cmp.Or(q.plainPage(t), ebcdicPage)
		if t.stride() > 0 && other.stride() > 0 && t.Length+other.Length > 0 {
			r.Length = t.framing.Length
		}
		if t.hasHeaders() {
			r.RDW = formNamed(t.RDW).name
		}
		if has(t.layout, isCounted) {
			r.ODO = map[bool]string{true: "fixed", false: "slide"}[t.plan.Options.FixedODO]
		}
		return r
	}
	return cmp.Or(CommandLine(explicit(t).Flags(explicit(other))), "no more flags")
}

// crossCheck doubts a reading that a conversion would refuse at its first records.
func (q *inquiry) crossCheck(t *trial) {
	start := Start{Plan: t.plan, Framing: t.framing, Batch: new(frame.Batch), Head: q.Sample.from(t.SkipBytes), Size: max(q.dataSize(t.Reading), -1)}
	if start.Size >= 0 {
		start.Head = start.Head[:min(start.Size, int64(len(start.Head)))]
	}
	if frame.NewReader(bytes.NewReader(q.Sample.Head), t.framing).Next(start.Batch) != nil || start.Batch.Load() != nil {
		return
	}
	if alarm := Sanity(start); alarm != nil && alarm.Certain {
		q.add(Doubt, "ambiguous", "If so, "+alarm.Mend+".", "It looks as if %s.", alarm.Cause)
	}
}
