package listing

import (
	"testing"

	"github.com/mfrec/mfrec/copybook"
)

func TestMinLength(t *testing.T) {
	const counter = "01 R. 05 N PIC 9. "
	for src, want := range map[string]int{
		"05 T PIC XX OCCURS 3.":                                                        1 + 3*2,
		"05 T PIC XX OCCURS 0 TO 3 DEPENDING N. 05 Z PIC X.":                           1 + 1,
		"05 T OCCURS 2 TO 3 DEPENDING N. 10 A PIC X. 10 U PIC X OCCURS 9 DEPENDING N.": 1 + 2*(1+1),
		"05 A PIC X(4). 05 B REDEFINES A. 10 T PIC X OCCURS 0 TO 9 DEPENDING N.":       1 + 4,
	} {
		layout, err := copybook.Parse("test.cpy", []byte(counter+src), copybook.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := minLength(layout.Records[0]); got != want {
			t.Errorf("%s: got %d, want %d", src, got, want)
		}
	}
}
