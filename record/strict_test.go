package record_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

func TestStrictReaderAndWriter(t *testing.T) {
	compile := func(source string) *record.Plan {
		layout, err := copybook.Parse("a.cpy", []byte(source), copybook.Options{})
		if err != nil {
			t.Fatal(err)
		}
		plan, err := record.Compile(layout, record.Options{RecordFormat: "v", Strict: true})
		if err != nil {
			t.Fatal(err)
		}
		return plan
	}

	const oneByteTooMany = "\x00\x06\x00\x00\xc1\xc2"
	r := compile("01 R. 05 T PIC X.").NewReader(t.Context(), strings.NewReader(oneByteTooMany))
	if _, err := r.Read(); err != nil {
		t.Fatal(err)
	}
	if _, err := r.Read(); !errors.Is(err, record.ErrStrict) {
		t.Errorf("the reader ends with %v", err)
	}

	w := compile("01 R. 05 T PIC X(40000).").NewWriter(io.Discard)
	if err := w.Encode(struct{ T string }{"A"}); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); !errors.Is(err, record.ErrStrict) {
		t.Errorf("the writer ends with %v", err)
	}
}
