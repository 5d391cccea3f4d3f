package copybook_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
)

func TestErrors(t *testing.T) {
	const n = "01 R. 05 N PIC 9. "
	for src, want := range map[string]string{
		"":                                       "declares no fields",
		"      * only a comment":                 "declares no fields",
		"01 A\x00\x01\x02 PIC X.":                "binary data",
		"01 A PIC 9 COMP-7.":                     `1:12: expected a clause such as PIC, USAGE or OCCURS, or a period, found "COMP-7"`,
		"01 A PIC X DYNAMIC LENGTH.":             `found "DYNAMIC"`,
		"01 A PIC X PIC 9.":                      "second PICTURE",
		"50 A PIC X.":                            "expected a level number",
		"01 A.":                                  "no picture",
		"01 A PIC X. 05 B PIC X.":                "has a picture",
		"01 A PIC X(0).":                         "at least 1",
		"01 A PIC X(5.":                          "closing parenthesis",
		"01 A PIC 9(39).":                        "the limit is 38",
		"01 A PIC 9V9V9.":                        "one V",
		"01 A PIC 99-99.":                        "only before or after",
		"01 A PIC Z.ZZ9,99. 01 B PIC 9.99.":      "--decimal-comma",
		"01 A PIC W99.":                          "--currency",
		"01 A PIC X COMP-3.":                     "needs a picture made of 9",
		"01 A PIC S9 COMP LEADING SEPARATE.":     "SIGN SEPARATE needs",
		"01 A PIC X VALUE 'B.":                   "no closing quote",
		"01 A PIC X OCCURS 5 TO 2.":              "at least 5",
		"01 A PIC X(99999999999999999999).":      "limit of 16 MiB",
		"01 A PIC X OCCURS 99999999999999999999": "limit",
		">>COBOL-WORDS X\n01 A PIC X.":           "directive is not supported",

		"01 A OCCURS 9999999. 05 B OCCURS 9999999. 10 C PIC X OCCURS 9999999.":  "limit of 16 MiB",
		n + "05 A PIC X. 05 B REDEFINES N PIC X.":                               "not the item just before it",
		n + "05 T PIC X OCCURS 5 DEPENDING ON Q.":                               "--replace Q=NAME",
		n + "05 G. 10 N PIC 9. 05 T PIC X OCCURS 5 DEPENDING ON N.":             "more than one field",
		n + "05 T OCCURS 5 DEPENDING ON M. 10 M PIC 9.":                         "inside that table",
		n + "05 T PIC X OCCURS 5 DEPENDING ON M. 05 M PIC 9.":                   "comes after",
		n + "05 M PIC 9V9. 05 T PIC X OCCURS 5 DEPENDING ON M.":                 "not a whole number",
		n + "05 M PIC 9 OCCURS 2. 05 T PIC X OCCURS 5 DEPENDING ON M.":          "repeats in the table M",
		"01 T. 05 A PIC X FOO. FD F. 01 R TYPE T.":                              `found "FOO"`,
		n + "05 G. 05 B PIC X.":                                                 "--replace '05 G.='",
		n + "05 T PIC X OCCURS UNBOUNDED.":                                      "needs a size",
		n + "01 S. 05 T PIC X OCCURS UNBOUNDED DEPENDING ON N.":                 "needs a size",
		n + "05 A SQL TYPE IS XML AS CLOB(1M).":                                 "SQL TYPE is not supported",
		n + "05 A SQL TYPE IS BLOB(99M).":                                       "limit",
		n + "05 A SQL TYPE IS ROWID PIC X.":                                     "cannot have a picture",
		"./ ADD NAME=A\n       05 A PIC X.\n./ ADD NAME=B\n       05 B PIC X.":  "expected a level number",
		n + "05 T PIC 999 OCCURS 2 INDEXED BY I PACKED.":                        `found "PACKED"`,
		n + "66 Q RENAMES Z.":                                                   "exactly one field named Z",
		"01 A PIC X." + strings.Repeat(" 01 B. 05 C LIKE A. 01 A LIKE B.", 101): "nested 100 deep",
	} {
		_, err := copybook.Parse("test.cpy", []byte(src), copybook.Options{})
		wantError(t, err, want)
	}
}

func TestSeveralErrorsInOneRun(t *testing.T) {
	_, err := copybook.Parse("test.cpy", []byte("01 R.\n\t05 A.\n\t05 B PIC Q.\n\t05 C PIC X.\n\t05 D PIC X FOO.\n"), copybook.Options{})
	var got []string
	for _, e := range err.(interface{ Unwrap() []error }).Unwrap() {
		got = append(got, strings.Fields(e.Error())[0])
	}
	if diff := cmp.Diff([]string{"test.cpy:2:2:", "test.cpy:3:11:", "test.cpy:5:13:"}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestWarnings(t *testing.T) {
	for src, want := range map[string]string{
		"05 A PIC X\n05 B PIC X.":       "no period",
		"05 A PIC 9(4)..":               "takes a byte",
		"05 A PIC X(4)..":               "a slip",
		"01 H. 01 R PIC X.":             "left out",
		"05 A PIC X. 05 B REDEFINES A.": "left out",
		"000100 01 R.\n000200    05 A PIC X.\n00030*    05 B PIC X.": "only a * in column 7",
		"01 A PIC X VALUE X'F'.":                                     "pairs",
		"01 A PIC Z.ZZ9,99.":                                         "--decimal-comma",
		"05 :T:-A PIC X.":                                            "--replace",
		"05 A PIC ZZ9,99.":                                           "--decimal-comma",
		"05 A PIC X. 05 B REDEFINES A PIC XX.":                       "the record grows",
		"05 A PIC X OCCURS 1 TO 5.":                                  "always has 5",
		"05 A PIC 9V9 COMP-1.":                                       "picture is ignored",
		"      $SET ODOSLIDE\n       05 A PIC X":                     "not applied",
		card("       05 A PIC 9.", "COMP-3."):                        "past column 72 is ignored",
	} {
		if got := mustParse(t, src, copybook.Options{}).Warnings; len(got) != 1 || !strings.Contains(got[0].Msg, want) {
			t.Errorf("%s: got the warnings %v, want one with %q", src, got, want)
		}
	}
}
