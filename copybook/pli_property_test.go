package copybook

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook/internal/pli"
)

// pliSpan returns an item's first bit, and the bit after its last field's last element.
func pliSpan(it *Item) (start, end int) {
	start = it.Offset*8 + it.BitOffset
	switch {
	case it.Kind == Group:
		end = start
		for _, child := range it.Children {
			_, childEnd := pliSpan(child)
			end = max(end, childEnd)
		}
	case it.Kind == Bits && it.Varying == NotVarying:
		end = start + it.BitLength
	default:
		end = start + it.Length*8
	}
	for _, d := range it.Occurs {
		end += (d.Max - 1) * d.StrideBits
	}
	return start, end
}

// pliCheckLayout checks what every layout promises.
func pliCheckLayout(t *testing.T, layout *Layout) {
	t.Helper()
	for _, record := range layout.Records {
		if record.Offset != 0 || record.Parent != nil || record.Length > MaxRecordLength || len(record.Occurs) > 0 {
			t.Fatalf("bad record %+v", record)
		}
		earlier := map[*Item]bool{nil: true}
		for it := range record.All() {
			start, end := pliSpan(it)
			if start < 0 || end < start || end > record.Length*8 || (it.Kind == Group) != (len(it.Children) > 0) {
				t.Fatalf("%s spans bits %d to %d of %d bytes: %+v", it.Name, start, end, record.Length, it)
			}
			if it.Kind != Group && it.Kind != Bits && it.BitOffset != 0 {
				t.Fatalf("%s starts within a byte", it.Name)
			}
			if !earlier[it.LengthFrom] || slices.ContainsFunc(it.Occurs, func(d Dimension) bool { return !earlier[d.DependingOn] || d.Max < 1 }) {
				t.Fatalf("%s has a bad counter", it.Name)
			}
			earlier[it] = true
			pliCheckMembers(t, it)
		}
	}
}

// pliCheckMembers checks that a group's members lie within it, and overlap only as views.
func pliCheckMembers(t *testing.T, group *Item) {
	t.Helper()
	floor, _ := pliSpan(group)
	used, first := floor, (*Item)(nil)
	for _, child := range group.Children {
		if child.Redefines == nil {
			floor, first = used, child
		} else if child.Redefines != first {
			t.Fatalf("%s redefines what is not beside it", child.Name)
		}
		start, end := pliSpan(child)
		if child.Parent != group || start < floor || end > (group.Offset+group.Length)*8 {
			t.Fatalf("%s spans bits %d to %d; free from %d in %+v", child.Name, start, end, floor, group)
		}
		used = max(used, end)
	}
}

// pliRandomMembers writes members whose names end in their boundary in bytes.
func pliRandomMembers(src *strings.Builder, random *rand.Rand, level int) {
	types := []string{
		"1 CHAR(1)", "1 CHAR(3)", "1 FIXED DEC(4)", "1 BIT(3)", "1 BIT(9) ALIGNED", "1 FIXED BIN(31) UNALIGNED",
		"2 FIXED BIN(15)", "2 CHAR(3) VAR ALIGNED", "4 FIXED BIN(31)", "4 POINTER", "8 FLOAT BIN(53)", "8 FLOAT DEC(33)",
	}
	for range 1 + random.IntN(4) {
		dimension := []string{"", "", "", " DIM(3)", " DIM(2,2)"}[random.IntN(5)]
		if level < 5 && random.IntN(3) == 0 {
			fmt.Fprintf(src, ",\n %d G1%s%s", level, dimension, []string{"", "", " UNION"}[random.IntN(3)])
			pliRandomMembers(src, random, level+1)
		} else {
			fmt.Fprintf(src, ",\n %d F%s%s", level, types[random.IntN(len(types))], dimension)
		}
	}
}

func TestPLIMappingProperties(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 1))
	for range 1000 {
		var src strings.Builder
		src.WriteString(" DCL 1 R1")
		pliRandomMembers(&src, random, 2)
		layout := pliMustParse(t, src.String(), Options{})
		pliCheckLayout(t, layout)
		hangs := []int{0, 1, 2, 3, 4, 5, 6, 7} // those under which every element so far is aligned
		for it := range layout.Records[0].All() {
			boundary := int(it.Name[1] - '0')
			hangs = slices.DeleteFunc(hangs, func(hang int) bool { return (hang+it.Offset)%boundary != 0 })
			for up := it; up != nil && boundary > 1; up = up.Parent {
				if slices.ContainsFunc(up.Occurs, func(d Dimension) bool { return d.StrideBits%(boundary*8) != 0 }) {
					hangs = nil
				}
			}
		}
		if len(hangs) == 0 {
			t.Fatalf("no address aligns every member of\n%s\n%s", &src, pliMap(layout))
		}
	}
}

