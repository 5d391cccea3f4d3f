package cli

import (
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// colorFlag is the value of --color.
type colorFlag string

func (c *colorFlag) add(flags *pflag.FlagSet) {
	flags.StringVar((*string)(c), "color", "auto",
		"`WHEN` to use colour: auto (on a terminal, unless NO_COLOR is set), always or never")
}

// enabled reports whether standard output is to have colour.
func (c *colorFlag) enabled(cmd *cobra.Command) (bool, error) {
	switch strings.ToLower(string(*c)) {
	case "auto":
		return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && isTerminal(cmd.OutOrStdout()), nil
	case "always":
		return true, nil
	case "never":
		return false, nil
	}
	return false, usagef("--color %s: use auto, always or never", *c)
}
