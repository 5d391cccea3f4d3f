package json

// This file finds where rows start and end, without parsing them. It must cope with broken JSON,
// so that one bad line does not take its neighbours with it. In all of its functions, array says
// whether the rows are the elements of a JSON array.

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/format/textin"
)

// maxDepth limits the nesting of brackets and braces. No layout comes near it.
const maxDepth = 1000

const (
	whiteSpace = " \t\r\n"
	// gapBytes are the bytes that may lie between rows.
	gapBytes = whiteSpace + "," + string(rune(textin.CtrlZ))
)

func isSpace(b byte) bool { return b == ' ' || b == '\t' || textin.IsLineEnd(b) }

// skipGap returns where the next row starts, at or after i. Besides gapBytes, it passes what
// joining two files leaves between rows: a byte-order mark, or "][".
func skipGap(text []byte, i int, array bool) int {
	for i < len(text) {
		switch b := text[i]; {
		case b == '{':
			return i
		case isSpace(b) || b == ',' || b == textin.CtrlZ:
			i++
		case bytes.HasPrefix(text[i:], []byte(textin.BOM)):
			i += len(textin.BOM)
		case array && b == ']':
			rest := bytes.TrimLeft(text[i+1:], gapBytes)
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

// lastCertainRowStart finds a place near the end of text where a row starts whatever came before,
// or returns 0. Such a place is a line that starts with { after a line that ends with }, which
// cannot happen inside a valid row. This spares the source a scan of every byte of JSON Lines.
func lastCertainRowStart(text []byte) int {
	// If the last few lines have no such place, the text is probably pretty-printed.
	const maxLinesTried = 4
	for range maxLinesTried {
		newline := bytes.LastIndexByte(text, '\n')
		if newline < 0 {
			break
		}
		before := bytes.TrimRight(text[:newline], " \t\r")
		after := text[newline+1:]
		if bytes.HasSuffix(before, []byte("}")) && bytes.HasPrefix(after, []byte("{")) {
			return newline + 1
		}
		text = before
	}
	return 0
}

// A rowStatus says whether the end of a row was found.
type rowStatus uint8

const (
	rowComplete   rowStatus = iota
	rowIncomplete           // more text may belong to the row
	rowTooDeep              // it is nested beyond maxDepth
)

// rowEnd returns the end of the row at start, whether or not it is valid JSON.
//
// It counts the brackets and braces outside strings, and a row ends when they balance. A broken
// row may never balance, so outside an array there are three more ways for one to end:
//
//   - A row that does not start with { ends with its line.
//   - So does a row that leaves a string open, unless it is pretty-printed.
//   - A row ends before a line that looks like the start of the next; see startsNextRow.
//
// No decision depends on text that is yet to arrive, so rows are the same wherever chunks end.
func rowEnd(text []byte, start int, array bool) (int, rowStatus) {
	if start == len(text) {
		return start, rowIncomplete
	}
	if text[start] != '{' && !array {
		return lineEnd(text, start)
	}
	multiline := array || isPrettyPrinted(text, start)
	depth := 0
	previous := byte(0)  // the last byte that was not white space
	firstOnLine := false // only white space comes before text[i] on its line
	for i := start; i < len(text); i++ {
		b := text[i]
		switch b {
		case '\n', '\r':
			firstOnLine = true
			continue
		case ' ', '\t':
			continue
		case '"':
			i = stringEnd(text, i+1)
			if i < len(text) && text[i] != '"' { // the line ends inside the string
				if !multiline {
					return i, rowComplete
				}
				i-- // so that the next round sees the line end
			}
		case '{', '[':
			if b == '{' && firstOnLine && !array {
				atMargin := textin.IsLineEnd(text[i-1])
				if startsNextRow(previous, atMargin, multiline) {
					return i, rowComplete
				}
			}
			depth++
			if depth > maxDepth {
				return i, rowTooDeep
			}
		case '}', ']':
			depth--
			switch {
			case depth > 0:
				// The row goes on.
			case !array:
				return endAfterObject(text, i+1)
			case depth < 0 && i > start: // this closes the array, after an element such as 5
				return i, rowComplete
			default:
				return i + 1, rowComplete
			}
		}
		if depth == 0 && b == ',' { // the comma after an element such as 5
			return i, rowComplete
		}
		previous = b
		firstOnLine = false
	}
	return len(text), rowIncomplete
}

// isPrettyPrinted reports whether the { at start is the last thing on its line.
func isPrettyPrinted(text []byte, start int) bool {
	i := skipBlanks(text, start+1)
	return i < len(text) && textin.IsLineEnd(text[i])
}

// startsNextRow reports whether a { that is first on its line starts a new row, although the row
// before it is still open. previous is the last byte before it that is not white space.
//
// There are two signs of a new row: the { is not indented, and no value is due. Either is enough
// after a row that began on one line. A pretty-printed row needs both, since it may have been
// printed with no indentation.
func startsNextRow(previous byte, atMargin, prettyPrinted bool) bool {
	valueIsDue := previous == '[' || previous == ',' || previous == ':'
	if prettyPrinted {
		return atMargin && !valueIsDue
	}
	return atMargin || !valueIsDue
}

// endAfterObject returns the end of a row whose object closes just before i. Stray text after the
// object is part of the row, because the object may be only the start of what was meant.
func endAfterObject(text []byte, i int) (int, rowStatus) {
	next := skipBlanks(text, i)
	if next < len(text) && text[next] == ',' {
		next = skipBlanks(text, next+1)
	}
	switch {
	case next == len(text):
		return i, rowIncomplete
	case textin.IsLineEnd(text[next]) || text[next] == '{' || text[next] == textin.CtrlZ:
		return i, rowComplete
	}
	return lineEnd(text, next)
}

// skipBlanks passes spaces and tabs, but not line ends.
func skipBlanks(text []byte, i int) int {
	for i < len(text) && (text[i] == ' ' || text[i] == '\t') {
		i++
	}
	return i
}

// lineEnd returns the end of a row that runs to the end of the line that i is on.
func lineEnd(text []byte, i int) (int, rowStatus) {
	if n := bytes.IndexAny(text[i:], "\r\n"); n >= 0 {
		return i + n, rowComplete
	}
	return len(text), rowIncomplete
}

// stringEnd returns the index of the quote or the line end that ends a string, or len(text). The
// string's contents start at i.
func stringEnd(text []byte, i int) int {
	for i < len(text) {
		if i+textin.WordSize <= len(text) {
			marks := markSpecial(textin.Load(text, i))
			if marks == 0 {
				i += textin.WordSize
				continue
			}
			i += marks.First()
		}
		if text[i] == '"' || textin.IsLineEnd(text[i]) {
			return i
		}
		if text[i] == '\\' && i+1 < len(text) && !textin.IsLineEnd(text[i+1]) {
			i++ // the escaped character, which may be a quote
		}
		i++
	}
	return len(text)
}

// markSpecial marks the first byte that cannot stand for itself in a string: a quote, a backslash
// or a control character.
func markSpecial(w textin.Word) textin.Word { return w.Equal('"') | w.Equal('\\') | w.Below(' ') }
