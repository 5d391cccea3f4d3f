package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/record"
)

// warnf prints a warning.
func warnf(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(cmd.ErrOrStderr(), "mfrec: warning: %s\n", fmt.Sprintf(format, args...))
}

// report prints a run's warnings and, when there is something to account for, its counts.
func (j *job) report(s record.Summary, failure error) {
	stderr := j.cmd.ErrOrStderr()
	for _, warning := range s.Warnings {
		warnf(j.cmd, "%s", warning)
	}
	if failure != nil {
		return
	}
	if s.Nulls > 0 {
		fmt.Fprintf(stderr, "mfrec: %s absent or null, and written as %s\n",
			count(s.Nulls, "field was", "fields were"), j.nullBytes())
	}
	if s.FirstFault != nil {
		fmt.Fprintf(stderr, "mfrec: %s; the first:\n%v\n",
			count(s.Faulty, "record had a fault", "records had faults"), s.FirstFault)
	}
	if j.showsCounts(s) {
		fmt.Fprintf(stderr, "mfrec: %s read: %d written, %d filtered, %d rejected\n",
			count(s.Read, "record", "records"), s.Written, s.Filtered, s.Rejected)
	}
}

// showsCounts reports whether a run ends with its counts. A clean run in a script stays silent.
func (j *job) showsCounts(s record.Summary) bool {
	if j.summary || s.Faulty > 0 {
		return true
	}
	if j.quiet {
		return false
	}
	toleratesFaults := j.options.OnError != "" && !strings.EqualFold(j.options.OnError, "fail")
	someoneWatches := isTerminal(os.Stderr) && !isStdout(j.output)
	return toleratesFaults || j.rejects != "" || s.Filtered > 0 || someoneWatches
}

// nullBytes says in words what encode writes for a null.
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
