package cli

import (
	"fmt"
	"strings"
	"testing"
)

func TestTerminalWriter(t *testing.T) {
	var got strings.Builder
	fmt.Fprint(terminalWriter{&got}, "é\t\x1b[2J\u009b\r1\r\n")
	if want := "é\t" + `\x1b[2J\u009b\r1` + "\n"; got.String() != want {
		t.Errorf("got %q, want %q", got.String(), want)
	}
}