// If a structure with REFER is accepted, sliding must put its last member where a
// declaration with that count has it.
func TestPLIReferSlides(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 2))
	accepted := 0
	for range 300 {
		var element, rest strings.Builder
		pliRandomMembers(&element, random, 5)
		pliRandomMembers(&rest, random, 2)
		declare := func(bound string) string {
			return fmt.Sprintf(" DCL 1 R, 2 N FIXED BIN(15), 2 T(%s)%s%s,\n 2 Z CHAR;", bound, &element, &rest)
		}
		layout, err := pliParse(declare("9 REFER(N)"), Options{})
		if err != nil {
			continue
		}
		accepted++
		members := layout.Records[0].Children
		for n := 1; n < 9; n++ {
			got := members[len(members)-1].Offset - (9-n)*members[1].Occurs[0].StrideBits/8
			if want := pliMustParse(t, declare(fmt.Sprint(n)), Options{}).Records[0].Length - 1; got != want {
				t.Fatalf("Z slides to %d, but is at %d in\n%s", got, want, declare(fmt.Sprint(n)))
			}
		}
	}
	if accepted < 60 {
		t.Errorf("only %d structures were accepted", accepted)
	}
}

func FuzzPLI(f *testing.F) {
	policy, err := os.ReadFile("../testdata/policy.inc")
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range []string{
		string(policy),
		"2 (A, B)(0:2) BIT(3) INIT((*)('1'B)), 2 U UNION, 3 P PTR, 3 * PIC '$$9V.99CRF(2)',",
		"DCL 1 R, 2 N FIXED BIN(15), 2 T(X REFER(N)) WCHAR(4 REFER(N)); DCL 1 S(2) LIKE R;",
		"DCL 1 R, 2 D CHAR(9), 2 F(2) BIT(8); DCL 1 X DEF D POS(2), 2 A CHAR(2); DCL Y BIT DEF F(2) POS(3);",
		"*PROCESS MAR(2,72) DFT(ANS);\n P: PROC; %REPLACE K BY 2; DCL 1 R BASED(ADDR(B)), 2 A CHAR(K*STG(B)) VARZ; DCL B CPLX FLOAT;",
		"(SIZE): P: PROC; DCL 1 R, 2 A CHAR; IF A THEN L: BEGIN; DCL 1 R, 2 B LIKE P.R, 1 S DEF A, 2 (C, D) BIT; ON X BEGIN; END P; END;",
		"DFT (RANGE(A:C) FIXED, RANGE(*) VAR) UNAL VALUE(FIXED DEC(7,2), CHAR(3)); DCL 1 R, 2 A, 2 B BIN, 2 S CHAR, 2 P PIC'9'INIT(0);",
		"DEFINE ALIAS A FIXED, BIN(7); DEFINE ALIAS B TYPE A; DEFINE STRUCTURE 1 T, 2 X CHAR; DCL 1 R, 2 C TYPE(B), 1 S TYPE T;",
		"DCL 1 R, 2 G(3,0:3) CHAR(2), 2 T(4), 3 A BIT(3), 3 B BIT(2); DCL C(2,1:2) CHAR DEF G, D(2) CHAR DEF G(*,1), 1 U(2:3) DEF T, 2 (E, F) BIT;",
		"%DCL (N FIXED, T CHAR), F ENTRY; %N = 2*3; %T = 'CHAR(' || N || ')'; DCL 1 R, 2 A T %IF N > 1 & ^(T = '') %THEN %DO; , 2 B T %END; %ELSE %GOTO L;; %L:;",
		"P: PROC; %F: PROC(X); N = 1; RETURN(X); %END; %ACT F; %DO I = 1 TO 2; F(I); %END; %SELECT; %WHEN(1) %DO; %END; %END; DCL 1 R, 2 A CHAR;",
		"*PROCESS DFT(DUMMY(UNALIGNED) IEEE) PP(MACRO('X'));\n P: PROC; DCL 1 Q, 2 A CHAR( DCL 1 R, 2 A FLOAT; DCL 1 S, 2 B PTR; 2 C; END;\n/*",
		"P: PROC; DCL 1 R, %INCLUDE M; 2 Z CHAR; %XINCLUDE LIB(D), GONE; EXEC SQL INCLUDE D; END;\n*PROCESS LP(64);\n ++INCLUDE L\n-INC D\n",
	} {
		f.Add(seed, uint8(0))
	}
	dir := f.TempDir()
	for name, text := range map[string]string{
		"M.inc": " 2 A FIXED BIN(31), 2 B CHAR(N),",
		"D.inc": "*PROCESS DFT(UNALIGNED);\n %DCL N FIXED; %N = 3; DCL 1 S, %INCLUDE M; 2 C PTR;",
		"L.inc": " %IF N > 1 %THEN %DO; %INCLUDE L; %END; %GOTO OUT; BEGIN;",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			f.Fatal(err)
		}
	}
	f.Fuzz(func(t *testing.T, src string, flags uint8) {
		mayHavePath := strings.ContainsAny(src, `/\`) || strings.Contains(src, "..")
		if mayHavePath && strings.Contains(strings.ToUpper(src), "INC") {
			t.Skip("might read files outside its folder")
		}
		pli.Recognize(src)
		layout, err := Parse(filepath.Join(dir, "main.pli"), []byte(src), Options{
			Language:  PLI,
			Unaligned: flags&1 != 0, DecimalFloat: flags&2 != 0, WideFixedBin7: flags&4 != 0,
			SourceFormat: []SourceFormat{"", "fixed", "free"}[flags>>3%3],
		})
		if err == nil {
			pliCheckLayout(t, layout)
		} else if placed, ok := errors.AsType[*Error](err); ok && placed.Pos.Line < 1 {
			t.Fatalf("no position in %v", err)
		}
	})
}
