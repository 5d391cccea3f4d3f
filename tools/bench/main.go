// Bench measures the mfrec command, alone and beside other converters, on inputs that it makes
// itself. It prints the figures as the Markdown tables of docs/performance.md. Nothing is timed
// until its output has been checked against the values that went in.
//
// Usage, from anywhere in the module:
//
//	go run ./tools/bench [flags]
//
// The files are:
//
//	main.go        flags, and the order of a run
//	sections.go    the sections that time mfrec alone
//	peers.go       the section that times it beside other converters, its peers
//	install.go     installing a peer
//	plain.go       the peer that is a plain Go program
//	layout.go      the layouts of the inputs, and their copybooks
//	generate.go    random records for a layout
//	inputs.go      the input files
//	rewrite.go     other spellings of JSON, as input for encode
//	agree.go       checking a converter's output
//	measure.go     timing a command, with the help of system_*.go
//	table.go       printing tables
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
	"strings"
	"syscall"
)

// A bench is one run of the benchmark.
type bench struct {
	// These are set by flags.
	size  int // of each input, in megabytes
	large int // the same for the section "large"
	runs  int
	seed  uint64
	dir   string
	mfrec string // the command
	paths peerPaths

	cores   int
	self    string // this program
	scratch string // a folder in dir
	inputs  map[*layout]*inputs
}

const allSections = "peers,decode,encode,scale,large"

var sections = map[string]func(*bench) error{
	"peers":  (*bench).peers,
	"decode": (*bench).decoding,
	"encode": (*bench).encoding,
	"scale":  (*bench).scaling,
	"large":  (*bench).largeFile,
}

// subcommands are what the benchmark runs in a fresh process, by starting itself with one of
// these words as the first argument.
var subcommands = map[string]func(args []string) error{"measure": measure, "plain": plain}

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	var err error
	if len(os.Args) > 3 && subcommands[os.Args[1]] != nil {
		err = subcommands[os.Args[1]](os.Args[2:])
	} else {
		err = run()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func run() error {
	b := &bench{cores: runtime.NumCPU()}
	chosen := flag.String("sections", allSections, "the `list` of sections to run")
	flag.IntVar(&b.size, "size", 100, "`megabytes` in each input")
	flag.IntVar(&b.large, "large", 2000, "`megabytes` in the input of the section large")
	flag.IntVar(&b.runs, "runs", 3, "keep the best of `N` runs")
	flag.Uint64Var(&b.seed, "seed", 1, "the seed of the inputs")
	flag.StringVar(&b.dir, "dir", os.TempDir(), "the `folder` for inputs and outputs")
	flag.StringVar(&b.mfrec, "mfrec", "", "the mfrec `command` (default: built from this module)")
	cache, _ := os.UserCacheDir() // without one, the cache is in the current folder
	flag.StringVar(&b.paths.cache, "cache", filepath.Join(cache, "mfrec-bench"), "the `folder` to install peers into")
	flag.StringVar(&b.paths.copybookCLI, "copybook-cli", "",
		"the `command` of the copybook-cli crate (default: installed)")
	flag.Parse()
	if flag.NArg() > 0 || min(b.size, b.large, b.runs) < 1 {
		return errors.New("only flags are taken, and sizes and runs must be positive; see -help")
	}
	names := strings.Split(*chosen, ",")
	for _, name := range names {
		if sections[name] == nil {
			return fmt.Errorf("no section %q: choose from %s", name, allSections)
		}
	}
	return b.runSections(names)
}

// runSections runs the sections in turn. One that fails does not stop the others.
func (b *bench) runSections(names []string) (err error) {
	b.scratch, err = os.MkdirTemp(b.dir, "mfrec-bench-")
	if err != nil {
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
	b.self, err = os.Executable()
	if err != nil {
		return err
	}
	if b.mfrec == "" {
		b.mfrec = b.path("mfrec")
		_, err := output("env", "CGO_ENABLED=0", "go", "build", "-o", b.mfrec, "github.com/mfrec/mfrec/cmd/mfrec")
		if err != nil {
			return err
		}
	}
	b.inputs = map[*layout]*inputs{}
	for _, l := range layouts {
		b.inputs[l], err = b.makeInputs(l)
		if err != nil {
			return err
		}
	}
	return nil
}
