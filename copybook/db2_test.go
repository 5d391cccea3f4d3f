package copybook_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
)

var unloaded = copybook.Options{Db2: copybook.Db2Unload}

// db2Places lists the fields of every record as NAME@offset+length.
func db2Places(layout *copybook.Layout) string {
	var places []string
	for _, record := range layout.Records {
		for _, item := range record.Children {
			place := fmt.Sprintf("%s@%d+%d", item.Name, item.Offset, item.Length)
			if item.Unpadded {
				place += "~"
			}
			places = append(places, place)
		}
	}
	return strings.Join(places, " ")
}

// onCards gives each line a sequence number in columns 73 to 80.
func onCards(lines ...string) string {
	var cards strings.Builder
	for i, line := range lines {
		fmt.Fprintf(&cards, "%-72s%08d\n", line, 10*i)
	}
	return cards.String()
}

var db2Layouts = []struct {
	name, source string
	opts         copybook.Options
	want         string
}{
	{
		name: "the size of each type", opts: copybook.Options{Db2: copybook.Db2DSNTIAUL},
		source: `CREATE TABLE T (A CHAR NOT NULL, B GRAPHIC(2) NOT NULL, C VARGRAPHIC(2) NOT NULL, D DEC NOT NULL,
 E NUMERIC(6) NOT NULL, F FLOAT(22) NOT NULL, G TIME NOT NULL, H TIMESTAMP(0) NOT NULL, I TIMESTAMP(12) NOT NULL,
 J CHARACTER VARYING(3) NOT NULL FOR BIT DATA, K INT DEFAULT NULL CHECK (K IS NOT NULL))`,
		want: "A@0+1 B@1+4 C@5+6 D@11+3 E@14+4 F@18+8 G@26+8 H@34+19 I@53+32 J@85+5 K@90+4 K_NULL@94+1",
	},
	{
		name: "sequence numbers and comments", opts: unloaded,
		source: onCards("000100     EXEC SQL DECLARE T TABLE", "000200     ( A CHAR(2),", "000300*      B DATE, IT'S GONE",
			"000400       A_NULL SMALLINT NOT NULL WITH DEFAULT 0", "000500     ) END-EXEC."),
		want: "OBID@0+2 A_NULL_4@2+1 A@3+2 A_NULL@5+2",
	},
	{
		name: "NOT NULL past column 72", opts: unloaded,
		source: fmt.Sprintf("EXEC SQL DECLARE T TABLE\n%-72sNOT NULL\n) END-EXEC.", "(A CHAR(2)"),
		want:   "OBID@0+2 A@2+2",
	},
	{
		name: "a structure in another order gives no names", opts: unloaded,
		source: "EXEC SQL DECLARE T TABLE (A INT NOT NULL, B INT NOT NULL) END-EXEC.\n" +
			"01 R.\n 10 X-B PIC S9(9) COMP.\n 10 X-A PIC S9(9) COMP.",
		want: "OBID@0+2 A@2+4 B@6+4",
	},
	{
		name: "a job, with a statement for each partition",
		source: onCards("//LOAD EXEC DSNUPROC", "//* LOAD INTO TABLE X", "//SYSIN DD *", "TEMPLATE R DSN('A.B') DISP(OLD,KEEP)",
			"LOAD DATA", " INTO TABLE T PART 1 INDDN(R) WHEN(4:5 = X'0012') (A POSITION(7:8) CHAR)",
			" INTO TABLE T PART 2 INDDN(R) WHEN(4:5 = X'0012') (A POSITION(7:8) CHAR)", "/*"),
		want: "FILLER@0+3 TABLE_ID@3+2 FILLER@5+1 A@6+2",
	},
	{
		name:   "null bytes in front",
		source: `LOAD INTO TABLE T (A POSITION(3) VARCHAR NULLIF(1)=X'FF', B POSITION(*) SMALLINT NULLIF(2)=X'FF')`,
		want:   "A_NULL@0+1 B_NULL@1+1 A@2+32706~ B@32708+2",
	},
	{
		name:   "a ROWID",
		source: `LOAD INTO TABLE T (DSN_ROWID POSITION(1:42) ROWID, B POSITION(43:44) SMALLINT)`,
		want:   "DSN_ROWID@0+42 B@42+2",
	},
	{
		name:   "a copybook that speaks of LOAD",
		source: "LOAD  * LOAD IT INTO TABLE X\n       01 R.\n          05 A PIC X.",
		want:   "A@0+1",
	},
}

