package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

// readsRecords reports whether a command has a file of records that --auto could look at.
func readsRecords(cmd *cobra.Command) bool {
	return cmd.Name() != "encode" && cmd.Name() != "schema"
}

// reparse reads the copybook under another dialect. It prints no warnings.
func (f *fileFlags) reparse(dialect copybook.Dialect) (*copybook.Layout, error) {
	return f.reparseWith(f.book, dialect)
}

// rearrange is reparse with one more flag for the copybook, unless the user has given that flag.
func (f *fileFlags) rearrange(dialect copybook.Dialect, flag record.Flag) (*copybook.Layout, error) {
	book := f.book
	switch {
	case flag.Name == "prefix" && book.prefix == "":
		book.prefix = flag.Value
	case flag.Name == "db2" && book.db2 == "":
		book.db2 = flag.Value
	default:
		return nil, fmt.Errorf("--%s is not open to detection", flag.Name)
	}
	return f.reparseWith(book, dialect)
}

func (f *fileFlags) reparseWith(book bookFlags, dialect copybook.Dialect) (*copybook.Layout, error) {
	opts, err := book.options()
	if err != nil {
		return nil, err
	}
	books := slices.Clone(f.copybooks)
	if opts.Prefix != "" && namesPath("prefix", opts.Prefix) {
		books = append(books, opts.Prefix)
	}
	for _, path := range books {
		// A pipe is spent. A path that names no file is that of a member, as in lib.xmi(NAME).
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, errors.New("the copybook cannot be read twice")
		}
	}
	opts.Dialect = dialect
	return copybook.ParseFiles(f.copybooks, opts)
}

// searchOptions returns the options for detection. It tries other dialects only if none was given.
func (f *fileFlags) searchOptions(cmd *cobra.Command) record.Options {
	opts := f.options
	opts.Reparse = f.reparse
	opts.Rearrange = f.rearrange
	if cmd.Flags().Changed("dialect") {
		opts.Reparse = nil
	}
	return opts
}

// applyAuto completes the flags with what the inputs show, and returns the layout to use.
// An input that can be read only once is replaced by one that starts again.
// It prints the copybook's warnings, since the flags that it finds may answer them.
func (f *fileFlags) applyAuto(
	cmd *cobra.Command, layout *copybook.Layout, inputs []record.Input, paths []string,
) (*copybook.Layout, error) {
	warned := layout
	warn := sync.OnceFunc(func() { printWarnings(cmd, warned) })
	defer warn()
	switch {
	case !readsRecords(cmd) || cmd.Flags().Changed("sources"):
		return nil, usagef("--auto looks at a file of records, and %s has none to look at; "+
			"run mfrec detect on such a file, and give the flags that it prints", cmd.Name())
	case cmd.Flags().Changed("range"):
		return nil, usagef("--auto needs the start of the file, so it cannot go with --range; " +
			"give the flags that mfrec detect prints")
	}
	// The first file that has records decides, and the others must agree with it.
	var chosen *record.Detection
	var chosenFor string
	opts := f.searchOptions(cmd)
	for i, path := range paths {
		d, err := detectAndRewind(cmd, layout, opts, &inputs[i], path)
		if err != nil {
			return nil, markUsageError(err)
		}
		if err := checkDetection(cmd, d, displayName(path)); err != nil {
			f.removeOldRejects(cmd, layout, paths)
			return nil, err
		}
		if len(paths) > 1 {
			dropDetectedWhen(d, opts.When) // another file may have other types
		}
		switch {
		case chosen == nil || chosen.Records == 0:
			chosen = d
			chosenFor = displayName(path)
		case d.Records > 0 && !slices.Equal(d.Flags, chosen.Flags):
			f.removeOldRejects(cmd, layout, paths)
			return nil, fmt.Errorf("--auto: the files are not alike: %s needs %s, and %s needs %s; "+
				"convert them separately, or give the flags",
				chosenFor, flagWords(chosen.Flags), displayName(path), flagWords(d.Flags))
		}
	}
	if slices.ContainsFunc(chosen.Flags, func(flag record.Flag) bool { return flag.Name == "db2" }) {
		warned = chosen.Layout
	}
	warn()
	fmt.Fprintf(cmd.ErrOrStderr(), "mfrec: --auto chose %s\n", flagWords(withDefaults(chosen)))
	for _, finding := range chosen.Findings {
		if finding.Kind == findingNote {
			fmt.Fprintf(cmd.ErrOrStderr(), "mfrec: note: %s\n", findingText(finding, "  "))
		}
	}
	f.options = chosen.Options
	return chosen.Layout, nil
}

