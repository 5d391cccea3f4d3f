package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

var (
	coresGoal    = goal{least: 1.5}
	csvGoal      = goal{least: 1}
	variableGoal = goal{least: 0.5}
	accentsGoal  = goal{least: 0.5}
	encodeGoal   = goal{most: 4}
	growthGoal   = goal{most: 11} // ten, and a tenth for noise
	steadyGoal   = goal{most: 1.1}
	memoryGoal   = goal{most: 64}
	startGoal    = goal{most: 20}
)

// mfrecArgs returns the command line that decodes or encodes a file.
func (b *bench) mfrecArgs(verb string, in *inputs, f file, flags ...string) []string {
	args := []string{b.mfrec, verb, "-c", in.book, f.path}
	if in.variable() {
		args = append(args, "--recfm", "v")
	}
	for _, when := range in.conditions() {
		args = append(args, "--when", when)
	}
	return append(args, flags...)
}

func (b *bench) decodeJob(in *inputs, f file, cores int, format string) *job {
	return b.commandJob(f, cores, b.mfrecArgs("decode", in, f, "-f", format))
}

// decoding times every layout to JSON Lines and to CSV.
func (b *bench) decoding() error {
	type jobs struct{ one, all, csv *job }
	of := map[*layout]jobs{}
	var every []*job
	for _, l := range layouts {
		in := b.inputs[l]
		f, err := repeat(in.block, blocks)
		if err != nil {
			return err
		}
		defer discard(f.path)
		j := jobs{b.decodeJob(in, f, 1, "jsonl"), b.decodeJob(in, f, b.cores, "jsonl"), b.decodeJob(in, f, 1, "csv")}
		of[l], every = j, append(every, j.one, j.all, j.csv)
	}
	if err := race(b.runs, every...); err != nil {
		return err
	}

	all := coresName(b.cores)
	startTable("Decoding", "input", "JSON Lines, 1 core, MB/s", all+", MB/s",
		fmt.Sprintf("gain (goal: %v)", coresGoal), "CSV, 1 core, MB/s",
		fmt.Sprintf("CSV ÷ JSON Lines (%v)", csvGoal), fmt.Sprintf("peak MiB (%v)", memoryGoal))
	for _, l := range layouts {
		j := of[l]
		printRow(l.name, whole(j.one.speed()), whole(j.all.speed()), coresGoal.ratio(j.all.speed()/j.one.speed()),
			whole(j.csv.speed()), csvGoal.ratio(j.csv.speed()/j.one.speed()),
			memoryGoal.judge("%.0f", max(j.one.mebibytes(), j.all.mebibytes(), j.csv.mebibytes())))
	}

	startTable("Harder inputs", "records a second", "goal", "JSON Lines, 1 core", all, "CSV, 1 core")
	compare := func(hard, easy *layout, g goal) {
		h, e := of[hard], of[easy]
		printRow(hard.name+" ÷ "+easy.name, g.String(), g.ratio(e.one.pace()/h.one.pace()),
			g.ratio(e.all.pace()/h.all.pace()), g.ratio(e.csv.pace()/h.csv.pace()))
	}
	compare(variableLayout, mixedLayout, variableGoal)
	compare(accentsLayout, textLayout, accentsGoal)
	return nil
}

// A source is a form of rows that encode reads.
type source struct {
	name, format string
	rewrite      func(io.Writer, []byte) error // from what decode writes
	blocks       int                           // fewer where encoding is slow
}

var sources = []source{
	{"JSON Lines", "jsonl", verbatim, blocks},
	{"CSV", "csv", verbatim, blocks},
	{"respaced JSON", "jsonl", respace, 2},
	{"reordered JSON", "jsonl", reorder, 2},
}

func verbatim(w io.Writer, rows []byte) error {
	_, err := w.Write(rows)
	return err
}

