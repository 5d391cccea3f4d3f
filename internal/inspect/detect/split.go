package detect

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// A split is the sample cut into records by one framing.
type split struct {
	inCells bool // the records are made of charset.Cells

	kept    [][]byte // the first records
	offsets []int64  // where each of those starts in the file
	keptEnd int64    // where the first record that is not kept starts

	dropped           int          // how many records come before those, and are left out
	count             int          // of all the records in the sample
	shortest, longest int          // of those
	blocked           bool         // a block header comes before the first record
	framingError      *frame.Error // what stopped the cutting, if not the end of the sample
}

// splitSample cuts the sample into records, and keeps those that start within window bytes.
func splitSample(sample Sample, config frame.Config, window int) split {
	if !sample.whole() {
		config.SkipTailBytes = 0 // the end of the head is not the end of the file
		config.DropLast = 0
	}
	s := split{keptEnd: int64(len(sample.Head)), dropped: int(min(config.DropFirst, int64(len(sample.Head))))}
	s.inCells = config.Chars
	config.DropFirst = 0 // addBatch drops them, since the very first record shows whether there are blocks
	reader := frame.NewReader(bytes.NewBuffer(sample.Head), config)
	var batch frame.Batch
	err := reader.Next(&batch)
	for err == nil {
		s.addBatch(&batch, config.SkipBytes, int64(window))
		err = reader.Next(&batch)
	}

	// Unless the sample is the whole file, it may end inside a record, which is no fault.
	if e, ok := errors.AsType[*frame.Error](err); ok && (sample.whole() || !e.Truncated) {
		s.framingError = e
		s.keptEnd = min(s.keptEnd, e.Offset)
	}
	if errors.Is(err, io.EOF) && !sample.whole() && config.Format == frame.Text && s.count > 1 {
		s.count--
		s.keepFirst(s.count)
	}
	return s
}

func (s *split) addBatch(b *frame.Batch, start, window int64) {
	const maxKept = 20000 // bounds the memory where records are tiny
	for i := range b.Len() {
		number := b.First + int64(i)
		if number == 1 {
			s.blocked = b.Offset(0) > start
		}
		if number <= int64(s.dropped) {
			continue
		}
		record := b.Record(i)
		if s.count == 0 {
			s.shortest = len(record)
		}
		s.shortest = min(s.shortest, len(record))
		s.longest = max(s.longest, len(record))
		if s.count == len(s.kept) {
			if offset := b.Offset(i); offset < start+window && s.count < maxKept {
				s.kept = append(s.kept, bytes.Clone(record))
				s.offsets = append(s.offsets, offset)
			} else {
				s.keptEnd = offset
			}
		}
		s.count++
	}
}

// number returns the number in the file of the kept record with this index.
func (s *split) number(i int) int { return s.dropped + i + 1 }

// keepFirst drops all but the first n kept records.
func (s *split) keepFirst(n int) {
	if n < len(s.kept) {
		s.keptEnd = s.offsets[n]
		s.kept = s.kept[:n]
		s.offsets = s.offsets[:n]
	}
}

// hasEnoughRecords reports whether there are enough records to show a pattern.
func (s *split) hasEnoughRecords() bool { return s.count >= clue.FewestRecords }

// lengthsVary reports whether the records are not all of one length.
func (s *split) lengthsVary() bool { return s.shortest != s.longest }

// describeLengths returns the records' lengths for a sentence.
func (s *split) describeLengths() string {
	set := charset.UTF8 // or any other whose lengths count bytes
	if s.inCells {
		set = charset.Cells
	}
	if s.lengthsVary() {
		return fmt.Sprintf("%d to %s", s.shortest/set.Unit(), amount(set, s.longest))
	}
	return amount(set, s.longest)
}
