package frame

import (
	"cmp"
	"errors"
	"io"
)

// batchSize is small enough that a batch and its output stay in a core's own cache.
const batchSize = 128 << 10

// smallestBatch keeps the cost of handing a batch over small beside that of working on it.
const smallestBatch = 4 << 10

// maxEmptyReads is how often in a row the input may give neither bytes nor an error, as in bufio.
const maxEmptyReads = 100

// A Reader cuts its input into batches. It is for one goroutine at a time, but the batches that
// it has filled are independent of it and of each other.
type Reader struct {
	cfg     Config
	in      io.Reader
	scanner scanner // nil until the first Next
	size    int     // of a batch

	file     *section       // what is not yet reserved of a regular file of fixed records
	record   int64          // the number of the next record
	offset   int64          // the file offset of carry
	carry    []byte         // bytes that have been read, but are in no record yet
	held     detachedRecord // under MarkLast, the record that may be the last
	eof      bool           // the input has no more bytes
	inputErr error          // reported once the bytes before it are used
	err      error          // what every further Next returns

	queue dropQueue // under DropFirst or DropLast

	// The state of one call of Next, which the scanner updates.
	pos  int  // the index in the batch's buffer of the first byte not yet scanned
	need int  // the scanner wants this many bytes past pos before it looks again
	full bool // the scanner has stopped with records left
}

// NewReader returns a Reader of the records in r, from its current offset.
func NewReader(r io.Reader, c Config) *Reader {
	c.Format = cmp.Or(c.Format, Fixed)
	return &Reader{
		cfg:    c,
		in:     r,
		size:   min(max(cmp.Or(c.BatchSize, batchSize), smallestBatch), batchSize),
		record: max(c.FirstRecord, 1),
		offset: c.FirstOffset,
	}
}

// Next fills b with at least one record, reusing its memory, or returns io.EOF. The whole records
// before a fault are delivered first. It does not wait for more input while it has any to deliver.
func (r *Reader) Next(b *Batch) error {
	if r.cfg.DropFirst != 0 || r.cfg.DropLast != 0 {
		return r.nextKept(b)
	}
	return r.nextBatch(b)
}

// nextBatch is Next, with no record dropped.
func (r *Reader) nextBatch(b *Batch) error {
	if r.scanner == nil && r.err == nil {
		r.err = r.start()
	}
	b.reset(r.record, r.offset)
	b.firstOfFile = r.cfg.DropFirst + 1
	b.cells = r.cfg.Chars
	switch {
	case r.err != nil:
	case r.file != nil:
		r.err = r.reserveFixed(b)
	default:
		r.err = r.read(b)
	}
	if b.n == 0 {
		return r.err
	}
	r.record += int64(b.n)
	b.Last = errors.Is(r.err, io.EOF)
	return nil
}

// start prepares for the first batch.
func (r *Reader) start() error {
	if err := r.cfg.Validate(); err != nil {
		return err
	}
	s, err := r.cfg.format().framer.newScanner(r)
	if err != nil {
		return err
	}
	r.scanner = s
	return r.open()
}

// read fills b from the input, and returns what ends the input after b's records, if anything.
func (r *Reader) read(b *Batch) error {
	b.reserve(max(r.size, len(r.carry)))
	b.buf = append(b.buf, r.carry...)
	r.pos = 0
	if r.held.present {
		b.attach(&r.held)
	}
	// To know which record is the last, one is always held back for the next batch. The scanner
	// of fixed records needs no help: it leaves a record in the carry until a byte follows it.
	hold := 0
	if r.cfg.MarkLast && !r.cfg.HasStride() {
		hold = 1
	}
	err := r.gather(b, hold)
	// If the input fails just after a record, nothing shows whether that one is the trailer.
	undecided := r.inputErr != nil && errors.Is(err, r.inputErr) && b.n > 0 && r.pos == len(b.buf)
	if (err == nil || undecided) && hold > 0 {
		b.detach(&r.held)
	}
	r.carry = append(r.carry[:0], b.buf[r.pos:]...)
	r.offset = b.base + int64(r.pos)
	b.seal()
	return err
}

// gather reads and scans until b has more than hold records.
func (r *Reader) gather(b *Batch, hold int) error {
	for {
		r.need = 0
		r.full = false
		switch err := r.scanner.scan(r, b); {
		case err != nil || r.full:
			return err
		case r.eof:
			return io.EOF
		case r.inputErr != nil:
			return r.inputErr
		case b.n > hold:
			return nil
		}
		r.fill(b)
	}
}

// fill reads at least one more byte into b, and as many as the scanner needs.
func (r *Reader) fill(b *Batch) {
	if len(b.buf) >= r.size && r.pos > 0 {
		r.dropUsed(b)
	}
	have := len(b.buf)
	least := max(have+1, r.pos+r.need)
	most := max(least, r.size)
	if have >= r.size {
		most = max(least, have+have/2) // one record outgrows the batch
	}
	b.reserve(most - have)
	emptyReads := 0
	for len(b.buf) < least {
		n, err := r.in.Read(b.buf[len(b.buf):most])
		b.buf = b.buf[:len(b.buf)+n]
		switch {
		case err == io.EOF:
			r.eof = true
			return
		case err != nil:
			r.inputErr = err
			return
		case n > 0:
			emptyReads = 0
		case emptyReads == maxEmptyReads:
			r.inputErr = io.ErrNoProgress
			return
		default:
			emptyReads++
		}
	}
}

// dropUsed frees the room taken by bytes that gave no record to deliver, such as deleted records.
func (r *Reader) dropUsed(b *Batch) {
	if b.n > 0 {
		// This is the record that is held back. It becomes a copy, since its bytes are about to go.
		b.detach(&r.held)
		b.attach(&r.held)
	}
	b.buf = b.buf[:copy(b.buf, b.buf[r.pos:])]
	b.base += int64(r.pos)
	r.pos = 0
}