// encoding times encode from each source against decode to the same format.
func (b *bench) encoding() error {
	columns := []string{"input"}
	for _, s := range sources {
		columns = append(columns, s.name)
	}
	startTable(fmt.Sprintf("Encoding: time ÷ decoding's time, 1 core (goal: %v)", encodeGoal), columns...)
	for _, l := range layouts {
		if err := b.encodingRow(b.inputs[l]); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) encodingRow(in *inputs) error {
	records, err := repeat(in.block, blocks)
	if err != nil {
		return err
	}
	defer discard(records.path)
	decodes := map[string]*job{
		"jsonl": b.decodeJob(in, records, 1, "jsonl"),
		"csv":   b.decodeJob(in, records, 1, "csv"),
	}
	var encodes []*job
	for _, s := range sources {
		rows, err := b.makeRows(in, s)
		if err != nil {
			return err
		}
		defer discard(rows.path)
		encodes = append(encodes, b.commandJob(rows, 1, b.mfrecArgs("encode", in, rows)))
	}
	if err := race(b.runs, append(encodes, decodes["jsonl"], decodes["csv"])...); err != nil {
		return err
	}
	cells := []string{in.name}
	for i, s := range sources {
		cells = append(cells, encodeGoal.ratio(encodes[i].pace()/decodes[s.format].pace()))
	}
	printRow(cells...)
	return nil
}

// makeRows writes an input for encode, after checking that its block encodes to the original bytes.
func (b *bench) makeRows(in *inputs, s source) (file, error) {
	rows, err := output(b.mfrecArgs("decode", in, in.block, "-f", s.format)...)
	if err != nil {
		return file{}, err
	}
	block, err := create(b.path(s.name+"."+s.format), in.block.records, func(w io.Writer) error {
		return s.rewrite(w, rows)
	})
	if err != nil {
		return file{}, err
	}
	defer discard(block.path)
	got, err := output(b.mfrecArgs("encode", in, block)...)
	if err != nil {
		return file{}, err
	}
	want, err := os.ReadFile(in.block.path)
	if err != nil {
		return file{}, err
	}
	if !bytes.Equal(got, want) {
		return file{}, fmt.Errorf("the %s input does not come back the same from %s", in.name, s.name)
	}
	return repeat(block, s.blocks)
}

// scaling times ten times the input, and a file so small that only start-up counts.
func (b *bench) scaling() error {
	in := b.inputs[mixedLayout]
	var jobs []*job
	for _, times := range []int{blocks, 10 * blocks} {
		f, err := repeat(in.block, times)
		if err != nil {
			return err
		}
		defer discard(f.path)
		jobs = append(jobs, b.decodeJob(in, f, b.cores, "jsonl"))
	}
	if err := race(b.runs, jobs...); err != nil {
		return err
	}
	tiny, err := b.generate(in.layout, "tiny", 100)
	if err != nil {
		return err
	}
	start := b.decodeJob(in, tiny, b.cores, "jsonl")
	if err := race(21, start); err != nil {
		return err
	}

	once, tenfold := jobs[0], jobs[1]
	startTable("Size: mixed input to JSON Lines, "+coresName(b.cores), "figure", "goal", "measured")
	printRow("time for ten times the input ÷ time", growthGoal.String(), growthGoal.ratio(tenfold.seconds()/once.seconds()))
	printRow("peak memory for ten times the input ÷ peak", steadyGoal.String(), steadyGoal.ratio(tenfold.mebibytes()/once.mebibytes()))
	printRow("100 records, start to exit, median ms", startGoal.String(), startGoal.judge("%.1f", start.times[len(start.times)/2].Seconds()*1e3))
	return nil
}

// largeFile times a file of gigabytes.
func (b *bench) largeFile() error {
	in := b.inputs[mixedLayout]
	f, err := repeat(in.block, max(1, b.large*blocks/b.size))
	if err != nil {
		return err
	}
	defer discard(f.path)
	title := fmt.Sprintf("A large file: %.1f GB of mixed input, %s", float64(f.bytes)/1e9, coresName(b.cores))
	names := []string{"JSON Lines", "Parquet"}
	jobs := []*job{b.decodeJob(in, f, b.cores, "jsonl"), b.decodeJob(in, f, b.cores, "parquet")}
	if err := race(min(b.runs, 2), jobs...); err != nil {
		return err
	}
	startTable(title, "output", "seconds", "MB/s", "peak MiB")
	for i, j := range jobs {
		printRow(names[i], fmt.Sprintf("%.1f", j.seconds()), whole(j.speed()), whole(j.mebibytes()))
	}
	return nil
}
