package cli

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/record"
)

// defaultRangeSize is the usual size of a Spark partition.
const defaultRangeSize = 128 << 20

type splitFlags struct {
	fileFlags
	size, stdinSize   byteCount
	format, stdinName string
	sources           bool
}

func newSplitCommand() *cobra.Command {
	f := splitFlags{size: defaultRangeSize}
	cmd := &cobra.Command{
		Use:   "split -c BOOK [FILE...]",
		Short: "Find byte ranges that can be decoded apart",
		Long: "Split prints byte ranges that start on record boundaries, for decode --range on other machines.\n" +
			"It writes no files. No range cuts a block, a spanned record or a parent from its children.\n" +
			"A compressed file is one range. Describe the file with the same flags as for decode.",
		Example: `  mfrec split -c orders.cpy --size 1G orders.dat
  mfrec decode -c orders.cpy --range 9600:19200/48000@101 orders.dat
  mfrec split -c orders.cpy -f text orders.dat | xargs -I{} mfrec decode -c orders.cpy --range {} orders.dat`,
		RunE: withFiles(f.run),
	}
	addFlags(cmd, ownTopic, func(flags *pflag.FlagSet) {
		flags.Var(&f.size, "size", "end each range as soon as it has this many `BYTES`; K, M, G and T are powers of 1024")
		flags.StringVarP(&f.format, "format", "f", "jsonl", "the output `FORMAT`: jsonl, or text for the bare ranges")
		addStdinName(flags, &f.stdinName)
		flags.Var(&f.stdinSize, "stdin-size", "standard input has this many `BYTES`, so fixed records need not be read")
		flags.BoolVar(&f.sources, "sources", false,
			"just list the copybook and its members, which the other machines need too")
	})
	f.add(cmd)
	return cmd
}

func (f *splitFlags) run(cmd *cobra.Command, args []string) error {
	if f.sources {
		args = []string{"-"} // never read, so it may be a terminal
	}
	plan, inputs, err := f.prepare(cmd, args)
	if err != nil {
		return err
	}
	f.format = strings.ToLower(f.format)
	if f.format != "jsonl" && f.format != "text" {
		return usagef("--format %s: use jsonl or text", f.format)
	}
	stdout := guardTerminal(cmd, cmd.OutOrStdout())
	if f.sources {
		_, err := fmt.Fprintln(stdout, strings.Join(plan.Layout().Files, "\n"))
		return err
	}
	names := slices.Clone(inputPaths(args))
	if f.format == "text" && len(names) > 1 {
		return usagef("--format text does not say which file a range is of; name one file, or use jsonl")
	}
	nameStdin(cmd, inputs, names, f.stdinName)
	for i, input := range inputs {
		if names[i] == "-" {
			names[i] = f.stdinName
			if size := int64(f.stdinSize); cmd.Flags().Changed("stdin-size") {
				input = input.Range(record.Range{End: size, FileSize: size, FirstRecord: 1})
			}
		}
		ranges, err := plan.Split(cmd.Context(), input, int64(f.size))
		if errors.As(err, new(*record.Error)) {
			warnf(cmd, "the last range has the rest of the file, and this fault:\n%v", err)
		} else if err != nil {
			return markUsageError(err)
		}
		if err := f.print(stdout, names[i], ranges); err != nil {
			return err
		}
	}
	return nil
}

// A rangeLine is one line of split's output.
type rangeLine struct {
	File        string `json:"file"`
	Range       string `json:"range"`
	Offset      int64  `json:"offset"`
	Length      int64  `json:"length"`
	FirstRecord int64  `json:"first_record"`
}

func (f *splitFlags) print(w io.Writer, file string, ranges []record.Range) error {
	out := bufio.NewWriter(w)
	lines := json.NewEncoder(out)
	lines.SetEscapeHTML(false)
	for _, r := range ranges {
		if f.format == "text" {
			fmt.Fprintln(out, r)
			continue
		}
		line := rangeLine{File: file, Range: r.String(), Offset: r.Start, Length: r.End - r.Start, FirstRecord: r.FirstRecord}
		if err := lines.Encode(line); err != nil {
			return err
		}
	}
	return out.Flush()
}
