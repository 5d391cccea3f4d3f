package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// TestDocs runs the examples in the README and docs/. An example is a line of a code block that
// starts with "$ ", and the lines up to the next are its output, in which "..." stands for any text.
// The examples of a page run in order, in a folder that has a copy of testdata.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need a POSIX shell")
	}
	pages, _ := filepath.Glob("../../docs/*.md")
	guides, _ := filepath.Glob("../../docs/guides/*.md")
	total := 0
	for _, page := range slices.Concat(pages, guides, []string{"../../README.md", "../../CONTRIBUTING.md"}) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		examples := findExamples(string(text))
		total += len(examples)
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			checkLinks(t, page, string(text))
			folder := t.TempDir()
			if err := os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS("../../testdata")); err != nil {
				t.Fatal(err)
			}
			for _, e := range examples {
				e.check(t, folder)
			}
		})
	}
	if total == 0 {
		t.Error("no examples were found")
	}
}

type example struct{ command, output string }

func findExamples(page string) []example {
	var examples []example
	open, continued := false, false
	for line := range strings.Lines(page) {
		command, isCommand := strings.CutPrefix(line, "$ ")
		switch {
		case isCommand:
			examples, open = append(examples, example{command: command}), true
		case strings.HasPrefix(line, "```"):
			open = false
		case open && continued:
			examples[len(examples)-1].command += line
		case open:
			examples[len(examples)-1].output += line
		}
		continued = strings.HasSuffix(line, "\\\n")
	}
	return examples
}

func (e example) check(t *testing.T, folder string) {
	// TestMain has put this test's own mfrec on the path.
	cmd := exec.Command("sh", "-c", strings.ReplaceAll(e.command, "go run ./cmd/mfrec", "mfrec"))
	cmd.Dir = folder
	out, err := cmd.CombinedOutput()
	got, want := strings.TrimRight(string(out), "\n"), strings.TrimRight(e.output, "\n")
	pattern := strings.ReplaceAll(regexp.QuoteMeta(want), `\.\.\.`, `.*`)
	if !regexp.MustCompile(`(?s)\A` + pattern + `\z`).MatchString(got) {
		t.Errorf("$ %s(-page +output):\n%s", e.command, cmp.Diff(want, got))
	} else if err != nil && !strings.Contains(got, "mfrec: ") {
		t.Errorf("$ %s%v", e.command, err)
	}
}

func checkLinks(t *testing.T, page, text string) {
	for _, link := range regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`).FindAllStringSubmatch(text, -1) {
		if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
			t.Errorf("broken link: %v", err)
		}
	}
}

// TestGoGuide runs the program in the guide, from the root of the checkout as the guide assumes.
func TestGoGuide(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	page, err := os.ReadFile("../../docs/guides/go.md")
	if err != nil {
		t.Fatal(err)
	}
	_, program, _ := strings.Cut(string(page), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	path := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(path, []byte(program), 0o666); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("go", "run", path)
	cmd.Dir = "../.."
	out, err := cmd.CombinedOutput()
	const want = "1000088749.26\n" // the sum of TOTAL in testdata/orders.jsonl
	if err != nil || string(out) != want {
		t.Errorf("got %q, %v; want %q", out, err, want)
	}
}
