package detect_test

import (
	"fmt"
	"testing"
)

func TestFaultsInMostRecordsAreDoubted(t *testing.T) {
	const count = 200
	for faulty, sure := range map[int]bool{0: true, 5: true, count/2 + 1: false, count: false} {
		t.Run(fmt.Sprint(faulty), func(t *testing.T) {
			w := newWorld(1, "t")
			for range 8 {
				w.columns = append(w.columns, w.column('p'))
			}
			records := w.records(count)
			for _, record := range records[count-faulty:] {
				record[len(record)-1] &= 0xF0 // the last number loses its sign
			}
			if d := examine(t, w.source(), join(records, bare)); d.Sure != sure {
				t.Errorf("sure is %v, want %v: %v", d.Sure, sure, d.Findings)
			}
		})
	}
}
