package source

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"math"
)

const (
	zipDirectoryMagic  = "PK\x01\x02"
	zipDescriptorMagic = "PK\x07\x08"
	zip64EndMagic      = "PK\x06\x06"
	zip64LocatorMagic  = "PK\x06\x07"
	// zipHasDescriptor is the flag of a member whose checksum and sizes follow its data.
	zipHasDescriptor = 0x08
	// maxDescriptor covers the magic, the checksum, two sizes of 8 bytes, and the next "PK".
	maxDescriptor = 26
)

// A zipStream reads a zip file that cannot seek, by the header before each member.
type zipStream struct {
	in      *bufio.Reader // reads the zipStream's source through count
	source  io.Reader
	taken   uint64 // from source
	members int    // so far, with the litter

	// The latest member.
	header  *zip.FileHeader
	start   uint64 // the offset of its data
	stored  io.Reader
	content *zipContent
}

func newZipStream(source io.Reader) *zipStream {
	z := &zipStream{source: source}
	z.in = bufio.NewReaderSize(readerFunc(z.count), compressedBufferSize)
	return z
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func (z *zipStream) count(p []byte) (int, error) {
	n, err := z.source.Read(p)
	z.taken += uint64(n)
	return n, err
}

func (z *zipStream) offset() uint64 { return z.taken - uint64(z.in.Buffered()) }

func (z *zipStream) read(size int) ([]byte, error) {
	b := make([]byte, size)
	_, err := io.ReadFull(z.in, b)
	return b, cutShort(zipKind, err)
}

func (z *zipStream) Next() (Member, error) {
	for {
		if err := z.skipMember(); err != nil {
			return Member{}, err
		}
		magic, err := z.in.Peek(magicSize)
		if err != nil {
			return Member{}, cutShort(zipKind, err)
		}
		if string(magic) != zipMemberMagic {
			return Member{}, z.finish()
		}
		if err := z.readHeader(); err != nil {
			return Member{}, err
		}
		z.openMember()
		if !isZipLitter(z.header.Name) {
			return Member{Name: z.header.Name, Content: z.content}, nil
		}
	}
}

func (z *zipStream) readHeader() error {
	const zip64Tag = 1 // of the extra field that has the sizes in 8 bytes
	h, err := z.read(zipHeaderSize)
	if err != nil {
		return err
	}
	nameLength := le16(h[26:])
	rest, err := z.read(nameLength + le16(h[28:]))
	if err != nil {
		return err
	}
	z.header = &zip.FileHeader{
		Name:               string(rest[:nameLength]),
		Flags:              uint16(le16(h[6:])),
		Method:             uint16(le16(h[8:])),
		CRC32:              binary.LittleEndian.Uint32(h[14:]),
		CompressedSize64:   uint64(binary.LittleEndian.Uint32(h[18:])),
		UncompressedSize64: uint64(binary.LittleEndian.Uint32(h[22:])),
	}
	for extra := rest[nameLength:]; len(extra) >= 4; {
		end := min(4+le16(extra[2:]), len(extra))
		value := extra[4:end]
		for _, size := range []*uint64{&z.header.UncompressedSize64, &z.header.CompressedSize64} {
			if le16(extra) == zip64Tag && *size == math.MaxUint32 && len(value) >= 8 {
				*size = binary.LittleEndian.Uint64(value)
				value = value[8:]
			}
		}
		extra = extra[end:]
	}
	z.members++
	z.start = z.offset()
	return nil
}

// openMember chooses how to find the end of the member's data.
func (z *zipStream) openMember() {
	z.content = &zipContent{header: z.header, stored: func() (io.Reader, error) { return z.stored, nil }}
	switch {
	case z.header.Flags&zipHasDescriptor == 0:
		z.stored = io.LimitReader(z.in, int64(min(z.header.CompressedSize64, math.MaxInt64)))
		z.content.atEnd = z.checkNotCut
	case z.header.Method == zip.Deflate && z.header.Flags&zipEncrypted == 0:
		z.stored = z.in // deflated data marks its own end
		z.content.atEnd = z.readDescriptor
	default:
		z.stored = &pieceReader{next: z.nextBeforeDescriptor}
		z.content.atEnd = func() error { return skipRest(z.stored) }
	}
}

// checkNotCut is for the end of a member, which the directory at least must follow.
func (z *zipStream) checkNotCut() error {
	_, err := z.in.Peek(1)
	return cutShort(zipKind, err)
}

func (z *zipStream) skipMember() error {
	switch z.stored {
	case nil:
		return nil
	case z.in:
		return skipRest(z.content)
	}
	return skipRest(z.stored)
}

// readDescriptor reads the descriptor after deflated data, whose magic may be left out.
func (z *zipStream) readDescriptor() error {
	stored := z.offset() - z.start
	ahead, err := z.in.Peek(maxDescriptor)
	if err != nil {
		return cutShort(zipKind, err)
	}
	magic := 0
	if bytes.HasPrefix(ahead, []byte(zipDescriptorMagic)) {
		magic = magicSize
	}
	size := z.parseDescriptor(ahead[magic:], stored)
	if size == 0 {
		return damaged(zipKind, "%q does not have its stated size", z.header.Name)
	}
	_, err = z.in.Discard(magic + size)
	return err
}

// parseDescriptor completes the header and returns the size of the descriptor, if b starts with one
// for so many stored bytes. Otherwise it returns 0. Writers disagree on when sizes take 8 bytes.
func (z *zipStream) parseDescriptor(b []byte, stored uint64) int {
	const narrow, wide = 12, 20
	order := binary.LittleEndian
	size := 0
	switch {
	case uint64(order.Uint32(b[4:])) == stored && string(b[narrow:narrow+2]) == "PK":
		z.header.UncompressedSize64 = uint64(order.Uint32(b[8:]))
		size = narrow
	case order.Uint64(b[4:]) == stored && string(b[wide:wide+2]) == "PK":
		z.header.UncompressedSize64 = order.Uint64(b[12:])
		size = wide
	default:
		return 0
	}
	z.header.CRC32 = order.Uint32(b)
	return size
}

// nextBeforeDescriptor returns the next piece of data whose end only its descriptor shows. Data may
// hold the descriptor's magic, but hardly with its own offset after it, and then the checksum objects.
func (z *zipStream) nextBeforeDescriptor() ([]byte, error) {
	if _, err := z.in.Peek(maxDescriptor); err != nil {
		return nil, cutShort(zipKind, err)
	}
	ahead, _ := z.in.Peek(z.in.Buffered())
	end := bytes.Index(ahead, []byte(zipDescriptorMagic))
	switch {
	case end < 0:
		end = len(ahead) - (magicSize - 1)
	case end == 0:
		if size := z.parseDescriptor(ahead[magicSize:], z.offset()-z.start); size > 0 {
			_, _ = z.in.Discard(magicSize + size) // they are in the buffer
			return nil, io.EOF
		}
		end = 1
	}
	_, err := z.in.Discard(end)
	return ahead[:end], err
}

// finish reads the directory, and returns io.EOF if it is whole and has as many members as came.
func (z *zipStream) finish() error {
	const entrySize, zip64EndSize, locatorSize = 46, 12, 20
	for listed := 0; ; {
		h, err := z.in.Peek(zipEndSize)
		if err != nil {
			return cutShort(zipKind, err)
		}
		var size int
		switch string(h[:magicSize]) {
		case zipDirectoryMagic:
			h, err = z.in.Peek(entrySize)
			if err != nil {
				return cutShort(zipKind, err)
			}
			size = entrySize + le16(h[28:]) + le16(h[30:]) + le16(h[32:])
			listed++
		case zip64EndMagic:
			size = zip64EndSize + le16(h[4:])
		case zip64LocatorMagic:
			size = locatorSize
		case zipEndMagic:
			if listed != z.members {
				return damaged(zipKind, "it has %d members, but its directory lists %d", z.members, listed)
			}
			if err := skipRest(z.in); err != nil {
				return err
			}
			return io.EOF
		default:
			return damaged(zipKind, "there is no header at byte %d", z.offset())
		}
		if _, err := z.in.Discard(size); err != nil {
			return cutShort(zipKind, err)
		}
	}
}
