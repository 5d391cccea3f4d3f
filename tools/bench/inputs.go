package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// blocks is how many times a timed input repeats its block of distinct records. A block is
// megabytes long, far more than a branch predictor can learn.
const blocks = 10

// A file is an input on disk.
type file struct {
	path    string
	bytes   int64
	records int
}

// inputs are the files of one layout.
type inputs struct {
	*layout
	book   string // the path of the copybook
	sample file   // the first records, for checking values
	block  file   // the distinct records that a timed input repeats
}

// sampleRecords is how many records of each layout have their values checked.
const sampleRecords = 2000

// makeInputs writes a layout's files, and checks that mfrec reads the values that went in.
func (b *bench) makeInputs(l *layout) (*inputs, error) {
	in := &inputs{layout: l, book: b.path(l.name + ".cpy")}
	if err := os.WriteFile(in.book, []byte(l.copybook()), 0o666); err != nil {
		return nil, err
	}
	var err error
	in.sample, err = b.generate(l, "sample", sampleRecords)
	if err != nil {
		return nil, err
	}
	blockBytes := b.size * 1e6 / blocks
	in.block, err = b.generate(l, "block", blockBytes/l.meanLength())
	if err != nil {
		return nil, err
	}
	rows, err := output(b.mfrecArgs("decode", in, in.sample)...)
	if err != nil {
		return nil, err
	}
	if err := agree(b.sampleRows(l), bytes.NewReader(rows)); err != nil {
		return nil, fmt.Errorf("mfrec misreads the %s input: %w", l.name, err)
	}
	return in, nil
}

// path returns the path of a file in the scratch folder.
func (b *bench) path(name string) string { return filepath.Join(b.scratch, name) }

// sampleRows returns the values of a layout's sample, by running its generator again.
func (b *bench) sampleRows(l *layout) []row {
	g := newGenerator(l, b.seed)
	rows := make([]row, sampleRecords)
	for i := range rows {
		_, rows[i] = g.next()
	}
	return rows
}

// generate writes a file with the first records of a layout's generator.
func (b *bench) generate(l *layout, name string, records int) (file, error) {
	return create(b.path(l.name+"-"+name+".dat"), records, func(w io.Writer) error {
		g := newGenerator(l, b.seed)
		for range records {
			record, _ := g.next()
			if _, err := w.Write(record); err != nil {
				return err
			}
		}
		return nil
	})
}

// create writes a file and waits for the disk, which would otherwise be busy during a timed run.
func create(path string, records int, fill func(io.Writer) error) (file, error) {
	f, err := os.Create(path)
	if err != nil {
		return file{}, err
	}
	defer f.Close() //nolint:errcheck // Sync reports what Close would
	w := bufio.NewWriterSize(f, 1<<20)
	if err := fill(w); err != nil {
		return file{}, err
	}
	if err := w.Flush(); err != nil {
		return file{}, err
	}
	size, err := f.Seek(0, io.SeekCurrent)
	if err != nil {
		return file{}, err
	}
	return file{path: path, bytes: size, records: records}, f.Sync()
}

// repeat writes a file that holds f's records the given number of times.
func repeat(f file, times int) (file, error) {
	data, err := os.ReadFile(f.path)
	if err != nil {
		return file{}, err
	}
	dir, name := filepath.Split(f.path)
	return create(fmt.Sprintf("%s%dx-%s", dir, times, name), f.records*times, func(w io.Writer) error {
		for i := range times {
			if _, err := w.Write(data); err != nil {
				return err
			}
			if i == 0 && filepath.Ext(name) == ".csv" {
				_, data, _ = bytes.Cut(data, []byte("\n")) // the header comes once
			}
		}
		return nil
	})
}

// discard frees a file's space early. A failure costs nothing: the scratch folder goes at the end.
func discard(path string) { _ = os.RemoveAll(path) }
