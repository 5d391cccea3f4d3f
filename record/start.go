package record

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/source"
)

// startSize is how far into a file a fault still gets a diagnosis, and so how much of a stream is kept.
const startSize = 256 << 10

// A startWatch looks at the start of an input for signs that it is being read the wrong way.
type startWatch struct {
	plan    *Plan
	in      *openInput
	file    *io.SectionReader // the content of a regular file
	stream  *keeper           // or else that of a stream
	checked bool
	alarm   *Error // what check returned
}

// watchStart must be called before the input's content is read.
func (p *Plan) watchStart(in *openInput) *startWatch {
	w := &startWatch{plan: p, in: in, checked: !in.starts || p.options.NoSanityCheck}
	if w.file = source.Unread(in.content); w.file == nil && in.starts {
		w.stream = &keeper{ReadCloser: in.content}
		in.content = w.stream
	}
	return w
}

// A keeper keeps the first bytes that are read from a stream.
type keeper struct {
	io.ReadCloser
	mu    sync.Mutex // a read may outlast the run that started it
	head  []byte
	size  int64
	ended bool
}

func (k *keeper) Read(p []byte) (int, error) {
	n, err := k.ReadCloser.Read(p)
	k.mu.Lock()
	defer k.mu.Unlock()
	k.head = append(k.head, p[:min(n, startSize-len(k.head))]...)
	k.size, k.ended = k.size+int64(n), errors.Is(err, io.EOF)
	return n, err
}

// sample returns what has been read so far. To ask for more could mean waiting for ever.
func (k *keeper) sample() detect.Sample {
	k.mu.Lock()
	defer k.mu.Unlock()
	s := detect.Sample{Head: slices.Clip(k.head), Size: -1}
	if k.ended {
		s.Size = k.size
	}
	return s
}

// check sees each batch before it is written.
func (w *startWatch) check(b *frame.Batch, summary *Summary) error {
	if w.checked || b.Len() == 0 {
		return nil
	}
	w.checked = true
	core, err := w.plan.whole()
	if err != nil {
		core = w.plan.core // a field that is left out cannot be read
	}
	start := detect.Start{Plan: core, Framing: w.plan.framing, Batch: b}
	start.Head, start.Size = w.head(b)
	alarm := detect.Sanity(start)
	if alarm == nil {
		return nil
	}
	fault := &Error{File: w.in.name, Offset: -1, Cause: alarm.Cause, Mend: alarm.Mend}
	if !alarm.Certain {
		fault.Cause = "it looks as if " + fault.Cause
		fault.Mend += "; --no-sanity-check silences this warning"
		summary.Warnings = append(summary.Warnings, fault.Error())
		return nil
	}
	if !alarm.Hopeless {
		fault.Mend = cmp.Or(w.diagnose(), fault.Mend)
	}
	fault.Mend += "\nto read it this way all the same, add --no-sanity-check"
	w.alarm = fault
	return fault
}

// head returns the first bytes that are not skipped, and the size of all such, or -1.
func (w *startWatch) head(b *frame.Batch) (head []byte, size int64) {
	framing := &w.plan.framing
	if w.file != nil {
		size = w.file.Size()
	} else {
		s := w.stream.sample()
		head, size = s.Head[min(framing.SkipBytes, int64(len(s.Head))):], s.Size
	}
	if size -= framing.SkipBytes + framing.SkipTailBytes; size < 0 || !w.in.ends {
		size = -1
	}
	switch {
	case len(b.Head()) >= max(detect.SanityBytes, len(head)):
		head = b.Head()
	case w.file != nil:
		head = make([]byte, detect.SanityBytes)
		n, _ := w.file.ReadAt(head, framing.SkipBytes) // the conversion will meet any error itself
		head = head[:n]
	}
	if size >= 0 {
		head = head[:min(size, int64(len(head)))]
	}
	return head, size
}

// explain adds a diagnosis to the error that ended the input.
func (w *startWatch) explain(err error) error {
	fault, ok := errors.AsType[*Error](err)
	if !ok || !w.in.starts || fault == w.alarm {
		return err
	}
	// A wrong length shows only at the end of the file, if no field objects to it.
	if cut, ok := errors.AsType[*frame.Error](err); fault.Offset-w.plan.framing.SkipBytes > startSize && (!ok || !cut.Truncated) {
		return err
	}
	diagnosis := w.diagnose()
	switch {
	case diagnosis == "":
		return err
	case err != error(fault): //nolint:errorlint // a wrapper has its text already
		return &explained{err, diagnosis}
	}
	fault.Mend = strings.TrimPrefix(fault.Mend+"\n"+diagnosis, "\n")
	return err
}

// An explained error is followed by a diagnosis.
type explained struct {
	error
	diagnosis string
}

func (e *explained) Unwrap() error { return e.error }
func (e *explained) Error() string {
	return e.error.Error() + "\n  " + strings.ReplaceAll(e.diagnosis, "\n", "\n  ")
}

// diagnose runs detection. It returns "" if that has nothing to add.
func (w *startWatch) diagnose() string {
	var sample detect.Sample
	var err error
	if w.file == nil {
		sample = w.stream.sample()
	} else if sample, err = detect.SampleFile(w.file, w.plan.core.MaxLength); err != nil {
		return ""
	}
	if !w.in.ends {
		sample.Tail, sample.Size = nil, -1
	}
	opts := &w.plan.options
	return detect.Advise(opts.request(sample, opts.dialects(w.plan.Layout()), opts.reading()))
}
