package copybook

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook/internal/pli"
)

// pliCards pads each line to 72 columns and adds what tag gives for its number.
func pliCards(text string, tag func(int) string) string {
	var cards strings.Builder
	for i, line := range strings.Split(text, "\n") {
		fmt.Fprintf(&cards, "%-72s%s\n", line, tag(i))
	}
	return cards.String()
}

func TestPLISourceForms(t *testing.T) {
	const (
		plain    = " DCL 1 R,\n 2 A$#@_1 CHAR(2),\n 2 B FIXED DEC(5);"
		whole    = "R=5 A$#@_1@0 B@2"
		fragment = "=5 A@0 B@2"
	)
	numbered := func(i int) string { return fmt.Sprintf("%08d", i*100) }
	for name, tc := range map[string]struct{ src, want string }{
		"column 1":         {"declare 1 R, 2 A$#@_1 character(2), 2 B decimal fixed(5)", whole},
		"sequence numbers": {pliCards(plain, numbered), whole},
		"member tags":      {pliCards(plain, func(int) string { return "POLREC" }), whole},
		"change mark":      {pliCards(plain, func(i int) string { return []string{"", "@01A", ""}[i] }), whole},
		"numbers and tabs": {" DCL 1 R,\t00000100\n\t2 A$#@_1 CHAR(2),\t00000200\n\t2 B FIXED DEC(5);\t00000300", whole},
		"left numbers":     {"00000100 DCL 1 R,\n000002000 2 A$#@_1 CHAR(2),\n00000300  2 B FIXED DEC(5);", whole},
		"carriage control": {"1/* page */\n0DCL 1 R,\n-  2 A$#@_1 CHAR(2),\n1  2 B\n+ FIXED DEC(5);\n1", whole},
		"page eject":       {"1DCL 1 R, 2 A$#@_1 CHAR(2), 2 B FIXED DEC(5);", whole},
		"split name":       {pliCards(fmt.Sprintf("%72s\n #@_1 CHAR(2),\n 2 B FIXED DEC(5);", "DCL 1 R, 2 A$"), numbered), whole},
		"past column 72":   {fmt.Sprintf(" DCL 1 R,\n%80s\n , 2 B FIXED DEC(5);", "2 A$#@_1 CHAR(0) VARYING"), whole},
		"declared margins": {"*PROCESS MAR(4,30);\nxxxDCL 1 R, 2 A$#@_1 CHAR(2), yyy\nxxx2 B FIXED DEC(5);", whole},
		"comments":         {"      /* was\n 05 A PIC X(3).\n */ DCL 1 R, // it's\n 2 A$#@_1/**/CHAR(2), 2 B FIXED DEC(5);", whole},
		"listing controls": {" %PAGE; DCL 1 R, %SKIP(2); 2 A$#@_1 CHAR(2), %NOPRINT; 2 B FIXED DEC(5);", whole},
		"no DCL":           {"1 R,\n  2 A$#@_1 CHAR(2),\n  2 B FIXED DEC(5)\n", whole},
		"members":          {"  5 A CHAR(2),\n  5 B FIXED DEC(5),\n", fragment},
		"members at left":  {"10 A CHAR(2),\n10 B FIXED DEC(5);\n", fragment},
		"factored members": {" 2 (A, B) PIC '99'", "=4 A@0 B@2"},
		"program": {`*PROCESS SYSTEM(MVS);
 MAIN:/* entry */
   PROC(PARM) OPTIONS(MAIN);
   EXEC SQL INCLUDE SQLCA;
   EXEC SQL DECLARE C CURSOR FOR SELECT X FROM T WHERE Y = :B;
   DECLARE PARM CHAR(*) VARYING, F FILE RECORD ENV(F RECSIZE(80)),
     SUB ENTRY(ENTRY, 1, 2 CHAR(*),) RETURNS(FIXED BIN(15)),
     1 R, 2 A$#@_1 CHAR(2), 2 B FIXED DEC(5),
     (ADDR, NULL) BUILTIN, EOF BIT INIT(0B);
   DCL OK FIXED BIN VALUE(0);
   DCL = 1;
1  B = 2;
   ON ENDFILE(F) BEGIN; PUT LIST('DCL 1 X;'); END;
   IF B ¬= 0 THEN DO; END; ELSE;
 END MAIN;`, whole},
	} {
		layout, err := Parse("test", []byte(tc.src), Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := pliMap(layout); got != tc.want || layout.Language != PLI || len(layout.Warnings) > 0 {
			t.Errorf("%s: got %s %s with %v, want %s", name, layout.Language, got, layout.Warnings, tc.want)
		}
	}
}

func TestPLIReplace(t *testing.T) {
	opts := Options{Replace: []Replacement{{":P:", "IN"}, {"n", "4"}, {"OLD_", "NEW_"}}}
	layout := pliMustParse(t, " DCL 1 :P:_REC, 2 NAME CHAR(N), 2 OLD_A CHAR, 2 BOLD_A CHAR;", opts)
	if got, want := pliMap(layout), "IN_REC=6 NAME@0 NEW_A@4 BOLD_A@5"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestPLIIsNotCOBOL(t *testing.T) {
	for _, src := range []string{
		"",
		"       01 DCL-REC.\n          05 FIXED PIC X.\n",
		"      * DCL 1 R, 2 A CHAR(1);\n       01 R PIC X.\n",
		"000100* 2 A CHAR(1),\n000200 05 A COMP-1.\n",
		"01 R. *> DCL 1 R, 2 A CHAR(1);\n",
		"      /*****\n       05 CHAR PIC X(3).\n       05 BIT PIC 9.\n",
		"       05 A BINARY, PIC S9(4).\n",
		"       05 A, PIC 9(4), COMP.\n",
		"       05 A PIC X(20) VALUE 'DCL 1 R, 2 A CHAR;'.\n",
		"       05 P POINTER.\n       05 F FLOAT-SHORT.\n",
		"           EXEC SQL DECLARE T TABLE\n           ( A CHAR(3), B DECIMAL(5, 2) ) END-EXEC.\n       01 DCLT.\n",
		"           EXEC SQL DECLARE T TABLE\n000100     ( A CHAR(3),\n000200       B CHAR(2) ) END-EXEC.\n",
		"       PROCESS NODYNAM\n       IDENTIFICATION DIVISION.\n",
		"       COPY OTHER.\n",
	} {
		if pli.Recognize(src) {
			t.Errorf("taken for PL/I:\n%s", src)
		}
	}
}
