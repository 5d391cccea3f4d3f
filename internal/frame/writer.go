package frame

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// An Appender frames records for a Writer to write. It keeps no state, so batches can be framed
// in parallel.
type Appender struct {
	config *Config
	framer framer
}

// Appender looks the format up once, for any number of records. It keeps c, which must not change.
func (c *Config) Appender() Appender { return Appender{config: c, framer: c.format().framer} }

// Append appends record to dst with its header, padding or line end. On an error dst is unchanged.
func (a Appender) Append(dst, record []byte) ([]byte, error) {
	if len(record) > MaxRecord {
		return dst, fmt.Errorf("the record has %d bytes, over the limit of %d", len(record), MaxRecord)
	}
	return a.framer.appendRecord(a.config, dst, record)
}

// Append frames a single record. For many, use an [Appender].
func (c *Config) Append(dst, record []byte) ([]byte, error) { return c.Appender().Append(dst, record) }

// A Writer writes framed records, adding blocks, segments and file headers.
type Writer struct {
	w      io.Writer
	packer packer // nil if records are written as they come
	out    []byte // ready to be written
	err    error  // the first one, after which nothing is written

	losesBOM bool // a Reader would drop a byte order mark from the start of the next record
}

// NewWriter returns a Writer to w. Skipped bytes are not written.
func NewWriter(w io.Writer, c Config) *Writer {
	writer := &Writer{w: w, err: c.Validate()}
	writer.losesBOM = c.Format == Text && !c.EBCDIC && !c.InsertNull
	framer := c.format().framer
	if f, ok := framer.(fileHeaderFramer); ok {
		writer.out = f.fileHeader(&c)
	}
	if f, ok := framer.(packingFramer); ok {
		writer.packer = f.newPacker(&c)
	}
	return writer
}

// Write writes any number of whole records, as an Appender framed them.
func (w *Writer) Write(framed []byte) error {
	switch {
	case w.err != nil:
	case w.losesBOM && bytes.HasPrefix(framed, utf8BOM):
		w.err = errors.New("the first record starts with EF BB BF, which would be read as a byte order mark and dropped: " +
			"take it out, or use --recfm f or v")
	case w.packer != nil:
		w.out, w.err = w.packer.pack(w.out, framed)
		w.flush()
	default:
		w.flush() // the file header, if it is still to be written
		w.write(framed)
	}
	w.losesBOM = w.losesBOM && len(framed) == 0
	return w.err
}

// Close writes what is left. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.packer != nil {
		w.out = w.packer.finish(w.out)
	}
	w.flush()
	return w.err
}

func (w *Writer) flush() {
	w.write(w.out)
	w.out = w.out[:0]
}

func (w *Writer) write(p []byte) {
	if w.err == nil && len(p) > 0 {
		_, w.err = w.w.Write(p)
	}
}
