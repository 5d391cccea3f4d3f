package record

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/inspect/detect/sanity"
	"github.com/mfrec/mfrec/internal/source"
)

// startSize is how far into a file a fault still gets a diagnosis, and so how much of a pipe is
// kept. A wrong code page or record format shows early; a later fault is damage.
const startSize = 256 << 10

// unknownSize is the size of a stream whose end has not been seen.
const unknownSize = -1

// A sanityCheck looks at the start of a stream for signs that it is being read the wrong way.
// It also explains an early fault, by running detection on the same bytes.
type sanityCheck struct {
	plan  *Plan
	in    *source.Stream
	done  bool   // there is nothing more to check
	alarm *Error // the certain alarm that check returned, which needs no more explaining

	// The start of the stream is read again from a regular file, and remembered from a pipe.
	file *io.SectionReader
	pipe *headRecorder
}

// newSanityCheck must be called before the stream is read, since it may wrap in.Content.
func newSanityCheck(p *Plan, in *source.Stream) *sanityCheck {
	c := &sanityCheck{
		plan: p,
		in:   in,
		done: !in.Range.HasStart() || p.options.NoSanityCheck,
		file: source.Unread(in.Content),
	}
	if c.file == nil && in.Range.HasStart() {
		c.pipe = &headRecorder{in: in.Content}
		in.Content = c.pipe
	}
	return c
}

// A headRecorder remembers the first bytes that are read through it.
type headRecorder struct {
	in io.Reader

	mu    sync.Mutex // a read may outlast the run that started it
	head  []byte
	size  int64
	ended bool
}

func (h *headRecorder) Read(p []byte) (int, error) {
	n, err := h.in.Read(p)
	h.mu.Lock()
	defer h.mu.Unlock()
	room := startSize - len(h.head)
	h.head = append(h.head, p[:min(n, room)]...)
	h.size += int64(n)
	h.ended = errors.Is(err, io.EOF)
	return n, err
}

// sample returns what has been read so far. To ask for more could mean waiting for ever.
func (h *headRecorder) sample() detect.Sample {
	h.mu.Lock()
	defer h.mu.Unlock()
	s := detect.Sample{Head: slices.Clip(h.head), Size: unknownSize}
	if h.ended {
		s.Size = h.size
	}
	return s
}

// check looks at the first batch that it is given, and returns nil if that seems right. An alarm
// that is not certain is only worth a warning.
func (c *sanityCheck) check(b *frame.Batch) (alarm *Error, certain bool) {
	if c.done || b.Len() == 0 {
		return nil, false
	}
	c.done = true
	core, err := c.plan.withAllTypes()
	if err != nil {
		core = c.plan.core // some field that is not selected cannot be read
	}
	start := sanity.Start{Plan: core, Framing: c.plan.framing, Batch: b}
	start.Head, start.Size = c.head(b)
	found := sanity.Check(start)
	if found == nil {
		return nil, false
	}

	alarm = &Error{File: c.in.Name, Offset: noOffset, Cause: found.Cause, Mend: found.Mend}
	if !found.Certain {
		alarm.Cause = "it looks as if " + alarm.Cause
		alarm.Mend += "; --no-sanity-check silences this warning"
		return alarm, false
	}
	if !found.Hopeless {
		alarm.Mend = cmp.Or(c.diagnose(), alarm.Mend)
	}
	alarm.Mend += "\nto read it this way all the same, add --no-sanity-check"
	c.alarm = alarm
	return alarm, true
}

// head returns the first bytes of the stream and its size, both without the bytes that the
// options skip. b is the first batch.
func (c *sanityCheck) head(b *frame.Batch) (head []byte, size int64) {
	framing := &c.plan.framing
	if c.file != nil {
		size = c.file.Size()
	} else {
		sample := c.pipe.sample()
		skipped := min(framing.SkipBytes, int64(len(sample.Head)))
		head = sample.Head[skipped:]
		size = sample.Size
	}
	size -= framing.SkipBytes + framing.SkipTailBytes
	if size < 0 || !c.in.Range.HasEnd() {
		size = unknownSize
	}

	switch {
	case framing.DropFirst == 0 && len(b.Head()) >= max(sanity.HeadSize, len(head)):
		head = b.Head()
	case c.file != nil:
		head = make([]byte, sanity.HeadSize)
		n, _ := c.file.ReadAt(head, framing.SkipBytes) // the conversion will meet any error itself
		head = head[:n]
	}
	if size != unknownSize {
		head = head[:min(size, int64(len(head)))]
	}
	return head, size
}

// explain adds a diagnosis to the error that ended the stream, if wrong options may be its cause.
func (c *sanityCheck) explain(err error) error {
	fault, ok := errors.AsType[*Error](err)
	if !ok || !c.in.Range.HasStart() || fault == c.alarm {
		return err
	}
	if framing, ok := errors.AsType[*frame.Error](err); ok && framing.Certain {
		return err
	}
	// A wrong record length shows only at the end of the file, if no field objects to it.
	early := fault.Offset-c.plan.framing.SkipBytes <= startSize
	if !early && !endsInsideRecord(err) {
		return err
	}
	diagnosis := c.diagnose()
	switch {
	case diagnosis == "":
		return err
	case err != error(fault): //nolint:errorlint // a wrapper has copied the fault's text already
		return fmt.Errorf("%w%s", err, indentedLines(diagnosis))
	}
	fault.Mend = strings.TrimPrefix(fault.Mend+"\n"+diagnosis, "\n")
	return err
}

// endsInsideRecord reports whether err says that a stream ends in the middle of a record.
func endsInsideRecord(err error) bool {
	framing, ok := errors.AsType[*frame.Error](err)
	return ok && framing.Truncated
}

// diagnose runs detection on the start of the stream. It returns "" if that has nothing to add.
func (c *sanityCheck) diagnose() string {
	sample, err := c.sample()
	if err != nil {
		return ""
	}
	if !c.in.Range.HasEnd() {
		sample.Tail = nil
		sample.Size = unknownSize
	}
	options := &c.plan.options
	return detect.Advise(options.detectRequest(sample, options.layoutsToTry(c.plan.Layout())))
}

func (c *sanityCheck) sample() (detect.Sample, error) {
	if c.file == nil {
		return c.pipe.sample(), nil
	}
	return detect.SampleFile(c.file, c.plan.core.MaxLength)
}
