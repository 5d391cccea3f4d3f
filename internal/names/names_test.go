package names_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/names"
)

func newIndex(t *testing.T) *names.Index {
	t.Helper()
	layout, err := copybook.Parse("test.cpy", []byte(`
       01 R.
          05 BUYER.
             10 CUST-ID PIC X.
                88 IS-NEW VALUE 'N'.
             10 CODE PIC X.
          05 SELLER.
             10 FILLER.
                15 CUST-ID PIC X.
                   88 IS-NEW VALUE 'N'.
          05 CODE PIC X.
          05 A-B PIC X.
          05 AB PIC X.
`), copybook.Options{})
	if err != nil {
		t.Fatal(err)
	}
	items := layout.Records
	for i := 0; i < len(items); i++ {
		items = append(items, items[i].Children...)
	}
	return names.NewIndex(items)
}

func TestFind(t *testing.T) {
	index := newIndex(t)
	for name, want := range map[string]string{
		"custId":         "R.BUYER.CUST-ID R.SELLER.CUST-ID",
		"seller.cust_id": "R.SELLER.CUST-ID",
		"R.CUST-ID":      "R.BUYER.CUST-ID R.SELLER.CUST-ID",
		"R.CODE":         "R.CODE",
		"ab":             "R.AB",
		"a_b":            "R.A-B R.AB",

		"BUYER.R.CODE": "the copybook has no item BUYER.R.CODE; did you mean R.CODE?",
		"SELELR":       "the copybook has no item SELELR; did you mean R.SELLER?",
		"CUST":         "the copybook has no item CUST; did you mean R.BUYER.CUST-ID?",
		"XY":           "the copybook has no item XY; 'mfrec layout' lists the names",
	} {
		items, err := index.Find(name)
		var got []string
		for _, item := range items {
			got = append(got, names.Path(item))
		}
		if err != nil {
			got = append(got, err.Error())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestFindLevel88(t *testing.T) {
	index := newIndex(t)
	for name, want := range map[string]int{"is_new": 2, "CUST-ID.IS-NEW": 2, "BUYER.IS-NEW": 1, "CODE.IS-NEW": 0, "CODE": 0} {
		if got := len(index.FindLevel88(name)); got != want {
			t.Errorf("%s matches %d levels, want %d", name, got, want)
		}
	}
}

func TestList(t *testing.T) {
	if got, want := names.List(strings.Split("abcdefghij", "")), "a, b, c, d, e, f, g, h and 2 more"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSpell(t *testing.T) {
	for style, want := range map[names.Style]string{
		"":             "CUST-ID_2ND",
		names.Copybook: "CUST-ID_2ND",
		names.Snake:    "cust_id_2nd",
		names.Camel:    "custId2nd",
	} {
		if got := style.Spell("CUST-ID_2ND"); got != want {
			t.Errorf("%q: got %s, want %s", style, got, want)
		}
	}
}

func TestMakeDistinct(t *testing.T) {
	keys := []string{"A", "a", "A_2", "A", "B", "_RAW"}
	var pointers []*string
	for i := range keys {
		pointers = append(pointers, &keys[i])
	}
	names.MakeDistinct(pointers, []string{"_raw"})
	if diff := cmp.Diff([]string{"A", "a_3", "A_2", "A_4", "B", "_RAW_2"}, keys); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
