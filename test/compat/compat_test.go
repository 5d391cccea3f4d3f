package compat

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/internal/cli"
)

var promise = flag.Bool("promise", false, "add what is new to the lists in testdata")

func checkPromises(t *testing.T, path string, have []string) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range promised {
		if !slices.Contains(have, line) {
			t.Errorf("this was promised, and is gone or changed: %s", line)
		}
	}
	for _, line := range have {
		if slices.Contains(promised, line) {
			continue
		}
		if promised = append(promised, line); !*promise {
			t.Errorf("this is new; if it is to be kept for good, run the test with -promise: %s", line)
		}
	}
	if *promise {
		slices.Sort(promised)
		if err := os.WriteFile(path, []byte(strings.Join(promised, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestFlags(t *testing.T) {
	var lines []string
	for _, cmd := range cli.NewCommand().Commands() {
		lines = append(lines, cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			lines = append(lines, fmt.Sprintf("%s --%s %s %q", cmd.Name(), f.Name, f.Value.Type(), f.DefValue))
			if f.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("%s -%s is --%s", cmd.Name(), f.Shorthand, f.Name))
			}
		})
	}
	checkPromises(t, "testdata/flags.txt", lines)
}
