package copybook

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// A pliCase is a source with the layout that it must give, and a part of each of its warnings.
type pliCase struct {
	name, src, want string
	warnings        []string
	opts            Options
}

func runPLICases(t *testing.T, cases []pliCase) {
	t.Helper()
	for _, tc := range cases {
		t.Run(tc.name, func(t *testing.T) {
			layout := pliMustParse(t, tc.src, tc.opts)
			pliCheckLayout(t, layout)
			if diff := cmp.Diff(tc.want, pliMap(layout)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
			if len(layout.Warnings) != len(tc.warnings) {
				t.Fatalf("got the warnings %v, want %q", layout.Warnings, tc.warnings)
			}
			for i, want := range tc.warnings {
				if got := layout.Warnings[i].Msg; !strings.Contains(got, want) {
					t.Errorf("got the warning %q, want one with %q", got, want)
				}
			}
		})
	}
}

func TestPLIScope(t *testing.T) {
	const (
		outer = "P: PROC; DCL N VALUE(1); "
		inner = " DCL N VALUE(2); "
		use   = " DCL 1 R, 2 A CHAR(N); "
	)
	runPLICases(t, []pliCase{
		{name: "declared later", src: outer + "Q: PROC;" + use + inner + "END; END;", want: "R=2 A@0"},
		{name: "after the block", src: outer + "BEGIN;" + inner + "END;" + use + "END;", want: "R=1 A@0"},
		{name: "carriage control", src: outer + "BEGIN;" + inner + "\n-END;" + use + "END;", want: "R=1 A@0"},
		{name: "sibling", src: outer + "Q: PROC;" + inner + "END; S: PROC;" + use + "END; END;", want: "R=1 A@0"},
		{name: "on unit", src: outer + "ON ERROR SNAP BEGIN;" + inner + "END;" + use + "END;", want: "R=1 A@0"},
		{name: "multiple closure", src: outer + "Q: PROC;" + inner + "DO; BEGIN; END Q;" + use + "END;", want: "R=1 A@0"},
		{name: "groups", want: "R=2 A@0", src: outer + "(NOSIZE): Q: PROC;" + inner +
			"IF (X) = 1 THEN L(1): DO I = 1 TO 2; END; ELSE IF Y THEN DO WHILE(Z); END; END = 1;" +
			"SELECT(X); WHEN(1) DO; END; OTHER DO; END; END;" + use + "END; END;"},
		{name: "keywords as variables", src: outer + "BEGIN;" + inner + "DO = 1; SELECT(2) += 1; END;" + use + "END;", want: "R=1 A@0"},
		{name: "constant in its own block", want: "R=1 A@0",
			src: outer + "DCL M VALUE(N); BEGIN;" + inner + "DCL 1 R, 2 A CHAR(M); END; END;"},
		{name: "member hides a structure", want: "M=1 X@0 B=2 M@0 Y@0 R=2 Y@0",
			src: "P: PROC; DCL 1 M, 2 X CHAR; BEGIN; DCL 1 B, 2 M, 3 Y CHAR(2), 1 R LIKE M; END; END;"},
		{name: "buffer hides a member", want: "R=3 K@0 D@1 V=1 A@0",
			src: "P: PROC; DCL 1 R, 2 K CHAR, 2 D CHAR(2); BEGIN; DCL D CHAR, 1 V DEF D, 2 A CHAR; END; END;"},
		{name: "view named like its member", want: "R=3 K@0 D@1 V@1=D A@1 V@2 W@1=D B@1",
			src: "DCL 1 R, 2 K CHAR, 2 D CHAR(2), 1 V DEF D, 2 (A, V) CHAR, 1 W BASED(ADDR(V)), 2 B CHAR;"},
		{name: "aliases", want: "R=4 A@0 B@3", src: "P: PROC; DEFINE ALIAS T FIXED, DEC(5); DEFINE ALIAS U TYPE T;" +
			"BEGIN; DEFINE ALIAS T CHAR; DCL 1 R, 2 A TYPE U, 2 B TYPE T; END; END;"},
	})
}

func TestPLIDefaultStatement(t *testing.T) {
	const padded = " DCL 1 R, 2 A FIXED BIN(31), 2 B CHAR, 2 C FIXED BIN(31); "
	runPLICases(t, []pliCase{
		{name: "inner block", src: "P: PROC;" + padded + "BEGIN; DFT RANGE(*) UNAL; END; END;", want: "R=12 A@0 B@4 C@8"},
		{name: "outer block", src: "P: PROC; BEGIN;" + padded + "END; DFT RANGE(*) UNAL; END;", want: "R=9 A@0 B@4 C@5"},
		{name: "hidden", src: "P: PROC; DFT RANGE(*) UNAL; BEGIN; DFT RANGE(A, C);" + padded + "END; END;",
			want: "R=12 A@0 B@4 C@8", warnings: []string{"two blocks cover A"}},
		{name: "structure wins", src: "DFT RANGE(*) ALIGNED; DCL 1 R UNAL, 2 A PTR, 2 B CHAR, 2 C PTR;", want: "R=9 A@0 B@4 C@5"},
		{name: "types", src: "DFT RANGE(A:B, TO) FIXED BIN VARYING; DCL 1 R UNAL, 2 A, 2 B1 DEC(5), 2 TOP CHAR(3), 2 T CHAR;",
			want: "R=11 A@0 B1@2 TOP@5 T@10"},
		{name: "sizes", want: "R=23 A@0 B@5 C@13 I@15 J@19", src: "DFT RANGE(*) VALUE(FIXED DEC(9,2), CHAR(8), FIXED BIN(31));" +
			"DCL 1 R UNAL, 2 A FIXED, 2 B CHAR, 2 C FIXED(3), 2 I, 2 J BIN FIXED;"},
		{name: "factored", src: "DFT (RANGE(A) FIXED, RANGE(B) FLOAT) BIN; DCL 1 R UNAL, 2 A, 2 B;", want: "R=6 A@0 B@2"},
		{name: "no bearing", src: "DFT (RANGE(A) & ^PARAMETER) STATIC; DFT RANGE(Z) DIM(2); DCL 1 R, 2 A CHAR;", want: "R=1 A@0"},
		{name: "nested suboption", src: "*PROCESS DFT(DUMMY(UNALIGNED)) PP(X('DFT(UNALIGNED)'));\n" + padded, want: "R=12 A@0 B@4 C@8"},
		{name: "later option", src: "*PROCESS DFT(UNALIGNED);\n*PROCESS DFT(ALIGNED);\n" + padded, want: "R=12 A@0 B@4 C@8"},
	})
}

func TestPLISimpleDefining(t *testing.T) {
	const (
		grid = "DCL 1 R, 2 G(3,3) CHAR(2); DCL "
		base = "R=18 G@0(3*6)(3*2) "
	)
	runPLICases(t, []pliCase{
		{name: "corner", src: grid + "X(2,2) CHAR DEF G;", want: base + "X@0(2*6)(2*2)=G"},
		{name: "lower bounds", src: grid + "X(2:3,3:3) CHAR(2) DEF G;", want: base + "X@10(2*6)(1*2)=G"},
		{name: "column", src: grid + "X(3) CHAR(2) DEF G(*,2);", want: base + "X=16 FILLER@0 X@2(3*6)"},
		{name: "position", src: grid + "X(2,2) CHAR DEF G POS(1);", want: base + "X@0(2*2)(2*1)=G"},
		{name: "based", src: grid + "X(2,2) CHAR BASED(ADDR(G));", want: base + "X@0(2*2)(2*1)=G"},
		{name: "other shape", src: grid + "X(4) CHAR DEF G;", want: base + "X@0(4*1)=G"},
		{name: "out of bounds", src: grid + "X(2,9) CHAR DEF G;", want: base + "X@0(2*9)(9*1)=G", warnings: []string{"exceeds its bounds"}},
		{name: "member of an array", src: "DCL 1 R, 2 T(2), 3 (A, B) CHAR; DCL X(2) CHAR DEF B;", want: "R=4 T@0(2*2) A@0 B@1 X=4 FILLER@0 X@1(2*2)"},
		{name: "structure", src: "DCL 1 R, 2 (A, B) CHAR(3), 1 X DEF R, 2 (C, D) CHAR(2);", want: "R=6 A@0 B@3 X=5 C@0 D@3"},
	})
}

func TestPLIMacros(t *testing.T) {
	const choice = "DCL 1 R, 2 A CHAR(%IF W = 'Y' %THEN %DO; 2 %END; %ELSE %DO; 3 %END;);"
	runPLICases(t, []pliCase{
		{name: "variables", want: "R=7 A@0",
			src: "%DCL (N FIXED, T CHAR); %N = 1 + 2 * 3; %T = 'CHAR(' || 'N)'; DCL 1 R, 2 A T;"},
		{name: "deactivated", src: "%DCL A CHAR; %A = 'B'; %DEACT A; DCL 1 R, 2 A CHAR;", want: "R=1 A@0"},
		{name: "then", src: "%W = 'Y';" + choice, want: "R=2 A@0"},
		{name: "else", src: "%W = 'N';" + choice, want: "R=3 A@0"},
		{name: "define", src: "%W = 'N';" + choice, opts: Options{Define: map[string]string{"w": "Y"}}, want: "R=2 A@0"},
		{name: "operators", src: "%IF 1 <= 1 & ^(2 ^> 1) & (1 ¬= 1 | 3 > 2) %THEN %W = 'Y'; %ELSE %W = '';" + choice, want: "R=2 A@0"},
		{name: "jump", src: "DCL 1 R, %GO TO L; 2 B CHAR, %L:; 2 A CHAR;", want: "R=1 A@0"},
		{name: "unrelated", want: "R=1 A@0", src: "%F: PROC(X) RETURNS(CHAR); DCL X CHAR; DO; END; RETURN(X); %END F; %ACT F;" +
			"P: PROC; DCL 1 R, 2 A CHAR INIT(F(1)); %IF D %THEN %DO; PUT LIST(F(2)); %END; %DO I = 1 TO 3; X = I; %END; END;"},
		{name: "scalar in doubt", src: "%IF X %THEN %DO; DCL D BIT; %END; DCL 1 R, 2 A CHAR;", want: "R=1 A@0", warnings: []string{"D is left out"}},
		{name: "in doubt", src: "P: PROC; DCL 1 S, 2 B CHAR;" + choice + "END;", want: "S=1 B@0",
			warnings: []string{"R is left out: this %IF could change the layout, and its condition cannot be worked out; give the value with --define W="}},
	})
}

func TestPLILeftOut(t *testing.T) {
	const good = " DCL 1 R, 2 A CHAR; END;"
	runPLICases(t, []pliCase{
		{name: "missing member", src: "P: PROC; DCL 1 S, %INCLUDE NO;" + good, want: "R=1 A@0", warnings: []string{"S is left out: member NO"}},
		{name: "same statement", src: "P: PROC; DCL 1 S, %INCLUDE NO; 1 R, 2 A CHAR, 1 T, 2 B CHAR 2 C; END;", want: "R=1 A@0",
			warnings: []string{"S is left out", "T is left out"}},
		{name: "no semicolon", src: "P: PROC; DCL 1 S, 2 B CHAR," + good, want: "R=1 A@0", warnings: []string{"S is left out"}},
		{name: "stray member", src: "P: PROC; DCL 1 S, 2 B CHAR; 2 C CHAR;" + good, want: "R=1 A@0", warnings: []string{"S is left out"}},
		{name: "still hides", src: "P: PROC; BEGIN; DCL 1 R, %INCLUDE NO;; DCL 1 S LIKE R; END;" + good, want: "R=1 A@0",
			warnings: []string{"R is left out", "S is left out"}},
		{name: "typed", src: "P: PROC; DEFINE STRUCTURE 1 T, 2 B CHAR; DCL S TYPE T;" + good, want: "R=1 A@0",
			warnings: []string{"T is left out", "S is left out"}},
		{name: "not asked for", src: "DCL 1 S, 2 B AREA;" + good, opts: Options{Record: "R"}, want: "R=1 A@0", warnings: []string{"S is left out"}},
		{name: "end of JCL data", src: " P: PROC;" + good + "\n/*\n", want: "R=1 A@0", warnings: []string{"no closing */"}},
		{name: "keyword at a quote", src: "DCL 1 R, 2 A PIC'99'INIT(0);", want: "R=2 A@0"},
		{name: "remark", src: pliCards(" DCL 1 R,\n 2 A CHAR,\n 2 B CHAR;", func(i int) string { return []string{"", "NEW", ""}[i] }), want: "R=2 A@0 B@1"},
	})
}

// TestPLIAskedFor checks that what could change the record that is asked for refuses the source.
func TestPLIAskedFor(t *testing.T) {
	for src, want := range map[string]string{
		"DCL 1 R, %INCLUDE NO;;":                                             "P.R cannot be read: member NO",
		"DCL 1 R, 2 A CHAR; Q: PROC; DCL 1 R, 2 A AREA; END;":                "P.Q.R cannot be read",
		"Q: PROC; DCL N VALUE(1); END; DCL 1 R, 2 A CHAR(N);":                "N is not a constant",
		"DEFINE ALIAS T TYPE T; DCL 1 R, 2 A TYPE T;":                        "TYPE is not an attribute",
		"%DCL A CHAR; DCL 1 R, 2 A CHAR;":                                    "--define A=",
		"%DCL N FIXED; %N = 1; %IF X %THEN %N = 2; DCL 1 R, 2 A CHAR(N);":    "replaces N",
		"%N = 1; %F: PROC; N = 2; %END; %ACT F, N; X = F; DCL 1 R, 2 A(N);":  "replaces N",
		"DCL 1 R, 2 A CHAR %DO I = 1 TO 2; , 2 * CHAR %END;;":                "%DO could change",
		"DCL 1 R, 2 A CHAR %IF X %THEN %DO; ; DCL 1 T %END; , 2 B CHAR;":     "%IF could change",
		"DCL 1 R, 2 A CHAR, %IF X %THEN %DO; 1 T, %END; 2 B CHAR;":           "%IF could change",
		"DCL 1 R, %IF X %THEN %GOTO L; 2 B CHAR, %L:; 2 A CHAR;":             "%IF could change",
		"%L:; DCL 1 R, 2 A CHAR; %GOTO L;":                                   "%GOTO could change",
		"%IF X %THEN %DO; DFT RANGE(*) UNAL; %END; DCL 1 R, 2 A PTR;":        "%IF could change",
		"%IF X %THEN %REPLACE N BY 1; DCL 1 R, 2 A CHAR(N);":                 "%IF could change",
		"DFT (RANGE(A) | RANGE(B)) FIXED; DCL 1 R, 2 A;":                     "DEFAULT statement",
		"DCL 1 R, 2 A CHAR; %DCL A CHAR; %A = 'A A A A A A A A A'; X = A;  ": "too much text",
	} {
		_, err := pliParse("P: PROC; DCL 1 S, 2 B CHAR; "+src+" END;", Options{Record: "R"})
		if got, ok := errors.AsType[*Error](err); !ok || !strings.Contains(got.Msg, want) {
			t.Errorf("%s\ngot %v\nwant %q", src, err, want)
		}
	}
}

func TestPLISQLInclude(t *testing.T) {
	dir := t.TempDir()
	const member = " EXEC SQL DECLARE T TABLE (A CHAR(2));\n DCL 1 ROW, 5 A CHAR(2);\n"
	if err := os.WriteFile(filepath.Join(dir, "T.inc"), []byte(member), 0o600); err != nil {
		t.Fatal(err)
	}
	runPLICases(t, []pliCase{{
		name: "found, built in and missing", opts: Options{IncludeDirs: []string{dir}},
		src:  "EXEC SQL INCLUDE SQLCA; EXEC SQL INCLUDE T; EXEC SQL INCLUDE NO; DCL 1 R LIKE ROW;",
		want: "ROW=2 A@0 R=2 A@0", warnings: []string{"member NO"},
	}})
}
