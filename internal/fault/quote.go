package fault

import (
	"bytes"
	"strconv"
	"unicode/utf8"
)

// Quote shows a value in a message: escaped, and shortened if it is long.
func Quote(text []byte) string {
	const maxCharacters = 60 // so that the message stays about a line long
	// Decode no more than it takes to see whether there is one character too many.
	head := text[:min(len(text), (maxCharacters+1)*utf8.UTFMax)]
	if characters := bytes.Runes(head); len(characters) > maxCharacters {
		return strconv.Quote(string(characters[:maxCharacters])) + "..."
	}
	return strconv.Quote(string(text))
}
