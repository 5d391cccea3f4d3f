package codepage

import (
	"slices"
	"strconv"
	"strings"
)

const swapSuffix = ",swaplfnl"

// aliases holds the registered names that have no CCSID in them, and the CCSIDs that are
// subsets of another, in the form that Normalize gives.
var aliases = map[string]int{
	"ebcdic": 37, "us": 37, "ca": 37, "nl": 37, "wt": 37, "dk": 277, "no": 277, "fi": 278,
	"se": 278, "it": 280, "es": 284, "gb": 285, "fr": 297, "ar1": 420, "he": 424, "be": 500,
	"ch": 500, "roece": 870, "yu": 870, "is": 871, "ar2": 918, "br": 275, "jpkana": 290,
	"thai": 838, "9030": 838, "5026": 930, "5035": 939, "931": 939,
}

// Normalize reduces a name to lower-case letters and digits. What is a CCSID with a prefix,
// such as IBM-037, cp037 or x-IBM01140, becomes its bare number.
func Normalize(name string) string {
	key := strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_ .:", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
	rest := key
	for _, prefix := range []string{"x", "cs", "ebcdic", "ibm", "ccsid", "codepage", "cp", "windows"} {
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
	for _, suffix := range []string{swapSuffix, "-s390", "_lf"} {
		if rest, cut := strings.CutSuffix(name, suffix); cut {
			name, swap = rest, true
		}
	}
	ccsid := ccsidOf(Normalize(name))
	i := slices.IndexFunc(Entries(), func(e Entry) bool { return e.CCSID == ccsid })
	if i < 0 {
		return Entry{}, false, false
	}
	return Entries()[i], swap, true
}

func ccsidOf(key string) int {
	if key == "ebcdicbe" { // unlike ebcdic-cp-be
		return 274
	}
	short := key
	for _, prefix := range []string{"ebcdiccp", "ebcdic", "ibm"} {
		if rest, cut := strings.CutPrefix(key, prefix); cut && rest != "" {
			short = rest
			break
		}
	}
	n, err := strconv.Atoi(key)
	if ccsid, ok := aliases[short]; ok && (short != key || err == nil || key == "ebcdic") {
		return ccsid
	}
	if 20273 <= n && n <= 20871 || n == 21025 { // Windows adds 20000 to these CCSIDs
		return n - 20000
	}
	return n
}
