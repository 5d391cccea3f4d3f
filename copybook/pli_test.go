package copybook

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func pliParse(src string, opts Options) (*Layout, error) {
	opts.Language = PLI
	return Parse("test.inc", []byte(src), opts)
}

func pliMustParse(t *testing.T, src string, opts Options) *Layout {
	t.Helper()
	layout, err := pliParse(src, opts)
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

// pliMap writes each record as NAME=length, and each member as NAME@offset[.bit], followed by
// its dimensions as (count*stride) and by =NAME if it redefines one.
func pliMap(layout *Layout) string {
	var words []string
	for _, record := range layout.Records {
		words = append(words, fmt.Sprintf("%s=%d", record.Name, record.Length))
		for it := range record.All() {
			if it == record {
				continue
			}
			word := strings.TrimSuffix(fmt.Sprintf("%s@%d.%d", it.Name, it.Offset, it.BitOffset), ".0")
			for _, d := range it.Occurs {
				word += fmt.Sprintf("(%d*%g)", d.Max, float64(d.StrideBits)/8)
			}
			if it.Redefines != nil {
				word += "=" + it.Redefines.Name
			}
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

func TestPLIMapping(t *testing.T) {
	const b15, b31 = " FIXED BIN(15)", " FIXED BIN(31)"
	for _, tc := range []struct{ name, src, want string }{
		{"hang", "DCL 1 R, 2 A CHAR(1), 2 B" + b31, "R=5 A@0 B@1"},
		{"hang in steps", "DCL 1 R, 2 A CHAR(3), 2 B" + b15 + ", 2 C CHAR(1), 2 D" + b31, "R=11 A@0 B@3 C@5 D@7"},
		{"no end padding", "DCL 1 R, 2 A FLOAT BIN(53), 2 B CHAR(1)", "R=9 A@0 B@8"},
		{"inner hang", "DCL 1 R, 2 A" + b31 + ", 2 G, 3 B CHAR(1), 3 C" + b31, "R=12 A@0 G@7 B@7 C@8"},
		{"inherited", "DCL 1 R UNAL, 2 A" + b15 + ", 2 B CHAR, 2 C" + b31 + ", 2 G ALIGNED, 3 (D, E) BIT", "R=9 A@0 B@2 C@3 G@7 D@7 E@8"},
		{"varying", "DCL 1 R, 2 A" + b15 + ", 2 B CHAR, 2 C CHAR(2) VAR, 2 D CHAR(2) VAR ALIGNED", "R=12 A@0 B@2 C@3 D@8"},
		{"array of structures", "DCL 1 R, 2 T(2), 3 A CHAR(1), 3 B" + b31, "R=13 T@0(2*8) A@0 B@1"},
		{"bounds", "DCL 1 R, 2 T(-1:1, 0:3)" + b15 + ", 2 U CHAR(2) DIM(2*(1+1))", "R=32 T@0(3*8)(4*2) U@24(4*2)"},
		{"level 1 array", "DCL 1 T(3), 2 A CHAR(2)", "T=6 T@0(3*2) A@0"},
		{"leading bits move right", "DCL 1 R, 2 A BIT(3), 2 B BIT(2), 2 C CHAR(1)", "R=2 A@0.3 B@0.6 C@1"},
		{"later bits stay left", "DCL 1 R, 2 A CHAR(1), 2 B BIT(3), 2 C" + b31, "R=6 A@0 B@1 C@2"},
		{"bit array", "DCL 1 R, 2 A(4) BIT(4), 2 B BIT(1)", "R=3 A@0(4*0.5) B@2"},
		{"union", "DCL 1 R UNION, 2 X, 3 A CHAR(1), 3 B" + b31 + ", 2 Y, 3 C CHAR(2), 3 D" + b31, "R=8 X@3 A@3 B@4 Y@2=X C@2 D@4"},
		{"inner union", "DCL 1 R, 2 K CHAR, 2 * CELL, 3 A CHAR(3), 3 B" + b15 + ", 3 C CHAR, 2 Z CHAR", "R=5 K@0 FILLER@1 A@1 B@1=A C@1=A Z@4"},
		{"factoring", "DCL 1 R, 2 (A, (B(2), C) VAR) CHAR(2), (2 D, 2 E) PIC'9'", "R=16 A@0 B@2(2*4) C@10 D@14 E@15"},
		{"complex", "DCL 1 R, 2 Z CPLX FLOAT DEC(16)", "R=16 Z@0 REAL@0 IMAG@8"},
		{"like leaves alignment and dimension", "DCL 1 R, 2 M(2) UNAL, 3 A" + b15 + ", 3 B CHAR, 3 C" + b15 + "; DCL 1 S LIKE R.M",
			"R=10 M@0(2*5) A@0 B@2 C@3 S=6 A@0 B@2 C@4"},
		{"constants", "%REPLACE W BY 3; DCL N FIXED BIN VALUE(2); DCL 1 R, 2 A(N) CHAR(W+1)", "R=8 A@0(2*4)"},
		{"sizes", "DCL 1 R, 2 H, 3 A CHAR(3), 3 B FIXED(5), 2 C CHAR(10-STG(H)), 2 D CHAR(LENGTH(A))", "R=13 H@0 A@0 B@3 C@6 D@10"},
		{"alias", "DEFINE ALIAS MONEY FIXED DEC(9,2); DCL 1 R, 2 A TYPE MONEY, 2 B TYPE(MONEY)", "R=10 A@0 B@5"},
		{"default statement", "DFT RANGE(*) UNALIGNED; DCL 1 R, 2 A" + b15 + ", 2 B CHAR, 2 C" + b15, "R=5 A@0 B@2 C@3"},
		{"process", "*PROCESS DFT(UNALIGNED) LP(64);\nDCL 1 R, 2 A" + b15 + ", 2 B CHAR, 2 C PTR", "R=11 A@0 B@2 C@3"},

		{"refer bound", "DCL 1 R, 2 N" + b15 + ", 2 T(0:9 REFER(N))" + b15 + ", 2 Z CHAR", "R=23 N@0 T@2(10*2) Z@22"},
		{"refer up to the counter", "DCL 1 R, 2 N PIC'99', 2 S CHAR(X REFER(N)), 2 T(1 REFER(R.N)) CHAR", "R=200 N@0 S@2 T@101(99*1)"},
		{"refer up to the limit", "DCL 1 R, 2 N" + b31 + ", 2 T(X REFER(N)) CHAR(100)", "R=16777204 N@0 T@4(167772*100)"},
		{"refer up to a million values", "DCL 1 R, 2 N" + b31 + ", 2 T(X REFER(N)) CHAR", "R=1048581 N@0 T@4(1048577*1)"},
		{"refer with steady padding", "DCL 1 R, 2 N" + b15 + ", 2 T(3 REFER(N))" + b15 + ", 2 Z" + b31, "R=12 N@0 T@2(3*2) Z@8"},

		{"views of a buffer", "DCL B CHAR(3); DCL 1 X BASED(ADDR(B)), 2 A CHAR(3); DCL 1 Y DEF B POS(2), 2 C CHAR(2)", "X=3 A@0 Y=3 FILLER@0 C@1"},
		{"views of a member", "DCL 1 R, 2 K CHAR, 2 D CHAR(4), 2 Z CHAR; DCL 1 X BASED(ADDR(R.D)), 2 (A, B) CHAR(2); DCL Y PIC'99' DEF D POS(3)",
			"R=6 K@0 D@1 X@1=D A@1 B@3 Y@3=D Z@5"},
		{"view of a view", "DCL Y CHAR DEF B; DCL 1 X DEF D, 2 (A, B) CHAR; DCL 1 R, 2 K CHAR, 2 D CHAR(2)", "R=3 K@0 D@1 X@1=D A@1 B@2 Y@2=B"},
		{"view longer than its base", "DCL 1 R, 2 (K, D, Z) CHAR; DCL 1 X BASED(ADDR(D)), 2 A CHAR(2)", "R=3 K@0 D@1 Z@2 X=3 FILLER@0 A@1"},
		{"view of an element", "DCL 1 R, 2 T(3) CHAR(2); DCL X CHAR(2) DEF T(3)", "R=6 T@0(3*2) X=6 FILLER@0 X@4"},
		{"view of bits", "DCL 1 R, 2 F BIT(16); DCL X BIT(1) DEF F POS(11)", "R=2 F@0 X@1.2=F"},
		{"only scalars", "DCL P PTR, A CHAR(2), F FILE", "A=2"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			layout := pliMustParse(t, tc.src+";\n", Options{})
			pliCheckLayout(t, layout)
			if got := pliMap(layout); got != tc.want {
				t.Errorf("got  %s\nwant %s", got, tc.want)
			}
		})
	}
}

func TestPLITypes(t *testing.T) {
	edited := func(mask string, length, digits, scale int, signed bool) Item {
		return Item{Kind: Edited, Length: length, Digits: digits, Scale: scale, Signed: signed,
			Editing: &Editing{Mask: mask, Language: PLI, Currency: "$"}}
	}
	for _, tc := range []struct {
		attributes string
		opts       Options
		want       Item
	}{
		{attributes: "FIXED", want: Item{Kind: Packed, Length: 3, Digits: 5, Signed: true}},
		{attributes: "DEC(12,2)", want: Item{Kind: Packed, Length: 7, Digits: 12, Scale: 2, Signed: true}},
		{attributes: "FIXED(3,-2) DEC", want: Item{Kind: Packed, Length: 2, Digits: 3, Scale: -2, Signed: true}},
		{attributes: "BIN FIXED", want: Item{Kind: Binary, Length: 2, Digits: 5, Signed: true}},
		{attributes: "BIN(31,4)", want: Item{Kind: Binary, Length: 4, Digits: 10, BinaryScale: 4, Signed: true}},
		{attributes: "FIXED BIN(7)", want: Item{Kind: Binary, Length: 1, Digits: 3, Signed: true}},
		{attributes: "FIXED BIN(7)", opts: Options{WideFixedBin7: true}, want: Item{Kind: Binary, Length: 2, Digits: 3, Signed: true}},
		{attributes: "FIXED BIN(8)", want: Item{Kind: Binary, Length: 2, Digits: 3, Signed: true}},
		{attributes: "FIXED BIN(8) UNSIGNED", want: Item{Kind: Binary, Length: 1, Digits: 3}},
		{attributes: "FIXED BIN PREC(64) UNSIGNED LITTLEENDIAN", want: Item{Kind: Binary, Length: 8, Digits: 20, LittleEndian: true}},
		{attributes: "", want: Item{Kind: Float, Length: 4, Signed: true}},
		{attributes: "DEC(8)", want: Item{Kind: Float, Length: 8, Signed: true}},
		{attributes: "FLOAT BIN(54) IEEE", want: Item{Kind: Float, Length: 16, Signed: true, IEEE: true}},
		{attributes: "FLOAT(7) HEXADEC", want: Item{Kind: Float, Length: 8, Signed: true, HexFloat: true}},
		{attributes: "FLOAT(7)", opts: Options{DecimalFloat: true}, want: Item{Kind: DecimalFloat, Length: 4, Digits: 7, Signed: true}},
		{attributes: "POINTER", want: Item{Kind: Binary, Length: 4, Digits: 10}},
		{attributes: "CHAR(0)", want: Item{Kind: Text}},
		{attributes: "CHAR(5) VARYING4", want: Item{Kind: Text, Length: 9, Varying: Varying4}},
		{attributes: "WCHAR(5) VARZ", want: Item{Kind: Text, Length: 12, Charset: National, Varying: VaryingZ}},
		{attributes: "GRAPHIC(5) VAR", want: Item{Kind: Text, Length: 12, Charset: Graphic, Varying: Varying2}},
		{attributes: "UCHAR(2)", want: Item{Kind: Text, Length: 8, Charset: UTF8}},
		{attributes: "BIT(9) VAR", want: Item{Kind: Bits, Length: 4, BitLength: 9, Varying: Varying2}},
		{attributes: "PIC '(2)A9X'", want: Item{Kind: Text, Length: 4}},
		{attributes: "PIC '(3)9v99'", want: Item{Kind: Zoned, Length: 5, Digits: 5, Scale: 2}},
		{attributes: "PIC '99F(2)'", want: Item{Kind: Zoned, Length: 2, Digits: 2, Scale: -2}},
		{attributes: "PIC '9V9T'", want: Item{Kind: Zoned, Length: 3, Digits: 3, Scale: 2, Signed: true}},
		{attributes: "PIC 'T99'", want: Item{Kind: Zoned, Length: 3, Digits: 3, Signed: true, SignLeading: true}},
		{attributes: "PIC '99S'", want: Item{Kind: Zoned, Length: 3, Digits: 2, Signed: true, SignSeparate: true}},
		{attributes: "PIC 'SV99'", want: Item{Kind: Zoned, Length: 3, Digits: 2, Scale: 2, Signed: true, SignLeading: true, SignSeparate: true}},
		{attributes: "PIC '9T9'", want: edited("9T9", 3, 3, 0, true)},
		{attributes: "PIC '99.99'", want: edited("99.99", 5, 4, 0, false)},
		{attributes: "PIC '(3)S9'", want: edited("SSS9", 4, 3, 0, true)},
		{attributes: "PIC '$$,$$$V.$$DB'", want: edited("$$,$$$V.$$DB", 11, 6, 2, true)},
		{attributes: "PIC 'ZZ9BCRF(-1)'", want: edited("ZZ9BCR", 6, 3, 1, true)},
		{attributes: "PIC 'S9V99KS99'", want: Item{Kind: ExternalFloat, Length: 7, Digits: 3, Scale: 2, Signed: true,
			Editing: &Editing{Mask: "S9V99KS99", Language: PLI, Currency: "$"}}},
	} {
		got := pliMustParse(t, "DCL 1 R, 2 A "+tc.attributes+";", tc.opts).Records[0].Children[0]
		if diff := cmp.Diff(&tc.want, got, cmpopts.IgnoreFields(Item{}, "Name", "Level", "Pos", "Parent", "Usage", "Picture")); diff != "" {
			t.Errorf("%s (-want +got):\n%s", tc.attributes, diff)
		}
	}
}

func TestPLIInitial(t *testing.T) {
	for attributes, want := range map[string]*Literal{
		"CHAR(9) INIT('it''s; /*')":    {Kind: StringLiteral, Text: "it's; /*"},
		"CHAR(3) INIT((2)\"ab\")":      {Kind: StringLiteral, Text: "aba"},
		"CHAR(2) INIT('C1F0'X)":        {Kind: BytesLiteral, Text: "\xC1\xF0"},
		"BIT(8) INIT('A1'B4)":          {Kind: StringLiteral, Text: "10100001"},
		"FIXED(5,2) INIT(-.5)":         {Kind: NumberLiteral, Text: "-0.5"},
		"FLOAT INIT(1.5e+3)":           {Kind: NumberLiteral, Text: "1.5E3"},
		"PIC'99' INIT('07')":           {Kind: NumberLiteral, Text: "07"},
		"(3) FIXED INIT((3)0)":         {Kind: NumberLiteral, Text: "0"},
		"(3) CHAR INIT((*)('x'))":      {Kind: StringLiteral, Text: "x"},
		"(3) CHAR(2) INIT((3)(2)'x')":  {Kind: StringLiteral, Text: "xx"},
		"(3) FIXED INIT(1, 2, 3)":      nil,
		"(3) FIXED INIT(1)":            nil,
		"FIXED BIN INIT(101B)":         nil,
		"CHAR(8) INIT(DATE() || 'x')":  nil,
		"PTR INIT((ADDR(OTHER(1))))  ": nil,
	} {
		got := pliMustParse(t, "DCL 1 R, 2 A "+attributes+";", Options{}).Records[0].Children[0].Value
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", attributes, diff)
		}
	}
}

func TestPLIRefer(t *testing.T) {
	r := pliMustParse(t, "DCL 1 R, 2 (N, L) FIXED BIN(15), 2 T(0:4 REFER(N)) CHAR(9 REFER(L));", Options{}).Records[0]
	n, l, table := r.Children[0], r.Children[1], r.Children[2]
	if want := (Dimension{Max: 5, StrideBits: 72, DependingOn: n}); table.Occurs[0] != want || table.LengthFrom != l {
		t.Errorf("got %+v with length from %p; want %+v and %p", table.Occurs[0], table.LengthFrom, want, l)
	}
}

func TestPLIErrors(t *testing.T) {
	var doubling strings.Builder
	for i := range 6 {
		fmt.Fprintf(&doubling, "DCL 1 S%d, 2 (A,B,C,D,E,F,G,H,I,J) LIKE S%d;", i, i+1)
	}
	// » marks where the error belongs.
	for src, want := range map[string]string{
		"DCL 1 R, 2 A CHAR(1) »2 B CHAR(1);":                                 "comma before it missing",
		"DCL 1 R, 2 A CHAR(1); »2 B CHAR(1);":                                "follows the semicolon",
		"DCL 1 R, 2 A CHAR(1) »DCL 1 S, 2 B CHAR(1);":                        "semicolon before this DCL",
		"»Policy record DCL 1 R, 2 A CHAR(1);":                               "runs into the DCL",
		"DCL 1 R, 2 A CHAR; »DLC 1 S, 2 B CHAR;":                             "expected DCL",
		"DCL 1 R, 2 A CHAR»(1;":                                              "not closed",
		"DCL 1 R, 2 A CHAR(1); »/* open":                                     "no closing */",
		"DCL 1 R, 2 A PIC »'99;":                                             "no closing '",
		"DCL 1 R, 2 A »CHRA(1);":                                             "CHRA is not an attribute",
		"DCL 1 R, 2 A »AREA(100);":                                           "AREA is not an attribute",
		"DCL 1 R, 2 A FIXED »FLOAT;":                                         "conflicts",
		"DCL 1 R, 2 A CHAR(2) »FIXED;":                                       "does not apply to a string",
		"DCL 1 R, 2 A »CHAR(2), 3 B CHAR;":                                   "does not apply to a structure",
		"DCL 1 R, 2 »A FIXED DEC(32);":                                       "from 1 to 31",
		"DCL 1 R, 2 A FIXED DEC(3) »UNSIGNED;":                               "does not apply",
		"DCL 1 R, 2 A PIC »'9(5)';":                                          "repeat count comes before",
		"DCL 1 R, 2 A PIC »'S99T';":                                          "more than one sign",
		"DCL 1 R, 2 A CHAR(»N);":                                             "not a constant",
		"DCL 1 R, 2 A CHAR(»STG(R));":                                        "not a constant",
		"DCL N VALUE(»N); DCL 1 R, 2 A CHAR(N);":                             "defined by itself",
		"DCL 1 R, 2 A»(5:4) CHAR;":                                           "below the lower bound",
		"DCL 1 »R, 2 A(2000000000,2000000000,99999) CHAR;":                   "longer than the limit",
		"DCL 1 R, 2 A»(1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1);":                    "more than 15 dimensions",
		"DCL 1 R, 2 A LIKE »R;":                                              "in terms of itself",
		"DCL 1 R, 2 A LIKE »Q;":                                              "Q is not declared",
		"DCL 1 R, 2 A CHAR(5 REFER(»N)), 2 N FIXED;":                         "earlier member",
		"DCL 1 R, 2 N CHAR, 2 A CHAR(5 REFER(»N));":                          "whole number",
		"DCL 1 R, 2 N FIXED, 2 A»(0 REFER(N):5) CHAR;":                       "lower bound is not supported",
		"DCL 1 R, 2 N FIXED, 2 »A(8 REFER(N)) BIT;":                          "not whole bytes",
		"DCL 1 R, 2 N BIN(15,0), 2 A CHAR(4 REFER(N)), 2 »Z PTR;":            "padding at Z would vary",
		"DCL 1 R, 2 N PTR %»IF A %THEN %DO; UNAL %END;;":                     "%IF could change the layout",
		"DEFAULT RANGE(A:C) »DIM(3); DCL 1 R, 2 A;":                          "DEFAULT statement",
		"DCL 1 R, %INCLUDE »ABSENT; 2 A CHAR;":                               "ABSENT",
		"DCL 1 R, 2 A CHAR; DCL 1 S DEF »S, 2 B CHAR;":                       "no place of its own",
		"DCL 1 R, 2 T(2) CHAR; DCL 1 S DEF »T(3), 2 B CHAR;":                 "within its bounds",
		"P: PROC; DCL 1 R, 2 A »AREA; END;":                                  "AREA is not an attribute",
		"»P: PROC; DCL A CHAR(5); END;":                                      "no record is declared",
		doubling.String() + "DCL 1 S6, 2 A BIT(0);":                          "more than 200000 fields",
		"DCL 1 R, 2 N FIXED, 2 »T(4 REFER(N)), 3 P PTR, 3 C CHAR, 2 Z CHAR;": "padding after T would vary",
	} {
		_, err := pliParse(strings.Replace(src, "»", "", 1), Options{})
		got, ok := errors.AsType[*Error](err)
		if column := strings.Index(src, "»") + 1; !ok || !strings.Contains(got.Msg, want) || column > 0 && got.Pos.Column != column {
			t.Errorf("%s\ngot %v\nwant %q at column %d", src, err, want, column)
		}
	}
}

func TestPLIWarnings(t *testing.T) {
	for src, want := range map[string]string{
		"DCL 1 R, 2 A DEC(8);": "make it FLOAT DEC(8)",
		" DCL 1 R,\n 2 A CHAR, /* a\n 2 B CHAR(4), /* b */\n 2 C CHAR; /* c\n */": "runs on to line 3",
		"DCL 1 R, 2 N;":                                           "make it FIXED BIN(15)",
		"DCL 1 R, 2 A CHAR, B CHAR;":                              "B has no level number",
		"DCL 1 R, 2 T(2), 3 P PTR, 3 C CHAR, 2 Z CHAR;":           "none after the last one",
		"DCL B CHAR(80); DCL 1 R BASED(ADDR(B)), 2 A CHAR;":       "--lrecl",
		"P: PROC; DCL 1 R, 2 A CHAR; DCL 1 S, 2 B CHAR(*); END;":  "left out: B",
		"P: PROC; %INCLUDE ABSENT; DCL 1 R, 2 A CHAR; END;":       "ABSENT",
		"DCL 1 R, 2 A CHAR; DCL X CHAR(N) BASED(ADDR(R));":        "left out: N",
		"P: PROC; DCL 1 R, 2 A CHAR; DCL 1 S, %INCLUDE NO;; END;": "left out",
	} {
		layout := pliMustParse(t, src, Options{})
		if len(layout.Records) != 1 || len(layout.Warnings) != 1 || !strings.Contains(layout.Warnings[0].Msg, want) {
			t.Errorf("%s\ngot %s with warnings %v, want one with %q", src, pliMap(layout), layout.Warnings, want)
		}
	}
}

func TestPLIInclude(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"main.pli": " %XINCLUDE HEAD; %XINCLUDE HEAD;\n DCL 1 R,\n %INCLUDE SYSLIB(KEY), 'body.inc';;\n",
		"HEAD.inc": " DCL 1 H, 2 A CHAR(1);\n",
		"KEY.inc":  "   2 K CHAR(2),\n",
		"body.inc": "   2 B LIKE H\n",
		"loop.inc": " %INCLUDE LOOP;\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	layout, err := ParseFile(filepath.Join(dir, "main.pli"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := pliMap(layout), "H=1 A@0 R=3 K@0 B@2 A@2"; got != want || len(layout.Files) != 4 {
		t.Errorf("got %s from %v, want %s from 4 files", got, layout.Files, want)
	}
	if _, err := ParseFile(filepath.Join(dir, "loop.inc"), Options{}); err == nil || !strings.Contains(err.Error(), "itself") {
		t.Errorf("a member that includes itself gave %v", err)
	}
}

func TestPLITwin(t *testing.T) {
	var twins [2][]Item
	for i, name := range []string{"policy.inc", "policy.cpy"} {
		layout, err := ParseFile(filepath.Join("..", "testdata", name), Options{})
		if err != nil || len(layout.Warnings) > 0 {
			t.Fatal(name, err, layout)
		}
		for it := range layout.Records[0].All() {
			if !it.Filler {
				twins[i] = append(twins[i], Item{Name: it.Name, Kind: it.Kind, Offset: it.Offset, Length: it.Extent(), Scale: it.Scale,
					Signed: it.Signed, SignLeading: it.SignLeading, SignSeparate: it.SignSeparate})
			}
		}
	}
	if diff := cmp.Diff(twins[1], twins[0]); diff != "" {
		t.Errorf("(-COBOL +PL/I):\n%s", diff)
	}
}
