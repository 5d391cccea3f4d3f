package detect_test

import (
	"strings"
	"testing"

	"github.com/mfrec/mfrec/record"
)

// FuzzDetect checks that any bytes get a finding, and that a reading said to be sure compiles
// and is not then contradicted by the sanity check.
func FuzzDetect(f *testing.F) {
	for i, c := range soundFiles {
		file, _ := c.write(newWorld(uint64(i), c.kinds), 6)
		f.Add(uint8(i), file)
	}
	f.Fuzz(func(t *testing.T, seed uint8, file []byte) {
		c := soundFiles[int(seed)%len(soundFiles)]
		w := newWorld(uint64(seed), c.kinds)
		c.write(w, 1)
		examine(t, "", file)
		convert(t, parse(t, w.source(), w.dialect), record.Options{}, file)
		d := examine(t, w.source(), file)
		if len(d.Findings) == 0 {
			t.Fatal("no finding")
		}
		if _, said := convert(t, d.Layout, d.Options, file); d.Sure && strings.Contains(said, "all the same") {
			t.Errorf("sure of %v, yet: %s", d.Flags, said)
		}
	})
}

func BenchmarkDetect(b *testing.B) {
	w := newWorld(1, "tzpb")
	w.addTable()
	file := join(w.records(20000), rdw)
	for b.Loop() {
		examine(b, w.source(), file)
	}
}
