package detect_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/record"
)

// A rate counts how often something goes wrong.
type rate struct {
	trials int
	errors []string
}

func (r *rate) add(isError bool, format string, args ...any) {
	r.trials++
	if isError {
		r.errors = append(r.errors, fmt.Sprintf(format, args...))
	}
}

// check reports the rate, and fails the test if it is over a bound.
func (r *rate) check(t *testing.T, name string, bound clue.Percent) {
	t.Helper()
	t.Logf("%s: %d of %d (%.1f%%)", name, len(r.errors), r.trials, 100*float64(len(r.errors))/float64(r.trials))
	if bound.ExceededBy(len(r.errors), r.trials) {
		t.Errorf("%s: more than %d%%", name, bound)
	}
	for _, e := range r.errors {
		t.Log("  ", e)
	}
}

func isDamaged(d *record.Detection) bool { return d.Findings[0].Kind == "damage" }

// strangers returns copybooks of every kind for a file, none of which is its own.
func strangers(seed uint64, length int) (sources []string) {
	for i, kinds := range []string{"t", "tz", "tb", "tzpb"} {
		sources = append(sources, newWorld(seed+uint64(i), kinds).source())
	}
	// The hardest to tell has only fields that take any bytes, and the right length.
	w := newWorld(seed, "tb")
	for len(w.columns) > 0 && len(w.records(1)[0]) >= length {
		w.columns = w.columns[1:]
	}
	if len(w.columns) > 2 {
		rest := length - len(w.records(1)[0])
		sources = append(sources, w.source()+fmt.Sprintf("05 REST PIC X(%d).\n", rest))
	}
	return sources
}

// TestErrorRates bounds both ways to err: to trust what is wrong, and to blame what is right.
// For firmer figures than the few seeds of an ordinary run give, add -v -seeds 20.
func TestErrorRates(t *testing.T) {
	const firstSeed = 1000 // past those of the other tests
	t.Run("wrong copybooks", func(t *testing.T) {
		t.Parallel()
		var accepted, blamed rate
		for seed := range *seeds {
			for i, c := range soundFiles {
				fileSeed := firstSeed + 100*seed + uint64(i)
				w := newWorld(fileSeed, c.kinds)
				file, _ := c.write(w, 20+w.IntN(30))
				for j, source := range strangers(fileSeed<<20, len(w.records(1)[0])) {
					d := examine(t, source, file)
					accepted.add(d.Sure, "%s, seed %d, copybook %d: %v", c.name, fileSeed, j, d.Flags)
					blamed.add(isDamaged(d), "%s, seed %d, copybook %d: %s", c.name, fileSeed, j, d.Findings[0].Text)
				}
			}
		}
		accepted.check(t, "accepted", 2)
		blamed.check(t, "the intact file is called damaged", 2)
	})
	t.Run("damaged files", func(t *testing.T) {
		t.Parallel()
		var accepted, missed rate
		for seed := range *seeds {
			for i, c := range damagedFiles {
				fileSeed := firstSeed + 100*seed + uint64(i)
				w := newWorld(fileSeed, c.kinds)
				file := c.write(w, 20+w.IntN(30))
				d := examine(t, w.source(), file)
				isNamed := slices.ContainsFunc(d.Findings, func(f record.Finding) bool { return f.Topic == c.topic })
				accepted.add(d.Sure, "%s, seed %d: %v", c.name, fileSeed, d.Flags)
				missed.add(!isNamed, "%s, seed %d: %s", c.name, fileSeed, d.Findings[0].Text)
			}
		}
		accepted.check(t, "accepted", 0)
		missed.check(t, "the damage is not named", 5)
	})
	t.Run("sound files", func(t *testing.T) {
		t.Parallel()
		var wrong, refused rate
		for seed := range *seeds {
			for i, c := range soundFiles {
				fileSeed := firstSeed + 100*seed + uint64(i)
				w := newWorld(fileSeed, c.kinds)
				file, truth := c.write(w, 20+w.IntN(30))
				want, _ := convert(t, parse(t, w.source(), w.dialect), truth, file)
				d := examine(t, w.source(), file)
				got, _ := convert(t, d.Layout, d.Options, file)
				wrong.add(d.Sure && got != want, "%s, seed %d: %v", c.name, fileSeed, d.Flags)
				refused.add(!d.Sure, "%s, seed %d: %s", c.name, fileSeed, d.Findings[0].Text)
			}
		}
		wrong.check(t, "read wrongly", 0)
		refused.check(t, "refused", 5)
	})
}
