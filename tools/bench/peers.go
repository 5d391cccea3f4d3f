package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"
)

// peerLayouts are those that every peer reads with no flags of its own.
var peerLayouts = []*layout{textLayout, packedLayout, mixedLayout}

// peerShare divides the size of the inputs in this section, for the sake of the slowest peer.
const peerShare = 2

// A converter is one program writing one format.
type converter struct {
	name, format string

	// command returns the command line that converts f and writes the path out.
	command func(in *inputs, f file, out string) []string
	// read returns what the command wrote, as JSON Lines.
	read func(in *inputs, out string) ([]byte, error)

	jobs map[*layout]*job // only for the layouts on which its values are right
}

// A comparison is the state of the section that times mfrec beside its peers.
type comparison struct {
	*bench
	files       map[*layout]file
	copybookCLI string   // the command, or "" if it is not available
	notes       []string // to print under the tables
}

// peers times every converter on one core, and then on all.
func (b *bench) peers() error {
	c := &comparison{bench: b, files: map[*layout]file{}}
	if err := c.addCopybookCLI(); err != nil {
		c.leaveOut("copybook-cli", err)
	}
	for _, l := range peerLayouts {
		f, err := repeat(b.inputs[l].block, blocks/peerShare)
		if err != nil {
			return err
		}
		defer discard(f.path)
		c.files[l] = f
	}
	for _, cores := range slices.Compact([]int{1, b.cores}) {
		if err := c.runOn(cores); err != nil {
			return err
		}
	}
	fmt.Println()
	for _, note := range c.notes {
		fmt.Println("-", note)
	}
	return nil
}

// leaveOut says under the tables what is missing from them, and logs the details.
func (c *comparison) leaveOut(what string, err error) {
	log.Printf("%s: %v", what, err)
	reason, _, _ := strings.Cut(err.Error(), ":")
	note := fmt.Sprintf("%s is left out: %s.", what, reason)
	if !slices.Contains(c.notes, note) {
		c.notes = append(c.notes, note)
	}
}

// addCopybookCLI finds that peer, checks that it runs, and notes its version.
func (c *comparison) addCopybookCLI() error {
	command, err := c.paths.findCopybookCLI()
	if err != nil {
		return err
	}
	version, err := output(command, "--version")
	if err != nil {
		return fmt.Errorf("it does not run: %w", err)
	}
	c.copybookCLI = command
	c.notes = append(c.notes, fmt.Sprintf("copybook-cli is `%s`.", bytes.TrimSpace(version)))
	return nil
}

// converters returns what is to be timed on that many cores. For each format, mfrec comes first.
func (c *comparison) converters(cores int) []*converter {
	readFile := func(_ *inputs, out string) ([]byte, error) { return os.ReadFile(out) }
	mfrec := func(in *inputs, f file, out string) []string { return c.mfrecArgs("decode", in, f, "-o", out) }
	plainGo := func(in *inputs, f file, out string) []string { return []string{c.self, "plain", in.name, f.path, out} }
	list := []*converter{
		{name: "mfrec", format: "jsonl", command: mfrec, read: readFile},
		{name: "mfrec", format: "parquet", command: mfrec, read: c.readParquet},
		{name: "plain Go", format: "jsonl", command: plainGo, read: readFile},
	}
	if c.copybookCLI == "" {
		return list
	}
	// The crate is several times as fast to standard output as to a file that it opens itself.
	// Its threads can slow it down, so it runs both with and without them.
	for _, threads := range slices.Compact([]int{1, cores}) {
		crate := func(in *inputs, f file, out string) []string {
			return []string{"sh", "-c", `RUST_LOG=off exec "$@" >"$0"`, out,
				c.copybookCLI, "decode", in.book, f.path, "--output", "-", "--format", "fixed",
				"--codepage", "cp037", "--json-number", "native", "--threads", strconv.Itoa(threads)}
		}
		name := fmt.Sprintf("copybook-cli `--threads %d`", threads)
		list = append(list, &converter{name: name, format: "jsonl", command: crate, read: readFile})
	}
	return list
}

