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
	peak  int64           // the most resident bytes of any run
}

// seconds is the time of the best run.
func (j *job) seconds() float64 { return j.times[0].Seconds() }

func (j *job) median() time.Duration { return j.times[len(j.times)/2] }

// speed is in megabytes of input a second.
func (j *job) speed() float64 { return float64(j.input.bytes) / 1e6 / j.seconds() }

// pace is in seconds a record, which compares jobs whose inputs differ in size or format.
func (j *job) pace() float64 { return j.seconds() / float64(j.input.records) }

// mebibytes is the peak of memory.
func (j *job) mebibytes() float64 { return float64(j.peak) / (1 << 20) }

// runRounds runs the jobs in turn, round after round, so that a slow spell of the machine hits them all.
func runRounds(rounds int, jobs ...*job) error {
	for range rounds {
		for _, j := range jobs {
			c, err := j.run()
			if err != nil {
				return err
			}
			j.peak = max(j.peak, c.peak)
			j.times = append(j.times, c.wall)
			slices.Sort(j.times)
		}
	}
	return nil
}

// commandJob returns the job of running a command on some cores.
func (b *bench) commandJob(input file, cores int, args []string) *job {
	return &job{input: input, run: func() (cost, error) { return b.timeCommand(cores, args) }}
}

// timeCommand runs a command on some cores and drops its standard output.
//
// A fresh copy of this program starts it, because Linux counts the memory of the process that
// starts a command into the command's peak.
func (b *bench) timeCommand(cores int, args []string) (cost, error) {
	report, err := output(append([]string{b.self, "measure", strconv.Itoa(cores)}, args...)...)
	if err != nil {
		return cost{}, err
	}
	var c cost
	_, err = fmt.Sscan(string(report), &c.wall, &c.peak)
	return c, err
}

// measure is the other end of timeCommand. Its arguments are a count of cores and a command.
// It prints the nanoseconds that the command took, and its peak of memory in bytes.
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
		return nil, fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, lastLines(messages.String()))
	}
	return out, nil
}

// lastLines returns the end of a failed command's messages, where the cause usually is.
func lastLines(text string) string {
	const keep = 20
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return strings.Join(lines[max(0, len(lines)-keep):], "\n")
}
