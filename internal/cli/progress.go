package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

// showProgress draws a bar on a terminal once a run has lasted long enough to want one.
func (j *job) showProgress(c *record.Conversion) (finish func()) {
	const (
		delay  = time.Second // before the bar appears
		redraw = 100 * time.Millisecond
	)
	stderr := os.Stderr // not the command's writer, which would escape the bar's control characters
	rowsOnTerminal := isStdout(j.output) && isTerminal(j.cmd.OutOrStdout())
	if j.quiet || !isTerminal(stderr) || rowsOnTerminal {
		return func() {}
	}
	var bar *progressbar.ProgressBar
	start := time.Now()
	c.Progress = func(_, bytes int64) {
		if bar == nil && time.Since(start) > delay {
			bar = progressbar.NewOptions64(j.recordBytes(),
				progressbar.OptionSetWriter(stderr), progressbar.OptionShowBytes(true), progressbar.OptionShowCount(),
				progressbar.OptionThrottle(redraw), progressbar.OptionClearOnFinish())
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
	if j.cmd.Name() == "encode" {
		return -1
	}
	var total int64
	for _, path := range j.paths {
		info, err := os.Stat(path)
		compressed := source.StripCompression(path) != path
		if err != nil || !info.Mode().IsRegular() || compressed {
			return -1
		}
		total += info.Size()
	}
	return total
}
