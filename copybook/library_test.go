package copybook_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	host "github.com/mfrec/mfrec/internal/source/sourcetest"
)

func TestAMemberOfALibraryIsACopybook(t *testing.T) {
	for _, format := range []byte{host.FB, host.VB} {
		library := filepath.Join(t.TempDir(), "my (1).xmi")
		data := host.XMIT(host.Library{Format: format, Length: 80, Members: []host.Member{
			{Name: "ORDER", Records: host.Cards("       01 R.\n          05 A PIC X(3).\n          COPY TAIL.")},
			{Name: "TAIL", Records: host.Cards("          05 B PIC X(4).")},
			{Name: "BROKEN", Records: host.Cards("       01 R.\n          COPY NOWHERE.")},
		}}.DataSet())
		if err := os.WriteFile(library, data, 0o600); err != nil {
			t.Fatal(err)
		}
		layout, err := copybook.ParseFile(library+"(order)", copybook.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff([]string{library}, layout.Files); diff != "" || layout.Records[0].Length != 7 {
			t.Errorf("got a record of %d bytes, and files:\n%s", layout.Records[0].Length, diff)
		}
		layout, err = copybook.Parse("x", []byte("       01 R.\n       COPY TAIL."), copybook.Options{IncludeDirs: []string{library}})
		if err != nil || layout.Records[0].Length != 4 {
			t.Errorf("as a folder to include from: %v", err)
		}
		layout, err = copybook.ParseFiles([]string{library + "(ORDER)", library + "(TAIL)"}, copybook.Options{})
		if err != nil || layout.Records[1].Name != "TAIL" {
			t.Errorf("a member with no 01 level is not named after itself: %v", err)
		}
		for member, want := range map[string]string{
			"":         "name one member",
			"(NONE)":   `no member matches "NONE"`,
			"(*)":      "several members match",
			"(BROKEN)": "member NOWHERE is not in " + library,
		} {
			if _, err := copybook.ParseFile(library+member, copybook.Options{}); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: got %v, want %s", member, err, want)
			}
		}
	}
}

func TestDDSIsNamed(t *testing.T) {
	for _, dds := range []string{
		"     A          R CUSTREC\n     A            CUSNUM         6S 0       TEXT('Number')\n     A          K CUSNUM\n",
		"00010A* Orders\n00020A          R ORDREC                    TEXT('x')\n00030A            ORDNO     R\n",
		"                R CUSTREC\n                  NAME          30A\n",
		"     A          R CUSTREC                   PFILE(CUSTMAST)\n     A          K CUSNUM\n",
	} {
		if _, err := copybook.Parse("x", []byte(dds), copybook.Options{}); !strings.Contains(fmt.Sprint(err), "DDS source") {
			t.Errorf("got %v for\n%s", err, dds)
		}
	}
}
