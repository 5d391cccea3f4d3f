package record_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
)

// The trailer of a large file lies past the records that detection scores.
func TestDetectLastRecordOfLargeFile(t *testing.T) {
	const (
		levels = "01 HDR. 05 KIND PIC X. 05 BANK PIC X(4). 05 RUN-NO PIC 9(4). " +
			"01 DTL. 05 KIND PIC X. 05 AMT PIC 9(4). 05 WHO PIC X(4). " +
			"01 MEMO. 05 KIND PIC X. 05 NOTE-TEXT PIC X(8). " +
			"01 TRL. 05 KIND PIC X. 05 TOTAL PIC 9(8)."
		groups = "01 R. 05 KIND PIC X. 05 HDR. 10 BANK PIC X(4). 10 RUN-NO PIC 9(4). " +
			"05 DTL REDEFINES HDR. 10 AMT PIC 9(4). 10 WHO PIC X(4). " +
			"05 TRL REDEFINES HDR. 10 TOTAL PIC 9(8)."
	)
	body := "HBANK0001" + strings.Repeat("D0012ANNAD3400JOHN", 10_000)
	usual := []string{"HDR:KIND=H", "DTL:KIND=D"}
	withTrailer := append(slices.Clone(usual), "TRL:KIND=T")
	for _, c := range []struct {
		name, book, last string
		want             []string
	}{
		{"a view of text is valid too", levels, "T34120000", withTrailer},
		{"groups in one 01 level", groups, "T34120000", withTrailer},
		{"a detail with a new code is no memo", levels, "E0012ANNA", usual},
	} {
		t.Run(c.name, func(t *testing.T) {
			layout := asciiPlan(t, c.book, record.Options{}).Layout()
			d, err := record.Detect(layout, record.Options{CodePage: "ascii"}, record.Stream("", strings.NewReader(body+c.last)))
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.want, slices.Concat(d.Options.When, d.ProposedWhen)); diff != "" {
				t.Error(diff)
			}
		})
	}
}
