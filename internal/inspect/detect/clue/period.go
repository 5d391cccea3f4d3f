package detect

import "slices"

// Records of one layout resemble each other: padding gives way to letters, and letters to digits,
// at the same places. That shows a record's length even where every field is text.

// resemblance returns from 0 to 2 for how well b[j] repeats a change of byte at a[i].
func resemblance(a []byte, i int, b []byte, j int) (n int) {
	if a[i] == b[j] && a[i-1] == b[j-1] {
		n++
	}
	before, after := classes[a[i-1]], classes[a[i]]
	if before != after && before == classes[b[j-1]] && after == classes[b[j]] {
		n++
	}
	return n
}

// likeness sums the resemblance of two records.
func likeness(a, b []byte) (n int) {
	for i := 1; i < min(len(a), len(b)); i++ {
		if a[i] != a[i-1] {
			n += resemblance(a, i, b, i)
		}
	}
	return n
}

// periodEffort bounds the search for a period.
type periodEffort struct{ edges, longest int }

var (
	thoroughPeriod = periodEffort{edges: 600, longest: 32768}
	quickPeriod    = periodEffort{edges: 60, longest: 1024}
)

// A rhythm compares some data with itself further on.
type rhythm struct {
	data    []byte
	edges   []int // places where the byte changes
	longest int   // the largest lag that can be asked for
}

func newRhythm(data []byte, effort periodEffort) rhythm {
	r := rhythm{data: data, longest: min(effort.longest, len(data)/3)}
	span := min(len(data)-r.longest, 2*effort.longest)
	// Edges are taken in short runs, so that their spacing cannot fall in step with the records.
	const run = 12
	gap := span * run / effort.edges
	for start := 1; start < span; start += max(gap, 1) {
		for i, taken := start, 0; i < min(start+max(gap, 1), span) && taken < run; i++ {
			if data[i] != data[i-1] {
				r.edges, taken = append(r.edges, i), taken+1
			}
		}
	}
	return r
}

func (r rhythm) at(lag int) (n int) {
	for _, i := range r.edges {
		n += resemblance(r.data, i, r.data, i+lag)
	}
	return n
}

// period returns the shortest lag at which the data resembles itself far more than at most, or 0.
func (r rhythm) period() int {
	const shortest, fewestEdges = 2, 12
	if r.longest <= shortest || len(r.edges) < fewestEdges {
		return 0
	}
	scores := make([]int, r.longest+1)
	total := 0
	for lag := shortest; lag <= r.longest; lag++ {
		scores[lag] = r.at(lag)
		total += scores[lag]
	}
	top, usual := slices.Max(scores), total/(r.longest-1)
	if top < 2*usual+8 || top < len(r.edges)/8 {
		return 0
	}
	// Where records are of several types, the peak may be at any number of them.
	peak := slices.Index(scores, top)
	least := usual + (mean(scores, peak, 0)-usual)*6/10
	for lag := shortest; lag < peak; lag++ {
		if peak%lag == 0 && mean(scores, lag, peak) >= max(least, usual+(top-usual)/4) {
			return lag
		}
	}
	return peak
}

// mean returns the mean score at the first multiples of lag, but for those of except.
func mean(scores []int, lag, except int) int {
	const most = 32
	sum, n := 0, 0
	for at := lag; at < len(scores) && n < most; at += lag {
		if except == 0 || at%except != 0 {
			sum, n = sum+scores[at], n+1
		}
	}
	return sum / max(n, 1)
}

func findPeriod(data []byte, effort periodEffort) int { return newRhythm(data, effort).period() }

// contradicts reports whether data whose period is as given cannot have records of this length.
func contradicts(data []byte, period, length int) bool {
	r := newRhythm(data, thoroughPeriod)
	if period == 0 || length > r.longest || length%period == 0 {
		return false
	}
	if period%length == 0 { // types of record may take turns
		return 8*r.at(length) < r.at(period)
	}
	return 2*r.at(length) < r.at(period)
}
