package lossless_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/lossless"
	"github.com/mfrec/mfrec/internal/plan/plantest"
	"github.com/mfrec/mfrec/internal/text/charset"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomFields(random *rand.Rand, prefix string) (source string) {
	for i := range 1 + random.IntN(4) {
		name := fmt.Sprint(prefix, i)
		source += "10 " + pick(random,
			name+" PIC X", name+" PIC X(11)", name+" PIC XXX JUST", name+" PIC 9(9)", name+" PIC S9V99",
			name+" PIC S99 LEADING", name+" PIC S99 TRAILING SEPARATE", name+" PIC S9 COMP-3", name+" PIC S9(4) COMP-3",
			name+" PIC 9(20) COMP-3", name+" PIC S99 COMP", name+" PIC 9(18) COMP", name+" PIC -Z9", name+" COMP-1",
			name+" PIC 99 BLANK WHEN ZERO", name+" PIC S9 OCCURS 2", "FILLER PIC XX", "FILLER PIC X VALUE 'V'",
		) + ".\n"
	}
	return source
}

func randomPlan(t *testing.T, random *rand.Rand) (p *plan.Plan, source string) {
	set, err := charset.Lookup(pick(random, "037", "037", "424", "930", "ascii", "latin1", "windows-1252", "utf-8", "shift-jis"))
	if err != nil {
		t.Fatal(err)
	}
	options := plan.Options{Field: field.Options{
		Charset: set,
		Trim:    pick[field.Trim](random, "right", "right", "none", "both"),
		Blank:   pick[field.Blank](random, "null", "zero"),
		Control: pick(random, field.ControlKeep, field.ControlKeep, field.ControlSpace),
	}}
	source = "01 R.\n05 N PIC 9.\n05 A.\n" + randomFields(random, "A")
	switch random.IntN(5) {
	case 0:
		source += "05 T OCCURS 0 TO 2 DEPENDING ON N.\n" + randomFields(random, "T")
	case 1:
		options.When = []string{"A:N=1", "B:else"}
		fallthrough
	case 2:
		source += "05 B REDEFINES A.\n" + randomFields(random, "B")
	}
	return plantest.Compile(t, source, options), source
}

// randomRecord returns a record as the encoder would write its values, but for a change or two.
func randomRecord(random *rand.Rand, p *plan.Plan) []byte {
	set := p.Options.Field.Charset
	data := bytes.Repeat([]byte{set.Space()}, p.MaxLength)
	copy(data, must(set.Encode(nil, []byte(pick(random, "0", "1", "2")))))
	r := plantest.Load(p, string(data))
	for c := range r.Values() {
		for c.Offset > 0 {
			text := pick(random, "0", "7", "-7", "-10", "10", "A", " A", "")
			if c.Codec.Encode(data[c.Offset:c.Offset+c.Size], []byte(text)) == nil {
				break
			}
		}
	}
	data = data[:pick(random, r.Length(), len(data))]
	for range random.IntN(3) {
		at := random.IntN(len(data))
		data[at] = pick(random, 0x00, 0xFF, set.Space(), data[at]^1, data[at]^0x10, data[at]|0x0F, byte(random.Uint32()))
	}
	return slices.Grow(data, 64)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The first record of a file always takes the general path, and the others may take a stencil.
func TestStencilsAgreeWithTheEncoder(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		p, source := randomPlan(t, random)
		checker := lossless.NewChecker(p, random.IntN(3) == 0)
		r := p.NewRecord()
		for range 150 {
			data := randomRecord(random, p)
			r.Load(data, true, false)
			want := checker.RoundTrips(r)
			r.Load(data, false, false)
			if got := checker.RoundTrips(r); got != want {
				t.Fatalf("seed %d: got %v for % X, want %v\n%s", seed, got, data, want, source)
			}
			verdicts[want]++
		}
	}
	if min(verdicts[true], verdicts[false]) < 8000 {
		t.Errorf("the records are too much alike: %v", verdicts)
	}
}
