package source

import (
	"fmt"
	"io"
	"io/fs"
	"sync"
)

// Containers lists the kinds of container that are recognised. It must not change while an
// input is open.
var Containers = []*Container{}

// maxNesting is how deep containers may lie inside each other. Real files need two levels, as
// for a transmitted data set in an archive; the limit stops an archive that contains itself.
const maxNesting = 4

// A Container is a kind of file that holds other files, which are its members.
type Container struct {
	Kind       string // what messages call it
	Signatures []Signature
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

// A Member is one file in a container.
type Member struct {
	Name    string // within the container; empty if it holds a single file that has no name
	Content io.Reader
	Format  RecordFormat // the zero value if the container does not say
}

// A RecordFormat is what a container states about the records in a member's content. Variable
// records must each come with their record descriptor word, as on the mainframe.
type RecordFormat struct {
	Name   string // a value of --recfm, such as "fb" or "vb"
	Length int    // of a fixed record; not used for other formats
}

// IsStated reports whether there is a statement at all.
func (f RecordFormat) IsStated() bool { return f.Name != "" }

// findContainer returns the kind of container that r holds, or nil. The reader that it returns
// takes the place of r.
func findContainer(r io.Reader) (*Container, io.Reader, error) {
	if len(Containers) == 0 {
		return nil, r, nil
	}
	var signatures []Signature
	var owners []*Container
	for _, container := range Containers {
		for _, signature := range container.Signatures {
			signatures = append(signatures, signature)
			owners = append(owners, container)
		}
	}
	match, r, err := identify(r, signatures)
	if err != nil || match == noMatch {
		return nil, r, err
	}
	return owners[match], r, nil
}

// An openContainer turns the members of a container into streams.
type openContainer struct {
	name    string
	members Members
	current *memberReader // nil if the latest member does not need one
}

// open starts to read a container, and returns its first member too.
func (c *Container) open(name string, content io.Reader) (*openContainer, *Stream, error) {
	members, err := c.Open(content)
	if err != nil {
		return nil, nil, err
	}
	opened := &openContainer{name: name, members: members}
	first, err := opened.next()
	if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
		return nil, nil, fmt.Errorf("the %s file has no members", c.Kind)
	}
	return opened, first, err
}

// next returns the next member as a stream named CONTAINER(MEMBER), or io.EOF.
func (c *openContainer) next() (*Stream, error) {
	if c.current != nil {
		c.current.close()
		c.current = nil
	}
	member, err := c.members.Next()
	if err != nil {
		return nil, err
	}
	stream := &Stream{Name: c.name, Content: member.Content, Format: member.Format, Unpacked: true}
	if member.Name != "" {
		stream.Name += "(" + member.Name + ")"
	}
	if Unread(member.Content) == nil {
		c.current = &memberReader{content: member.Content}
		stream.Content = c.current
	}
	return stream, nil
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
