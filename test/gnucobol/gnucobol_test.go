// Package gnucobol_test checks mfrec against a real compiler. It makes up copybooks and values,
// has a GnuCOBOL program move the values into records, and requires that mfrec reads those
// values from the program's files and writes the same bytes.
//
// A longer search:
//
//	go test ./internal/gnucobol -seed 100 -seeds 50
//
// With -artifacts, the programs and their files are kept.
package gnucobol_test

import (
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	seeds     = flag.Uint64("seeds", 1, "how many programs to compile for each setup")
)

const booksPerProgram = 45

// A setup is a way to run the compiler, and the options that should mean the same to mfrec.
type setup struct {
	name    string
	flags   []string
	parse   copybook.Options
	options record.Options
}

var setups = []setup{
	{
		name: "default", flags: []string{"-fcomplex-odo"},
		parse: copybook.Options{Dialect: copybook.GnuCOBOL},
	},
	{
		name: "slide-letters", flags: []string{"-fodoslide", "-fsign=EBCDIC"},
		parse:   copybook.Options{Dialect: copybook.GnuCOBOL},
		options: record.Options{ODO: "slide", ASCIISign: "letters"},
	},
	{
		name: "comma", flags: []string{"-fcomplex-odo"},
		parse: copybook.Options{Dialect: copybook.GnuCOBOL, DecimalComma: true},
	},
	{
		// Micro Focus ignores SYNC, as -std=mf-strict does and -std=mf does not.
		name: "mf", flags: []string{"-std=mf", "-fsynchronized-clause=ignore"},
		parse: copybook.Options{Dialect: copybook.MicroFocus},
	},
}

func TestAgainstCompiler(t *testing.T) {
	needCompiler(t)
	for i, s := range setups {
		for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
			t.Run(fmt.Sprintf("%s/seed%d", s.name, seed), func(t *testing.T) {
				t.Parallel()
				g := &generator{Rand: rand.New(rand.NewPCG(seed, uint64(i))), setup: s}
				books := make([]*book, booksPerProgram)
				for n := range books {
					books[n] = g.newBook()
				}
				dir := runProgram(t, s, books)
				for _, b := range books {
					t.Run(b.root.name, func(t *testing.T) { checkBook(t, s, b, dir) })
				}
			})
		}
	}
}

func needCompiler(t *testing.T) {
	t.Helper()
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 || ^uint(0)>>32 == 0 {
		t.Skip("--dialect gnucobol describes the compiler on a 64-bit little-endian machine")
	}
	if _, err := exec.LookPath("cobc"); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("CI must install GnuCOBOL (Debian's gnucobol3): %v", err)
		}
		t.Skip("GnuCOBOL's cobc is not installed")
	}
}

// runProgram returns the folder in which the program has written a file for each book.
func runProgram(t *testing.T, s setup, books []*book) string {
	t.Helper()
	dir := t.ArtifactDir()
	if err := os.WriteFile(filepath.Join(dir, "writer.cob"), []byte(program(s, books)), 0o600); err != nil {
		t.Fatal(err)
	}
	run(t, dir, nil, "cobc", append([]string{"-x", "-free", "-w", "-A", "-g0 -w", "writer.cob"}, s.flags...)...)
	for _, file := range variableFiles {
		run(t, dir, []string{fmt.Sprint("COB_VARSEQ_FORMAT=", file.varseq)}, filepath.Join(dir, "writer"))
	}
	return dir
}

func run(t *testing.T, dir string, env []string, name string, args ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // some of the compiler's faults are endless loops
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s %s: %v\n%s", env, cmd, err, out)
	}
}

func checkBook(t *testing.T, s setup, b *book, dir string) {
	source, options := b.root.source(1, asWritten), s.options
	options.CodePage, options.RecordFormat, options.RDW, options.When = "ascii", b.file.recfm, b.file.rdw, b.when
	t.Logf("--recfm %s --rdw %q --when %q\n%s%s", options.RecordFormat, options.RDW, options.When, source, b.lines)
	layout, err := copybook.Parse("book", []byte(source), s.parse)
	if err != nil {
		t.Fatal(err)
	}
	for _, warning := range layout.Warnings {
		if strings.Contains(warning.Error(), "out of place") {
			t.Skip(warning) // a fault of the compiler that mfrec warns of, and does not copy
		}
	}
	written, err := os.ReadFile(filepath.Join(dir, b.root.name))
	if err != nil {
		t.Fatal(err)
	}

	decoded := convert(t, (*record.Plan).Decode, layout, options, string(written))
	if diff := cmp.Diff(strings.Split(b.lines, ","), strings.Split(decoded, ",")); diff != "" {
		t.Errorf("values (-moved +decoded):\n%s", diff)
	}

	encoded := convert(t, (*record.Plan).Encode, layout, options, b.lines)
	if b.file == lineFile {
		encoded = trailingSpaces.ReplaceAllString(encoded, "\n") // the compiler drops them; mfrec keeps them
	}
	if diff := cmp.Diff(written, []byte(encoded)); diff != "" {
		t.Errorf("bytes (-compiler +encoded):\n%s", diff)
	}
}

var trailingSpaces = regexp.MustCompile(" +\n")

type direction func(*record.Plan, context.Context, io.Writer, record.Conversion, ...record.Input) (record.Summary, error)

func convert(t *testing.T, way direction, layout *copybook.Layout, options record.Options, input string) string {
	t.Helper()
	plan, err := record.Compile(layout, options)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	summary, err := way(plan, t.Context(), &out, record.Conversion{}, record.Stream("input", strings.NewReader(input)))
	// The made-up numbers have up to 38 digits, which rightly draws this one warning.
	summary.Warnings = slices.DeleteFunc(summary.Warnings, func(w string) bool { return strings.Contains(w, "--numbers string") })
	if err != nil || len(summary.Warnings) > 0 || summary.Nulls > 0 {
		t.Fatalf("error %v, warnings %q, %d nulls", err, summary.Warnings, summary.Nulls)
	}
	return out.String()
}
