package copybook

import (
	"fmt"
	"strings"
	"unicode"
)

// errorInFile returns an error about a source as a whole.
func errorInFile(name, msg string) *Error {
	return &Error{Pos: Position{File: name, Line: 1, Column: 1}, Msg: msg}
}

// A Position is a place in a source file. Line and Column count from 1, in characters.
type Position struct {
	File         string
	Line, Column int
}

// String returns the position as file:line:column.
func (p Position) String() string {
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// An Error is a problem at one place in the source.
type Error struct {
	Pos    Position
	Msg    string
	Source string // the line at Pos, if there is one
}

// Error gives the position and the message, then the line with a mark under the column.
func (e *Error) Error() string {
	head := fmt.Sprintf("%s: %s", e.Pos, e.Msg)
	if e.Source == "" {
		return head
	}
	const reach = 100 // characters shown on each side of the column
	line := []rune(e.Source)
	column := min(max(e.Pos.Column-1, 0), len(line))
	from := max(column-reach, 0)
	to := min(column+reach, len(line))
	shown := strings.Map(printable, string(line[from:to]))
	return fmt.Sprintf("%s\n    %s\n    %*s", head, strings.TrimRight(shown, " "), column-from+1, "^")
}

// printable turns tabs and control characters into spaces, so that the mark lines up.
func printable(r rune) rune {
	if unicode.IsGraphic(r) {
		return r
	}
	return ' '
}
