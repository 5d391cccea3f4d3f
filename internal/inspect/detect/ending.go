package detect

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
)

// This file explains bytes before the first record and after the last.

// tryLateStarts looks for fixed records that begin after some other bytes.
func (q *inquiry) tryLateStarts(trials []*trial, window int) (found []*trial) {
	const mostTried = 3
	if q.Given.SkipBytes != 0 {
		return nil
	}
	tried := 0
	for _, t := range trials {
		length := t.stride()
		if length == 0 || t.LineEnd != "" || t.count < fewestRecords || t.Length != q.Given.Length && length != q.period {
			continue
		}
		r := t.Reading
		if r.SkipBytes = q.firstRecord(t); r.SkipBytes > 0 {
			// Longer records that fill the file have a field more than the layout, not bytes before them.
			widened := t.Length != q.Given.Length && t.framed() && q.Sample.Size > 0
			if late := q.try(t.layout, r, window); late != nil && late.count >= fewestRecords && !late.poor() && (late.framed() || !widened) {
				found = append(found, late)
			}
		}
		if tried++; tried == mostTried {
			break
		}
	}
	return found
}

// doubtLateStart reports leading bytes that were found, if skipping them may give wrong values.
func (q *inquiry) doubtLateStart(t *trial) {
	if t.SkipBytes == q.Given.SkipBytes || t.stride() == 0 {
		return
	}
	if t.Length != q.Given.Length && q.Sample.Size < 0 {
		q.add(Doubt, "ambiguous", "Run mfrec detect on the whole file, uncompressed: its size tells which.",
			"Either %s come before the records, or each record has a field near its start that the copybook lacks.", plural(t.SkipBytes, "byte"))
	} else if t.startsOddly() {
		q.add(Doubt, "ambiguous", fmt.Sprintf("If it is no record, give --skip-bytes %d.", t.SkipBytes+int64(t.stride())),
			"The first record may be part of the bytes before the records: it is valid, but unlike the others.")
	}
}

// startsOddly reports whether the first record alone has binary numbers past their pictures, or
// fits the layout far worse than any of the next.
func (t *trial) startsOddly() bool {
	const compared, proof = 12, 6
	if len(t.kept) < fewestRecords {
		return false
	}
	first, least := t.probe(t.kept[0], t.stride()), math.Inf(1)
	for _, record := range t.kept[1:min(len(t.kept), compared)] {
		least = min(least, t.probe(record, t.stride()).gain)
	}
	return first.wide > 0 && first.wide == t.total.wide || first.valid == 0 && least >= proof && 3*first.gain < least
}

// firstRecord returns the offset at which a trial's records are most likely to start.
func (q *inquiry) firstRecord(t *trial) int64 {
	const mostRecords, longestLead = 12, 4096
	data, length := q.Sample.Head, t.stride()
	records := min(len(data)/length-1, mostRecords, len(t.kept))
	if records < 2 {
		return 0
	}
	from := min(len(data)/length-1-records, longestLead/length) * length
	gainAt := func(phase int) (gain float64) {
		for i := range records {
			gain += t.probe(data[from+phase+i*length:], length).gain
		}
		return gain
	}
	// Where the file ends with a record, its size gives the answer.
	start := int(t.excess)
	best := gainAt(start)
	for phase, left := 0, t.budget(); phase < length && left(); phase++ {
		if t.probe(data[from+phase:], length).gain <= 0 && t.probe(data[from+phase+length:], length).gain <= 0 {
			continue
		}
		if gain := gainAt(phase); gain > best+float64(2*records) {
			start, best = phase, gain
		}
	}
	if m := t.probe(data, length); !m.faulty() && m.gain*float64(records) >= 0.8*best {
		return 0 // to skip a good record would be to lose it
	}
	for left := t.budget(); left() && start > 0 && start+length < longestLead && start+fewestRecords*length < len(data); {
		if m := t.probe(data[start:], length); !m.faulty() {
			break
		}
		start += length
	}
	return int64(start)
}

// settleEnding explains a framing that does not come out even. If the bytes left over are surely
// no record, it returns a trial that skips them.
func (q *inquiry) settleEnding(t *trial) *trial {
	left := q.leftOver(t)
	if left == 0 || t.poor() {
		return t
	}
	rest := q.Sample.last(left + t.SkipTailBytes)
	if left > 0 && rest != nil && t.SkipTailBytes == 0 && t.count > 0 && t.isNoRecord(rest) {
		r := t.Reading
		r.SkipTailBytes = left + q.longerTrailer(t, left)
		if trimmed := q.try(t.layout, r, math.MaxInt32); trimmed != nil && trimmed.framed() {
			return trimmed
		}
	}
	q.explainEnding(t, left)
	return t
}

