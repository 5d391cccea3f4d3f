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

var leadGoal = goal{least: 5}

// peerLayouts are those that every peer reads with no flags of its own.
var peerLayouts = []*layout{textLayout, packedLayout, mixedLayout}

// A conversion writes a file's records to the path out.
type conversion func(in *inputs, f file, out string) (cost, error)

// A converter is one program writing one format.
type converter struct {
	name, format string
	convert      conversion
	read         func(in *inputs, out string) ([]byte, error) // its output, as JSON Lines
	warms        bool                                         // needs a run before it is at its best

	jobs   map[*layout]*job // only those whose values agree
	warmUp float64          // seconds
}

// A contest is the section that compares mfrec with its peers.
type contest struct {
	*bench
	files        map[*layout]file
	copybookCLI  string // "" if there is none
	python, jars string // "" if there is no Cobrix
	notes        []string
}

func (b *bench) peers() error {
	c := &contest{bench: b, files: map[*layout]file{}}
	c.findPeers()
	for _, l := range peerLayouts {
		f, err := repeat(b.inputs[l].block, blocks/2) // the slowest peer sets the size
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
func (c *contest) leaveOut(what string, err error) {
	log.Printf("%s: %v", what, err)
	reason, _, _ := strings.Cut(err.Error(), ":")
	if note := fmt.Sprintf("%s is left out: %s.", what, reason); !slices.Contains(c.notes, note) {
		c.notes = append(c.notes, note)
	}
}

func (c *contest) findPeers() {
	command, err := c.paths.findCopybookCLI()
	var version []byte
	if err == nil {
		if version, err = output(command, "--version"); err != nil {
			err = fmt.Errorf("it does not run: %w", err)
		}
	}
	if err != nil {
		c.leaveOut("copybook-cli", err)
	} else {
		c.copybookCLI = command
		c.notes = append(c.notes, fmt.Sprintf("copybook-cli is `%s`.", bytes.TrimSpace(version)))
	}

	jars, err := c.paths.findCobrix()
	if err == nil {
		c.python, err = c.paths.findPython()
	}
	if err != nil {
		c.leaveOut("Cobrix", err)
	} else {
		c.jars = jars
	}
}

// commands returns the converters that are plain commands.
func (c *contest) commands(cores int) []*converter {
	command := func(args func(in *inputs, f file, out string) []string) conversion {
		return func(in *inputs, f file, out string) (cost, error) {
			return c.commandJob(f, cores, args(in, f, out)).run()
		}
	}
	readFile := func(_ *inputs, out string) ([]byte, error) { return os.ReadFile(out) }
	mfrec := command(func(in *inputs, f file, out string) []string { return c.mfrecArgs("decode", in, f, "-o", out) })
	list := []*converter{
		{name: "mfrec", format: "jsonl", convert: mfrec, read: readFile},
		{name: "mfrec", format: "parquet", convert: mfrec, read: c.readParquet},
		{name: "plain Go", format: "jsonl", read: readFile, convert: command(func(in *inputs, f file, out string) []string {
			return []string{c.self, "plain", in.name, f.path, out}
		})},
	}
	if c.copybookCLI == "" {
		return list
	}
	// The crate is several times as fast to standard output as to a file that it opens itself.
	// Its threads can slow it down, so it runs both with and without them.
	for _, threads := range slices.Compact([]int{1, cores}) {
		crate := command(func(in *inputs, f file, out string) []string {
			return []string{"sh", "-c", `RUST_LOG=off exec "$@" >"$0"`, out,
				c.copybookCLI, "decode", in.book, f.path, "--output", "-", "--format", "fixed",
				"--codepage", "cp037", "--json-number", "native", "--threads", strconv.Itoa(threads)}
		})
		name := fmt.Sprintf("copybook-cli `--threads %d`", threads)
		list = append(list, &converter{name: name, format: "jsonl", convert: crate, read: readFile})
	}
	return list
}

// readParquet turns mfrec's Parquet back into records, and those into JSON Lines.
func (c *contest) readParquet(in *inputs, out string) ([]byte, error) {
	records := file{path: out + ".dat"}
	defer discard(records.path)
	if _, err := output(c.mfrecArgs("encode", in, file{path: out}, "-o", records.path)...); err != nil {
		return nil, err
	}
	return output(c.mfrecArgs("decode", in, records)...)
}

func (c *contest) runOn(cores int) error {
	converters := c.commands(cores)
	var session *spark
	if c.jars != "" {
		var err error
		if session, err = c.startSpark(c.python, c.jars, cores); err != nil {
			c.leaveOut("Cobrix", err)
		} else {
			defer session.stop()
			converters = append(converters, session.converters()...)
		}
	}
	var jobs []*job
	for _, l := range peerLayouts {
		for _, v := range converters {
			j, err := c.enter(v, c.inputs[l])
			if err != nil {
				c.leaveOut(fmt.Sprintf("%s to %s on the %s input", v.name, formatNames[v.format], l.name), err)
				continue
			}
			jobs = append(jobs, j)
		}
	}
	if err := race(c.runs, jobs...); err != nil {
		return err
	}
	c.print(converters, cores)
	if session != nil {
		warmUp := 0.0
		for _, v := range converters {
			warmUp += v.warmUp
		}
		c.notes = append(c.notes, fmt.Sprintf("On %s, Spark took %.1f s to start and %.1f s to warm up, which are not counted above.",
			coresName(cores), session.startUp.Seconds(), warmUp))
	}
	return nil
}

// enter checks a converter's values on a sample, warms it up, and returns the job to time.
func (c *contest) enter(v *converter, in *inputs) (*job, error) {
	out := c.path("out." + v.format)
	convert := func(f file) (cost, error) {
		defer discard(out)
		return v.convert(in, f, out)
	}
	first, err := c.checkValues(v, in, out)
	if err != nil {
		return nil, err
	}
	if v.warms {
		second, err := convert(in.block)
		if err != nil {
			return nil, fmt.Errorf("it failed: %w", err)
		}
		v.warmUp += (first.wall + second.wall).Seconds()
	}
	if v.jobs == nil {
		v.jobs = map[*layout]*job{}
	}
	f := c.files[in.layout]
	v.jobs[in.layout] = &job{input: f, run: func() (cost, error) { return convert(f) }}
	return v.jobs[in.layout], nil
}

func (c *contest) checkValues(v *converter, in *inputs, out string) (cost, error) {
	defer discard(out)
	spent, err := v.convert(in, in.sample, out)
	if err != nil {
		return spent, fmt.Errorf("it failed: %w", err)
	}
	rows, err := v.read(in, out)
	if err != nil {
		return spent, fmt.Errorf("its output could not be read: %w", err)
	}
	if err := agree(c.sampleRows(in.layout), bytes.NewReader(rows)); err != nil {
		return spent, fmt.Errorf("its values differ: %w", err)
	}
	return spent, nil
}

var formatNames = map[string]string{"jsonl": "JSON Lines", "parquet": "Parquet"}

func (c *contest) print(converters []*converter, cores int) {
	columns := []string{"MB/s of input", "output"}
	for _, l := range peerLayouts {
		columns = append(columns, l.name)
	}
	startTable(fmt.Sprintf("Beside other converters: %d MB, %s", c.size/2, coresName(cores)), columns...)
	for _, format := range []string{"jsonl", "parquet"} {
		rivals := slices.DeleteFunc(slices.Clone(converters), func(v *converter) bool { return v.format != format })
		for _, v := range rivals {
			cells := []string{v.name, formatNames[format]}
			for _, l := range peerLayouts {
				cell := "n/a"
				if j := v.jobs[l]; j != nil {
					cell = speedText(j.speed())
				}
				cells = append(cells, cell)
			}
			printRow(cells...)
		}
		if len(rivals) > 1 {
			cells := []string{fmt.Sprintf("mfrec ÷ the fastest other (goal: %v)", leadGoal), formatNames[format]}
			for _, l := range peerLayouts {
				cells = append(cells, lead(rivals[0], rivals[1:], l))
			}
			printRow(cells...)
		}
	}
}

func lead(ours *converter, others []*converter, l *layout) string {
	fastest := 0.0
	for _, v := range others {
		if j := v.jobs[l]; j != nil {
			fastest = max(fastest, j.speed())
		}
	}
	if ours.jobs[l] == nil || fastest == 0 {
		return "n/a"
	}
	return leadGoal.judge("%.1f", ours.jobs[l].speed()/fastest)
}
