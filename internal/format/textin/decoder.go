package textin

import (
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxEmptyReads is how often in a row a reader may return neither bytes nor an error before it
// is taken to be broken. Package bufio allows the same.
const maxEmptyReads = 100

// A decoder is a reader that converts its input to UTF-8. The first of these that applies
// decides the input's encoding:
//
//  1. A byte-order mark.
//  2. The encoding that the user named.
//  3. Zero bytes in the first characters, which mean UTF-16 or UTF-32.
//  4. The first character that is not ASCII, wherever it is. If it is valid UTF-8, so is the
//     input. If not, the input is read as Windows-1252, with a warning.
//
// The decision is never revised, so no part of an input is read differently from another.
type decoder struct {
	r       io.Reader
	err     error    // from the last read of r
	set     *charset // nil while the encoding is undecided and all has been ASCII
	started bool     // the first bytes have been examined
	warning string

	raw    []byte // input that is yet to be decoded
	buffer []byte // decoded text
	ready  []byte // the part of buffer that is yet to be delivered
}

func (d *decoder) Read(p []byte) (int, error) {
	if !d.started {
		d.start()
	}
	for len(d.ready) == 0 {
		switch {
		case len(d.raw) == 0 && d.err != nil:
			return 0, d.err
		case len(d.raw) == 0 && !d.converts():
			if n := d.readUnconverted(p); n > 0 {
				return n, nil
			}
		default:
			progressed := d.decode()
			if !progressed {
				d.readRaw()
			}
		}
	}
	n := copy(p, d.ready)
	d.ready = d.ready[n:]
	return n, nil
}

// converts reports whether the input is known to be in an encoding other than UTF-8.
func (d *decoder) converts() bool { return d.set != nil && d.set.decode != nil }

// start looks at the first bytes for a byte-order mark, or the zeros of UTF-16 and UTF-32.
func (d *decoder) start() {
	d.started = true
	var head [headSize]byte
	n := 0
	for n < len(head) && d.err == nil {
		n += d.read(head[n:])
	}
	marked, markSize := charsetFromBOM(head[:n])
	d.raw = head[markSize:n]
	if marked != nil {
		d.set = marked
		return
	}
	// If the user named UTF-16 or UTF-32, the zeros still decide the byte order.
	wide := charsetFromZeros(d.raw)
	if wide != nil && (d.set == nil || d.set.name == wide.name) {
		d.set = wide
	}
}

// read reads at least one byte into p, or sets d.err.
func (d *decoder) read(p []byte) (n int) {
	for range maxEmptyReads {
		n, d.err = d.r.Read(p)
		if n > 0 || d.err != nil {
			return n
		}
	}
	d.err = io.ErrNoProgress
	return 0
}

// readUnconverted is the fast path for ASCII and UTF-8, which are read straight into p. While
// the encoding is undecided, it holds back everything from the first byte that is not ASCII.
func (d *decoder) readUnconverted(p []byte) int {
	n := d.read(p)
	if d.set != nil {
		return n
	}
	ascii := countASCII(p[:n])
	d.raw = append(d.raw, p[ascii:n]...)
	return ascii
}

// readRaw appends more input to d.raw.
func (d *decoder) readRaw() {
	d.raw = slices.Grow(d.raw, chunkSize/2)
	n := d.read(d.raw[len(d.raw):cap(d.raw)])
	d.raw = d.raw[:len(d.raw)+n]
}

// decode moves text from d.raw to d.ready, or decides the encoding. It reports false if it can do
// neither without more input.
func (d *decoder) decode() bool {
	eof := d.err != nil
	var used int
	switch {
	case d.set == nil:
		used = countASCII(d.raw)
		if used == 0 {
			return d.decideCharset(eof)
		}
		d.buffer = append(d.buffer[:0], d.raw[:used]...)
	case !d.converts():
		used = len(d.raw)
		d.buffer = append(d.buffer[:0], d.raw...)
	default:
		d.buffer, used = d.set.decode(d.buffer[:0], d.raw, eof)
		if used == 0 && eof { // the input ends in the middle of a character
			d.buffer = append(d.buffer, undecodable)
			used = len(d.raw)
		}
	}
	d.ready = d.buffer
	left := copy(d.raw, d.raw[used:])
	d.raw = d.raw[:left]
	return used > 0
}

// decideCharset chooses the encoding by the character at the start of d.raw, which is not ASCII.
// It reports false if only part of that character has arrived.
func (d *decoder) decideCharset(eof bool) bool {
	if !eof && !utf8.FullRune(d.raw) {
		return false
	}
	if _, size := utf8.DecodeRune(d.raw); size > 1 {
		d.set = utf8Set
		return true
	}
	d.set = guessed1252
	d.warning = fmt.Sprintf("the input is not UTF-8, so it was read as Windows-1252, where its byte %02X is %q; "+
		"if that is wrong, give --input-encoding", d.raw[0], charmap.Windows1252.DecodeByte(d.raw[0]))
	return true
}
