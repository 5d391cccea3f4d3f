package arrowin

import (
	"bufio"
	"bytes"
	byteorder "encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

// continuation starts each message.
const continuation = "\xFF\xFF\xFF\xFF"

// messages cuts a stream into messages. Unlike the library's reader, it checks them, and tells
// a stream's proper end from one that is cut short.
type messages struct {
	in       *bufio.Reader
	unmarked bool // the stream ended between messages, with no end mark
}

// Message implements ipc.MessageReader.
func (m *messages) Message() (*ipc.Message, error) {
	if _, err := m.in.Peek(1); err == io.EOF { // a wrapped EOF is a failure, not the end
		m.unmarked = true
		return nil, err
	}
	metadata, err := readMetadata(m.in)
	if err != nil {
		return nil, err
	}
	if len(metadata) == 0 {
		if _, err = m.in.Peek(1); err == nil {
			err = errors.New("more follows the end of the stream (give each stream as its own file)")
		}
		return nil, err
	}
	message, err := checkMessage(metadata)
	if err != nil {
		return nil, err
	}
	body, err := readExactly(m.in, message.bodySize)
	if err == nil {
		err = message.checkBody(bytes.NewReader(body))
	}
	if err != nil {
		return nil, err
	}
	return ipc.NewMessage(memory.NewBufferBytes(metadata), memory.NewBufferBytes(body)), nil
}

// Retain implements ipc.MessageReader. The garbage collector does the counting.
func (*messages) Retain() {}

// Release implements ipc.MessageReader.
func (*messages) Release() {}

// readMetadata returns nothing at a stream's end mark.
func readMetadata(r io.Reader) ([]byte, error) {
	prefix, err := readExactly(r, 8)
	if err != nil {
		return nil, err
	}
	if string(prefix[:4]) != continuation {
		return nil, errors.New("a message does not start where it should")
	}
	return readExactly(r, int64(byteorder.LittleEndian.Uint32(prefix[4:])))
}

// readExactly takes memory as the bytes arrive, so that a damaged size costs little.
func readExactly(r io.Reader, size int64) (data []byte, err error) {
	for int64(len(data)) < size && err == nil {
		had := len(data)
		step := int(min(size-int64(had), int64(max(had, 16<<20))))
		data = slices.Grow(data, step)[:had+step]
		_, err = io.ReadFull(r, data[had:])
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return data, err
}
