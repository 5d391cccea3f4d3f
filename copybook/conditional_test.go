package copybook_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
)

// lines turns each ~ into a line end.
func lines(s string) string { return strings.ReplaceAll(s, "~", "\n") }

func TestDirectiveConditions(t *testing.T) {
	opts := copybook.Options{Define: map[string]string{"n": "64", "OS": "unix", "Q": "'A B'", "NONE": "off", "YES": "B'1'"}}
	for condition, want := range map[string]bool{
		"N = 64": true, "N=064.0": true, "N NOT = 64": false, "N <> 32": true, "N > 100": false, "N >= 64": true,
		"N IS LESS THAN OR EQUAL TO 64": true, "N IS NOT GREATER THAN 7": false, "N EQUAL TO 64 *> comment": true,
		`OS = "unix"`: true, "OS = 'UNIX'": false, "Q = 'A B'": true, "YES": true, "NOT YES": false,
		"N IS DEFINED": true, "NONE DEFINED": false, "NONE IS NOT DEFINED": true, "NONE NOT = 1": true, "N SET": true,
		"2 + N * 2 = 130": true, "(N - 4) / 6 = 10": true, "N = 1 AND N = 2 OR YES": true,
		"ELSEWHERE = 1 OR YES": true, "N = 1 AND ELSEWHERE DEFINED": false,
	} {
		src := lines(">>IF " + condition + "~01 T PIC X.~>>ELSE~01 F PIC X.~>>END-IF")
		if got := placements(mustParse(t, src, opts)); (got == "T@0+1") != want || len(got) != len("T@0+1") {
			t.Errorf("%s: got %s, want %v", condition, got, want)
		}
	}
}

func TestConditionalCompilation(t *testing.T) {
	const file = "FD F.~01 R PIC X.~WORKING-STORAGE SECTION.~"
	testPlacements(t, copybook.Options{Define: map[string]string{"P": "3", "P64": "1"}}, []placementTest{
		{"wide pointers", lines("$IF P64 SET~01 A POINTER.~$END"), "A@0+8"},
		{"evaluate", lines(">>EVALUATE P~>>WHEN 1~01 A PIC X.~>>WHEN 2 THRU 4~01 B PIC X.~>>WHEN OTHER~01 C PIC X.~>>END-EVALUATE"), "B@0+1"},
		{"evaluate true", lines(">>EVALUATE TRUE~>>WHEN P > 1~01 A PIC X.~>>WHEN P > 2~01 B PIC X.~>>END-EVALUATE"), "A@0+1"},
		{"elif", lines(">>IF P = 1~COPY GONE.~>>ELIF P = 3~01 B PIC X.~>>ELSE~01 C PIC X.~>>END-IF"), "B@0+1"},
		{"nested", lines(">>IF P = 1~>>IF U = 1~01 A PIC X.~>>ELSE~01 B PIC X.~>>END-IF~>>END-IF~01 C PIC X."), "C@0+1"},
		{"within an entry", lines("01 A~$IF P = 3~PIC XX~$ELSE P = 3~PIC X~$END P = 3~OCCURS 2."), "A@0+2"},
		{"constants", lines(">>DEFINE CONSTANT N AS P + 1~01 A PIC X(N).~>>DEFINE N 9 OVERRIDE~01 K CONSTANT FROM N.~01 B PIC X(K)."), "A@0+4 B@0+9"},
		{"parameter", lines(">>DEFINE P AS PARAMETER~01 A PIC X(P)."), "A@0+3"},
		{"set constant", lines("$SET CONSTANT SYNC (2) CONSTANT S \"Y\"~$IF S = \"Y\"~01 A PIC X(SYNC).~$END"), "A@0+2"},
		{"tag", card("       >>IF P = 3", "ABC0002") + "       01 A PIC X.\n       >>END-IF", "A@0+1"},
		{"level 78", lines("78 L VALUE 2.~$IF L = 2~01 A PIC X.~$END"), "A@0+1"},
		{"undecided elsewhere", lines(file + ">>IF U DEFINED~01 W PIC X.~COPY GONE.~>>END-IF"), "R@0+1"},
		{"undecided with no bytes", lines("01 A PIC X.~>>IF U DEFINED~88 C VALUE 'A'.~78 K VALUE 1.~>>END-IF"), "A@0+1"},
		{"two headings", lines(file + ">>IF P = 1~PROCEDURE DIVISION.~>>ELSE~FD G.~01 S PIC X.~PROCEDURE DIVISION.~>>END-IF"), "R@0+1 S@0+1"},
	})
}

