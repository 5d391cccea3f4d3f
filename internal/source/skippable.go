package source

import (
	"encoding/binary"
	"io"
)

// Zstd data may start with a skippable frame, in which tools such as pzstd keep notes of their own
// (RFC 8878, 3.1.2). Its header is one of 16 magic numbers, and then the size of the note.

const (
	skippableHeaderSize = 8
	magicSize           = 4
	// maxSkippable is the largest note that is believed. Records that merely start like one seldom
	// have the zero byte that this leaves in its size.
	maxSkippable = 1<<24 - 1
)

func isSkippableMagic(magic []byte) bool {
	return magic[0]&0xF0 == 0x50 && string(magic[1:magicSize]) == "\x2a\x4d\x18"
}

// startsWithSkippable reports whether r is zstd data that starts with a skippable frame. The reader
// that it returns takes the place of r.
func startsWithSkippable(r io.Reader) (found bool, all io.Reader, err error) {
	var noteSize uint32
	readSize := func(header []byte) bool {
		noteSize = binary.LittleEndian.Uint32(header[magicSize:])
		return noteSize <= maxSkippable
	}
	var headers []Signature
	for first := byte(0x50); first <= 0x5F; first++ {
		magic := string([]byte{first, 0x2A, 0x4D, 0x18})
		headers = append(headers, Signature{Magic: magic, Size: skippableHeaderSize, Valid: readSize})
	}
	match, r, err := identify(r, headers)
	if err != nil || match == noMatch {
		return false, r, err
	}
	// Where the next frame is within reach, it must be one of zstd's too.
	next := skippableHeaderSize + int(noteSize)
	if next+magicSize > maxHeader {
		return true, r, nil
	}
	isFrame := func(head []byte) bool { return string(head[next:]) == zstdMagic || isSkippableMagic(head[next:]) }
	match, r, err = identify(r, []Signature{{Size: next + magicSize, Valid: isFrame}})
	return match != noMatch, r, err
}
