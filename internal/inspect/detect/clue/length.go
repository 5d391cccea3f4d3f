package clue

import (
	"bytes"
	"cmp"
	"math"
	"slices"
)

// The period of a file is not always its record length. A record that is mostly a table has the
// period of an element, and records of two types that take turns have the period of a pair. Where
// there is no layout to settle it, lengths are compared by folding the data into rows: under the
// right length, each column keeps to a few kinds of byte. The measure is the gain: how many bits
// fewer it takes to state the kind of every byte, with odds for each column and not for the whole.

// fewTurns is the most records that are expected to take turns, such as a name and an address.
const fewTurns = 4

// RecordLength returns the likeliest length of fixed records, or 0 if data shows none. data is the
// start of a file of size bytes; size is negative if unknown.
func RecordLength(data []byte, size int64) int {
	const (
		maxFolded = 256 << 10 // eight of the longest records
		minGain   = 48        // bits; one of many wrong lengths gains less by chance
	)
	data = data[:min(len(data), maxFolded)]
	lengths := likelyLengths(data, size)
	if len(lengths) == 0 {
		return 0
	}
	fine := newFolder(data, fineKind)
	best := slices.MaxFunc(lengths, func(a, b int) int { return cmp.Compare(fine.gain(a), fine.gain(b)) })
	if fine.gain(best) < minGain {
		return 0
	}
	if bytes.HasPrefix(data, data[best:]) {
		// The file is copies of one piece, which may hold many records.
		if inner := RecordLength(data[:best], int64(best)); inner > 0 && best%inner == 0 && best/inner > fewTurns {
			return inner
		}
	}
	best = fitToSize(fine, best, size)
	coarse := newFolder(data, coarseKind)
	for {
		i := slices.IndexFunc(lengths, func(length int) bool {
			return length < best && best%length == 0 && isMadeOf(best, length, fine, coarse)
		})
		if i < 0 {
			return best
		}
		best = lengths[i]
	}
}

// fitToSize returns the part of a length that goes into the file's size, if the whole does not and
// the part has most of its gain. The whole is then several records that take turns.
func fitToSize(fine *folder, length int, size int64) int {
	const share = 0.55
	for turns := 1; turns <= fewTurns && size > 0; turns++ {
		part := length / turns
		if length%turns == 0 && size%int64(part) == 0 && fine.gain(part) >= share*fine.gain(length) {
			return part
		}
	}
	return length
}

// isMadeOf reports whether a row is several records of one layout, whose values come in a cycle.
// A cycle of values moves padding and zeros about, but leaves text and numbers where they are. So
// the coarse kinds tell it from a table within a record, unless nearly everything is text.
func isMadeOf(row, record int, fine, coarse *folder) bool {
	const some, most, nearlyAll = 0.15, 0.85, 0.95
	needed := nearlyAll
	if row/record <= fewTurns {
		needed = most // a table so short is rare
	}
	share := fine.gain(record) / fine.gain(row)
	if coarse.gain(row) < some*fine.gain(row) {
		return share >= needed
	}
	return share >= some && coarse.gain(record) >= needed*coarse.gain(row)
}

// likelyLengths returns, in rising order, the lags that score best, their divisors, and those of size.
func likelyLengths(data []byte, size int64) (lengths []int) {
	const (
		minLength = 2
		peaks     = 16
	)
	a := Correlate(data, Thorough)
	scores := make([]int, a.MaxLag+1)
	var lags []int
	for lag := minLength; lag <= a.MaxLag; lag++ {
		scores[lag] = a.Score(lag)
		lags = append(lags, lag)
	}
	best := slices.Clone(lags)
	slices.SortStableFunc(best, func(a, b int) int { return scores[b] - scores[a] })
	best = best[:min(len(best), peaks)]
	for _, lag := range lags {
		dividesPeak := slices.ContainsFunc(best, func(peak int) bool { return peak%lag == 0 })
		if dividesPeak || size > 0 && size%int64(lag) == 0 {
			lengths = append(lengths, lag)
		}
	}
	return lengths
}

// Folding tells apart the classes of byte, and one more kind.
const (
	signKind  = int(classCount) // the last byte of a packed number
	kindCount = signKind + 1
)

func fineKind(b byte) int {
	if sign := b & 0xF; classes[b] == Other && b < 0xA0 && (sign == 0xC || sign == 0xD || sign == 0xF) {
		return signKind
	}
	return int(classes[b])
}

// coarseKind takes padding for letters, and low-values for the other bytes of numbers.
func coarseKind(b byte) int {
	switch classes[b] {
	case EBCDICSpace:
		return int(EBCDICLetter)
	case ASCIISpace:
		return int(ASCIILetter)
	case LowValue:
		return int(Other)
	}
	return fineKind(b)
}

// A folder holds the kind of each byte of some data.
type folder struct {
	kinds  []uint8
	shares [kindCount]float64 // of each kind in the whole
	gains  map[int]float64    // those that have been worked out
}

func newFolder(data []byte, kindOf func(byte) int) *folder {
	f := &folder{kinds: make([]uint8, len(data)), gains: map[int]float64{}}
	for i, b := range data {
		kind := kindOf(b)
		f.kinds[i] = uint8(kind)
		f.shares[kind] += 1 / float64(len(data))
	}
	return f
}

// gain returns the bits that are saved by folding at a length. Each column starts with the odds of
// the whole and learns from each row (a Dirichlet prior), so a length with few rows gains little.
func (f *folder) gain(length int) float64 {
	gain, known := f.gains[length]
	if known {
		return gain
	}
	counts := make([][kindCount]int32, length)
	for row := range slices.Chunk(f.kinds, length) {
		for i, kind := range row {
			counts[i][kind]++
		}
	}
	logGamma := func(x float64) float64 {
		y, _ := math.Lgamma(x)
		return y
	}
	for _, column := range counts {
		rows := 0.0
		for kind, count := range column {
			if n, share := float64(count), f.shares[kind]; n > 0 {
				gain += logGamma(n+share) - logGamma(share) - n*math.Log(share)
				rows += n
			}
		}
		gain -= logGamma(rows + 1)
	}
	f.gains[length] = gain / math.Ln2
	return f.gains[length]
}