func TestWhatMayChangeARecordIsRefused(t *testing.T) {
	const advice = "--define U=VALUE"
	for src, want := range map[string]string{
		"01 R.~05 A PIC X.~>>IF U DEFINED~05 B PIC X.~>>END-IF":                    advice,
		"01 R PIC 9~$IF U = 1~COMP-3~$END~.":                                       advice,
		">>IF U = 1~78 N VALUE 1.~>>ELSE~78 N VALUE 2.~>>END-IF~01 R PIC X(N).":    advice,
		">>IF U = 1~>>DEFINE N 1~>>END-IF~>>IF N DEFINED~01 R PIC X.~>>END-IF":     advice,
		">>IF U = 1~REPLACE ==X== BY ==XX==.~>>END-IF~01 R PIC X.":                 advice,
		"$IF U = 1~$SET LP(64)~$END~01 R POINTER.":                                 advice,
		">>IF U = 1~DECIMAL-POINT IS COMMA.~>>END-IF~01 R PIC 9,999.":              advice,
		"01 T TYPEDEF.~05 A PIC X.~>>IF U~05 B PIC X.~>>END-IF~FD F.~01 R TYPE T.": advice,
		"01 R.~05 A PIC X.~>>IF U~01 S.~>>END-IF~05 B PIC X.":                      advice,
		"01 R.~05 A PIC X.~>>IF U~COPY GONE.~>>END-IF":                             advice,
		"01 R.~05 A PIC X.~COPY GONE.~01 S PIC X.":                                 "member GONE",
		"01 R.~05 A PIC X.~88 C VALUE K 05 B PIC X.":                               "expected",
		"01 R PIC 9 VALUE K COMP3.":                                                "COMP3",
		"01 R.~05 A PIC 9 | COMP-3.":                                               `found "|"`,
		"01 R.~05 A PIC X.~>>IF 1 = 2~05 B PIC X.":                                 "has no END-IF",
		"01 R.~05 A PIC X.~>>ELSE~05 B PIC X.":                                     "has no IF",
		">>IF 1 / 3 = 0~01 R PIC X.~>>END-IF":                                      "not a whole number",
		">>IF 3 = 2 OR 1~01 R PIC X.~>>END-IF":                                     "not understood",
		"FD F.~01 R.~05 A PIC X.~>>IF U~FD G.~>>END-IF~05 B PIC X.":                advice,
		"01 R PIC 9,999 VALUE 1,000.":                                              "--decimal-comma",
		">>IF 1 = = 1~01 R PIC X.~>>END-IF":                                        "not understood",
		"01 T TYPEDEF. 05 A PIC X. 01 R. 05 V TYPE T SQL TYPE IS ROWID.":           "already has fields from its TYPE",
	} {
		for _, record := range []string{"", "R"} {
			_, err := copybook.Parse("test.cpy", []byte(lines(src)), copybook.Options{Record: record})
			wantError(t, err, want)
		}
	}
}

func TestErrorsInOtherRecords(t *testing.T) {
	layout := mustParse(t, lines("01 A PIC Q.~01 R PIC XX.~>>IF U~01 B PIC X.~>>END-IF~01 S PIC X."), copybook.Options{Record: "R"})
	if got := placements(layout); got != "R@0+2 S@0+1" {
		t.Errorf("got %s", got)
	}
	if got := layout.Warnings; len(got) != 1 || !strings.Contains(got[0].Msg, "left out for errors: A, B") {
		t.Errorf("got the warnings %v", got)
	}
}

const severalPrograms = `PROGRAM-ID. ONE.
SPECIAL-NAMES. DECIMAL-POINT IS COMMA.
FILE SECTION. FD F. 01 R PIC 9,999.
PROCEDURE DIVISION.
    DISPLAY "it's
PROGRAM-ID. 'INNER'.
FILE SECTION. FD F. 01 R PIC 9,999.
END PROGRAM 'INNER'.
END PROGRAM ONE.
$SET LP(64)
PROGRAM-ID. TWO.
FILE SECTION. FD F. 01 R PIC 9,999. 01 P POINTER.
WORKING-STORAGE SECTION. 01 W PIC X.
PROCEDURE DIVISION.
`

