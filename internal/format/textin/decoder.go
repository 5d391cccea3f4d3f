package textin

import (
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A decoder reads its input as UTF-8. With no mark and no flag, the first character that is
// not ASCII settles the encoding for good, wherever it is.
type decoder struct {
	r       io.Reader
	set     *charset // nil while all has been ASCII
	started bool
	raw     []byte // read, and not yet decoded
	buffer  []byte
	ready   []byte // the part of buffer that is yet to be delivered
	err     error
	warning string
}

func (d *decoder) Read(p []byte) (int, error) {
	if !d.started {
		d.start()
	}
	for len(d.ready) == 0 {
		switch {
		case len(d.raw) == 0 && d.err != nil:
			return 0, d.err
		case len(d.raw) == 0 && (d.set == nil || d.set.decode == nil):
			if n := d.readDirectly(p); n > 0 {
				return n, nil
			}
		case !d.decode():
			d.fill()
		}
	}
	n := copy(p, d.ready)
	d.ready = d.ready[n:]
	return n, nil
}

// start looks for a byte-order mark, which outranks the flag.
func (d *decoder) start() {
	d.started = true
	var head [4]byte
	n := 0
	for n < len(head) && d.err == nil {
		n += d.read(head[n:])
	}
	marked, size := markedCharset(head[:n])
	d.raw = head[size:n]
	if marked != nil {
		d.set = marked
	} else if wide := wideCharset(d.raw); wide != nil && (d.set == nil || d.set.name == wide.name) {
		d.set = wide
	}
}

// read returns some bytes, or sets d.err.
func (d *decoder) read(p []byte) (n int) {
	for range 100 {
		if n, d.err = d.r.Read(p); n > 0 || d.err != nil {
			return n
		}
	}
	d.err = io.ErrNoProgress
	return 0
}

// readDirectly is the path of ASCII and UTF-8, which need no copy.
func (d *decoder) readDirectly(p []byte) int {
	n := d.read(p)
	if d.set != nil {
		return n
	}
	plain := asciiPrefix(p[:n])
	d.raw = append(d.raw, p[plain:n]...)
	return plain
}

func (d *decoder) fill() {
	d.raw = slices.Grow(d.raw, chunkSize/2)
	d.raw = d.raw[:len(d.raw)+d.read(d.raw[len(d.raw):cap(d.raw)])]
}

// decode moves text from raw to ready, and reports whether it could without more input.
func (d *decoder) decode() bool {
	eof, used := d.err != nil, len(d.raw)
	if d.set == nil {
		if used = asciiPrefix(d.raw); used == 0 {
			return d.settle(eof)
		}
	}
	if d.set == nil || d.set.decode == nil {
		d.buffer = append(d.buffer[:0], d.raw[:used]...)
	} else if d.buffer, used = d.set.decode(d.buffer[:0], d.raw, eof); used == 0 && eof {
		d.buffer, used = append(d.buffer, undecodable), len(d.raw)
	}
	d.ready, d.raw = d.buffer, d.raw[:copy(d.raw, d.raw[used:])]
	return used > 0
}

// settle chooses the encoding by the character at the start of raw, if all of it is there.
func (d *decoder) settle(eof bool) bool {
	if !eof && !utf8.FullRune(d.raw) {
		return false
	}
	if _, size := utf8.DecodeRune(d.raw); size > 1 {
		d.set = utf8Set
		return true
	}
	d.set = guessed
	d.warning = fmt.Sprintf("the input is not UTF-8, so it was read as Windows-1252, where its byte %02X is %q; if that is wrong, give --input-encoding",
		d.raw[0], charmap.Windows1252.DecodeByte(d.raw[0]))
	return true
}
