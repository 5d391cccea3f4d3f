package gnucobol_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// filesProgram writes the numbers 1 to 40 to a line sequential file and to two relative ones. In
// the second of those, records vary in length, only even slots are used, and every third is deleted.
const filesProgram = `
identification division. program-id. files.
environment division. input-output section. file-control.
  select line-file assign "lines" organization line sequential.
  select full-file assign "full" organization relative.
  select gap-file assign "gaps" organization relative access random relative key slot.
data division. file section.
fd line-file. 01 line-rec pic x(6).
fd full-file. 01 full-rec pic x(6).
fd gap-file record varying 3 to 6 depending on rec-size. 01 gap-rec pic x(6).
working-storage section.
01 slot pic 999.
01 rec-size pic 9.
01 rec. 05 n pic 9(4) comp. 05 t pic x(4) value "ABCD".
procedure division.
  open output line-file full-file gap-file
  perform varying n from 1 by 1 until n > 40
    write line-rec from rec
    write full-rec from rec
    compute slot = 2 * n
    compute rec-size = 3 + function mod(n, 4)
    write gap-rec from rec
  end-perform
  close line-file full-file gap-file
  open i-o gap-file
  perform varying slot from 6 by 6 until slot > 80
    delete gap-file
  end-perform
  close gap-file
  stop run.
`

func TestFileOrganizations(t *testing.T) {
	needCompiler(t)
	dir := t.ArtifactDir()
	if err := os.WriteFile(filepath.Join(dir, "files.cob"), []byte(filesProgram), 0o600); err != nil {
		t.Fatal(err)
	}
	run(t, dir, nil, "cobc", "-x", "-free", "-w", "files.cob")
	run(t, dir, []string{"COB_LS_NULLS=true"}, filepath.Join(dir, "files"))

	const source = "       01 REC. 05 N PIC 9(4) COMP. 05 T PIC X(4).\n"
	layout, err := copybook.Parse("book", []byte(source), copybook.Options{Dialect: copybook.GnuCOBOL})
	if err != nil {
		t.Fatal(err)
	}
	var all, live strings.Builder
	for n := 1; n <= 40; n++ {
		fmt.Fprintf(&all, "{\"N\":%d,\"T\":\"ABCD\"}\n", n)
		if n%3 != 0 {
			fmt.Fprintf(&live, "{\"N\":%d,\"T\":%q}\n", n, "ABCD"[:1+n%4])
		}
	}
	for _, c := range []struct {
		file    string
		options record.Options
		want    string
	}{
		{"lines", record.Options{CodePage: "ascii", RecordFormat: "text", InsertNull: true}, all.String()},
		{"full", record.Options{CodePage: "ascii", RecordFormat: "relative"}, all.String()},
		{"gaps", record.Options{CodePage: "ascii", RecordFormat: "relative"}, live.String()},
	} {
		t.Run(c.file, func(t *testing.T) {
			written, err := os.ReadFile(filepath.Join(dir, c.file))
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.want, convert(t, (*record.Plan).Decode, layout, c.options, string(written))); diff != "" {
				t.Errorf("values (-moved +decoded):\n%s", diff)
			}
			if c.file == "gaps" {
				return // encode writes no dead slots
			}
			if diff := cmp.Diff(string(written), convert(t, (*record.Plan).Encode, layout, c.options, c.want)); diff != "" {
				t.Errorf("bytes (-compiler +encoded):\n%s", diff)
			}
		})
	}
}
