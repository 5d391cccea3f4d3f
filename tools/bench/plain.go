package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// plain is the baseline: a loop that fills a struct from each record and hands it to
// encoding/json. Its arguments are a fixed layout's name, an input and an output.
func plain(args []string) error {
	i := slices.IndexFunc(layouts, func(l *layout) bool { return l.name == args[0] && !l.variable() })
	if i < 0 || len(args) != 3 {
		return errors.New("usage: plain LAYOUT INPUT OUTPUT")
	}
	in, err := os.Open(args[1])
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // only read
	out, err := os.Create(args[2])
	if err != nil {
		return err
	}
	const bufferSize = 64 << 10
	w := bufio.NewWriterSize(out, bufferSize)
	err = convertPlainly(w, bufio.NewReaderSize(in, bufferSize), layouts[i])
	return errors.Join(err, w.Flush(), out.Close())
}

// convertPlainly writes the records of r as JSON Lines.
func convertPlainly(w io.Writer, r io.Reader, l *layout) error {
	value, slots := newStruct(l)
	rows := json.NewEncoder(w)
	rows.SetEscapeHTML(false)
	record := make([]byte, l.meanLength())
	for {
		_, err := io.ReadFull(r, record)
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
		rest := record
		for _, s := range slots {
			if s.usage != filler {
				s.value.SetString(readField(s.field, rest[:s.size()]))
			}
			rest = rest[s.size():]
		}
		if err := rows.Encode(value); err != nil {
			return err
		}
	}
}

// A slot is where a field's value goes.
type slot struct {
	field
	value reflect.Value
}

// newStruct returns a pointer to the struct that one would declare for a fixed layout, and its
// slots in the record's order.
func newStruct(l *layout) (any, []slot) {
	fields := l.head
	var table []reflect.StructField
	if l.views != nil {
		fields = slices.Concat(l.head, []field{typeField}, l.views[0].fields, []field{countField})
		element := reflect.StructOf(members(l.element))
		table = append(table, member("Table", tableName, reflect.ArrayOf(meanElements, element)))
	}
	value := reflect.New(reflect.StructOf(append(members(fields), table...)))
	var slots []slot
	for i, f := range fields {
		slots = append(slots, slot{field: f, value: value.Elem().Field(i)})
	}
	for n := range meanElements {
		for i, f := range l.element {
			element := value.Elem().Field(len(fields)).Index(n)
			slots = append(slots, slot{field: f, value: element.Field(i)})
		}
	}
	return value.Interface(), slots
}

// members returns the struct fields that hold the given fields.
func members(fields []field) (list []reflect.StructField) {
	for i, f := range fields {
		key := f.name
		t := reflect.TypeFor[json.Number]()
		switch f.usage {
		case filler:
			key = "-"
		case words, code:
			t = reflect.TypeFor[string]()
		}
		list = append(list, member(fmt.Sprint("F", i), key, t))
	}
	return list
}

func member(name, key string, t reflect.Type) reflect.StructField {
	return reflect.StructField{Name: name, Type: t, Tag: reflect.StructTag(`json:"` + key + `"`)}
}

// readField returns the value of a field as text. It checks nothing, which favours the baseline.
func readField(f field, stored []byte) string {
	var n int64
	last := stored[len(stored)-1]
	switch f.usage {
	case zoned:
		for _, b := range stored {
			n = n*10 + int64(b&0xF)
		}
		if last>>4 == signMinus {
			n = -n
		}
	case packed:
		for _, b := range stored[:len(stored)-1] {
			n = n*100 + int64(b>>4*10+b&0xF)
		}
		n = n*10 + int64(last>>4)
		if last&0xF == signMinus {
			n = -n
		}
	case binaryInt:
		n = int64(int8(stored[0]))
		for _, b := range stored[1:] {
			n = n<<8 | int64(b)
		}
	default:
		var text strings.Builder
		text.Grow(len(stored))
		for _, b := range stored {
			text.WriteRune(charmap.CodePage037.DecodeByte(b))
		}
		return strings.TrimRight(text.String(), " ")
	}
	return string(scaled(n, f.scale))
}
