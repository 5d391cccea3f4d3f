package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Unpacking says what to do with containers. The zero value reads one that has a single member.
type Unpacking struct {
	Member      string // a pattern for the members to read
	NoContainer bool   // nothing is taken for a container

	keepZip bool
	depth   int // how many containers are open already
}

// ForRows is for inputs that should hold rows, not records. A zip file stays as it is, since a
// workbook is one.
var ForRows = Unpacking{Member: everyMember, keepZip: true}

var errTooDeep = fmt.Errorf("containers are nested more than %d deep; unpack the outer ones first", maxNesting)

// unpack decompresses a stream in place, and opens it if it is a container. known is its kind, if
// that is known.
func (u Unpacking) unpack(stream *Stream, known *Container) (*openContainer, error) {
	kind := known
	if kind == nil {
		var err error
		kind, err = u.recognise(stream)
		if err != nil {
			return nil, err
		}
	}
	switch {
	case kind == nil && u.Member != "" && u.Member != everyMember:
		return nil, &ChoiceError{Pattern: u.Member}
	case kind == nil:
		return nil, nil
	case u.depth == maxNesting:
		return nil, errTooDeep
	}
	kindName := stream.Container
	if kind != libraryContainer { // which is no more than the inside of another
		kindName = kind.Kind
		u.depth++
	}
	members, err := kind.Open(stream.Content)
	if err != nil {
		return nil, err
	}
	opened := &openContainer{Unpacking: u, kind: kindName, name: stream.Name, members: members}
	return opened, opened.checkDirectory()
}

// recognise decompresses a stream in place, and returns the kind of container that it is, or nil.
func (u Unpacking) recognise(stream *Stream) (kind *Container, err error) {
	kinds := Containers
	switch {
	case stream.Format.isVariable():
		kinds = []*Container{libraryContainer}
	case u.NoContainer:
		kinds = nil
	case u.keepZip:
		kinds = slices.DeleteFunc(slices.Clone(kinds), func(c *Container) bool { return c == zipContainer })
	}
	if err := decompressStream(stream); err != nil {
		return nil, err
	}
	kind, stream.Content, err = findContainer(stream.Content, kinds)
	return kind, err
}

// decompressStream undoes any compression. A member with a record format is more likely to hold
// records that start like compressed data, so its start must also decompress.
func decompressStream(stream *Stream) (err error) {
	if stream.Format.IsStated() {
		var head []byte
		head, stream.Content, err = peek(stream.Content)
		if err != nil || stream.Format.isVariable() || !decompresses(head) {
			return err
		}
		stream.Format = RecordFormat{} // it was that of the compressed bytes
	}
	var compression string
	stream.Content, compression, err = Decompress(stream.Content)
	stream.Unpacked = stream.Unpacked || compression != ""
	return err
}

func decompresses(head []byte) bool {
	content, compression, err := Decompress(bytes.NewReader(head))
	if err != nil || compression == "" {
		return false
	}
	err = skipRest(io.LimitReader(content, compressedBufferSize))
	return err == nil || errors.Is(err, io.ErrUnexpectedEOF) && len(head) == maxHeader
}

// An openContainer turns the chosen members of a container into streams.
type openContainer struct {
	Unpacking
	kind, name string
	members    Members
	current    *memberReader  // nil if the latest member does not need one
	inner      *openContainer // the latest member, if it is a container
	innerName  string

	several bool    // the directory has more than one member
	seen    []Entry // the first of the members so far
	chosen  bool    // some member has been
	notHere error   // why the pattern found nothing inside the first member
}

// checkDirectory refuses a choice that is known to fail, before anything is read.
func (c *openContainer) checkDirectory() error {
	listed, ok := c.members.(directory)
	if !ok {
		return nil
	}
	entries := listed.Directory()
	c.several = len(entries) > 1
	matches := func(e Entry) bool {
		_, ok := e.match(c.Member)
		return ok
	}
	if c.several && (c.Member == "" || !slices.ContainsFunc(entries, matches)) {
		return &ChoiceError{Pattern: c.Member, Entries: entries}
	}
	return nil
}

// next returns the next stream, named CONTAINER(MEMBER), or io.EOF. It reads the container to its
// end, so that damage after the last chosen member is seen too.
func (c *openContainer) next() (*Stream, error) {
	const remembered = 1000
	if c.inner != nil {
		stream, err := c.inner.next()
		if err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
			return stream, inMember(c.innerName, err)
		}
	}
	for {
		c.endMember()
		member, err := c.members.Next()
		if err == io.EOF { //nolint:errorlint // as above
			return nil, c.finish()
		}
		if err != nil {
			return nil, err
		}
		entry := Entry{Name: member.Name, Aliases: member.Aliases, Format: member.Format}
		if len(c.seen) < remembered {
			c.seen = append(c.seen, entry)
		}
		innerPattern, matches := entry.match(c.Member)
		switch {
		case c.Member == "" && c.chosen:
			return nil, &ChoiceError{Entries: c.seen}
		case matches:
			c.chosen = true
			stream, err := c.begin(member, innerPattern)
			return stream, c.explain(member.Name, err)
		case len(c.seen) == 1 && !c.several:
			// A container with one member is only a wrapping, and the pattern may be for what is inside.
			stream, err := c.begin(member, c.Member)
			if err == nil {
				c.chosen = true
				return stream, nil
			}
			c.notHere = err
		}
	}
}

func (c *openContainer) endMember() {
	if c.current != nil {
		c.current.close()
	}
	c.current = nil
	c.inner = nil
}

// begin returns the first stream in a member.
func (c *openContainer) begin(member Member, pattern string) (stream *Stream, err error) {
	stream = &Stream{Name: c.name, Content: member.Content, Format: member.Format, Unpacked: true, Container: c.kind}
	if member.Name != "" {
		stream.Name += "(" + member.Name + ")"
	}
	if Unread(member.Content) == nil {
		c.current = &memberReader{content: member.Content}
		stream.Content = c.current
	}
	inside := c.Unpacking
	inside.Member = pattern
	c.innerName = member.Name
	c.inner, err = inside.unpack(stream, member.container)
	switch {
	case err != nil:
		c.inner = nil
		return nil, err
	case c.inner != nil:
		return c.inner.next()
	}
	return stream, nil
}

// explain says which member an error is about. Members of a member that had to be named are
// themselves named as OUTER(INNER).
func (c *openContainer) explain(name string, err error) error {
	choice, ok := errors.AsType[*ChoiceError](err)
	if !ok || c.Member == "" || len(choice.Entries) == 0 {
		return inMember(name, err)
	}
	for i := range choice.Entries {
		choice.Entries[i].Name = name + "(" + choice.Entries[i].Name + ")"
	}
	return choice
}

func inMember(name string, err error) error {
	if err == nil || name == "" || errors.Is(err, errTooDeep) {
		return err
	}
	return fmt.Errorf("in %q: %w", name, err)
}

// finish returns io.EOF if any member was chosen.
func (c *openContainer) finish() error {
	switch {
	case c.chosen:
		return io.EOF
	case len(c.seen) == 0:
		return fmt.Errorf("the %s file has no members", c.kind)
	}
	choice, ok := errors.AsType[*ChoiceError](c.notHere)
	isPlain := ok && len(choice.Entries) == 0
	if len(c.seen) == 1 && c.notHere != nil && (!isPlain || c.seen[0].Name == "") {
		return inMember(c.seen[0].Name, c.notHere)
	}
	return &ChoiceError{Pattern: c.Member, Entries: c.seen}
}
