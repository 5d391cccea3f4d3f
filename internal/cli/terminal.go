package cli

import (
	"io"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/internal/text/display"
)

// guardTerminal returns a writer to stdout, which stands for the command's standard output. If that
// is a terminal, control characters are shown as escapes, since it would take them as commands.
func guardTerminal(cmd *cobra.Command, stdout io.Writer) io.Writer {
	if !isTerminal(cmd.OutOrStdout()) {
		return stdout
	}
	return terminalWriter{stdout}
}

// A terminalWriter is like an escapingWriter, but keeps the tabs and line ends that shape rows.
type terminalWriter struct{ io.Writer }

func (w terminalWriter) Write(text []byte) (int, error) {
	isCommand := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }
	rest := strings.ReplaceAll(string(text), "\r\n", "\n")
	var safe strings.Builder
	for {
		start := strings.IndexFunc(rest, isCommand)
		if start < 0 {
			break
		}
		after := strings.TrimLeftFunc(rest[start:], isCommand)
		safe.WriteString(rest[:start])
		safe.WriteString(display.Safe(rest[start : len(rest)-len(after)]))
		rest = after
	}
	safe.WriteString(rest)
	if _, err := io.WriteString(w.Writer, safe.String()); err != nil {
		return 0, err
	}
	return len(text), nil
}
