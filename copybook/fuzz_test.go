package copybook_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
)

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		syncTable,
		severalPrograms,
		lines("CBL DEF(N=1)~SOURCE-COMPUTER. X DEBUGGING MODE.~      D 01 A PIC X.~>>IF U~PROCEDURE DIVISION.~>>END-IF~COPY M.~END PROGRAM P.~CBL LP(64)"),
		lines(">>DEFINE N AS 2 * (1 + 1)~>>EVALUATE N~>>WHEN 1 THRU 4~01 A PIC X(N).~>>WHEN OTHER~COPY M.~>>END-EVALUATE"),
		lines("$SET CONSTANT S 'Y'~78 K VALUE 1.~01 R PIC X.~$IF S NOT = 'N' AND K > 0 OR U DEFINED~01 S FLOAT.~$ELIF U~88 C VALUE L.~$END"),
		lines("RECORD CONTAINS 9.~01 'P'-R. | note~05 V PIC X(3) VARYING VALUE K + 1.~05 E PIC Z.ZZ9,99.~05 B PIC 9 COMP-X.~END"),
		"REPLACE ALSO //A// BY //B//. EXEC SQL INCLUDE M REPLACING A BY B END-EXEC. 01 A SQL TYPE IS CLOB(1K).",
		fmt.Sprintf(program, "       FD F.\n       01 A PIC U9,9.", ""),
		card("000100 01 R.", "00000100") + card("000200     05 A PIC X(70) VALUE 'A", "00000200") + "000300-    'B'.\n",
		"01 R. 05 N PIC 9. 88 C VALUE 1,2 THRU 3. 05 T OCCURS 0 TO 3 DEPENDING N OF R INDEXED I. 10 A PIC $$9.99CR. 66 Z RENAMES N THRU T.",
		"REPLACE ==:T:== BY ==A== LEADING ==B== BY ====. 05 :T:-X PIC N(2). 05 BY REDEFINES A-X PIC +9.9E+99. COPY M REPLACING A BY B.",
		"01 T TYPEDEF. 05 A COMP-2 SYNC. 78 N VALUE (LENGTH OF T + 1) * 2. 01 R SIGN LEADING SEPARATE. 05 B TYPE T OCCURS N. 05 C PIC SP9.",
	} {
		for setting := range uint8(4) {
			f.Add([]byte(seed), setting)
		}
	}
	name := filepath.Join(f.TempDir(), "fuzz.cpy")
	f.Fuzz(func(t *testing.T, src []byte, setting uint8) {
		layout, err := copybook.Parse(name, src, copybook.Options{
			Language:     copybook.COBOL,
			Dialect:      []copybook.Dialect{"", "ibmi", "mf", "gnucobol"}[setting%4],
			SourceFormat: []copybook.SourceFormat{"", "fixed", "variable", "free"}[setting/4%4],
			DecimalComma: setting&16 != 0,
			Record:       []string{"", "R"}[setting>>5&1],
		})
		if err != nil {
			if e, ok := errors.AsType[*copybook.Error](err); !ok || e.Pos.Line < 1 || e.Pos.Column < 1 || e.Error() == "" {
				t.Fatalf("an error has no place: %v", err)
			}
			return
		}
		if len(layout.Records) == 0 {
			t.Fatal("no records and no error")
		}
		for _, record := range layout.Records {
			checkRecord(t, record)
		}
	})
}

// checkRecord checks what the users of a COBOL layout rely on.
func checkRecord(t *testing.T, record *copybook.Item) {
	if record.Offset != 0 || record.Parent != nil || record.Extent() > copybook.MaxRecordLength {
		t.Errorf("bad record %+v", record)
	}
	seen := map[*copybook.Item]bool{}
	for it := range record.All() {
		if it.Length < 1 || it.Kind == "" || (it.Kind == copybook.Group) != (len(it.Children) > 0) || it.Digits > 38 {
			t.Errorf("bad item %+v", it)
		}
		if (it.Kind == copybook.Edited || it.Kind == copybook.ExternalFloat) && it.Editing == nil {
			t.Errorf("%s has no mask", it.Name)
		}
		for _, d := range it.Occurs {
			if d.Min < 0 || d.Max < max(d.Min, 1) || d.StrideBits != it.Length*8 || d.DependingOn != nil && !seen[d.DependingOn] {
				t.Errorf("%s has the bad dimension %+v", it.Name, d)
			}
		}
		seen[it] = true
		checkChildren(t, it)
	}
	for _, it := range record.Renames {
		if it.Length < 1 || it.Offset+it.Length > record.Extent() {
			t.Errorf("%s lies outside its record", it.Name)
		}
	}
}

func checkChildren(t *testing.T, group *copybook.Item) {
	end := group.Offset
	for _, child := range group.Children {
		if child.Parent != group || child.Offset+child.Extent() > group.Offset+group.Length {
			t.Errorf("%s lies outside %s", child.Name, group.Name)
		}
		if base := child.Redefines; base == nil && child.Offset < end {
			t.Errorf("%s overlaps the item before it", child.Name)
		} else if base != nil && (base.Offset != child.Offset || base.Parent != group || base.Redefines != nil) {
			t.Errorf("%s does not share the bytes of %s", child.Name, base.Name)
		}
		end = max(end, child.Offset+child.Extent())
	}
}

// BenchmarkParse shows whether the time per field stays level as a copybook grows.
func BenchmarkParse(b *testing.B) {
	for _, fields := range []int{2_000, 20_000} {
		var src strings.Builder
		src.WriteString("       01 R.\n")
		for i := range fields / 4 {
			src.WriteString(card(fmt.Sprintf("       05 G%d.", i), "00000100"))
			src.WriteString("          10 N PIC 9.\n          10 V REDEFINES N PIC X.\n")
			fmt.Fprintf(&src, "       05 T PIC S9(5) COMP-3 OCCURS 0 TO 3 DEPENDING ON N OF G%d.\n", i)
		}
		b.Run(fmt.Sprint(fields), func(b *testing.B) {
			for b.Loop() {
				mustParse(b, src.String(), copybook.Options{})
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*fields), "ns/field")
		})
	}
}
