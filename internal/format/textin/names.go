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

// Names finds a key or a column however it is spelled.
type Names struct {
	names  []string
	exact  map[string][]int
	folded map[string][]int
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
	var buffer [64]byte
	return n.folded[string(appendFolded(buffer[:0], key))]
}

// Fold removes letter case, hyphens, underscores and spaces from a name. Digits stay apart,
// since A_1_11 and A_11_1 are different elements.
func Fold(name string) string { return string(appendFolded(nil, []byte(name))) }

func appendFolded(dst, name []byte) []byte {
	parted := false
	for len(name) > 0 {
		r, size := utf8.DecodeRune(name)
		name = name[size:]
		if r == '-' || r == '_' || unicode.IsSpace(r) {
			parted = len(dst) > 0 && isDigit(dst[len(dst)-1])
			continue
		}
		if parted && '0' <= r && r <= '9' {
			dst = append(dst, '_')
		}
		dst, parted = utf8.AppendRune(dst, unicode.ToLower(r)), false
	}
	return dst
}

// Mismatch explains why key, which may mean the names at found, does not mean just one.
// The noun is "key" or "column".
func (n *Names) Mismatch(noun string, key []byte, found []int) *fault.Error {
	if len(found) > 1 {
		return &fault.Error{
			Cause: "the " + noun + " " + Quote(key) + " is ambiguous",
			Mend:  "write " + n.names[found[0]] + " or " + n.names[found[1]] + " exactly",
		}
	}
	err := &fault.Error{Cause: "unknown " + noun + " " + Quote(key)}
	if near := n.nearest(key); near != "" {
		err.Mend = "did you mean " + near + "?"
		return err
	}
	const shown = 6
	list := n.names[:min(len(n.names), shown)]
	if len(n.names) > shown {
		list = append(slices.Clone(list), "...")
	}
	err.Mend = "remove it, or use one of the layout's: " + strings.Join(list, ", ")
	return err
}

// nearest returns the name that key is most likely a slip for, if any is close.
func (n *Names) nearest(key []byte) string {
	if len(key) > 200 {
		return ""
	}
	want := Fold(string(key))
	best, least := "", len(want)/3+2
	for _, name := range n.names {
		folded := Fold(name)
		if max(len(folded)-len(want), len(want)-len(folded)) >= least {
			continue
		}
		if d := distance(want, folded); d < least && d < len(folded) {
			best, least = name, d
		}
	}
	return best
}

// distance counts the insertions, deletions and replacements that turn a into b.
func distance(a, b string) int {
	costs := make([]int, len(b)+1)
	for j := range costs {
		costs[j] = j
	}
	for i := range len(a) {
		diagonal := costs[0]
		costs[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, costs[j+1] = costs[j+1], min(diagonal, costs[j]+1, costs[j+1]+1)
		}
	}
	return costs[len(b)]
}

// OwnKey returns which of the keys that mfrec adds to a record this is, or "".
func OwnKey(key []byte) string {
	if len(key) == 0 || key[0] != '_' {
		return ""
	}
	for _, own := range [...]string{plan.RawKey, plan.FileKey, plan.RecordKey, plan.OffsetKey, plan.ParentKey} {
		if bytes.EqualFold(key, []byte(own)) {
			return own
		}
	}
	return ""
}
