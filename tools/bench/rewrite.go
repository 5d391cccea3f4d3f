package main

import (
	"bytes"
	"encoding/json"
	"io"
)

// verbatim writes rows as they are.
func verbatim(w io.Writer, rows []byte) error {
	_, err := w.Write(rows)
	return err
}

// respace writes JSON Lines with a space after each colon and comma, as Python's json module does.
func respace(w io.Writer, lines []byte) error {
	out := make([]byte, 0, len(lines)*5/4)
	quoted := false  // inside a string
	escaped := false // just after a backslash
	for _, c := range lines {
		out = append(out, c)
		switch {
		case escaped:
			escaped = false
		case c == '\\':
			escaped = true
		case c == '"':
			quoted = !quoted
		case !quoted && (c == ':' || c == ','):
			out = append(out, ' ')
		}
	}
	_, err := w.Write(out)
	return err
}

// reorder writes JSON Lines with their keys sorted, as Go writes a map.
func reorder(w io.Writer, lines []byte) error {
	in := json.NewDecoder(bytes.NewReader(lines))
	in.UseNumber()
	out := json.NewEncoder(w)
	out.SetEscapeHTML(false)
	for in.More() {
		var values row
		if err := in.Decode(&values); err != nil {
			return err
		}
		if err := out.Encode(values); err != nil {
			return err
		}
	}
	return nil
}
