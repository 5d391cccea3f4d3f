package job_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/job"
)

func writeJob(t *testing.T, settings string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range map[string]string{"job.toml": settings, "a.cpy": "       01 R. 05 DUE-ON PIC 9(6).\n"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(folder, "job.toml")
}

func TestLoad(t *testing.T) {
	plan, err := job.Load(writeJob(t, `copybook = "a.cpy"
codepage = "ascii"
field = ["DUE-ON=date:YYMMDD"]
century = 1950
output = "unused.csv"
keep-spaces = true`))
	if err != nil {
		t.Fatal(err)
	}
	r := plan.NewRecord()
	if err := r.Set("DUE-ON", "2024-02-29"); err != nil {
		t.Fatal(err)
	}
	if raw, err := r.Raw(); err != nil || string(raw) != "240229" {
		t.Errorf("got %q, %v", raw, err)
	}
}

func TestLoadRefuses(t *testing.T) {
	for settings, want := range map[string]string{
		`copybok = "a.cpy"`:                 `"copybok" is not a flag`,
		"copybook = 'a.cpy'\nauto = true":   "auto needs the data",
		"copybook = 'a.cpy'\ntrim = 'some'": "--trim",
		`codepage = "037"`:                  "name the copybook",
	} {
		if _, err := job.Load(writeJob(t, settings)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", settings, err, want)
		}
	}
}
