package textin

import (
	"bytes"
	"io"
	"strings"
)

// LooksLikeJSON reports whether an input that starts with head is JSON rather than CSV.
func LooksLikeJSON(head []byte) bool {
	const space = " \t\r\n"
	text, _ := io.ReadAll(&decoder{r: bytes.NewReader(head)}) // reading from memory cannot fail
	text = bytes.TrimLeft(text, space)

	// A comment or a code fence is not JSON, but the JSON reader has the best advice about it.
	for bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("```")) {
		_, text, _ = bytes.Cut(text, []byte("\n"))
		text = bytes.TrimLeft(text, space)
	}

	rest, hasBracket := bytes.CutPrefix(text, []byte("["))
	if !hasBracket {
		return bytes.HasPrefix(text, []byte("{"))
	}
	// A bracket may open a JSON array, or a title such as [Report] above a CSV header.
	rest = bytes.TrimLeft(rest, space)
	return len(rest) == 0 || strings.IndexByte(`{[]"`, rest[0]) >= 0
}
