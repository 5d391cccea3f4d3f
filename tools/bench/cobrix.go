package main

import (
	"bufio"
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

//go:embed cobrix.py
var cobrixDriver string

// A spark is a running session of cobrix.py. One session serves many runs, so that its
// start-up is no part of them.
type spark struct {
	cmd      *exec.Cmd
	requests io.WriteCloser
	answers  *bufio.Scanner
	messages bytes.Buffer
	startUp  time.Duration
}

func (b *bench) startSpark(python, jars string, cores int) (*spark, error) {
	s := &spark{cmd: exec.Command(python, "-c", cobrixDriver, strconv.Itoa(cores), jars, b.path("spark"))}
	s.cmd.Stderr = &s.messages
	var err error
	if s.requests, err = s.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	answers, err := s.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	s.answers = bufio.NewScanner(answers)
	start := time.Now()
	if err := startPinned(s.cmd, cores); err != nil {
		return nil, err
	}
	if err := s.await(); err != nil {
		return nil, err
	}
	s.startUp = time.Since(start)
	return s, nil
}

func (s *spark) await() error {
	for s.answers.Scan() {
		if s.answers.Text() == "done" {
			return nil
		}
	}
	s.stop()
	return fmt.Errorf("the Spark session ended:\n%s", lastLines(s.messages.String()))
}

// stop waits for the JVM too, which shares the driver's standard error. It may be called twice.
func (s *spark) stop() {
	_ = s.requests.Close()
	_ = s.cmd.Wait() // await has reported a failure that matters
}

// convert writes a folder of part files. Without a copybook, the input is Parquet.
func (s *spark) convert(copybook, input, format, output string) (cost, error) {
	request := map[string]string{"copybook": copybook, "input": input, "format": format, "output": output}
	start := time.Now()
	if err := json.NewEncoder(s.requests).Encode(request); err != nil {
		return cost{}, fmt.Errorf("the Spark session has ended: %w", err)
	}
	err := s.await()
	return cost{wall: time.Since(start)}, err
}

func (s *spark) converters() []*converter {
	to := func(format string) conversion {
		return func(in *inputs, f file, out string) (cost, error) { return s.convert(in.book, f.path, format, out) }
	}
	readParquet := func(in *inputs, out string) ([]byte, error) {
		rows := strings.TrimSuffix(out, ".parquet") + ".rows"
		defer discard(rows)
		if _, err := s.convert("", out, "json", rows); err != nil {
			return nil, err
		}
		return readParts(in, rows)
	}
	return []*converter{
		{name: "Cobrix", format: "jsonl", convert: to("json"), read: readParts, warms: true},
		{name: "Cobrix", format: "parquet", convert: to("parquet"), read: readParquet, warms: true},
	}
}

func readParts(_ *inputs, dir string) (rows []byte, err error) {
	parts, err := filepath.Glob(filepath.Join(dir, "part-*"))
	for _, part := range parts {
		data, err := os.ReadFile(part)
		if err != nil {
			return nil, err
		}
		rows = append(rows, data...)
	}
	return rows, err
}