// readParquet turns mfrec's Parquet back into records, and those into JSON Lines.
func (c *comparison) readParquet(in *inputs, out string) ([]byte, error) {
	records := file{path: out + ".dat"}
	defer discard(records.path)
	if _, err := output(c.mfrecArgs("encode", in, file{path: out}, "-o", records.path)...); err != nil {
		return nil, err
	}
	return output(c.mfrecArgs("decode", in, records)...)
}

// runOn times the converters on that many cores, and prints a table.
func (c *comparison) runOn(cores int) error {
	converters := c.converters(cores)
	for _, conv := range converters {
		conv.jobs = map[*layout]*job{}
	}
	var jobs []*job
	for _, l := range peerLayouts {
		in := c.inputs[l]
		for _, conv := range converters {
			if err := c.checkValues(conv, in, cores); err != nil {
				c.leaveOut(fmt.Sprintf("%s to %s on the %s input", conv.name, formatNames[conv.format], l.name), err)
				continue
			}
			conv.jobs[l] = c.convertJob(conv, in, cores)
			jobs = append(jobs, conv.jobs[l])
		}
	}
	if err := runRounds(c.runs, jobs...); err != nil {
		return err
	}
	c.print(converters, cores)
	return nil
}

// checkValues converts a layout's sample, and compares the result with the values that went in.
func (c *comparison) checkValues(conv *converter, in *inputs, cores int) error {
	out := c.path("out." + conv.format)
	defer discard(out)
	if _, err := c.timeCommand(cores, conv.command(in, in.sample, out)); err != nil {
		return fmt.Errorf("it failed: %w", err)
	}
	rows, err := conv.read(in, out)
	if err != nil {
		return fmt.Errorf("its output could not be read: %w", err)
	}
	if err := agree(c.sampleRows(in.layout), bytes.NewReader(rows)); err != nil {
		return fmt.Errorf("its values differ: %w", err)
	}
	return nil
}

// convertJob returns the job that converts a layout's full input to a new file.
func (c *comparison) convertJob(conv *converter, in *inputs, cores int) *job {
	f := c.files[in.layout]
	out := c.path("out." + conv.format)
	return &job{input: f, run: func() (cost, error) {
		defer discard(out)
		return c.timeCommand(cores, conv.command(in, f, out))
	}}
}

var formatNames = map[string]string{"jsonl": "JSON Lines", "parquet": "Parquet"}

// noFigure fills the cell of a converter that was left out.
const noFigure = "n/a"

func (c *comparison) print(converters []*converter, cores int) {
	columns := []string{"MB/s of input", "output"}
	for _, l := range peerLayouts {
		columns = append(columns, l.name)
	}
	startTable(fmt.Sprintf("Beside other converters: %d MB, %s", c.size/peerShare, coresName(cores)), columns...)
	for _, format := range []string{"jsonl", "parquet"} {
		var group []*converter
		for _, conv := range converters {
			if conv.format == format {
				group = append(group, conv)
				printPeerRow(conv.name, format, conv.speedCell)
			}
		}
		ours, others := group[0], group[1:]
		if len(others) > 0 {
			printPeerRow("mfrec ÷ the fastest other", format, func(l *layout) string { return leadCell(ours, others, l) })
		}
	}
}

// printPeerRow prints a row that has one cell for each layout.
func printPeerRow(name, format string, cell func(*layout) string) {
	cells := []string{name, formatNames[format]}
	for _, l := range peerLayouts {
		cells = append(cells, cell(l))
	}
	printRow(cells...)
}

func (conv *converter) speedCell(l *layout) string {
	if conv.jobs[l] == nil {
		return noFigure
	}
	return speedText(conv.jobs[l].speed())
}

// leadCell says how many times as fast ours is as the fastest of the others.
func leadCell(ours *converter, others []*converter, l *layout) string {
	fastest := 0.0
	for _, conv := range others {
		if j := conv.jobs[l]; j != nil {
			fastest = max(fastest, j.speed())
		}
	}
	if ours.jobs[l] == nil || fastest == 0 {
		return noFigure
	}
	return oneDecimal(ours.jobs[l].speed() / fastest)
}
