package codepage

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// swapSuffix ends the name of a page in which NL and LF are swapped.
const swapSuffix = ",swaplfnl"

// swapSuffixes adds the other spellings that Find accepts for swapSuffix.
var swapSuffixes = []string{swapSuffix, "-s390", "_lf"}

// ccsidPrefixes are the words that may come before a CCSID, in the order in which they combine.
var ccsidPrefixes = []string{"x", "cs", "ebcdic", "ibm", "ccsid", "codepage", "cp", "windows"}

// namedPages holds the registered names that have no CCSID in them, such as ebcdic-cp-us, without
// their prefix.
var namedPages = map[string]int{
	"ebcdic": 37, "us": 37, "ca": 37, "nl": 37, "wt": 37, "dk": 277, "no": 277, "fi": 278,
	"se": 278, "it": 280, "es": 284, "gb": 285, "fr": 297, "ar1": 420, "he": 424, "be": 500,
	"ch": 500, "roece": 870, "yu": 870, "is": 871, "ar2": 918, "br": 275, "jpkana": 290,
	"thai": 838,
}

// subsets maps a CCSID that has no table of its own to the page that includes it.
var subsets = map[string]int{"9030": 838, "5026": 930, "5035": 939, "931": 939}

// Normalize reduces a name to lower-case letters and digits. A CCSID with a prefix,
// such as IBM-037, cp037 or x-IBM01140, becomes its bare number.
func Normalize(name string) string {
	key := strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_ .:", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
	rest := key
	for _, prefix := range ccsidPrefixes {
		rest = strings.TrimPrefix(rest, prefix)
	}
	if n, err := strconv.ParseUint(rest, 10, 16); err == nil {
		return strconv.FormatUint(n, 10)
	}
	return key
}

// Find returns the EBCDIC page of that name, and whether the name asks for NL and LF to be swapped.
func Find(name string) (e Entry, swap, ok bool) {
	name = strings.ReplaceAll(strings.ToLower(name), " ", "")
	for _, suffix := range swapSuffixes {
		if rest, cut := strings.CutSuffix(name, suffix); cut {
			name = rest
			swap = true
		}
	}
	ccsid := ccsidOf(Normalize(name))
	i := slices.IndexFunc(Entries(), func(e Entry) bool { return e.CCSID == ccsid })
	if i < 0 {
		return Entry{}, false, false
	}
	return Entries()[i], swap, true
}

// ccsidOf returns the CCSID that a normalized name stands for, or 0.
func ccsidOf(key string) int {
	switch key {
	case "ebcdic":
		return namedPages[key]
	case "ebcdicbe": // the old Belgian page, whereas ebcdic-cp-be is 500
		return 274
	}
	for _, prefix := range []string{"ebcdiccp", "ebcdic", "ibm"} {
		if rest, ok := strings.CutPrefix(key, prefix); ok {
			return cmp.Or(namedPages[rest], subsets[rest])
		}
	}
	if ccsid, ok := subsets[key]; ok {
		return ccsid
	}
	n, _ := strconv.Atoi(key)

	// Windows has its own numbers for some pages: the CCSID plus 20000.
	const windowsOffset = 20000
	ccsid := n - windowsOffset
	if 273 <= ccsid && ccsid <= 871 || ccsid == 1025 {
		return ccsid
	}
	return n
}