func TestDb2Layouts(t *testing.T) {
	for _, test := range db2Layouts {
		t.Run(test.name, func(t *testing.T) {
			layout, err := copybook.Parse("book", []byte(test.source), test.opts)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(test.want, db2Places(layout)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

var db2Refusals = []struct {
	source string
	opts   copybook.Options
	want   string
}{
	{source: "LOAD INTO TABLE T (A POSITION(1:5) DECIMAL)", want: "1:20: A: the statement does not say how many decimals"},
	{source: "LOAD INTO TABLE T (A POSITION(1:5) DECIMAL PACKED)", want: "write DECIMAL(9,SCALE)"},
	{source: "LOAD INTO TABLE T (A DECIMAL(7))", want: "write DECIMAL(7,SCALE)"},
	{source: "LOAD INTO TABLE T (A DECIMAL EXTERNAL(7))", want: "write DECIMAL EXTERNAL(7,SCALE)"},
	{source: "LOAD INTO TABLE T (A POSITION(1:5) DECIMAL(5,2))", want: "takes 3 bytes, but POSITION(1:5) has 5"},
	{source: "LOAD INTO TABLE T (A CLOB)", want: "the type CLOB is not supported"},
	{source: "LOAD INTO TABLE T (A TIMESTAMP WITH TIME ZONE EXTERNAL(32))", want: "TIMESTAMP WITH TIME ZONE is not supported"},
	{source: "LOAD INTO TABLE T (A CHAR)", want: "CHAR needs a length"},
	{source: "LOAD INTO TABLE T (A CHAR(2), B POSITION(2) CHAR(1))", want: "B overlaps A"},
	{source: "LOAD INTO TABLE T (A VARCHAR, B INT, C POSITION(90) INT)", want: "position 90 cannot be given"},
	{source: "LOAD INTO TABLE T (A INT DEFAULTIF(5)='?')", want: "DEFAULTIF is not supported"},
	{source: "LOAD INTO TABLE T (A INT NULLIF(5:6)=X'FF')", want: "compares 2 bytes with a constant of 1"},
	{source: "LOAD INTO TABLE T (A INT", want: "expected ), found the end"},
	{source: "LOAD INTO TABLE T (" + strings.Repeat("A INT,", 4001), want: "at most 4000 fields"},
	{source: "LOAD INTO TABLE T", want: "lists no fields"},
	{source: "LOAD FORMAT DELIMITED INTO TABLE T (A INT)", want: "FORMAT DELIMITED is not supported"},
	{source: "LOAD DATA INFILE 'x' INTO TABLE T (A INT)", want: "SQL*Loader"},
	{source: "LOAD INTO TABLE T (A INT)", opts: unloaded, want: "leave out --db2"},
	{source: "01 R PIC X.", opts: unloaded, want: "--db2 needs the EXEC SQL DECLARE"},
	{source: "DECLARE T TABLE (A INT B INT)", opts: unloaded, want: `expected NOT NULL, a comma or ), found "B"`},
	{source: "DECLARE T TABLE (A DECFLOAT(16))", opts: unloaded, want: "A: the type DECFLOAT is not supported"},
	{source: "DECLARE T TABLE (A BLOB(1M))", opts: unloaded, want: "the type BLOB is not supported"},
	{
		source: "01 R. 05 V. 49 L PIC 99. 49 T PIC X(9).",
		opts:   copybook.Options{Varchar: copybook.VarcharPadded}, want: "binary integer of 2 or 4 bytes",
	},
	{
		source: "01 R. 05 V. 49 L PIC 99 COMP. 49 T PIC X. 05 N PIC 9(9) COMP SYNC.",
		opts:   copybook.Options{Varchar: copybook.VarcharNoPad}, want: "N is aligned",
	},
}

func TestDb2Refusals(t *testing.T) {
	for _, test := range db2Refusals {
		_, err := copybook.Parse("book", []byte(test.source), test.opts)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s\n got %v\nwant %s", test.source, err, test.want)
		}
	}
}

// FuzzDb2 reads a source as a LOAD statement and as a table. The fields of a record must fill it.
func FuzzDb2(f *testing.F) {
	for _, test := range db2Layouts {
		f.Add(test.source)
	}
	for _, test := range db2Refusals {
		f.Add(test.source[:min(len(test.source), 200)])
	}
	f.Fuzz(func(t *testing.T, source string) {
		for _, opts := range []copybook.Options{{}, {Db2: copybook.Db2UnloadNoPad}, {Varchar: copybook.VarcharNoPad}} {
			layout, err := copybook.Parse("book", []byte(source), opts)
			if err != nil || layout.Language != copybook.SQL {
				continue
			}
			for _, record := range layout.Records {
				end := 0
				for _, item := range record.Children {
					if item.Offset != end || item.Length < 1 {
						t.Fatalf("%s does not follow the field before it: %s", item.Name, db2Places(layout))
					}
					end += item.Length
				}
				if end != record.Length {
					t.Fatalf("the record has %d bytes, and its fields %d", record.Length, end)
				}
			}
		}
	})
}
