package copybook_test

import (
	"testing"

	"github.com/mfrec/mfrec/copybook"
)

func TestFindRecord(t *testing.T) {
	layout := &copybook.Layout{Records: []*copybook.Item{
		{Name: "REC", Scope: []string{"JOB"}},
		{Name: "REC", Scope: []string{"JOB", "GET"}},
		{Name: "REC", Scope: []string{"JOB", "PUT"}},
		{Name: "A-B"},
		{Name: "AB"},
		{Name: "TWIN"},
		{Name: "TWIN"},
	}}
	for name, want := range map[string]int{
		"job.rec": 0, "GET.REC": 1, "JOB.PUT.REC": 2, "REC:2": 1, "a-b": 3, "ab": 4, "TWIN:2": 6,
	} {
		if got, err := layout.FindRecord(name); got != layout.Records[want] {
			t.Errorf("%s: got %v and %v, want record %d", name, got, err, want)
		}
	}
	for name, want := range map[string]string{
		"REC":         "3 records have this name; choose one of JOB.REC, GET.REC, PUT.REC",
		"TWIN":        "choose one of TWIN:1, TWIN:2",
		"TWIN:3":      "no such 01 level",
		"PUT.JOB.REC": "the copybook has JOB.REC, GET.REC, PUT.REC, A-B, AB, TWIN:1, TWIN:2",
	} {
		_, err := layout.FindRecord(name)
		wantError(t, err, want)
	}
}
