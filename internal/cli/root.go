package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/internal/text/display"
	"github.com/mfrec/mfrec/record"
)

// Exit statuses.
const (
	exitFinished = 0 // the run ended, perhaps with warnings
	exitBadData  = 1 // bad data, or failed I/O
	exitBadCall  = 2 // a bad flag, job file or copybook
)

// version is set by the linker in release builds.
var version string

// usageError marks a bad call or a bad copybook, as opposed to bad data or failed I/O.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// markUsageError makes a usageError of the library's complaints about options.
func markUsageError(err error) error {
	if errors.As(err, new(*record.OptionError)) {
		return usageError{err}
	}
	return err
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
	root.AddCommand(
		newCheckCommand(),
		newDecodeCommand(),
		newDetectCommand(),
		newDumpCommand(),
		newEncodeCommand(),
		newInferCommand(),
		newLayoutCommand(),
		newNumberCommand(),
		newSchemaCommand(),
		newSplitCommand(),
	)
	for _, cmd := range root.Commands() {
		guardFlags(cmd)
	}
	root.SetHelpCommand(newHelpCommand())
	root.InitDefaultHelpCmd()
	return root
}

// Main runs the command with the process's arguments and returns its exit status.
func Main() int {
	handleSignals()
	root := NewCommand()
	// An error before a subcommand runs is about how it was called.
	running := false
	root.PersistentPreRun = func(*cobra.Command, []string) { running = true }
	root.SetErr(escapingWriter{os.Stderr})
	cmd, err := root.ExecuteC()
	awaitSignal()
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

// An escapingWriter escapes control characters. Messages quote data, copybooks and file names,
// which could otherwise send commands to the user's terminal.
type escapingWriter struct{ io.Writer }

func (w escapingWriter) Write(text []byte) (int, error) {
	if _, err := io.WriteString(w.Writer, display.SafeLines(string(text))); err != nil {
		return 0, err
	}
	return len(text), nil
}

// isClosedStdout reports whether err says that the program reading standard output has closed it,
// as head does once it has enough lines.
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
