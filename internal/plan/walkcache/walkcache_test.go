package walkcache_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/plantest"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
)

// The type code is longer than the eight bytes that one node reads, and differs only after them.
func compile(t *testing.T) *plan.Plan {
	return plantest.Compile(t, `01 A. 05 K PIC X(9). 05 V PIC X.
		01 B. 05 K PIC X(9). 05 N PIC 999.
		05 T PIC X OCCURS 0 TO 300 DEPENDING ON N.
		05 Z PIC X.`, plan.Options{When: []string{"A:K=RECTYPE-A", "B:K=RECTYPE-B"}})
}

// withSlack returns a record with the capacity that Find needs.
func withSlack(data string) []byte { return slices.Grow([]byte(data), 8) }

func typeB(count int) string {
	return fmt.Sprintf("RECTYPE-B%03d%sz", count, strings.Repeat("t", count))
}

func TestFindAgreesWithTheWalk(t *testing.T) {
	p := compile(t)
	cache := walkcache.New(p)
	random := rand.New(rand.NewPCG(1, 2))
	seen := map[string]*walkcache.Walk{}
	for range 500 {
		data := typeB(random.IntN(40)) // enough counts that a node's table must grow
		if random.IntN(4) == 0 {
			data = "RECTYPE-Av"
		}
		walk := cache.Find(withSlack(data))
		if walk == nil || seen[data] != nil && seen[data] != walk {
			t.Fatalf("%q: got walk %p, after %p", data, walk, seen[data])
		}
		seen[data] = walk
		cells := slices.Collect(plantest.Load(p, data).Tokens())
		if !slices.EqualFunc(walk.Tokens, cells, func(token plan.Token, c plan.Cell) bool {
			return token.Kind == c.Kind && token.Node == c.Node &&
				token.Offset == c.Offset && token.Slot == c.Slot && token.Column == c.Column
		}) {
			t.Fatalf("%q: the cache has %v, but the walk gives %v", data, walk.Tokens, cells)
		}
	}
}

func TestFindTurnsDown(t *testing.T) {
	cache := walkcache.New(compile(t))
	if cache.Find(withSlack(typeB(2)+"  ")) == nil {
		t.Error("padding was turned down")
	}
	for name, data := range map[string]string{
		"short":             "RECTYPE-B002tt",
		"ends in the count": "RECTYPE-B00",
		"extra bytes":       typeB(2) + "x",
		"no view":           "RECTYPE-Cv",
		"bad count":         typeB(301),
		"too many tokens":   typeB(300),
	} {
		for range 2 { // the second time, it may be remembered
			if cache.Find(withSlack(data)) != nil {
				t.Errorf("%s: got a walk", name)
			}
		}
	}
}
