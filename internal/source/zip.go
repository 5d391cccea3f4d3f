package source

import (
	"archive/zip"
	"bufio"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zstd"
)

// A zip file has a header before each member, and a directory at its end. A regular file is read
// through that directory, here. Anything else is read from its start, in zip_stream.go.

const zipKind = "zip"

const (
	zipMemberMagic = "PK\x03\x04"
	zipEndMagic    = "PK\x05\x06"
	zipHeaderSize  = 30
	zipEndSize     = 22
	zipEncrypted   = 0x01 // among a member's flags
)

// The methods of compression beyond those that archive/zip names.
const (
	zipDeflate64 = 9
	zipBzip2     = 12
	zipZstd      = 93
)

var zipContainer = &Container{
	Kind: zipKind,
	Signatures: []Signature{
		{Magic: zipMemberMagic, Size: zipHeaderSize, Valid: isZipHeader},
		{Magic: zipEndMagic + strings.Repeat("\x00", 16), Size: zipEndSize, Valid: func([]byte) bool { return true }},
	},
	Open: openZip,
}

func le16(b []byte) int { return int(binary.LittleEndian.Uint16(b)) }

func isZipHeader(h []byte) bool {
	const lastVersion, lastMethod, longestName = 63, 99, 4096
	nameLength := le16(h[26:])
	return h[4] <= lastVersion && le16(h[8:]) <= lastMethod && 0 < nameLength && nameLength <= longestName
}

// isZipLitter reports whether a name is that of a folder, or of a file that a desktop adds unasked.
func isZipLitter(name string) bool {
	parts := strings.Split(strings.ReplaceAll(name, `\`, "/"), "/")
	base := parts[len(parts)-1]
	return slices.Contains(parts, "__MACOSX") || strings.HasPrefix(base, ".") ||
		slices.Contains([]string{"", "thumbs.db", "desktop.ini"}, strings.ToLower(base))
}

// A zipFile reads a regular file.
type zipFile struct{ files []*zip.File }

func openZip(content io.Reader) (Members, error) {
	file := Unread(content)
	if file == nil {
		return newZipStream(content), nil
	}
	archive, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is ever used as a path
		return nil, damaged(zipKind, "it is cut short, or its directory cannot be read")
	}
	isLitter := func(f *zip.File) bool { return isZipLitter(f.Name) }
	return &zipFile{files: slices.DeleteFunc(archive.File, isLitter)}, nil
}

func (z *zipFile) Directory() (entries []Entry) {
	for _, f := range z.files {
		entries = append(entries, Entry{Name: f.Name})
	}
	return entries
}

func (z *zipFile) Next() (Member, error) {
	if len(z.files) == 0 {
		return Member{}, io.EOF
	}
	f := z.files[0]
	z.files = z.files[1:]
	content := &zipContent{header: &f.FileHeader, stored: f.OpenRaw}
	return Member{Name: f.Name, Content: content}, nil
}

// A zipContent decompresses a member and checks it. It does nothing until it is read, so a member
// that cannot be read does not stand in the way of the others.
type zipContent struct {
	header *zip.FileHeader
	stored func() (io.Reader, error)
	// atEnd, if set, completes the header once the content has been read.
	atEnd func() error

	plain io.Reader
	size  uint64
	sum   uint32
	err   error
}

func (c *zipContent) Read(p []byte) (n int, err error) {
	if c.plain == nil && c.err == nil {
		c.plain, c.err = c.open()
	}
	if c.err != nil {
		return 0, c.err
	}
	n, err = c.plain.Read(p)
	c.size += uint64(n)
	c.sum = crc32.Update(c.sum, crc32.IEEETable, p[:n])
	switch {
	case err == io.EOF:
		c.err = c.finish()
	case errors.As(err, new(flate.CorruptInputError)):
		c.err = damaged(zipKind, "%q cannot be decompressed", c.header.Name)
	default:
		c.err = cutShort(zipKind, err)
	}
	return n, c.err
}

func (c *zipContent) open() (io.Reader, error) {
	if c.header.Flags&zipEncrypted != 0 {
		return nil, errors.New("the zip member is encrypted; pipe it through unzip -p or 7z x -so")
	}
	stored, err := c.stored()
	if err != nil {
		return nil, damaged(zipKind, "the header of %q cannot be read", c.header.Name)
	}
	if c.header.Method == zip.Store {
		return stored, nil
	}
	buffered := bufio.NewReaderSize(stored, compressedBufferSize) // stored itself, if it is such a reader
	switch c.header.Method {
	case zip.Deflate:
		return flate.NewReader(buffered), nil
	case zipBzip2:
		return bzip2.NewReader(buffered), nil
	case zipZstd:
		return zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	case zipDeflate64:
		return nil, errors.New("the zip member is compressed with Deflate64, which is not read; pipe it through unzip -p")
	}
	const unknown = "the zip member has compression method %d, which is not read; pipe it through 7z x -so"
	return nil, fmt.Errorf(unknown, c.header.Method)
}

// finish returns io.EOF if the content was as the header says.
func (c *zipContent) finish() error {
	if c.atEnd != nil {
		if err := c.atEnd(); err != nil {
			return err
		}
	}
	if c.size != c.header.UncompressedSize64 || c.sum != c.header.CRC32 {
		return damaged(zipKind, "%q does not have its stated size and checksum", c.header.Name)
	}
	return io.EOF
}
