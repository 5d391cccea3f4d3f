package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A cost is what one run took.
type cost struct {
	wall time.Duration
	peak int64 // resident bytes
}

// A job is one thing to time, and its costs so far.
type job struct {
	input file
	run   func() (cost, error)
	times []time.Duration // sorted
	peak  int64
}

func (j *job) seconds() float64 { return j.times[0].Seconds() }

// speed is in megabytes of input a second.
func (j *job) speed() float64 { return float64(j.input.bytes) / 1e6 / j.seconds() }

// pace is in seconds a record, which compares jobs whose inputs differ in size or format.
func (j *job) pace() float64 { return j.seconds() / float64(j.input.records) }

func (j *job) mebibytes() float64 { return float64(j.peak) / (1 << 20) }

// race runs the jobs in turn, round after round, so that a slow spell of the machine hits them all.
func race(rounds int, jobs ...*job) error {
	for range rounds {
		for _, j := range jobs {
			c, err := j.run()
			if err != nil {
				return err
			}
			j.times, j.peak = append(j.times, c.wall), max(j.peak, c.peak)
			slices.Sort(j.times)
		}
	}
	return nil
}

// commandJob returns a job that runs a command on some cores and drops its standard output.
//
// A fresh copy of this program starts it, because Linux counts the memory of the process that
// starts a command into the command's peak.
func (b *bench) commandJob(input file, cores int, args []string) *job {
	return &job{input: input, run: func() (c cost, err error) {
		report, err := output(append([]string{b.self, "measure", strconv.Itoa(cores)}, args...)...)
		if err != nil {
			return c, err
		}
		_, err = fmt.Sscan(string(report), &c.wall, &c.peak)
		return c, err
	}}
}

// measure is the other end of commandJob. Its arguments are a count of cores and a command.
func measure(args []string) error {
	cores, err := strconv.Atoi(args[0])
	if err != nil {
		return err
	}
	cmd := exec.Command(args[1], args[2:]...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	if err := startPinned(cmd, cores); err != nil {
		return err
	}
	if err := cmd.Wait(); err != nil {
		return fmt.Errorf("%s: %w", args[1], err)
	}
	fmt.Println(int64(time.Since(start)), peakMemory(cmd.ProcessState))
	return nil
}

// output runs a command and returns its standard output.
func output(args ...string) ([]byte, error) {
	var messages bytes.Buffer
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		if args[0] == "mvn" {
			messages.Write(out) // where Maven complains
		}
		return nil, fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, lastLines(messages.String()))
	}
	return out, nil
}

func lastLines(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return strings.Join(lines[max(0, len(lines)-20):], "\n")
}
