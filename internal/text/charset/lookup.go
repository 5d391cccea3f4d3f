package charset

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// built holds each Set that has been asked for, so that a set has one address.
var built sync.Map

// cached returns the set stored under key, which it builds on first use.
func cached(key string, build func() *Set) *Set {
	s, ok := built.Load(key)
	if !ok {
		s, _ = built.LoadOrStore(key, build())
	}
	return s.(*Set)
}

// Lookup returns the set with that name or CCSID, in any usual spelling. An EBCDIC name may
// end in ",swaplfnl", which makes byte 15 the line feed.
func Lookup(name string) (*Set, error) {
	if e, swap, ok := codepage.Find(name); ok {
		build := func() *Set { return fromPage(e.Page(swap), true) }
		return cached(fmt.Sprint(e.CCSID, swap), build), nil
	}
	key := codepage.Normalize(name)
	for _, e := range entries {
		if key == codepage.Normalize(e.name) || slices.Contains(strings.Fields(e.aliases), key) {
			return cached(e.name, e.build), nil
		}
	}
	if near := nearNames(key); len(near) > 0 {
		return nil, fmt.Errorf("unknown code page %q; did you mean %s?", name, strings.Join(near, " or "))
	}
	return nil, fmt.Errorf("unknown code page %q; give a CCSID such as 037, 273, 1047 or 1047,swaplfnl, "+
		"or a name such as ascii, utf-8, latin1 or windows-1252", name)
}

// Names lists the sets, the EBCDIC ones first.
func Names() []string {
	var names []string
	for _, e := range codepage.Entries() {
		names = append(names, e.Name())
	}
	for _, e := range entries {
		names = append(names, e.name)
	}
	return names
}

// maxSuggestions keeps the message for an unknown name short.
const maxSuggestions = 4

// nearNames returns a few names that are one typing mistake away from key.
func nearNames(key string) []string {
	near := slices.DeleteFunc(Names(), func(name string) bool { return !oneTypoApart(key, codepage.Normalize(name)) })
	return near[:min(len(near), maxSuggestions)]
}

// oneTypoApart reports whether a and b differ by one character, or by two that changed places.
// It drops what they share at both ends, and looks at what is left.
func oneTypoApart(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	oneChanged := len(a) <= 1 && len(b) <= 1
	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return oneChanged || swapped
}
