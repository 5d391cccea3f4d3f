// Bench measures the mfrec command against its goals and beside other converters, on inputs
// that it makes itself, and prints the tables of docs/performance.md.
//
// Usage, from anywhere in the module:
//
//	go run ./internal/bench [flags]
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
)

// A bench is one run of the benchmark.
type bench struct {
	size, large int // megabytes
	runs        int
	seed        uint64
	dir         string
	mfrec       string
	paths       peerPaths

	cores   int
	self    string // this program
	scratch string // a folder in dir
	inputs  map[*layout]*inputs
}

var sections = map[string]func(*bench) error{
	"peers":  (*bench).peers,
	"decode": (*bench).decoding,
	"encode": (*bench).encoding,
	"scale":  (*bench).scaling,
	"large":  (*bench).largeFile,
}

// helpers are the commands that the benchmark runs in a process of their own.
var helpers = map[string]func(args []string) error{"measure": measure, "plain": plain}

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	var err error
	if len(os.Args) > 3 && helpers[os.Args[1]] != nil {
		err = helpers[os.Args[1]](os.Args[2:])
	} else {
		err = run()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func run() error {
	b := &bench{cores: runtime.NumCPU()}
	chosen := flag.String("sections", "peers,decode,encode,scale,large", "the `list` of sections to run")
	flag.IntVar(&b.size, "size", 100, "`megabytes` in each input")
	flag.IntVar(&b.large, "large", 2000, "`megabytes` in the input of the section large")
	flag.IntVar(&b.runs, "runs", 3, "keep the best of `N` runs")
	flag.Uint64Var(&b.seed, "seed", 1, "the seed of the inputs")
	flag.StringVar(&b.dir, "dir", os.TempDir(), "the `folder` for inputs and outputs")
	flag.StringVar(&b.mfrec, "mfrec", "", "the mfrec `command` (default: built from this module)")
	cache, _ := os.UserCacheDir() // without one, the cache is in the current folder
	flag.StringVar(&b.paths.cache, "cache", filepath.Join(cache, "mfrec-bench"), "the `folder` to install peers into")
	flag.StringVar(&b.paths.copybookCLI, "copybook-cli", "", "the `command` of the copybook-cli crate (default: installed)")
	flag.StringVar(&b.paths.cobrixJars, "cobrix", "", "the `folder` with Cobrix's jars (default: installed)")
	flag.StringVar(&b.paths.python, "python", "", "a Python `command` that has pyspark (default: installed)")
	flag.Parse()
	if flag.NArg() > 0 || min(b.size, b.large, b.runs) < 1 {
		return errors.New("only flags are taken, and sizes and runs must be positive; see -help")
	}
	names := strings.Split(*chosen, ",")
	if i := slices.IndexFunc(names, func(name string) bool { return sections[name] == nil }); i >= 0 {
		return fmt.Errorf("no section %q: choose from %s", names[i], flag.Lookup("sections").DefValue)
	}
	return b.runSections(names)
}

func (b *bench) runSections(names []string) (err error) {
	if b.scratch, err = os.MkdirTemp(b.dir, "mfrec-bench-"); err != nil {
		return err
	}
	defer discard(b.scratch)
	go b.cleanUpOnSignal()
	if err := b.prepare(); err != nil {
		return err
	}
	fmt.Printf("%s, %s, %s/%s, %s. Inputs of %d MB, best of %d runs.\n", processor(), coresName(b.cores),
		runtime.GOOS, runtime.GOARCH, runtime.Version(), b.size, b.runs)
	var failures []error
	for _, name := range names {
		if err := sections[name](b); err != nil {
			failures = append(failures, fmt.Errorf("section %s: %w", name, err))
		}
	}
	return errors.Join(failures...)
}

// cleanUpOnSignal keeps an interrupted run from leaving gigabytes behind.
func (b *bench) cleanUpOnSignal() {
	stop := make(chan os.Signal, 1)
	signal.Notify(stop, os.Interrupt, syscall.SIGTERM)
	cause := <-stop
	discard(b.scratch)
	log.Fatal(cause)
}

// prepare builds the command and makes the inputs.
func (b *bench) prepare() (err error) {
	if b.self, err = os.Executable(); err != nil {
		return err
	}
	if b.mfrec == "" {
		b.mfrec = b.path("mfrec")
		if _, err := output("env", "CGO_ENABLED=0", "go", "build", "-o", b.mfrec, "github.com/mfrec/mfrec/cmd/mfrec"); err != nil {
			return err
		}
	}
	b.inputs = map[*layout]*inputs{}
	for _, l := range layouts {
		if b.inputs[l], err = b.makeInputs(l); err != nil {
			return err
		}
	}
	return nil
}
