package main

import (
	"bufio"
	"bytes"
	"encoding/json"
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
	book   string
	sample file // the first records, for checking values
	block  file
}

const sampleRecords = 2000

// makeInputs writes a layout's files, and checks that mfrec reads the values that went in.
func (b *bench) makeInputs(l *layout) (*inputs, error) {
	in := &inputs{layout: l, book: b.path(l.name + ".cpy")}
	if err := os.WriteFile(in.book, []byte(l.copybook()), 0o666); err != nil {
		return nil, err
	}
	var err error
	if in.sample, err = b.generate(l, "sample", sampleRecords); err != nil {
		return nil, err
	}
	if in.block, err = b.generate(l, "block", b.size*1e6/blocks/l.meanLength()); err != nil {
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

func (b *bench) path(name string) string { return filepath.Join(b.scratch, name) }

func (b *bench) sampleRows(l *layout) []row {
	g, rows := newGenerator(l, b.seed), make([]row, sampleRecords)
	for i := range rows {
		_, rows[i] = g.next()
	}
	return rows
}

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
	return file{path, size, records}, f.Sync()
}

// repeat writes a file that holds f's records the given number of times.
func repeat(f file, times int) (file, error) {
	data, err := os.ReadFile(f.path)
	if err != nil {
		return file{}, err
	}
	dir, name := filepath.Split(f.path)
	return create(fmt.Sprintf("%s%dx-%s", dir, times, name), f.records*times, func(w io.Writer) error {
		for range times {
			if _, err := w.Write(data); err != nil {
				return err
			}
			if filepath.Ext(name) == ".csv" && len(data) == int(f.bytes) {
				_, data, _ = bytes.Cut(data, []byte("\n")) // the header comes once
			}
		}
		return nil
	})
}

// discard frees a file's space early. A failure costs nothing: the scratch folder goes at the end.
func discard(paths ...string) {
	for _, path := range paths {
		_ = os.RemoveAll(path)
	}
}

// respace writes JSON Lines with a space after each colon and comma, as Python's json module does.
func respace(w io.Writer, lines []byte) error {
	out := make([]byte, 0, len(lines)*5/4)
	quoted, escaped := false, false
	for _, c := range lines {
		out = append(out, c)
		switch {
		case escaped:
			escaped = false
		case c == '\\':
			escaped = true
		case c == '"':
			quoted = !quoted
		case !quoted && (c == ':' || c == ','):
			out = append(out, ' ')
		}
	}
	_, err := w.Write(out)
	return err
}

// reorder writes JSON Lines with their keys sorted, as Go writes a map.
func reorder(w io.Writer, lines []byte) error {
	in, out := json.NewDecoder(bytes.NewReader(lines)), json.NewEncoder(w)
	in.UseNumber()
	out.SetEscapeHTML(false)
	for in.More() {
		var values row
		if err := in.Decode(&values); err != nil {
			return err
		}
		if err := out.Encode(values); err != nil {
			return err
		}
	}
	return nil
}