func TestSeveralPrograms(t *testing.T) {
	type facts struct{ Length, Scale int }
	for name, want := range map[string]facts{
		"ONE.R": {5, 3}, "INNER.R": {5, 3}, "ONE.INNER.R": {5, 3}, "TWO.R": {5, 0}, "P": {8, 0}, "TWO.W": {1, 0},
	} {
		record, err := mustParse(t, severalPrograms, copybook.Options{Record: name}).FindRecord(name)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if diff := cmp.Diff(want, facts{record.Length, record.Scale}); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
	testPlacements(t, copybook.Options{}, []placementTest{{
		"each has its own names",
		"PROGRAM-ID. A. FD F. 78 K VALUE 2. 01 R PIC X OCCURS K DEPENDING ON N. LINKAGE SECTION. 01 N PIC 9. " +
			"PROGRAM-ID. B. FD F. 78 K VALUE 3. 01 S PIC X(K). END PROGRAM B. " +
			"PROGRAM-ID. C. FD F. 01 T PIC X(K). END PROGRAM C. END PROGRAM A. PROGRAM-ID. D.",
		"R@0+1 S@0+3 T@0+2",
	}})
	_, err := mustParse(t, severalPrograms, copybook.Options{}).FindRecord("R")
	wantError(t, err, "ONE.R, INNER.R, TWO.R")
}

func TestDialectIsNamedWhereItMatters(t *testing.T) {
	for src, want := range map[string]string{
		"01 R. 05 A BINARY-CHAR. 05 B PIC 99 COMP.":   "B has another size or place with --dialect mf or --dialect gnucobol",
		"01 R. 05 A FLOAT. 05 B PIC 9(5) COMP.":       "with --dialect mf;",
		"FD F RECORD 3. 01 R PIC 9(5) COMP-3 SYNC.":   "",
		"FD F RECORD 3. 01 R PIC 9(5) BINARY.":        "use --dialect mf, by which",
		"FD F RECORD 3. 01 R PIC 9(5).":               "",
		"01 R. 05 A BINARY-CHAR. 05 B PIC 9(4) COMP.": "",
		"01 R PIC 99 COMP.":                           "",
		"$SET IBMCOMP\n01 R PIC 99 COMP.":             "",
	} {
		said := ""
		for _, warning := range mustParse(t, src, copybook.Options{}).Warnings {
			said += warning.Msg
		}
		if !strings.Contains(said, want) || want == "" && strings.Contains(said, "--dialect") {
			t.Errorf("%s: got the warnings %q, want %q", src, said, want)
		}
	}
	if got := mustParse(t, "01 R. 05 A BINARY-CHAR. 05 B PIC 99 COMP.", copybook.Options{Dialect: copybook.IBM}).Warnings; got != nil {
		t.Errorf("with a dialect given, got the warnings %v", got)
	}
}

func TestTextThatTakesNoBytes(t *testing.T) {
	const (
		a    = "       05 A PIC X.\n"
		b    = "       05 B PIC XX.\n"
		want = "A@0+1 B@1+2"
	)
	testPlacements(t, copybook.Options{}, []placementTest{
		{"ruler", "=COLS> ----+----1----+----2----+----3\n" + a + b, want},
		{"null in a comment", a + "      * \x00\n" + b, want},
		{"end card", a + b + "       END\n", want},
		{"bar comments", "       05 A PIC X. | it's a PIC 9\n       | a note\n" + b, want},
		{"debugging line", a + "      D*** 05 C PIC X.\n" + b, want},
		{"quote as a change mark", a + "'     * NOTE\n" + b, want},
		{"clauses of an FD", "       LABEL RECORDS STANDARD.\n       RECORD 3.\n" + a + b, want},
		{"screen", "FD F. 01 R PIC X. SCREEN SECTION. SD S. 01 T LINE 1.", "R@0+1"},
		{"unknown values", "05 A PIC X VALUE K & L. 88 C VALUE M THRU N. 05 B VALUE K + 1 PIC 999 COMP-3.", want},
		{"lists of values", "05 A PIC X VALUE 'A' 'B'. 05 B PIC 99 VALUES 1 2.", want},
		{"quoted tags", "05 'P'-A PIC X. 05 B-'P' REDEFINES 'P'-A PIC X.", "'P'-A@0+1 B-'P'@0+1"},
		{"slashes", "REPLACE ALSO //X-// BY ////. 05 X-A PIC X. 05 B PIC XX.", want},
	})
}

func TestFormsOfOtherCompilers(t *testing.T) {
	testPlacements(t, copybook.Options{Dialect: copybook.GnuCOBOL}, []placementTest{
		{"floats", "05 FLOAT DOUBLE. 05 DOUBLE USAGE FLOAT.", "FLOAT@0+8 DOUBLE@8+4"},
		{"varying", "01 V PIC X(5) VARYING.", "V@0+7 V-LEN@0+2 V-ARR@2+5"},
		{"type with no USAGE", "77 T PIC XX IS TYPEDEF. 01 A T.", "A@0+2"},
		{"yen", `01 A PIC \\,\\9.`, "A@0+6"},
		{"separate sign", "01 A PIC -9.9 SIGN LEADING SEPARATE.", "A@0+5"},
	})
	for after, want := range map[string]int{"05 B PIC Z.ZZ9,99.": 3, "05 B PIC 9V9 VALUE 1,5.": 3, "88 C VALUE 1,5.": 0} {
		layout := mustParse(t, "05 A PIC 9,999. "+after, copybook.Options{})
		if got := itemNamed(t, layout, "A").Scale; got != want {
			t.Errorf("before %s, 9,999 has the scale %d, want %d", after, got, want)
		}
	}
}

func TestSQLIncludeWithReplacing(t *testing.T) {
	path := writeMembers(t, map[string]string{
		"main.cpy": "EXEC SQL INCLUDE ORACA END-EXEC.\nEXEC SQL INCLUDE M REPLACING ==X== BY ==XX== END-EXEC.",
		"M.cpy":    "01 A PIC X.",
	})
	layout, err := copybook.ParseFile(path, copybook.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := placements(layout); got != "A@0+2" {
		t.Errorf("got %s", got)
	}
}
