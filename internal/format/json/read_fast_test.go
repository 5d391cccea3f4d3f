package json

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin/readtest"
)

func TestWhatTheFastPathTakes(t *testing.T) {
	p := readtest.Compile(t, "01 R", "05 Z PIC 99", "05 FILLER PIC X", "05 G", "10 Z PIC X", "10 A PIC X", "05 B PIC 9")
	const (
		declined = "declined"
		inOrder  = `{"Z":7,"G":{"Z":"z","A":"a"},"B":1}`
		sorted   = `{"B": 1, "G": {"A": "a", "Z": "z"}, "Z": 7}`
	)
	withRaw := func(hex string) string { return strings.TrimSuffix(inOrder, "}") + `,"_raw":"` + hex + `"}` }
	withNull := strings.NewReplacer(`"B":1`, `"B":null`).Replace
	for name, test := range map[string]struct{ rows, want []string }{
		"another order":  {[]string{sorted, sorted, inOrder, inOrder}, []string{declined, "07 za1", declined, "07 za1"}},
		"unedited":       {[]string{withRaw("30372A7A6131")}, []string{"07*za1"}},
		"edited":         {[]string{withRaw("39392A7A6221")}, []string{"07*za1"}},
		"null as it was": {[]string{withNull(withRaw("30372A7A6121"))}, []string{"07*za!"}},
		"made null":      {[]string{withNull(withRaw("30372A7A6131"))}, []string{declined}},
		"longer _raw":    {[]string{withRaw("30372A7A613131")}, []string{declined}},
		"bad _raw":       {[]string{withRaw("30372A7A613G")}, []string{declined}},
	} {
		source, err := NewSource(strings.NewReader(strings.Join(test.rows, "\n")+"\n"), p, stream.Options{})
		if err != nil {
			t.Fatal(err)
		}
		c := source.NewChunk().(*chunk)
		encoder := p.NewFastEncoder()
		var got []string
		for source.Read(c) == nil {
			for strings.TrimSpace(string(c.Text[c.Pos:])) != "" {
				record, ok := c.NextFast(encoder)
				if !ok {
					record = []byte(declined)
					_ = c.Next(p.NewValues()) // passes over the row
				}
				got = append(got, string(record))
			}
		}
		if diff := cmp.Diff(test.want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}
