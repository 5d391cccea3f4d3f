package textin

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/plan"
)

// Names finds a key or a column however it is spelled: ORDER-ID, order_id, orderId and "Order Id"
// all name the same field. It is safe for concurrent use.
type Names struct {
	names  []string
	exact  map[string][]int // from a name to its indexes in names
	folded map[string][]int // the same, from the Fold of a name
}

// NewNames indexes a list of names, which may have repeats.
func NewNames(names []string) *Names {
	n := &Names{names: names, exact: map[string][]int{}, folded: map[string][]int{}}
	for i, name := range names {
		n.exact[name] = append(n.exact[name], i)
		folded := Fold(name)
		n.folded[folded] = append(n.folded[folded], i)
		// Camel case writes PART-1-2 as part12.
		if joined := Fold(strings.ReplaceAll(name, "-", "")); joined != folded {
			n.folded[joined] = append(n.folded[joined], i)
		}
	}
	return n
}

// Find returns the index of each name that key may mean. An exact match hides the others.
func (n *Names) Find(key []byte) []int {
	if found, ok := n.exact[string(key)]; ok {
		return found
	}
	return n.FindFolded(key)
}

// FindFolded returns the index of each name that has the same Fold as key.
func (n *Names) FindFolded(key []byte) []int {
	var buffer [64]byte // spares an allocation for any usual name
	return n.folded[string(appendFolded(buffer[:0], key))]
}

// Fold removes letter case, hyphens, underscores and spaces from a name, so ORDER-ID becomes
// orderid. Digits stay apart, since A_1_11 and A_11_1 are different elements of a table: they
// become a1_11 and a11_1.
func Fold(name string) string { return string(appendFolded(nil, []byte(name))) }

func appendFolded(dst, name []byte) []byte {
	gapAfterDigit := false
	for len(name) > 0 {
		r, size := utf8.DecodeRune(name)
		name = name[size:]
		if r == '-' || r == '_' || unicode.IsSpace(r) {
			gapAfterDigit = len(dst) > 0 && IsDigit(dst[len(dst)-1])
			continue
		}
		if gapAfterDigit && '0' <= r && r <= '9' {
			dst = append(dst, '_')
		}
		dst = utf8.AppendRune(dst, unicode.ToLower(r))
		gapAfterDigit = false
	}
	return dst
}

// Mismatch returns the fault for a key that matches no name, or several. found holds the indexes
// of its matches, and noun is "key" or "column".
func (n *Names) Mismatch(noun string, key []byte, found []int) *fault.Error {
	if len(found) > 1 {
		return &fault.Error{
			Cause: "the " + noun + " " + fault.Quote(key) + " is ambiguous",
			Mend:  "write " + n.names[found[0]] + " or " + n.names[found[1]] + " exactly",
		}
	}
	return &fault.Error{Cause: "unknown " + noun + " " + fault.Quote(key), Mend: n.suggest(key)}
}

// suggest returns the advice for a key that matches no name.
func (n *Names) suggest(key []byte) string {
	if nearest := n.nearest(key); nearest != "" {
		return "did you mean " + nearest + "?"
	}
	const maxListed = 6 // enough to show what the names look like
	listed := n.names
	if len(listed) > maxListed {
		listed = append(slices.Clone(listed[:maxListed]), "...")
	}
	return "remove it, or use one of the layout's: " + strings.Join(listed, ", ")
}

// nearest returns the name of which key is most likely a misspelling, or "" if none is close.
func (n *Names) nearest(key []byte) string {
	const maxKeySize = 200 // anything longer is no misspelling, and would be slow to compare
	if len(key) > maxKeySize {
		return ""
	}
	foldedKey := Fold(string(key))
	best := ""
	// A name is close if it takes at most one edit, and another for every three characters.
	distanceToBeat := len(foldedKey)/3 + 2
	for _, name := range n.names {
		folded := Fold(name)
		// The distance is at least the difference in length, which is quicker to find.
		if max(len(folded)-len(foldedKey), len(foldedKey)-len(folded)) >= distanceToBeat {
			continue
		}
		distance := editDistance(foldedKey, folded)
		if distance < distanceToBeat && distance < len(folded) {
			best = name
			distanceToBeat = distance
		}
	}
	return best
}

// editDistance counts the insertions, deletions and replacements that turn a into b. This is
// Levenshtein's algorithm with one row of its table: after i rounds, costs[j] is the distance
// from a[:i] to b[:j].
func editDistance(a, b string) int {
	costs := make([]int, len(b)+1)
	for j := range costs {
		costs[j] = j
	}
	for i := range len(a) {
		diagonal := costs[0] // costs[j] as it was in the round before
		costs[0]++
		for j := range len(b) {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal = costs[j+1]
			costs[j+1] = min(replace, costs[j]+1, costs[j+1]+1)
		}
	}
	return costs[len(b)]
}

// metadataKeys are the keys that mfrec adds to a record's own.
var metadataKeys = [...]string{plan.RawKey, plan.FileKey, plan.RecordKey, plan.OffsetKey, plan.ParentKey}

// MetadataKey returns the usual spelling of key if it is one that mfrec adds, such as _raw or
// _file, in any letter case. Otherwise it returns "".
func MetadataKey(key []byte) string {
	if len(key) == 0 || key[0] != '_' {
		return ""
	}
	for _, known := range metadataKeys {
		if bytes.EqualFold(key, []byte(known)) {
			return known
		}
	}
	return ""
}
