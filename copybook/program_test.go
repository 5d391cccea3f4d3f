package copybook_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
)

func TestConditionalHeadings(t *testing.T) {
	const heading = ">>IF U DEFINED~PROCEDURE DIVISION.~>>END-IF~"
	for _, define := range []map[string]string{nil, {"U": "OFF"}} {
		testPlacements(t, copybook.Options{Define: define}, []placementTest{
			{"record follows", lines("01 A PIC X.~" + heading + "01 B PIC XX."), "A@0+1 B@0+2"},
			{"field follows", lines("01 R.~05 A PIC X.~" + heading + "05 B PIC XX."), "R@0+3 A@0+1 B@1+2"},
			{"file follows", lines("FD F.~01 A PIC X.~" + heading + "FD G.~01 B PIC XX."), "A@0+1 B@0+2"},
			{"statements follow", lines("01 A PIC X.~>>IF U DEFINED~PROCEDURE DIVISION USING A.~>>ELSE~PROCEDURE DIVISION.~" +
				">>END-IF~MAIN SECTION.~ADD~1 A TO B."), "A@0+1"},
		})
	}
	_, err := copybook.Parse("test.cpy", []byte(lines("FD F.~01 A PIC X.~>>IF U~LINKAGE SECTION.~>>END-IF~01 B PIC X.")), copybook.Options{})
	wantError(t, err, "--define U=VALUE")
}

func TestConditionalEntriesThatNoRecordUses(t *testing.T) {
	const asides = "$IF U SET~01 T PIC X(8) TYPEDEF.~77 N PIC X(8).~$ELSE~01 T PIC X(4) TYPEDEF.~77 N PIC X(4).~$END~"
	testPlacements(t, copybook.Options{}, []placementTest{{"unused", lines(asides + "01 R PIC X."), "R@0+1"}})
	for _, use := range []string{"01 R TYPE T.", "01 R SAME AS N.", "78 K VALUE LENGTH OF N.~01 R PIC X(K).", ""} {
		_, err := copybook.Parse("test.cpy", []byte(lines(asides+use)), copybook.Options{})
		wantError(t, err, "--define U=VALUE")
	}
}

// IBM's Programming Guide, "Specifying compiler options in a batch compilation": a program with no
// CBL line has the options of the one before, and a program with one starts afresh.
func TestOptionsOfEachProgram(t *testing.T) {
	program := func(options, name string) string {
		return lines(options + "~PROGRAM-ID. " + name + ".~01 " + name + " POINTER.~PROCEDURE DIVISION.~END PROGRAM " + name + ".~")
	}
	src := program("CBL CP(273)", "A") + program("CBL LP(64)~PROCESS CP(500)", "B") + program("", "C") + program("CBL APOST", "D")
	testPlacements(t, copybook.Options{}, []placementTest{
		{"batch", src, "A@0+4 B@0+8 C@0+8 D@0+4"},
		{"define", lines("CBL DEFINE(N=3),DEF(S:'A'),DEF(Y)~>>DEFINE N AS PARAMETER~>>DEFINE S AS PARAMETER~>>DEFINE Y AS PARAMETER~" +
			">>IF Y AND S = 'A'~01 R PIC X(N).~>>END-IF"), "R@0+3"},
	})
	for record, want := range map[string]string{"A": "273", "B": "500", "C": "500", "D": ""} {
		layout := mustParse(t, src, copybook.Options{Record: record})
		if layout.CodePage != want || layout.Warnings != nil {
			t.Errorf("%s: got the code page %q and the warnings %v, want %q", record, layout.CodePage, layout.Warnings, want)
		}
	}
	if got := mustParse(t, src, copybook.Options{}).Warnings; len(got) != 1 {
		t.Errorf("got the warnings %v, want one on the code pages", got)
	}
}

func TestMembersOfPrograms(t *testing.T) {
	const (
		start = "PROGRAM-ID. P.~FD F.~01 A PIC X.~"
		debug = "PROGRAM-ID. P.~CONFIGURATION SECTION.~SOURCE-COMPUTER.~IBM WITH DEBUGGING MODE.~DATA DIVISION.~"
		entry = "       01 R.~      D 05 D PIC X.~      D* NOTE~       >>D 05 E PIC X.~        05 F PIC X.~"
	)
	for _, tt := range []placementTest{
		{"nested program", start + "PROCEDURE DIVISION.~COPY SUB.~END PROGRAM P.", "A@0+1 B@0+2"},
		{"later program", start + "PROCEDURE DIVISION.~END PROGRAM P.~COPY SUB~REPLACING B BY C.", "A@0+1 C@0+2"},
		{"replace", start + "PROCEDURE DIVISION.~COPY WIDEN.~END PROGRAM P.~COPY SUB.", "A@0+1 B@0+3"},
		{"statements", start + "PROCEDURE DIVISION.~COPY STEPS.~COPY GONE.", "A@0+1"},
		{"after a conditional heading", start + ">>IF U~PROCEDURE DIVISION.~>>END-IF~COPY FILE2.", "A@0+1 B@0+2"},
		{"debugging mode", debug + entry, "R@0+3 D@0+1 E@1+1 F@2+1"},
		{"debugging mode in a member", debug + "COPY ENTRY.", "R@0+3 D@0+1 E@1+1 F@2+1"},
		{"debugging mode of another program", debug + "END PROGRAM P.~PROGRAM-ID. Q.~CONFIGURATION SECTION.~" + entry, "R@0+1 F@0+1"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			layout, err := copybook.ParseFile(writeMembers(t, map[string]string{
				"main.cpy":  lines(tt.src),
				"SUB.cpy":   lines("PROGRAM-ID. S.~FD G.~01 B PIC XX.~PROCEDURE DIVISION.~END PROGRAM S."),
				"WIDEN.cpy": "REPLACE ==XX== BY ==XXX==.",
				"FILE2.cpy": lines("FD G.~01 B PIC XX."),
				"STEPS.cpy": lines("000100     DISPLAY 'IT~*          MOVE 1 TO A.~*          10 A PIC X."),
				"ENTRY.cpy": lines(entry),
			}), copybook.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(tt.want, placements(layout)); diff != "" || layout.Warnings != nil {
				t.Errorf("got the warnings %v, and (-want +got):\n%s", layout.Warnings, diff)
			}
		})
	}
}

func TestScreenSectionIsNotIBMs(t *testing.T) {
	if got := mustParse(t, "01 R PIC 99 COMP. SCREEN SECTION.", copybook.Options{}).Warnings; len(got) != 1 {
		t.Errorf("got the warnings %v, want one on the dialect", got)
	}
}
