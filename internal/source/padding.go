package source

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
)

// A tape, or a data set of fixed blocks, pads a compressed file with zeros. The readers here take
// those, and refuse anything else after the end, since it may be data.

// skipZeros reads up to the next byte that is not zero, or returns io.EOF.
func skipZeros(r *bufio.Reader) error {
	for {
		c, err := r.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			return r.UnreadByte()
		}
	}
}

// A paddedGzip reads gzip members in turn, and passes over the zeros after each.
type paddedGzip struct {
	stored *bufio.Reader
	member *gzip.Reader
	err    error // what every further read returns
}

func newPaddedGzip(stored *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(stored)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return &paddedGzip{stored: stored, member: member}, nil
}

func (g *paddedGzip) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 && g.err == nil {
		n, g.err = g.member.Read(p)
		if errors.Is(g.err, io.EOF) {
			g.err = g.nextMember()
		}
	}
	return n, g.err
}

func (g *paddedGzip) nextMember() error {
	if err := skipZeros(g.stored); err != nil {
		return err
	}
	err := g.member.Reset(g.stored)
	g.member.Multistream(false)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF // inside the member's header
	}
	return err
}

// errNoNextStream is what package bzip2 says once a stream has ended, with a right checksum, if the
// next two bytes do not start another.
const errNoNextStream = bzip2.StructuralError("bad magic value in continuation file")

// A paddedBzip2 reads bzip2 streams in turn, and passes over the zeros after each. Package bzip2 does
// not say where a stream ends, except by errNoNextStream. So two zeros are added to every input,
// and that error marks the start of padding if the first of the two bytes behind it is a zero.
type paddedBzip2 struct {
	stored  *bzip2Input
	content io.Reader
	err     error // what every further read returns
}

func newPaddedBzip2(stored *bufio.Reader) io.Reader {
	input := &bzip2Input{Reader: stored}
	return &paddedBzip2{stored: input, content: bzip2.NewReader(input)}
}

func (b *paddedBzip2) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 && b.err == nil {
		n, b.err = b.content.Read(p)
		switch {
		case errors.Is(b.err, errNoNextStream) && b.stored.lastTwo>>8 == 0:
			b.err = b.nextStream()
		case b.err != nil && b.stored.added > 0:
			b.err = io.ErrUnexpectedEOF
		}
	}
	return n, b.err
}

func (b *paddedBzip2) nextStream() error {
	if tookData := b.stored.lastTwo != 0; tookData {
		if err := b.stored.UnreadByte(); err != nil {
			return err
		}
	}
	if err := skipZeros(b.stored.Reader); err != nil {
		return err
	}
	b.content = bzip2.NewReader(b.stored)
	return nil
}

// A bzip2Input adds the two zeros. Package bzip2 takes all its input through ReadByte.
type bzip2Input struct {
	*bufio.Reader
	lastTwo uint16
	added   int
}

func (in *bzip2Input) ReadByte() (byte, error) {
	c, err := in.Reader.ReadByte()
	if err != nil && errors.Is(err, io.EOF) && in.added < 2 {
		in.added++
		err = nil
	}
	in.lastTwo = in.lastTwo<<8 | uint16(c)
	return c, err
}
