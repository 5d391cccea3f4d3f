package json

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/format/textin"
)

// maxDepth limits nesting. No layout comes near it.
const maxDepth = 1000

// gap is what may lie between rows. DOS programs end a file with Ctrl-Z.
const gap = " \t\r\n,\x1A"

func isSpace(b byte) bool   { return b == ' ' || b == '\t' || isLineEnd(b) }
func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }

// skipGap returns where the next row starts. Joining files leaves a BOM or "][" between rows.
func skipGap(text []byte, i int, array bool) int {
	for i < len(text) {
		switch b := text[i]; {
		case b == '{':
			return i
		case isSpace(b) || b == ',' || b == 0x1A:
			i++
		case bytes.HasPrefix(text[i:], []byte(textin.BOM)):
			i += len(textin.BOM)
		case array && b == ']':
			rest := bytes.TrimLeft(text[i+1:], gap)
			if len(rest) == 0 || rest[0] != '[' {
				return i
			}
			i = len(text) - len(rest) + 1
		default:
			return i
		}
	}
	return i
}

// lastSureStart finds a place near the end where a row starts whatever came before, or returns
// 0. That is a line that starts with { after one that ends with }.
func lastSureStart(text []byte) int {
	for range 4 {
		end := bytes.LastIndexByte(text, '\n')
		if end < 0 {
			break
		}
		before := bytes.TrimRight(text[:end], " \t\r")
		if end+1 < len(text) && text[end+1] == '{' && bytes.HasSuffix(before, []byte("}")) {
			return end + 1
		}
		text = before
	}
	return 0
}

type rowStatus uint8

const (
	finished rowStatus = iota
	unfinished
	tooDeep
)

// rowEnd returns the end of the row at start, valid JSON or not. It decides nothing by text that
// has yet to arrive, so rows are the same wherever chunks end.
func rowEnd(text []byte, start int, array bool) (int, rowStatus) {
	if start == len(text) {
		return start, unfinished
	}
	if text[start] != '{' && !array {
		return lineEnd(text, start)
	}
	indented := array || isIndented(text, start)
	depth, last, lineStart := 0, byte(0), false
	for i := start; i < len(text); i++ {
		b := text[i]
		switch b {
		case '\n', '\r':
			lineStart = true
			continue
		case ' ', '\t':
			continue
		case '"':
			if i = stringEnd(text, i+1); i < len(text) && text[i] != '"' {
				if !indented {
					return i, finished
				}
				i--
			}
		case '{', '[':
			if b == '{' && lineStart && !array && startsRow(last, isLineEnd(text[i-1]), indented) {
				return i, finished
			}
			if depth++; depth > maxDepth {
				return i, tooDeep
			}
		case '}', ']':
			switch depth--; {
			case depth > 0:
			case !array:
				return afterObject(text, i+1)
			case depth < 0 && i > start: // the end of the array
				return i, finished
			default:
				return i + 1, finished
			}
		}
		if depth == 0 && b == ',' {
			return i, finished
		}
		last, lineStart = b, false
	}
	return len(text), unfinished
}

// isIndented reports whether the object at start is pretty-printed: its { ends the line.
func isIndented(text []byte, start int) bool {
	i := skipBlanks(text, start+1)
	return i < len(text) && isLineEnd(text[i])
}

// startsRow reports whether a { that is first on its line means that the row before it was
// left open. last is the byte before it, spaces aside.
func startsRow(last byte, atMargin, indented bool) bool {
	expected := last == '[' || last == ',' || last == ':'
	if indented {
		return atMargin && !expected
	}
	return atMargin || !expected
}

// afterObject returns the end of a row whose object closes at i. Stray text after it is part of
// the row, because the object may be only the start of what was meant.
func afterObject(text []byte, i int) (int, rowStatus) {
	next := skipBlanks(text, i)
	if next < len(text) && text[next] == ',' {
		next = skipBlanks(text, next+1)
	}
	switch {
	case next == len(text):
		return i, unfinished
	case isLineEnd(text[next]) || text[next] == '{' || text[next] == 0x1A:
		return i, finished
	}
	return lineEnd(text, next)
}

func skipBlanks(text []byte, i int) int {
	for i < len(text) && (text[i] == ' ' || text[i] == '\t') {
		i++
	}
	return i
}

func lineEnd(text []byte, i int) (int, rowStatus) {
	if n := bytes.IndexAny(text[i:], "\r\n"); n >= 0 {
		return i + n, finished
	}
	return len(text), unfinished
}

// stringEnd returns the index of the quote or the line end that ends a string, or len(text).
func stringEnd(text []byte, i int) int {
	for i < len(text) {
		if i+8 <= len(text) {
			marks := stringStops(textin.Load(text, i))
			if marks == 0 {
				i += 8
				continue
			}
			i += marks.First()
		}
		if text[i] == '"' || isLineEnd(text[i]) {
			return i
		}
		if text[i] == '\\' && i+1 < len(text) && !isLineEnd(text[i+1]) {
			i++
		}
		i++
	}
	return len(text)
}

func stringStops(w textin.Word) textin.Word { return w.Equal('"') | w.Equal('\\') | w.Below(' ') }
