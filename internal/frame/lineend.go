package frame

import (
	"bytes"
)

const (
	ctrlZ      = 0x1A  // DOS programs end a text file with it
	anyLineEnd = "any" // LF, with or without a CR before it
	crLineEnd  = "cr"  // not among LineEnds, and so never guessed: 0D also ends a negative packed number
)

var (
	loneCR     = []byte{0x0D} // the same in ASCII and EBCDIC
	asciiLF    = []byte{0x0A}
	asciiCRLF  = []byte{0x0D, 0x0A}
	ebcdicNL   = []byte{0x15}
	ebcdicLF   = []byte{0x25}
	ebcdicCRLF = []byte{0x0D, 0x25}
	utf8BOM    = []byte{0xEF, 0xBB, 0xBF}
)

// A LineEnd is a value of --line-end.
type LineEnd struct {
	Bytes       []byte
	Description string // for a sentence

	// "lf" and "crlf" mean the line ends of the file's own code page, so the name depends on that.
	nameInEBCDIC, nameInASCII string
}

// LineEnds lists the line ends, each before any that it ends with.
var LineEnds = []LineEnd{
	{Bytes: asciiCRLF, Description: "CR LF", nameInEBCDIC: "ascii-crlf", nameInASCII: "crlf"},
	{Bytes: asciiLF, Description: "LF", nameInEBCDIC: "ascii-lf", nameInASCII: "lf"},
	{Bytes: ebcdicCRLF, Description: "EBCDIC CR LF", nameInEBCDIC: "crlf"},
	{Bytes: ebcdicLF, Description: "EBCDIC LF", nameInEBCDIC: "lf"},
	{Bytes: ebcdicNL, Description: "EBCDIC NL", nameInEBCDIC: "nl"},
}

// Name returns the value of --line-end for a file in EBCDIC or not, or "" if such a file cannot have e.
func (e LineEnd) Name(ebcdic bool) string {
	if ebcdic {
		return e.nameInEBCDIC
	}
	return e.nameInASCII
}

// lineEnd returns the bytes that LineEnd names, or nil.
func (c *Config) lineEnd() []byte {
	if c.LineEnd == "" {
		return nil
	}
	if c.LineEnd == anyLineEnd && !c.EBCDIC {
		return asciiLF
	}
	if c.LineEnd == crLineEnd {
		return loneCR
	}
	for i := range LineEnds {
		end := &LineEnds[i]
		if c.LineEnd == end.nameInEBCDIC || !c.EBCDIC && c.LineEnd == end.nameInASCII {
			return end.Bytes
		}
	}
	return nil
}

// lineEndOf returns the line end that data ends with, or the zero value.
func (c *Config) lineEndOf(data []byte) LineEnd {
	for _, end := range LineEnds {
		if end.Name(c.EBCDIC) != "" && bytes.HasSuffix(data, end.Bytes) {
			return end
		}
	}
	return LineEnd{}
}

// IsStrayEnding reports whether the last bytes of a file are what an editor or a transfer may add:
// at most a CR, an LF and a Ctrl-Z.
func IsStrayEnding(rest []byte) bool {
	const stray = "\r\n\x1a"
	return len(rest) <= len(stray) && len(bytes.Trim(rest, stray)) == 0
}

// findEBCDICLineEnd works out which line end the text in data has.
//
// Both 15 (NL) and 25 (LF) are also ordinary packed digits. But the true line end must occur
// within the length of one record, so one that is alone there is the answer. Otherwise the choice
// rests on the lines that each would make of the first few records.
//
// It returns nil if more data is needed, and more than one line end if the data cannot tell.
// judged is how many bytes the choice rests on, if fewer might have led to another.
func findEBCDICLineEnd(data []byte, longest int, eof bool) (ends [][]byte, judged int) {
	const comparedLines = 8
	first := indexEBCDICLineEnd(data)
	if first < 0 {
		if eof {
			return [][]byte{ebcdicNL}, 0
		}
		return nil, 0
	}
	oneLine := max(min(longest, batchSize), first) + 1
	if len(data) >= oneLine && data[oneLine-1] == ebcdicCRLF[0] {
		oneLine++ // keep CR LF whole
	}
	severalLines := comparedLines * oneLine
	var window []byte
	for _, size := range []int{oneLine, severalLines} {
		if len(data) < size && !eof {
			return nil, 0
		}
		window = data[:min(size, len(data))]
		ends = ends[:0]
		for _, end := range [][]byte{ebcdicCRLF, ebcdicLF, ebcdicNL} {
			if bytes.Contains(window, end) {
				ends = append(ends, end)
			}
		}
		if len(ends) == 1 {
			return ends, 0
		}
	}
	return likeliestLineEnds(ends, window, longest, len(window) < severalLines), severalLines
}

// indexEBCDICLineEnd returns the index of the first NL or LF in data, or -1.
func indexEBCDICLineEnd(data []byte) int {
	i := bytes.IndexByte(data, ebcdicNL[0])
	if i >= 0 {
		data = data[:i]
	}
	if j := bytes.IndexByte(data, ebcdicLF[0]); j >= 0 {
		return j
	}
	return i
}

// likeliestLineEnds returns those of ends that divide window best. If whole, it is the whole file.
func likeliestLineEnds(ends [][]byte, window []byte, longest int, whole bool) [][]byte {
	var best [][]byte
	top := -1
	for _, end := range ends {
		score := scoreLineEnd(end, window, longest, whole)
		if score > top {
			best = nil
			top = score
		}
		if score == top {
			best = append(best, end)
		}
	}
	// CR LF may tie with the LF inside it. If every LF has its CR, there is no doubt.
	tiesWithLF := len(best) == 2 && bytes.Equal(best[0], ebcdicCRLF) && bytes.Equal(best[1], ebcdicLF)
	if tiesWithLF && bytes.Count(window, ebcdicCRLF) == bytes.Count(window, ebcdicLF) {
		return best[:1]
	}
	return best
}

// scoreLineEnd says how well the lines that end makes of window suit the layout.
func scoreLineEnd(end, window []byte, longest int, whole bool) (score int) {
	// Each sign outweighs all the later ones together.
	const allFullScore, noneTooLongScore, endsFileScore = 4, 2, 1
	lines := bytes.Split(window, end)
	rest := lines[len(lines)-1]
	allFull := true
	noneTooLong := len(rest) < longest+len(end)
	for _, line := range lines[:len(lines)-1] {
		allFull = allFull && len(line) == longest
		noneTooLong = noneTooLong && len(line) <= longest
	}
	if allFull && noneTooLong {
		score += allFullScore
	}
	if noneTooLong {
		score += noneTooLongScore
	}
	if whole && len(rest) == 0 {
		score += endsFileScore
	}
	return score
}
