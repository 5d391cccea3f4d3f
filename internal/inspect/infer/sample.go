package infer

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/text/display"
)

// findRecords finds the record format, and cuts the sample into records.
func (d *drafter) findRecords() error {
	if strings.EqualFold(d.Given.Format, frame.Layout) {
		return fmt.Errorf("%w: only a copybook tells where records end under --recfm layout", ErrFlags)
	}
	report, err := detect.Detect(detect.Request{Sample: d.Sample, Given: d.Given})
	if err != nil {
		return fmt.Errorf("%w: %w", ErrFlags, err)
	}
	d.reading = report.Reading
	if report.Records == 0 {
		return noRecords(report)
	}

	// Any layout will do to learn what the flags say of the framing and the code page.
	p, framing, err := d.compile(line("01  ANY-RECORD PIC X."), Settings{Reading: d.reading})
	if err != nil {
		return fmt.Errorf("%w: %w", ErrFlags, err)
	}
	framing.MinLength = 0
	framing.MaxLength = 0
	d.framing = framing
	d.alphabet = newAlphabet(p.Options.Field.Charset)

	var stop *frame.Error
	d.records, d.whole, stop = d.Sample.Records(framing)
	d.hasLast = d.whole
	if err := d.settleEnding(stop); err != nil {
		return err
	}
	if longest(d.records) == 0 {
		return errors.New("the records hold no bytes to draft a copybook from")
	}
	d.addLastRecord()
	return nil
}

// noRecords explains why detection found no records.
func noRecords(report *detect.Report) error {
	if report.Sure() {
		return errors.New("there are no records to draft a copybook from")
	}
	finding := report.Findings[0]
	mend := finding.Mend
	if finding.Kind == detect.Doubt {
		mend = "Ask the sender for the data set's RECFM and LRECL, and give them with --recfm and --lrecl."
	}
	return errors.New(strings.TrimSpace("no records were found\n  " + finding.Text + "\n  " + mend))
}

// isFixed reports whether the records simply follow one another at one length.
func (d *drafter) isFixed() bool {
	return d.framing.HasStride() && d.framing.LineEnd == ""
}

// settleEnding deals with bytes that are no record. At the end of the file they are passed over,
// and the draft says so. Anywhere else they show that the record format is wrong.
func (d *drafter) settleEnding(stop *frame.Error) error {
	size := d.Sample.Size - d.reading.SkipTailBytes
	var left int64
	switch {
	case stop != nil && (!stop.Truncated || len(d.records) == 0):
		return fmt.Errorf("the records break off at offset %d: %s; mfrec detect may say why", stop.Offset, stop.Cause)
	case d.isFixed() && size > 0:
		left = (size - d.reading.SkipBytes) % int64(d.framing.Length)
	case stop != nil:
		left = size - stop.Offset
	}
	if left == 0 {
		return nil
	}
	if d.Given.SkipTailBytes != 0 {
		return fmt.Errorf("after the last whole record there are %s more than --skip-tail-bytes says", display.Count(left, "byte"))
	}
	d.reading.SkipTailBytes = left
	d.notef("WARNING: the file ends with %s of no whole record, which the flags pass over. Either it is cut short, "+
		"or the record length is wrong, or it starts with a header: then give --skip-bytes, "+
		"for every field below is out of place.", display.Count(left, "byte"))
	return nil
}

// addLastRecord adds the last record of a large file, which may be a trailer, if it can be told
// from the file's end alone.
func (d *drafter) addLastRecord() {
	tail := d.Sample.Tail
	if d.whole || d.reading.SkipTailBytes > 0 || d.framing.DropLast > 0 {
		return
	}
	var last []byte
	switch {
	case d.isFixed() && len(tail) >= d.framing.Length:
		last = tail[len(tail)-d.framing.Length:]
	case d.framing.Format == frame.Text && !d.framing.EBCDIC && !d.framing.InsertNull:
		lines := bytes.TrimRight(tail, "\r\n\x1a")
		if end := bytes.LastIndexByte(lines, '\n'); end >= 0 {
			last = lines[end+1:]
		}
	}
	if len(last) > 0 {
		d.records = append(d.records, last)
		d.hasLast = true
	}
}

func (d *drafter) notef(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

func longest(records [][]byte) (length int) {
	for _, record := range records {
		length = max(length, len(record))
	}
	return length
}

func shortest(records [][]byte) int {
	length := longest(records)
	for _, record := range records {
		length = min(length, len(record))
	}
	return length
}