// withDefaults returns the flags that were found, and the two defaults that matter most if they were kept.
func withDefaults(d *record.Detection) []record.Flag {
	flags := slices.Clone(d.Flags)
	o := d.Options
	if o.RecordFormat == "" && o.LengthField == "" && len(o.Lengths) == 0 && o.RDW == "" && o.RDWAdjust == 0 {
		flags = slices.Insert(flags, 0, record.Flag{Name: "recfm", Value: "f"})
	}
	if o.CodePage == "" {
		flags = append(flags, record.Flag{Name: "codepage", Value: cmp.Or(d.Layout.CodePage, "037")})
	}
	return flags
}

// dropDetectedWhen takes the --when flags that were detected out of d, and leaves those given.
func dropDetectedWhen(d *record.Detection, given []string) {
	d.Options.When = given
	d.Flags = slices.DeleteFunc(d.Flags, func(flag record.Flag) bool { return flag.Name == "when" })
}

// checkDetection returns an error if --auto must not act on a detection.
func checkDetection(cmd *cobra.Command, d *record.Detection, name string) error {
	for _, flag := range d.Flags {
		// The library cannot tell a flag that was given as 0 from one that was not given, so it may
		// have found another value for it.
		if flag.Name != "when" && cmd.Flags().Changed(flag.Name) {
			return fmt.Errorf("%s: --auto finds that the file needs --%s %s, which is not what was given",
				name, flag.Name, flag.Value)
		}
	}
	if d.Sure {
		return nil
	}
	message := name + ": --auto will not guess, and nothing was read"
	for _, finding := range d.Findings {
		if blocksAuto(finding) {
			message += "\n  " + findingText(finding, "  ")
		}
	}
	if d.Findings[0].Kind == findingDoubt && len(d.Flags) > 0 {
		message += "\n  The likeliest flags are: " + flagWords(d.Flags)
	}
	return errors.New(message)
}

// blocksAuto reports whether a finding is a reason to refuse the file.
func blocksAuto(f record.Finding) bool { return f.Kind != findingNote && f.Kind != findingEvidence }

// findingText returns a finding and its mend, with margin before every line but the first.
func findingText(f record.Finding, margin string) string {
	text := strings.TrimSuffix(f.Text+"\n"+f.Mend, "\n")
	return strings.ReplaceAll(text, "\n", "\n"+margin)
}

// detectAndRewind examines an input, and leaves it ready to be read from its start.
// A pipe cannot be rewound, so the bytes that detection takes from one are kept and read again.
func detectAndRewind(
	cmd *cobra.Command, layout *copybook.Layout, opts record.Options, input *record.Input, path string,
) (*record.Detection, error) {
	stored := cmd.InOrStdin()
	if path != "-" {
		if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
			return record.Detect(layout, opts, *input)
		}
		pipe, err := os.Open(path) // it stays open until the process ends
		if err != nil {
			return nil, err
		}
		stored = pipe
	}
	name := displayName(path)
	if rest := source.Unread(stored); rest != nil {
		return record.Detect(layout, opts, record.Stream(name, rest))
	}
	taken := new(bytes.Buffer)
	d, err := record.Detect(layout, opts, record.Stream(name, io.TeeReader(stored, taken)))
	again := io.MultiReader(taken, stored)
	*input = record.Stream(name, again)
	if path == "-" {
		cmd.SetIn(again)
	}
	return d, err
}
