package source

import "slices"

// A symbol is a code of a TERSE file. Those from 1 to 256 stand for the bytes from 0 to 255.
type symbol = uint16

const (
	endCode    = 0
	recordMark = 257 // ends a variable record
	firstEntry = 258 // the codes from here on are entries of the dictionary
	codeCount  = 4096
)

// A terseDictionary gives the string for each code in turn, and learns from it as the compressor did.
type terseDictionary interface {
	// expand appends the symbols that a code stands for, or reports that it cannot occur here.
	expand(out []symbol, code symbol) ([]symbol, bool)
}

// An entryQueue holds entries in the order in which they will be reused. It is a ring through code 0.
type entryQueue struct{ before, after [codeCount]symbol }

func (q *entryQueue) first() symbol { return q.after[0] }

func (q *entryQueue) remove(entry symbol) {
	q.after[q.before[entry]] = q.after[entry]
	q.before[q.after[entry]] = q.before[entry]
}

func (q *entryQueue) push(entry symbol) {
	last := q.before[0]
	q.after[last] = entry
	q.before[entry] = last
	q.after[entry] = 0
	q.before[0] = entry
}

func (q *entryQueue) moveToEnd(entry symbol) {
	q.remove(entry)
	q.push(entry)
}

// A packDictionary is that of the PACK method, which is LZW: an entry is an earlier string and one
// more symbol. It starts full, with ever longer runs of spaces, and each code replaces the entry that
// has been unused for longest.
type packDictionary struct {
	parent, last [codeCount]symbol
	queue        entryQueue
	pending      symbol // the newest entry, whose last symbol is the first of the next string
}

func newPackDictionary() *packDictionary {
	const space = 0x40 + 1
	d := new(packDictionary)
	for entry := symbol(codeCount - 1); entry >= firstEntry; entry-- {
		d.parent[entry] = entry - 1
		d.last[entry] = space
		d.queue.push(entry)
	}
	d.parent[firstEntry] = space
	return d
}

func (d *packDictionary) expand(out []symbol, code symbol) ([]symbol, bool) {
	reused := d.queue.first()
	d.queue.moveToEnd(reused)

	// The walk meets the symbols from last to first. It leaves each parent newer than its
	// children, so that none is reused while it is needed.
	start := len(out)
	at := code
	for at >= firstEntry {
		if at == reused || len(out)-start == codeCount {
			return out, false
		}
		d.queue.moveToEnd(at)
		out = append(out, at)
		at = d.parent[at]
	}
	d.last[d.pending] = at
	for i, entry := range out[start:] {
		out[start+i] = d.last[entry]
	}
	out = append(out, at)
	slices.Reverse(out[start:])

	d.parent[reused] = code
	d.pending = reused
	return out, true
}

// A spackDictionary is that of the SPACK method: an entry is two codes that came one after the
// other. It starts empty. Once it is full, it reuses the entries that are not half of another.
type spackDictionary struct {
	left, right [codeCount]symbol
	length      [codeCount]int // of an entry's string, up to just over maxSpackString
	uses        [codeCount]int // as a half of other entries
	queue       entryQueue     // of the entries with no uses
	unused      symbol         // the first entry that has never been defined
	previous    symbol         // code; 0 at the start
	stack       []symbol
}

// maxSpackString bounds memory, since each entry can double the length of the one before.
const maxSpackString = 16 << 20

func newSpackDictionary() *spackDictionary {
	d := &spackDictionary{unused: firstEntry}
	for code := range firstEntry {
		d.length[code] = 1
	}
	return d
}

func (d *spackDictionary) expand(out []symbol, code symbol) ([]symbol, bool) {
	if code >= d.unused || d.length[code] > maxSpackString {
		return out, false
	}
	if d.previous != 0 && !d.define(d.previous, code) {
		return out, false
	}
	d.previous = code

	stack := append(d.stack[:0], code)
	for len(stack) > 0 {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for at >= firstEntry {
			stack = append(stack, d.right[at])
			at = d.left[at]
		}
		out = append(out, at)
	}
	d.stack = stack
	return out, true
}

// define adds an entry. It fails if the entry would be a half of itself.
func (d *spackDictionary) define(left, right symbol) bool {
	entry := d.unused
	if entry < codeCount {
		d.unused++
	} else {
		entry = d.queue.first()
		if entry == 0 || entry == left || entry == right {
			return false
		}
		d.queue.remove(entry)
		d.release(d.left[entry])
		d.release(d.right[entry])
	}
	d.left[entry] = left
	d.right[entry] = right
	d.length[entry] = min(d.length[left]+d.length[right], maxSpackString+1)
	d.use(left)
	d.use(right)
	d.queue.push(entry)
	return true
}

func (d *spackDictionary) use(code symbol) {
	if code >= firstEntry && d.uses[code] == 0 {
		d.queue.remove(code)
	}
	d.uses[code]++
}

func (d *spackDictionary) release(code symbol) {
	d.uses[code]--
	if code >= firstEntry && d.uses[code] == 0 {
		d.queue.push(code)
	}
}
