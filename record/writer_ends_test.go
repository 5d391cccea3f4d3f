package record_test

import (
	"io"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/record"
)

func TestWriterWarnsOfAHeaderAgainstItsValue(t *testing.T) {
	const book = "01 HDR. 05 KIND PIC X VALUE 'H'. 01 DTL. 05 N PIC 9."
	type header struct{ Kind string }
	for kind, want := range map[string]bool{"H": false, "X": true} {
		w := compileLines(t, book, record.Options{Header: "HDR"}).NewWriter(io.Discard)
		must(0, w.Encode(struct{ Hdr *header }{&header{Kind: kind}}))
		must(0, w.Close())
		warnings := strings.Join(w.Summary().Warnings, "\n")
		if got := strings.Contains(warnings, `VALUE "H"`); got != want {
			t.Errorf("a header of kind %s gives the warnings %q", kind, warnings)
		}
	}
}
