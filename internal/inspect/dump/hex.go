package dump

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/internal/text/display"
)

// LineBytes is how many bytes one line of a hex dump shows.
const LineBytes = 16

// A Hex shows bytes that have no layout, in hex and as the characters of some code pages.
type Hex struct {
	Options
	Progress
	W    io.Writer
	Sets []*charset.Set // one column of characters for each

	page display.Page // the lines that are not yet written
}

// characters shows bytes as text, with a dot for whatever is not a visible character.
func characters(set *charset.Set, raw []byte) string {
	visible := func(r rune) rune {
		if r < 0 || !unicode.IsGraphic(r) {
			return '.'
		}
		return r
	}
	if text, err := set.Decode(nil, raw); err == nil {
		return strings.Map(visible, string(text))
	}
	// Some bytes are invalid, or a character is cut in two, so take them one by one.
	var text strings.Builder
	for _, b := range raw {
		text.WriteRune(visible(set.Table()[b]))
	}
	return text.String()
}

// hexLine lines up the columns of a line or of its heading.
func hexLine(offsets, hex string, texts []string) string {
	const hexWidth = 3 * LineBytes // two digits for each byte, the spaces between, and one more in the middle
	line := fmt.Sprintf("%s  %-*s", offsets, hexWidth, hex)
	for _, text := range texts {
		line += "  " + text + strings.Repeat(" ", max(LineBytes-display.Width(text), 0))
	}
	return line
}

func (h *Hex) heading(title, offsets string) {
	var names []string
	for _, set := range h.Sets {
		name := strings.ToUpper(set.Name())
		if set.EBCDIC() {
			name = "EBCDIC " + name
		}
		names = append(names, name)
	}
	h.page.Color = h.Color
	h.page.Line(display.Bold, title)
	h.page.Line(display.Faint, strings.TrimRight(hexLine(offsets, "HEX", names), " "))
}

func (h *Hex) line(offsets string, raw []byte) {
	var texts []string
	for _, set := range h.Sets {
		texts = append(texts, characters(set, raw))
	}
	half := min(len(raw), LineBytes/2)
	h.page.Line(display.Plain, hexLine(offsets, fmt.Sprintf("% X  % X", raw[:half], raw[half:]), texts))
}

func (h *Hex) flush() error {
	_, err := h.W.Write(h.page.Bytes())
	h.page.Reset()
	return err
}

// Stream shows a file as it is, but for bytes at its start and end. It counts lines as records.
func (h *Hex) Stream(ctx context.Context, file string, r io.Reader, skip, skipTail int64) error {
	const bufferSize = 64 << 10 // for the input, and for the lines that are written at once
	if _, err := io.CopyN(io.Discard, r, skip); err != nil {
		return withoutEOF(err)
	}
	in := bufio.NewReaderSize(r, bufferSize+int(skipTail))
	for ctx.Err() == nil {
		// Looking skipTail bytes ahead shows whether the line's bytes belong to the tail.
		raw, err := in.Peek(LineBytes + int(skipTail))
		raw = raw[:max(len(raw)-int(skipTail), 0)]
		err = withoutEOF(err)
		if len(raw) == 0 || h.stopsAt(h.Limit) {
			if h.Shown > 0 {
				h.page.Line(display.Plain, "")
			}
			return errors.Join(h.flush(), err)
		}
		if h.Shown == 0 {
			h.heading(file, fmt.Sprintf("%10s", "IN FILE"))
		}
		h.line(fmt.Sprintf("%10d", skip+h.Shown*LineBytes), raw)
		h.Read++
		h.Shown++
		if err != nil || len(h.page.Bytes()) > bufferSize {
			if err := errors.Join(h.flush(), err); err != nil {
				return err
			}
		}
		_, _ = in.Discard(len(raw)) // it cannot fail: they are in the buffer
	}
	return ctx.Err()
}

func withoutEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// Records shows the chosen records of a file. It returns ErrDone if it did not need to read them all.
func (h *Hex) Records(ctx context.Context, file string, r *frame.Reader) error {
	var b frame.Batch
	for ctx.Err() == nil {
		if !h.Choice.wantsAfter(h.Read) {
			return ErrDone
		}
		if err := r.Next(&b); err != nil {
			return withoutEOF(err)
		}
		if err := h.showBatch(file, &b); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (h *Hex) showBatch(file string, b *frame.Batch) error {
	for i := range b.Len() {
		h.Read = b.First + int64(i)
		isLast := b.Last && i == b.Len()-1
		if !h.Choice.has(h.Read, isLast) {
			continue
		}
		if h.stopsAt(h.Limit) {
			return ErrDone
		}
		// Only now are fixed records read, so the batches before them cost nothing.
		if err := b.Load(); err != nil {
			return err
		}
		h.Shown++
		h.heading(recordTitle(file, b, i), fmt.Sprintf("%10s  %9s", "IN FILE", "IN RECORD"))
		raw := b.Record(i)
		for at := 0; at < len(raw); at += LineBytes {
			h.line(fmt.Sprintf("%10d  %9d", b.DataOffset(i, at), at), raw[at:min(at+LineBytes, len(raw))])
		}
		h.page.Line(display.Plain, "")
		if err := h.flush(); err != nil {
			return err
		}
	}
	return nil
}
