package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

// stdinName is what messages call standard input.
const stdinName = "standard input"

// inputPaths returns the FILE arguments, with "-" for none.
func inputPaths(args []string) []string {
	if len(args) == 0 {
		return []string{"-"}
	}
	return args
}

// A runFunc is the body of a command.
type runFunc = func(cmd *cobra.Command, args []string) error

// withFiles gives a command, in place of each folder or pattern among its arguments, the files.
func withFiles(run runFunc) runFunc {
	return func(cmd *cobra.Command, args []string) error {
		var files []string
		for _, arg := range args {
			if arg == "-" {
				files = append(files, arg)
				continue
			}
			more, err := source.Expand(arg)
			if err != nil {
				return err
			}
			files = append(files, more...)
		}
		return run(cmd, files)
	}
}

// openInputs checks every file first, so that a slip in the last name does not waste a long run.
func openInputs(cmd *cobra.Command, args []string) ([]record.Input, error) {
	if len(args) == 0 && isTerminal(cmd.InOrStdin()) {
		return nil, usagef("name a file to read, or pipe one in")
	}
	var inputs []record.Input
	for _, path := range inputPaths(args) {
		if path == "-" {
			inputs = append(inputs, record.Stream(stdinName, cmd.InOrStdin()))
			continue
		}
		_, err := os.Stat(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		}
		inputs = append(inputs, record.File(path))
	}
	return inputs, nil
}

func addStdinName(flags *pflag.FlagSet, name *string) {
	flags.StringVar(name, "stdin-name", stdinName, "the `NAME` of standard input, in messages and in the output")
}

// nameStdin renames the inputs that are standard input. paths are those of the inputs.
func nameStdin(cmd *cobra.Command, inputs []record.Input, paths []string, name string) {
	for i, path := range paths {
		if path == "-" {
			inputs[i] = record.Stream(name, cmd.InOrStdin())
		}
	}
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// displayName returns what messages call an input.
func displayName(path string) string {
	if path == "-" {
		return stdinName
	}
	return path
}
