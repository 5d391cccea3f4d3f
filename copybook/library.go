package copybook

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/mfrec/mfrec/internal/source"
)

// A library is a file that holds members, such as an XMIT or a zip file. It serves wherever a
// folder does, and the path of a member is written as on the mainframe: lib.xmi(NAME).

// splitMember takes such a path apart. A file that has the very name wins.
func splitMember(path string) (library, member string, ok bool) {
	if path == "" || path[len(path)-1] != ')' || isFile(path) {
		return "", "", false
	}
	for i, c := range path {
		if c == '(' && isFile(path[:i]) {
			return path[:i], path[i+1 : len(path)-1], true
		}
	}
	return "", "", false
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// readMember returns the source in a member, or in the only member if name is empty.
func readMember(library io.Reader, name string) ([]byte, error) {
	streams, err := source.Input{Reader: library, Unpacking: source.Unpacking{Member: name}}.Open()
	if err != nil {
		return nil, err
	}
	defer streams.Close()
	stream, err := streams.Next()
	if err != nil {
		return nil, err
	}
	raw, err := io.ReadAll(io.LimitReader(stream.Content, maxSourceBytes+1))
	if err != nil {
		return nil, err
	}
	_, err = streams.Next() // which also finds any damage further on
	if err == nil {
		return nil, errors.New("several members match; name just one")
	}
	if err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
		return nil, err
	}
	if stream.Format.Length > 0 {
		return withRDWs(raw, stream.Format.Length), nil
	}
	return raw, nil
}

// withRDWs gives fixed records the form in which decodeSource knows lines of any length.
func withRDWs(records []byte, length int) (out []byte) {
	const rdwSize = 4
	for record := range slices.Chunk(records, length) {
		out = binary.BigEndian.AppendUint16(out, uint16(rdwSize+len(record)))
		out = append(out, 0, 0)
		out = append(out, record...)
	}
	return out
}

// readSource returns the source in a file, or in a member of a library.
func readSource(path string) ([]byte, error) {
	library, member, ok := splitMember(path)
	if !ok {
		library = path
	}
	f, err := os.Open(library)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()

	var raw []byte
	if ok {
		raw, err = readMember(f, member)
	} else {
		// No more is read than decodeSource needs in order to refuse it.
		raw, err = io.ReadAll(io.LimitReader(f, maxSourceBytes+1))
		if err != nil || !source.IsContainer(raw) {
			return raw, err
		}
		raw, err = readMember(io.MultiReader(bytes.NewReader(raw), f), "")
	}
	if choice, is := errors.AsType[*source.ChoiceError](err); is && choice.Pattern == "" {
		return nil, errorInFile(path, "this is a library; name one member, as in '"+library+"("+choice.Entries[0].Name+")'")
	}
	if err != nil {
		return nil, &os.PathError{Op: "read", Path: path, Err: err}
	}
	return raw, nil
}

// hasMember reports whether the path names a member. One that is damaged counts, so that reading it
// gives the reason.
func hasMember(path string) bool {
	_, err := readSource(path)
	return !errors.As(err, new(*source.ChoiceError))
}

// fileOf returns the file that holds a source.
func fileOf(path string) string {
	if library, _, ok := splitMember(path); ok {
		return library
	}
	return path
}
