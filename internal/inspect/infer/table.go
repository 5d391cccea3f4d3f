package infer

import (
	"iter"
	"math/bits"
	"unicode"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// A class is a kind of byte. Classes are bits, so that they make sets.
type class uint8

const (
	space class = 1 << iota
	lowValue
	digit
	letter // or any other printable character of ASCII
	accent // a printable character outside ASCII; half of EBCDIC's bytes are
	control

	blank = space | lowValue
	plain = space | digit | letter
)

const highValue = 0xFF

// An alphabet tells what each byte is in the file's code page.
type alphabet struct {
	page    *charset.Set
	runes   *[256]rune
	classes [256]class
}

func newAlphabet(page *charset.Set) *alphabet {
	a := &alphabet{page: page, runes: page.Table()}
	for b, r := range a.runes {
		switch {
		case b == 0:
			a.classes[b] = lowValue
		case r == ' ':
			a.classes[b] = space
		case r >= '0' && r <= '9':
			a.classes[b] = digit
		case r > ' ' && r <= '~':
			a.classes[b] = letter
		case b != highValue && (r < 0 && b > ' ' || r >= 0 && !unicode.IsControl(r)):
			a.classes[b] = accent
		default:
			a.classes[b] = control
		}
	}
	return a
}

// isUnset reports whether a field is all spaces, all low-values or all high-values.
func (a *alphabet) isUnset(value []byte) bool {
	for _, b := range value {
		if b != value[0] {
			return false
		}
	}
	return a.classes[value[0]]&blank != 0 || value[0] == highValue
}

// A column sums up the bytes at one offset.
type column struct {
	records int       // how many reach it
	counts  [6]int    // of each class
	signs   int       // how many could end a packed number
	classes class     // those that occur
	bytes   [4]uint64 // the set of bytes that occur
}

func (c *column) add(b byte, of class) {
	c.records++
	c.counts[bits.TrailingZeros8(uint8(of))]++
	c.classes |= of
	if isSignByte(b) {
		c.signs++
	}
	c.bytes[b/64] |= 1 << (b % 64)
}

func (c *column) merge(other *column) {
	c.records += other.records
	c.signs += other.signs
	c.classes |= other.classes
	for i, count := range other.counts {
		c.counts[i] += count
	}
	for i, word := range other.bytes {
		c.bytes[i] |= word
	}
}

// count returns the number of records whose byte is of one of the classes.
func (c *column) count(of class) (n int) {
	for i, count := range c.counts {
		if of&(1<<i) != 0 {
			n += count
		}
	}
	return n
}

// distinct returns the number of different bytes.
func (c *column) distinct() (n int) {
	for _, word := range c.bytes {
		n += bits.OnesCount64(word)
	}
	return n
}

// only reports whether every byte is of one of the classes.
func (c *column) only(of class) bool { return c.classes&^of == 0 }

// nearlyOnly is like only, but allows for some bad records.
func (c *column) nearlyOnly(of class) bool { return isRare(c.count(^of), c.records) }

// isRare reports whether n records among so many can be put down to bad data.
func isRare(n, records int) bool {
	const recordsPerBadOne = 50
	return n*recordsPerBadOne <= records
}

// A table is records laid under each other.
type table struct {
	*alphabet
	records [][]byte
	columns []column
}

// maxColumns bounds the time, and the size of the draft. No fixed record of z/OS is longer.
const maxColumns = 32768

func newTable(a *alphabet, records [][]byte) *table {
	t := &table{alphabet: a, records: records, columns: make([]column, min(longest(records), maxColumns))}
	for _, record := range records {
		for i, b := range record[:min(len(record), maxColumns)] {
			t.columns[i].add(b, a.classes[b])
		}
	}
	return t
}

// A span is the columns from start up to end.
type span struct{ start, end int }

func (s span) size() int { return s.end - s.start }

// values returns the bytes of a span in each record that has them all.
func (t *table) values(s span) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for _, record := range t.records {
			if len(record) >= s.end && !yield(record[s.start:s.end]) {
				return
			}
		}
	}
}

// runs returns the longest spans inside s whose columns all pass a test.
func runs(s span, test func(offset int) bool) (found []span) {
	for start := s.start; start < s.end; start++ {
		end := start
		for end < s.end && test(end) {
			end++
		}
		if end > start {
			found = append(found, span{start, end})
			start = end
		}
	}
	return found
}

// cut divides a span before each offset that passes a test. The test is given the piece so far.
func cut(s span, endsPiece func(piece span) bool) (pieces []span) {
	start := s.start
	for end := start + 1; end <= s.end; end++ {
		if piece := (span{start, end}); end == s.end || endsPiece(piece) {
			pieces = append(pieces, piece)
			start = end
		}
	}
	return pieces
}
