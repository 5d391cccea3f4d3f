package clue

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/frame"
)

func TestPercent(t *testing.T) {
	for _, c := range []struct {
		part, whole       int
		reached, exceeded bool
	}{
		{4, 9, false, false},
		{5, 10, true, false},
		{5, 9, true, true},
		{0, 0, true, false},
	} {
		if Half.ReachedBy(c.part, c.whole) != c.reached || Half.ExceededBy(c.part, c.whole) != c.exceeded {
			t.Errorf("%d of %d: want half reached: %t, exceeded: %t", c.part, c.whole, c.reached, c.exceeded)
		}
	}
}

func TestPeriodIsTheRecordLength(t *testing.T) {
	var file []byte
	random := rand.New(rand.NewPCG(1, 2))
	names := strings.Fields("ANN BOB CAROL DEV EMIL FAY GUS")
	for i := range 200 {
		file = fmt.Appendf(file, "%-6s%04d", names[random.IntN(len(names))], i*37)
	}
	if got := Period(file); got != 10 {
		t.Errorf("got period %d, want 10", got)
	}
	for length, want := range map[int]bool{9: true, 10: false, 11: true, 20: false} {
		if got := RulesOut(file, 10, length); got != want {
			t.Errorf("length %d is ruled out: got %t, want %t", length, got, want)
		}
	}
}

func TestFollow(t *testing.T) {
	const two = "\x00\x06\x00\x00AB\x00\x05\x00\x00C"
	for data, want := range map[string]Chain{
		two:                       {Links: 2, End: 11, Shortest: 1, Longest: 2},
		two + "\x00\x09\x00\x00D": {Links: 3, End: 20, Shortest: 1, Longest: 5},
		two + "\x00\x00\x00\x00":  {Links: 2, End: 11, Shortest: 1, Longest: 2, Broken: true},
		"TEXT":                    {Broken: true},
	} {
		if diff := cmp.Diff(want, Follow(frame.StandardRDW, []byte(data), 0, 10)); diff != "" {
			t.Errorf("%q: (-want +got)\n%s", data, diff)
		}
	}
}

func TestLineSpacingPassesOverData(t *testing.T) {
	if stride, lines := LineSpacing([]byte("A\nBC\nDEFG\nHIJK\n"), []byte("\n")); stride != 5 || lines != 3 {
		t.Errorf("got %d lines of %d bytes, want 3 of 5", lines, stride)
	}
}
