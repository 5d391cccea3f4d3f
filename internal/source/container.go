package source

import (
	"bytes"
	"io"
	"io/fs"
	"strings"
	"sync"
)

// Containers lists the kinds of container that are recognised. It must not change while an
// input is open.
var Containers = []*Container{zipContainer, xmitContainer, terseContainer}

// maxNesting is how deep containers may lie inside each other. Real files need two levels, as
// for a transmitted data set in an archive; the limit stops an archive that contains itself.
const maxNesting = 4

// A Container is a kind of file that holds other files, which are its members.
type Container struct {
	Kind       string // what messages call it
	Signatures []Signature
	// Confirm, if set, backs up a weak signature. It gets the first maxHeader bytes, or all if there
	// are fewer.
	Confirm func(head []byte) bool
	// Open starts to read a container from its first byte. If the container is a regular file,
	// [Unread] gives random access to it.
	Open func(content io.Reader) (Members, error)
}

// Members reads the members of one container in turn.
type Members interface {
	// Next returns the next member, or io.EOF after the last. The member before it may not have
	// been read to its end.
	Next() (Member, error)
}

// A directory is implemented by the Members that know from the start what they will return.
type directory interface{ Directory() []Entry }

// A Member is one file in a container.
type Member struct {
	Name    string // within the container; empty if it holds a single file that has no name
	Aliases []string
	Content io.Reader
	Format  RecordFormat // the zero value if the container does not say

	container *Container // the kind that Content is known to be, or nil
}

// A RecordFormat is what a container states about the records in a member's content. Variable
// records must each come with their record descriptor word, as on the mainframe.
type RecordFormat struct {
	Name   string // a value of --recfm, such as "fb" or "vb"
	Length int    // of a fixed record; not used for other formats
	// OnHost gives the attributes of the data set, such as "RECFM=FB LRECL=80". If it is set, the
	// records are known to have been taken out of their blocks.
	OnHost string
}

// IsStated reports whether there is a statement at all.
func (f RecordFormat) IsStated() bool { return f.Name != "" }

// isVariable reports whether the content has descriptor words among its data.
func (f RecordFormat) isVariable() bool { return strings.HasPrefix(f.Name, "v") }

// findContainer returns which of the kinds of container r holds, or nil. The reader that it returns
// takes the place of r.
func findContainer(r io.Reader, kinds []*Container) (*Container, io.Reader, error) {
	var signatures []Signature
	var owners []*Container
	for _, container := range kinds {
		for _, signature := range container.Signatures {
			signatures = append(signatures, signature)
			owners = append(owners, container)
		}
	}
	match, r, err := identify(r, signatures)
	if err != nil || match == noMatch {
		return nil, r, err
	}
	found := owners[match]
	if found.Confirm == nil {
		return found, r, nil
	}
	head, r, err := peek(r)
	if err != nil || !found.Confirm(head) {
		return nil, r, err
	}
	return found, r, nil
}

// peek returns the first maxHeader bytes of r, or all if it has fewer. The reader that it returns
// takes the place of r.
func peek(r io.Reader) (head []byte, all io.Reader, err error) {
	if rest := Unread(r); rest != nil {
		head, err = io.ReadAll(io.LimitReader(rest, maxHeader))
		return head, r, err
	}
	head, err = io.ReadAll(io.LimitReader(r, maxHeader))
	return head, io.MultiReader(bytes.NewReader(head), r), err
}

// IsContainer reports whether data is the start of a container.
func IsContainer(data []byte) bool {
	found, _, _ := findContainer(bytes.NewReader(data), Containers) // memory cannot fail
	return found != nil
}

// A memberReader keeps the reads of one member apart from those of the next. A pipeline that
// stops early may leave a read behind, and all members share the container's reader.
type memberReader struct {
	mu      sync.Mutex
	content io.Reader // nil once it is closed
}

func (m *memberReader) Read(p []byte) (int, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.content == nil {
		return 0, fs.ErrClosed
	}
	return m.content.Read(p)
}

// close waits for any read that is under way, and refuses further ones.
func (m *memberReader) close() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.content = nil
}
