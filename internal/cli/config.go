package cli

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// pathFlags name files, which a job file gives relative to its own folder.
var pathFlags = []string{"copybook", "include", "output", "rejects", "tables"}

// namesPath reports whether this value of a flag is a path. That of --prefix may be a number instead.
func namesPath(flag, value string) bool {
	_, err := strconv.Atoi(value)
	return slices.Contains(pathFlags, flag) || flag == "prefix" && errors.Is(err, strconv.ErrSyntax)
}

// outputFlags in a job file are about a conversion, not about the report of another command.
var outputFlags = []string{"format", "output"}

// applyConfig sets each flag that a job file has and the command line does not. One file may
// serve several commands, so a flag that belongs to another command is ignored.
func applyConfig(cmd *cobra.Command, path string) error {
	if path == "" {
		return nil
	}
	settings, err := readConfig(path)
	if err != nil {
		return usageError{err}
	}
	converts := cmd.Name() == "decode" || cmd.Name() == "encode"
	if converts {
		dropMisdirected(cmd, path, settings)
	}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		flag := cmd.Flags().Lookup(name)
		known := flag != nil || isFlagOfAnyCommand(cmd.Root(), name)
		if name == "config" || !known {
			return usagef("%s: %q is not a flag; a job file has the long names of flags, such as copybook or skip-bytes",
				path, name)
		}
		forConversion := slices.Contains(outputFlags, name) && !converts
		if flag == nil || flag.Changed || forConversion {
			continue
		}
		if err := setFlag(cmd.Flags(), flag, settings[name], filepath.Dir(path)); err != nil {
			return usagef("%s: %s: %w", path, name, err)
		}
	}
	return nil
}

// readConfig parses a job file.
func readConfig(path string) (map[string]any, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// Windows editors save UTF-16, or UTF-8 with a byte-order mark.
	text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var settings map[string]any
	err = toml.NewDecoder(bytes.NewReader(text)).Decode(&settings)
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := syntax.Position()
		return nil, fmt.Errorf("%s:%d:%d: %w; %s", path, line, column, err, syntaxMend(text, line))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return settings, nil
}

const mendBackslash = `put a Windows path in single quotes, as in copybook = 'C:\data\book.cpy'`

// syntaxMend returns the likely mend for a line, counted from 1, that is not TOML.
func syntaxMend(text []byte, number int) string {
	lines := bytes.Split(text, []byte("\n"))
	number = min(max(number, 1), len(lines))
	line := string(lines[number-1])
	switch {
	case !utf8.ValidString(line):
		return "save the file as UTF-8"
	case strings.Contains(strings.TrimSuffix(line, "\r"), "\r"):
		return "save the file with LF or CR LF line ends"
	case strings.Contains(line, `\`):
		return mendBackslash
	case strings.Contains(line, "\u00a0"):
		return "the line has a no-break space: retype it"
	}
	return `write each flag as name = value, with text and code pages in straight quotes, as in codepage = "037"`
}

func isFlagOfAnyCommand(root *cobra.Command, name string) bool {
	return slices.ContainsFunc(root.Commands(), func(cmd *cobra.Command) bool { return cmd.Flags().Lookup(name) != nil })
}

// setFlag gives a flag its value or values from a job file in the given folder.
func setFlag(flags *pflag.FlagSet, flag *pflag.Flag, setting any, folder string) error {
	values, isList := setting.([]any)
	if !isList {
		values = []any{setting}
	} else if _, repeatable := flag.Value.(pflag.SliceValue); !repeatable {
		return errors.New("it takes one value, not a list")
	}
	for _, value := range values {
		switch value.(type) {
		case string, int64, bool:
		default:
			return errors.New("write text in quotes, a whole number, true or false")
		}
		text := fmt.Sprint(value)
		isPath := namesPath(flag.Name, text)
		// In double quotes, TOML reads the \t of C:\temp as a tab.
		if isPath && strings.ContainsAny(text, "\b\t\n\f\r\x1b") {
			return fmt.Errorf("a backslash has made a control character in %q; %s", text, mendBackslash)
		}
		if isPath && text != "" && text != "-" && !filepath.IsAbs(text) {
			text = filepath.Join(folder, text)
		}
		if err := flags.Set(flag.Name, text); err != nil {
			return err
		}
	}
	return flags.SetAnnotation(flag.Name, fromJobAnnotation, []string{"true"})
}