// leftOver returns how many bytes follow the last record that a trial can find, or -1 if some
// unknown number do.
func (q *inquiry) leftOver(t *trial) int64 {
	switch {
	case t.fault != nil && q.Sample.whole() && (t.stride() == 0 || t.fault.Truncated):
		return q.Sample.Size - t.SkipTailBytes - t.fault.Offset
	case t.fault != nil:
		return -1
	case t.stride() > 0 && !q.Sample.whole() && q.Sample.Size > 0:
		// The last record may lack its line end, or have Ctrl-Z after it.
		if left := q.dataSize(t.Reading) % int64(t.stride()); t.LineEnd == "" || left > 1 && left != int64(t.framing.Length) {
			return left
		}
	case t.hasHeaders() && t.SkipTailBytes == 0 && (t.RDW == "" && t.Adjust == 0 || !t.blocked):
		return chainLeftOver(q.Sample.Tail, formNamed(t.RDW), t.Adjust)
	}
	return 0
}

// chainLeftOver finds the chain of headers in the tail of a file, and returns how many bytes
// follow its last whole link.
func chainLeftOver(tail []byte, form headerForm, adjust int) (left int64) {
	const proof, mostChains, longestRest = 4, 32, 64 << 10
	chains := 0
	for at := 0; form.halved && at < len(tail) && chains < mostChains; at++ {
		data := tail[at:]
		c := form.follow(data, adjust, math.MaxInt)
		if c.links < proof {
			continue
		}
		if c.end > len(data) {
			c = form.follow(data, adjust, c.links-1)
		}
		rest := int64(len(data) - c.end)
		if rest == 0 {
			return 0
		}
		if chains++; rest < longestRest && (left == 0 || rest < left) {
			left = rest
		}
	}
	return left
}

// isNoRecord reports whether the bytes that end a file cannot be the start of one more record.
func (t *trial) isNoRecord(rest []byte) bool {
	const longestTrailer = 512
	switch {
	case len(rest) <= 3 && len(bytes.Trim(rest, "\r\n\x1a")) == 0:
		return true
	case t.filled(rest) == 0 || bytes.Count(rest, rest[:1]) == len(rest) && rest[0] == 0xFF:
		// A record may start with padding too, as a small binary number and an RDW do.
		return len(rest) >= 4 && !slices.ContainsFunc(t.kept, func(record []byte) bool { return bytes.HasPrefix(record, rest) })
	case t.hasHeaders():
		return len(rest) >= 4 && len(rest) <= longestTrailer && formNamed(t.RDW).halved && !bytes.Contains(rest, []byte{0})
	case t.stride() > 0 && len(t.faults) <= 1:
		m := t.probe(rest, len(rest))
		return m.invalid > 0 && m.valid == 0 && t.readable(rest) || t.isUnlike(rest)
	}
	return false
}

// isUnlike reports whether records start much alike, and none at all as rest does.
func (t *trial) isUnlike(rest []byte) bool {
	const fewest, proof = 10, 6
	least, most := math.MaxInt, 0
	for i := 1; i < len(t.kept); i++ {
		least, most = min(least, likeness(t.kept[i-1][:min(len(rest), len(t.kept[i-1]))], t.kept[i])), max(most, likeness(t.kept[i], rest))
	}
	return len(t.kept) >= fewest && least >= proof && 3*most < least
}

// longerTrailer returns the size of the invalid fixed records just before the bytes left over,
// which are then part of the same trailer.
func (q *inquiry) longerTrailer(t *trial, left int64) int64 {
	length := int64(t.stride())
	if before := q.Sample.last(left + length); length > 0 && before != nil && t.readable(before) {
		if m := t.probe(before, t.stride()); m.invalid > 0 && m.valid == 0 {
			return length
		}
	}
	return 0
}

func (q *inquiry) explainEnding(t *trial, left int64) {
	switch fault := t.fault; {
	case fault != nil && !fault.Truncated:
		q.add(Damage, "framing", mendBinary, "Record %d cannot be found: at offset %d, %s.", fault.Record, fault.Offset, fault.Cause)
	case t.count == 0:
		q.add(Misfit, "length", "Check that the copybook is this file's. If it is, the file was cut short: transfer it again.",
			"There is not one whole record: %s.", fault.Cause)
	case t.stride() > 0:
		mend := mendCut + fmt.Sprintf(" If those bytes are a trailer and no record, add --skip-tail-bytes %d.", left+t.SkipTailBytes)
		if t.total.valid == 0 && q.period != t.stride() {
			q.add(Misfit, "length", "Check the copybook against the data set's LRECL. If they agree, the file was cut short: transfer it again.",
				"The file's %d bytes are not a whole number of %d-byte records: %d are left over.", q.dataSize(t.Reading), t.stride(), left)
			return
		}
		q.add(Damage, "cut", mend, "The file is cut short: after %s of %d bytes it ends %s into the next.",
			plural(q.dataSize(t.Reading)/int64(t.stride()), "whole record"), t.stride(), plural(left, "byte"))
	case fault != nil && t.framing.Format != frame.Text:
		q.add(Damage, "cut", mendCut, "The file is cut short: at record %d, %s.", fault.Record, fault.Cause)
	default:
		q.add(Damage, "cut", mendCut, "The file is cut short: its last %s are not a whole record or block.", plural(left, "byte"))
	}
}
