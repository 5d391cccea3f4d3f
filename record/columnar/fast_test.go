package columnar_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

func pick(r *rand.Rand, choices ...string) string { return choices[r.IntN(len(choices))] }

// randomRows returns records of the layout that TestParquetEncodesAsArrowDoes reads. Some of their
// values are null.
func randomRows(r *rand.Rand, n int) (data []byte) {
	for range n {
		text := ""
		for range r.IntN(7) {
			text += pick(r, "A", "b", "7", " ", "[", "\t", "\x00", "\xE9")
		}
		if r.IntN(20) == 0 {
			text = "\xFF\xFF\xFF\xFF\xFF\xFF"
		}
		data = append(data, (text + "      ")[:6]...)
		for range 2 {
			digits := ""
			for range r.IntN(1 + r.IntN(19)) {
				digits += pick(r, "0", "1", "2", "5", "7", "9", "9")
			}
			number := pick(r, "+", "+", "-") + fmt.Sprintf("%018s", digits)
			if r.IntN(20) == 0 {
				number = fmt.Sprintf("%19s", "")
			}
			data = append(data, number...)
		}
	}
	return data
}

// Parquet has a fast path and Arrow has none, so the same rows must give the same records and faults
// from both. They are written to another layout than they came from, so that many do not fit.
func TestParquetEncodesAsArrowDoes(t *testing.T) {
	const layout = "01 R;05 T PIC %s;05 FILLER PIC X(%d) VALUE 'Z';05 G;10 A PIC %s;10 B PIC %s"
	const source = "01 R;05 T PIC X(6);05 G;10 A PIC S9(18) LEADING SEPARATE;10 B PIC S9(16)V99 LEADING SEPARATE"
	type outcome struct {
		Records []byte
		Summary string
	}
	var written int64
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 7))
		number := func(decimals ...string) string {
			return fmt.Sprintf("%s9(%d)%s", pick(r, "", "S", "S"), 1+r.IntN(18), pick(r, decimals...)) +
				pick(r, "", "", " COMP-3", " COMP-3", " COMP", " COMP-5")
		}
		text := fmt.Sprintf("X(%d)", 3+r.IntN(8)) + pick(r, "", "", " JUSTIFIED")
		entries := fmt.Sprintf(layout, text, 1+r.IntN(2), number("", "", "V9"), number("V99", "V99", "V9"))
		from := compile(t, source, record.Options{CodePage: "windows-1252", Flatten: r.IntN(4) == 0})
		to := compile(t, entries, record.Options{
			CodePage: pick(r, "037", "273", "930", "ascii", "utf-8"), Control: pick(r, "", "space", "drop"),
			Null: pick(r, "", "spaces"), OnError: pick(r, "null", "skip"), Round: r.IntN(2) == 0,
		})
		data := randomRows(r, 100)
		through := func(f record.Format) outcome {
			rows, _ := decode(t, from, record.Conversion{Format: f}, data)
			records, summary, err := tryEncode(t, to, f, bytes.NewReader(rows))
			check(t, err)
			written += summary.Written
			return outcome{records, fmt.Sprintf("%+v", summary)}
		}
		if diff := cmp.Diff(through(columnar.Arrow{}), through(columnar.Parquet{RowGroupSize: 60})); diff != "" {
			t.Fatalf("seed %d, %s (-Arrow +Parquet):\n%s", seed, entries, diff)
		}
	}
	if written == 0 {
		t.Error("no record was written")
	}
}
