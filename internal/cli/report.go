package cli

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

// report prints a run's warnings and, when there is something to account for, its counts.
func (j *job) report(s record.Summary, failure error) {
	stderr := j.cmd.ErrOrStderr()
	for _, warning := range s.Warnings {
		fmt.Fprintf(stderr, "mfrec: warning: %s\n", warning)
	}
	if failure != nil {
		return
	}
	if s.Nulls > 0 {
		fmt.Fprintf(stderr, "mfrec: %s absent or null, and written as %s\n", count(s.Nulls, "field was", "fields were"), j.nullBytes())
	}
	if s.FirstFault != nil {
		fmt.Fprintf(stderr, "mfrec: %s; the first:\n%v\n", count(s.Faulty, "record had a fault", "records had faults"), s.FirstFault)
	}
	tolerant := j.options.OnError != "" && !strings.EqualFold(j.options.OnError, "fail")
	expected := tolerant || j.rejects != "" || s.Filtered > 0 || isTerminal(os.Stderr) && !isStdout(j.output)
	if j.summary || s.Faulty > 0 || expected && !j.quiet {
		fmt.Fprintf(stderr, "mfrec: %s read: %d written, %d filtered, %d rejected\n",
			count(s.Read, "record", "records"), s.Written, s.Filtered, s.Rejected)
	}
}

func (j *job) nullBytes() string {
	if null := strings.ToLower(j.options.Null); null != "" && null != "initialize" {
		return null
	}
	return "zeros or spaces"
}

func count(n int64, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// showProgress draws a bar on a terminal once a run has lasted long enough to want one.
func (j *job) showProgress(c *record.Conversion) (finish func()) {
	const patience = time.Second
	stderr := os.Stderr // the bar needs its control characters
	if j.quiet || !isTerminal(stderr) || isStdout(j.output) && isTerminal(j.cmd.OutOrStdout()) {
		return func() {}
	}
	var bar *progressbar.ProgressBar
	start := time.Now()
	c.Progress = func(_, bytes int64) {
		if bar == nil && time.Since(start) > patience {
			bar = progressbar.NewOptions64(j.recordBytes(),
				progressbar.OptionSetWriter(stderr), progressbar.OptionShowBytes(true), progressbar.OptionShowCount(),
				progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		}
		if bar != nil {
			_ = bar.Set64(bytes) // a bar that cannot be drawn is no reason to stop
		}
	}
	return func() {
		if bar != nil {
			_ = bar.Finish()
		}
	}
}

// recordBytes returns how many bytes of records the job will pass, or -1 if that is unknown.
func (j *job) recordBytes() int64 {
	var total int64
	for _, path := range j.paths {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() || source.StripCompression(path) != path || j.cmd.Name() == "encode" {
			return -1
		}
		total += info.Size()
	}
	return total
}
