package copybook

import "testing"

func TestPLIProcessLines(t *testing.T) {
	const (
		record    = " DCL 1 R, 2 A FIXED BIN(31), 2 B CHAR, 2 C FIXED BIN(31);\n"
		program   = " P: PROC;" + record + " END;\n"
		unaligned = "*PROCESS DFT(UNALIGNED);\n"
		padded    = "R=12 A@0 B@4 C@8"
		tight     = "R=9 A@0 B@4 C@5"
	)
	runPLICases(t, []pliCase{
		{name: "of a later program", src: program + unaligned + program, want: padded + " " + tight},
		{name: "of an earlier program", src: unaligned + program + "*PROCESS XREF;\n" + program, want: tight + " " + padded},
		{name: "several", src: unaligned + " /* A */\n*PROCESS XREF;\n" + program, want: tight},
		{name: "in a comment", src: " /* COMPILE WITH\n" + unaligned + " */" + record, want: padded},
		{name: "ending a comment", src: " /*\n * PROCESS THE FILE */\n" + record + " /* END */", want: padded},
		{name: "after a string", src: " P: PROC; PUT LIST('/*'); END;\n" + unaligned + program, want: tight},
	})
}

func TestPLIStatementsAroundRecords(t *testing.T) {
	runPLICases(t, []pliCase{
		{name: "variable named THEN", want: "R=2 A@0",
			src: "P: PROC; DCL N VALUE(1); BEGIN; DCL N VALUE(2); IF THEN = THEN THEN DO; END; DCL 1 R, 2 A CHAR(N); END; END;"},
		{name: "SYSTEM hides on purpose", want: "R=8 A@0 B@4 C@6",
			src: "P: PROC; DFT RANGE(*) UNAL; BEGIN; DFT RANGE(*) SYSTEM; DCL 1 R, 2 A PTR, 2 B CHAR, 2 C FIXED BIN; END; END;"},
		{name: "structures of constants", want: "R=2 A@0", warnings: []string{"left out: K, L"},
			src: "DCL 1 K, 2 N FIXED BIN VALUE(2), 1 L, 2 M CHAR VALUE('A'), 1 R, 2 A CHAR(K.N);"},
	})
}
