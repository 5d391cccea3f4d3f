// Package cli is the mfrec command: one file for each subcommand.
package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/internal/text/display"
)

// Exit statuses.
const (
	exitFinished = 0
	exitBadData  = 1
	exitBadCall  = 2
)

// version is set by the linker in release builds.
var version string

// commands holds each subcommand's constructor, added by the file that defines it.
var commands []func() *cobra.Command

// usageError marks a bad call or a bad copybook, as opposed to bad data or failed I/O.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// NewCommand returns the command with all its subcommands.
func NewCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "mfrec",
		Short: "Convert mainframe files to and from JSON, CSV and Parquet",
		Long: "mfrec converts mainframe files to and from JSON, CSV and Parquet.\n" +
			"It needs the COBOL copybook or PL/I declaration that describes the records.",
		Example: `  mfrec decode -c orders.cpy orders.dat -o orders.csv
  mfrec detect -c orders.cpy orders.dat     # when the output looks wrong
  mfrec encode -c orders.cpy orders.csv -o orders.dat`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Args = func(_ *cobra.Command, args []string) error {
			_, _, err := root.Find(args)
			return err
		}
	}
	return root
}

// Main runs the command with the process's arguments and returns its exit status.
func Main() int {
	// Pages that are never touched cost nothing, and these put off the first garbage collection
	// past the few megabytes that most runs allocate in all.
	defer runtime.KeepAlive(make([]byte, 8<<20))
	handleSignals()
	// Whatever fails before a subcommand runs is about how it was called.
	root, running := NewCommand(), false
	root.PersistentPreRun = func(*cobra.Command, []string) { running = true }
	root.SetErr(harmlessWriter{os.Stderr})
	cmd, err := root.ExecuteC()
	if err == nil || isClosedStdout(err) {
		return exitFinished
	}
	fmt.Fprintf(root.ErrOrStderr(), "mfrec: %v\n", err)
	if !running {
		fmt.Fprintf(root.ErrOrStderr(), "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitBadCall
	}
	if errors.As(err, new(usageError)) {
		return exitBadCall
	}
	return exitBadData
}

// A harmlessWriter escapes the control characters that data, a copybook or a file's name has put
// in a message.
type harmlessWriter struct{ io.Writer }

func (w harmlessWriter) Write(text []byte) (int, error) {
	if _, err := io.WriteString(w.Writer, display.SafeLines(string(text))); err != nil {
		return 0, err
	}
	return len(text), nil
}

// isClosedStdout reports whether the reader of standard output has left, as head does.
func isClosedStdout(err error) bool {
	path, ok := errors.AsType[*fs.PathError](err)
	return ok && path.Path == os.Stdout.Name() && source.IsBrokenPipe(err)
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
