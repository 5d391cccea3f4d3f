package record_test

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// The records here are spelled out from IBM's description of each layout, in code page 037.

const partsDCLGEN = `
           EXEC SQL DECLARE SHOP.PART TABLE
           ( PART_NO                        SMALLINT NOT NULL,
             NAME                           VARCHAR(4),
             PRICE                          DECIMAL(5, 2),
             STOCK                          INTEGER
           ) END-EXEC.
       01  DCLPART.
           10 PART-NO              PIC S9(4) USAGE COMP.
           10 NAME.
              49 NAME-LEN          PIC S9(4) USAGE COMP.
              49 NAME-TEXT         PIC X(4).
           10 PRICE                PIC S9(3)V9(2) USAGE COMP-3.
           10 STOCK                PIC S9(9) USAGE COMP.
       01  IPART.
           10 INDSTRUC             PIC S9(4) USAGE COMP OCCURS 4 TIMES.
`

const partsRows = `{"PART-NO":1,"NAME":"AB ","PRICE":-1.50,"STOCK":null}
{"PART-NO":2,"NAME":null,"PRICE":null,"STOCK":0}
{"PART-NO":3,"NAME":"","PRICE":0.00,"STOCK":7}
`

func TestDb2RowsAsStructs(t *testing.T) {
	type part struct {
		PartNo int
		Name   *string
		Stock  *int
	}
	layout, err := copybook.Parse("book", []byte(partsDCLGEN), copybook.Options{Db2: copybook.Db2UnloadNoPad})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := record.Compile(layout, record.Options{RecordFormat: "v"})
	if err != nil {
		t.Fatal(err)
	}
	want := []part{{PartNo: 1, Name: new("A ")}, {PartNo: 2, Stock: new(0)}, {PartNo: 3, Name: new("")}}
	var file bytes.Buffer
	writer := plan.NewWriter(&file)
	for _, row := range want {
		if err := writer.Encode(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	var got []part
	for rec, err := range plan.NewReader(t.Context(), &file).All() {
		var row part
		if err == nil {
			err = rec.Decode(&row)
		}
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, row)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestDb2BothWays(t *testing.T) {
	for _, test := range []struct {
		name, source string
		book         copybook.Options
		recfm        string
		data, rows   string
	}{
		{
			name: "UNLOAD", source: partsDCLGEN, book: copybook.Options{Db2: copybook.Db2Unload}, rows: partsRows,
			data: `0000 0001 00 0003C1C24040 00 00150D FF 00000000
			       0000 0002 FF 000040404040 FF 00000C 00 00000000
			       0000 0003 00 000040404040 00 00000C 00 00000007`,
		},
		{
			name: "UNLOAD NOPAD", source: partsDCLGEN, book: copybook.Options{Db2: copybook.Db2UnloadNoPad},
			recfm: "v", rows: partsRows,
			data: `00170000 0000 0001 00 0003C1C240 00 00150D FF 00000000
			       00140000 0000 0002 FF 0000       FF 00000C 00 00000000
			       00140000 0000 0003 00 0000       00 00000C 00 00000007`,
		},
		{
			name: "DSNTIAUL", source: partsDCLGEN, book: copybook.Options{Db2: copybook.Db2DSNTIAUL}, rows: partsRows,
			data: `0001 0003C1C24040 00 00150D 00 00000000 6F
			       0002 000040404040 6F 00000C 6F 00000000 00
			       0003 000040404040 00 00000C 00 00000007 00`,
		},
		{
			name: "PL/I is not aligned in an unload",
			source: ` EXEC SQL DECLARE T TABLE (A CHAR(1) NOT NULL, B BIGINT, C REAL NOT NULL, D DOUBLE NOT NULL);
 DCL 1 DCLT, 5 T_A CHAR(1), 5 T_B BIN FIXED(63), 5 T_C BIN FLOAT(21), 5 T_D BIN FLOAT(53);`,
			book: copybook.Options{Db2: copybook.Db2DSNTIAUL},
			data: `C1 FFFFFFFFFFFFFFFE 00 41180000 C128000000000000`,
			rows: `{"T_A":"A","T_B":-2,"T_C":1.5,"T_D":-2.5}` + "\n",
		},
		{
			name: "LOAD of UNLOAD, two tables",
			source: `LOAD DATA INDDN SYSREC LOG NO RESUME YES EBCDIC CCSID(00273,00000,00000) FLOAT(IEEE)
 INTO TABLE "S "."A " WHEN(00001:00002) = X'0005' NUMRECS 1
 ( "C " POSITION( 00004:00004) CHAR(00001) NULLIF(00003)=X'FF' )
 INTO TABLE "S"."B" WHEN(00001:00002 = X'0006')
 ( "F" POSITION( 00003:00006) FLOAT(21), "H" POSITION( 00007:00010) VARBINARY )`,
			recfm: "v",
			data:  `00080000 0005 00 4A   000E0000 0006 3FC00000 0001AB00   00080000 0005 FF 40`,
			rows:  `{"A":{"C":"Ä"}}` + "\n" + `{"B":{"F":1.5,"H":"AB"}}` + "\n" + `{"A":{"C":null}}` + "\n",
		},
		{
			name: "LOAD of UNLOAD NOPAD, in Unicode",
			source: `LOAD DATA UNICODE CCSID(00367,01208,01200) INTO TABLE T WHEN(1:2)=X'0013'
 ( V POSITION(00003) VARCHAR MIXED, G POSITION(*) VARGRAPHIC,
   DSN_NULL_IND_00003 POSITION(*) CHAR(1), N POSITION(*) SMALLINT NULLIF(DSN_NULL_IND_00003)=X'FF' )`,
			recfm: "v",
			data:  `00110000 0013 0002C3A9 000165E5 FF 0000   000D0000 0013 0000 0000 00 0009`,
			rows:  `{"V":"é","G":"日","N":null}` + "\n" + `{"V":"","G":"","N":9}` + "\n",
		},
		{
			name: "LOAD of DSNTIAUL, with the table's definition",
			source: `CREATE TABLE S.T (V VARCHAR(2), D DECIMAL(4,1) NOT NULL WITH DEFAULT, PRIMARY KEY (D)) IN DB.TS;
  LOAD DATA LOG NO INDDN SYSREC00 INTO TABLE S.T
   ( V POSITION( 1 ) VARCHAR NULLIF( 5)='?',
     D POSITION( 6: 8) DECIMAL )`,
			data: `0001C140 00 01234C   00004040 6F 00001D`,
			rows: `{"V":"A","D":123.4}` + "\n" + `{"V":null,"D":-0.1}` + "\n",
		},
		{
			name: "numbers in characters, and times",
			source: `LOAD INTO TABLE T (I INTEGER EXTERNAL(3), D POSITION(*+1) DECIMAL EXTERNAL(5,2), Z DECIMAL ZONED(2,1),
 W DATE EXTERNAL, S TIMESTAMP EXTERNAL(21))`,
			data: `4060F7 40 40F14BF5F0 F1D2 F2F0F2F460F0F260F2F9 F9F9F9F960F1F260F3F160F2F44BF0F04BF0F04BF0`,
			rows: `{"I":-7,"D":1.50,"Z":-1.2,"W":"2024-02-29","S":"9999-12-31T24:00:00.0"}` + "\n",
		},
		{
			name:   "an implied point, and a float in characters",
			source: `LOAD INTO TABLE T (D DECIMAL EXTERNAL(3,2), F FLOAT EXTERNAL(6))`,
			data:   `F1F2F3 60F1F2C5F7F0`,
			rows:   `{"D":1.23,"F":-12E70}` + "\n",
		},
		{
			name: "pairs in a table, without padding",
			source: `       01 R. 05 V OCCURS 2. 49 L PIC S9(4) COMP. 49 T PIC X(9).
          05 N PIC 9.`,
			book: copybook.Options{Varchar: copybook.VarcharNoPad, Dialect: copybook.GnuCOBOL}, recfm: "layout",
			data: `0001C1 0002C240 F1   0000 0000 F2`,
			rows: `{"V":["A","B "],"N":1}` + "\n" + `{"V":["",""],"N":2}` + "\n",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			layout, err := copybook.Parse("book", []byte(test.source), test.book)
			if err != nil {
				t.Fatal(err)
			}
			plan, err := record.Compile(layout, record.Options{RecordFormat: test.recfm})
			if err != nil {
				t.Fatal(err)
			}
			data, err := hex.DecodeString(strings.Join(strings.Fields(test.data), ""))
			if err != nil {
				t.Fatal(err)
			}
			var rows, written bytes.Buffer
			if _, err := plan.Decode(t.Context(), &rows, record.Conversion{}, record.Stream("", bytes.NewReader(data))); err != nil {
				t.Error(err)
			}
			if diff := cmp.Diff(test.rows, rows.String()); diff != "" {
				t.Errorf("decoded (-want +got):\n%s", diff)
			}
			input := record.Stream("", strings.NewReader(test.rows))
			if _, err := plan.Encode(t.Context(), &written, record.Conversion{}, input); err != nil {
				t.Error(err)
			}
			if !bytes.Equal(data, written.Bytes()) {
				t.Errorf("encoded %X\n   want %X", written.Bytes(), data)
			}
		})
	}
}
