package lang

import (
	"regexp"
	"sync"
)

// LazyRegexp compiles a pattern on first use, so that a run which never needs it starts no slower.
func LazyRegexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
