package record_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// The time for each table should be about the same at both sizes.
func BenchmarkManyTables(b *testing.B) {
	discard := func(string) (io.Writer, error) { return io.Discard, nil }
	for _, tables := range []int{300, 3000} {
		source := []byte("       01 R.\n")
		for i := range tables {
			source = fmt.Appendf(source, "       05 T%d PIC 9 OCCURS 2.\n", i)
		}
		layout, err := copybook.Parse("many.cpy", source, copybook.Options{})
		if err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint(tables), func(b *testing.B) {
			for b.Loop() {
				p, err := record.Compile(layout, record.Options{CodePage: "ascii"})
				if err != nil {
					b.Fatal(err)
				}
				data := record.Stream("", strings.NewReader(strings.Repeat("12", tables)))
				if _, err := p.DecodeTables(b.Context(), discard, record.Conversion{Format: record.CSV}, data); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*tables), "ns/table")
		})
	}
}
