package cli

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// guardFlags puts a singleValue around each flag of a command that takes just one value.
func guardFlags(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		_, repeatable := flag.Value.(pflag.SliceValue)
		if !repeatable && flag.Value.Type() != "bool" {
			flag.Value = &singleValue{Value: flag.Value, flag: flag, cmd: cmd}
		}
	})
}

// A singleValue mends two habits of pflag that would go unnoticed: it reads 0100 as octal, though
// listings on a mainframe pad their numbers with zeros, and it drops all but a flag's last value.
type singleValue struct {
	pflag.Value
	flag *pflag.Flag
	cmd  *cobra.Command
}

// leadingZeros matches the zeros before a number's first digit that counts, but not that of 0x10.
var leadingZeros = regexp.MustCompile(`^([-+]?)0[0_]*([0-9])`)

func (v *singleValue) Set(text string) error {
	if strings.HasPrefix(strings.TrimPrefix(v.Type(), "u"), "int") {
		text = leadingZeros.ReplaceAllString(text, "$1$2")
	}
	before := v.String()
	if err := v.Value.Set(text); err != nil {
		return err
	}
	if v.flag.Changed && v.String() != before {
		warnf(v.cmd, "--%s takes one value, so %s is used and %s is not", v.flag.Name, v.String(), before)
	}
	return nil
}

// bookPaths is the value of -c, which may be repeated.
type bookPaths []string

// Type is that of one path, which is the usual case and what a job file then has.
func (*bookPaths) Type() string { return "string" }

func (p *bookPaths) String() string        { return strings.Join(*p, ",") }
func (p *bookPaths) GetSlice() []string    { return *p }
func (p *bookPaths) Set(path string) error { return p.Append(path) }

func (p *bookPaths) Append(path string) error {
	if path != "" {
		*p = append(*p, path)
	}
	return nil
}

func (p *bookPaths) Replace(paths []string) error {
	*p = slices.Clone(paths)
	return nil
}
