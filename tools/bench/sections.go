package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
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

// decodeJobs are the ways in which one layout is decoded.
type decodeJobs struct {
	oneCore, allCores *job // to JSON Lines
	csv               *job // on one core
}

// decoding times every layout to JSON Lines and to CSV.
func (b *bench) decoding() error {
	jobsOf := map[*layout]decodeJobs{}
	var all []*job
	for _, l := range layouts {
		in := b.inputs[l]
		f, err := repeat(in.block, blocks)
		if err != nil {
			return err
		}
		defer discard(f.path)
		j := decodeJobs{
			oneCore:  b.decodeJob(in, f, 1, "jsonl"),
			allCores: b.decodeJob(in, f, b.cores, "jsonl"),
			csv:      b.decodeJob(in, f, 1, "csv"),
		}
		jobsOf[l] = j
		all = append(all, j.oneCore, j.allCores, j.csv)
	}
	if err := runRounds(b.runs, all...); err != nil {
		return err
	}
	b.printDecoding(jobsOf)
	return nil
}

func (b *bench) printDecoding(jobsOf map[*layout]decodeJobs) {
	cores := coresName(b.cores)
	startTable("Decoding", "input", "JSON Lines, 1 core, MB/s", cores+", MB/s", "gain",
		"CSV, 1 core, MB/s", "CSV ÷ JSON Lines", "peak MiB")
	for _, l := range layouts {
		j := jobsOf[l]
		peak := max(j.oneCore.mebibytes(), j.allCores.mebibytes(), j.csv.mebibytes())
		printRow(l.name,
			whole(j.oneCore.speed()),
			whole(j.allCores.speed()),
			ratio(j.allCores.speed(), j.oneCore.speed()),
			whole(j.csv.speed()),
			ratio(j.csv.speed(), j.oneCore.speed()),
			whole(peak))
	}

	startTable("Harder inputs", "records a second", "JSON Lines, 1 core", cores, "CSV, 1 core")
	compare := func(harder, easier *layout) {
		hard, easy := jobsOf[harder], jobsOf[easier]
		printRow(harder.name+" ÷ "+easier.name,
			ratio(easy.oneCore.pace(), hard.oneCore.pace()),
			ratio(easy.allCores.pace(), hard.allCores.pace()),
			ratio(easy.csv.pace(), hard.csv.pace()))
	}
	compare(variableLayout, mixedLayout)
	compare(accentsLayout, textLayout)
}

// A rowForm is one way to write the rows that encode reads.
type rowForm struct {
	name    string
	format  string                                  // the value of decode's -f
	rewrite func(w io.Writer, decoded []byte) error // makes this form from what decode writes
	blocks  int                                     // the length of the timed input
}

// fewBlocks keeps the run short for the forms that encode slowly.
const fewBlocks = 2

var rowForms = []rowForm{
	{name: "JSON Lines", format: "jsonl", rewrite: verbatim, blocks: blocks},
	{name: "CSV", format: "csv", rewrite: verbatim, blocks: blocks},
	{name: "respaced JSON", format: "jsonl", rewrite: respace, blocks: fewBlocks},
	{name: "reordered JSON", format: "jsonl", rewrite: reorder, blocks: fewBlocks},
}

// encoding times encode from each form of rows against decode to the same format.
func (b *bench) encoding() error {
	columns := []string{"input"}
	for _, form := range rowForms {
		columns = append(columns, form.name)
	}
	startTable("Encoding: time ÷ decoding's time, 1 core", columns...)
	for _, l := range layouts {
		if err := b.encodingRow(b.inputs[l]); err != nil {
			return err
		}
	}
	return nil
}

// encodingRow times one layout, and prints its row of the table.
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
	for _, form := range rowForms {
		rows, err := b.makeRows(in, form)
		if err != nil {
			return err
		}
		defer discard(rows.path)
		encodes = append(encodes, b.commandJob(rows, 1, b.mfrecArgs("encode", in, rows)))
	}
	if err := runRounds(b.runs, append(encodes, decodes["jsonl"], decodes["csv"])...); err != nil {
		return err
	}
	cells := []string{in.name}
	for i, form := range rowForms {
		cells = append(cells, ratio(encodes[i].pace(), decodes[form.format].pace()))
	}
	printRow(cells...)
	return nil
}

// makeRows writes an input for encode, after checking that its block encodes to the original bytes.
func (b *bench) makeRows(in *inputs, form rowForm) (file, error) {
	rows, err := output(b.mfrecArgs("decode", in, in.block, "-f", form.format)...)
	if err != nil {
		return file{}, err
	}
	block, err := create(b.path(form.name+"."+form.format), in.block.records, func(w io.Writer) error {
		return form.rewrite(w, rows)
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
		return file{}, fmt.Errorf("the %s input does not come back the same from %s", in.name, form.name)
	}
	return repeat(block, form.blocks)
}

const (
	tinyRecords  = 100 // so few that only start-up counts
	tinyRuns     = 21  // odd, so that one run is the median
	maxLargeRuns = 2   // each takes long
)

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
	if err := runRounds(b.runs, jobs...); err != nil {
		return err
	}
	tiny, err := b.generate(in.layout, "tiny", tinyRecords)
	if err != nil {
		return err
	}
	start := b.decodeJob(in, tiny, b.cores, "jsonl")
	if err := runRounds(tinyRuns, start); err != nil {
		return err
	}

	once, tenfold := jobs[0], jobs[1]
	startTable("Size: mixed input to JSON Lines, "+coresName(b.cores), "figure", "measured")
	printRow("time for ten times the input ÷ time", ratio(tenfold.seconds(), once.seconds()))
	printRow("peak memory for ten times the input ÷ peak", ratio(tenfold.mebibytes(), once.mebibytes()))
	printRow(fmt.Sprint(tinyRecords, " records, start to exit, median ms"), oneDecimal(start.median().Seconds()*1e3))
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
	if err := runRounds(min(b.runs, maxLargeRuns), jobs...); err != nil {
		return err
	}
	startTable(title, "output", "seconds", "MB/s", "peak MiB")
	for i, j := range jobs {
		printRow(names[i], oneDecimal(j.seconds()), whole(j.speed()), whole(j.mebibytes()))
	}
	return nil
}
