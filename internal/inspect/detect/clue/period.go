package clue

import "slices"

// Records of one layout resemble each other: padding gives way to letters, and letters to digits,
// at the same places. That shows the record length even where every field is text.
//
// An edge is a place where a byte differs from the one before it. To test a distance, or lag, we
// count how many edges are repeated that far on. In
//
//	ANN   0012BOB   0345CAROL 0007
//
// the edge from a space to a digit comes back every 10 bytes, so lags 10 and 20 score well and
// the others badly. The period is 10.

// edgeMatch returns from 0 to 2 for how well b[j] repeats the edge at a[i]: a point for the same
// two bytes, and a point for the same change of class.
func edgeMatch(a []byte, i int, b []byte, j int) (points int) {
	if a[i] == b[j] && a[i-1] == b[j-1] {
		points++
	}
	before, after := classes[a[i-1]], classes[a[i]]
	if before != after && before == classes[b[j-1]] && after == classes[b[j]] {
		points++
	}
	return points
}

// Similarity returns how well record b repeats the edges of record a, at up to 2 points for each.
func Similarity(a, b []byte) (points int) {
	for i := 1; i < min(len(a), len(b)); i++ {
		if a[i] != a[i-1] {
			points += edgeMatch(a, i, b, i)
		}
	}
	return points
}

// An Effort bounds the search for a period, which takes edges times maxLag steps.
type Effort struct{ edges, maxLag int }

var (
	// Thorough reaches past the longest fixed record of z/OS, which has 32,760 bytes.
	Thorough = Effort{edges: 600, maxLag: 32768}
	// Quick is cheap enough for the start of every conversion.
	Quick = Effort{edges: 60, maxLag: 1024}
)

// An Autocorrelation compares some data with itself further on.
type Autocorrelation struct {
	MaxLag int // the largest lag that Score takes
	data   []byte
	edges  []int // the indexes of the edges that are compared
}

// Correlate picks the edges of data that are to be compared.
func Correlate(data []byte, effort Effort) Autocorrelation {
	// Edges are taken in short runs, so that their spacing cannot fall in step with the records.
	const edgesPerRun = 12
	a := Autocorrelation{data: data, MaxLag: min(effort.maxLag, len(data)/FewestRecords)}
	end := min(len(data)-a.MaxLag, 2*effort.maxLag)
	step := max(end*edgesPerRun/effort.edges, 1)
	for start := 1; start < end; start += step {
		taken := 0
		for i := start; i < min(start+step, end) && taken < edgesPerRun; i++ {
			if data[i] != data[i-1] {
				a.edges = append(a.edges, i)
				taken++
			}
		}
	}
	return a
}

// Edges returns the number of edges that Score compares.
func (a Autocorrelation) Edges() int { return len(a.edges) }

// Score returns how well the edges are repeated lag bytes on, at up to 2 points for each.
func (a Autocorrelation) Score(lag int) (points int) {
	for _, i := range a.edges {
		points += edgeMatch(a.data, i, a.data, i+lag)
	}
	return points
}

// Period returns the shortest lag that scores far better than most, or 0 if none does.
func (a Autocorrelation) Period() int {
	const (
		minLag   = 2
		minEdges = 12 // with fewer, some lag stands out by chance

		// A peak must have twice the average score and this much more, for an average near 0.
		peakMargin = 8
		// It must also have a point for every so many edges, or the pattern is too faint.
		edgesPerPoint = 8
	)
	if a.MaxLag <= minLag || len(a.edges) < minEdges {
		return 0
	}
	scores := make([]int, a.MaxLag+1)
	total := 0
	for lag := minLag; lag <= a.MaxLag; lag++ {
		scores[lag] = a.Score(lag)
		total += scores[lag]
	}
	top := slices.Max(scores)
	average := total / (a.MaxLag - minLag + 1)
	if top < 2*average+peakMargin || top < len(a.edges)/edgesPerPoint {
		return 0
	}

	// Where records are of several types, the peak may lie at any whole number of records. So a
	// divisor of the peak is preferred if its own multiples rise well above the average too.
	const (
		percentOfMultiples = 60 // of the rise at the peak's multiples
		percentOfPeak      = 25 // of the rise at the peak itself
	)
	peak := slices.Index(scores, top)
	needed := average + max(
		(meanAtMultiples(scores, peak, 0)-average)*percentOfMultiples/100,
		(top-average)*percentOfPeak/100)
	for lag := minLag; lag < peak; lag++ {
		if peak%lag == 0 && meanAtMultiples(scores, lag, peak) >= needed {
			return lag
		}
	}
	return peak
}

// meanAtMultiples returns the mean score at the first multiples of lag. Unless except is 0, the
// multiples of except are left out.
func meanAtMultiples(scores []int, lag, except int) int {
	const maxMultiples = 32
	sum, n := 0, 0
	for at := lag; at < len(scores) && n < maxMultiples; at += lag {
		if except == 0 || at%except != 0 {
			sum += scores[at]
			n++
		}
	}
	return sum / max(n, 1)
}

// Period returns the period of data from a thorough search, or 0 if it shows none.
func Period(data []byte) int { return Correlate(data, Thorough).Period() }

// RulesOut reports whether data with the given period cannot have records of this length.
func RulesOut(data []byte, period, length int) bool {
	a := Correlate(data, Thorough)
	if period == 0 || length > a.MaxLag || length%period == 0 {
		return false
	}
	// The period must score so many times better than the length. It takes more where the length
	// divides the period, since records of several types may take turns.
	const usualFactor, divisorFactor = 2, 8
	factor := usualFactor
	if period%length == 0 {
		factor = divisorFactor
	}
	return factor*a.Score(length) < a.Score(period)
}
