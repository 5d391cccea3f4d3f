package schema

import (
	"bytes"
	stdjson "encoding/json"

	"github.com/mfrec/mfrec/internal/format/json"
)

// An object is a JSON object that keeps its keys in order, which a map would not.
type object []member

// A member is a key and its value: an object, a []object, or anything that encoding/json takes.
type member struct {
	key   string
	value any
}

func (o *object) add(key string, value any) { *o = append(*o, member{key, value}) }

// appendJSON writes objects with one key on each line, and lists of plain values on one line.
// newline is a line end followed by the current indentation.
func appendJSON(dst []byte, value any, newline string) []byte {
	indented := newline + "  "
	switch v := value.(type) {
	case object:
		dst = append(dst, '{')
		for _, m := range v {
			dst = append(dst, indented...)
			dst = json.AppendString(dst, m.key)
			dst = append(dst, ": "...)
			dst = appendJSON(dst, m.value, indented)
			dst = append(dst, ',')
		}
		return appendClosing(dst, newline, '}')
	case []object:
		dst = append(dst, '[')
		for _, element := range v {
			dst = append(dst, indented...)
			dst = appendJSON(dst, element, indented)
			dst = append(dst, ',')
		}
		return appendClosing(dst, newline, ']')
	}
	text, _ := stdjson.Marshal(value) // strings, numbers and lists of them cannot fail
	return append(dst, text...)
}

// appendClosing takes back the last comma, and puts a closing bracket on a line of its own.
func appendClosing(dst []byte, newline string, bracket byte) []byte {
	dst = bytes.TrimSuffix(dst, []byte(","))
	dst = append(dst, newline...)
	return append(dst, bracket)
}
