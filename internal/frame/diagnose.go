package frame

import (
	"errors"
	"fmt"
)

// This file words the errors of variable records, and looks for flags that would avoid them.

const (
	// earlyRecords is how far a wrong --rdw may get by chance. A later fault is damage.
	earlyRecords = 8
	// provenChain is how many headers in a row show that a form is right.
	provenChain = 6
	// provenHalfZeroChain is how many will do if the buffer holds no more, and half of each is zeros.
	provenHalfZeroChain = 3
)

const mendSpanned = "try --recfm vbs"

const mendNoHeaders = "the file may have no record headers: try --recfm f, text or layout; " +
	"FTP drops the headers unless it is told SITE RDW"

// blockAsRecord returns the error for a block where a record should be.
func (s *variableScanner) blockAsRecord(r *Reader, b *Batch) error {
	mend := "try --recfm vb"
	if r.cfg.format().blocks {
		mend = "the blocks before it may be damaged: --bdw yes shows where"
	}
	return r.errorf(b, 2*s.rdw.size(), mend+"; if records do start with a length of their own, add --bdw no",
		"this is a block header (BDW), not a record header: a chain of records fills it")
}

// badHeader says why f.parse refused the next header, whose kind is "record" or "block".
func (s *variableScanner) badHeader(r *Reader, b *Batch, f headerForm, kind string) error {
	number, spare := f.fields(b.buf[r.pos:])
	n := number + int64(f.adjust)
	errorf := func(mend, cause string, args ...any) error {
		return r.errorf(b, f.size(), mend, "the "+kind+" header "+cause, args...)
	}
	if f.spanned {
		spare &^= segmentBits
	}
	switch {
	case spare != 0 && f.shape == lowHalf:
		return errorf(mendDamaged, "does not start with two zero bytes")
	case spare != 0 && spare&^segmentBits == 0 && kind == "record":
		return errorf(mendSpanned, "has the segment code %d in its third byte, as in a file of spanned records", spare>>8)
	case spare != 0:
		return errorf(mendDamaged, "does not end with two zero bytes")
	case number == 0:
		return errorf("if zeros pad the end of the file, use --skip-tail-bytes; else "+mendDamaged, "is all zeros")
	case n < 0:
		return errorf(mendDamaged, "gives a length of %d, less than the %d that it must count", number, -f.adjust)
	}
	return errorf(mendDamaged, "gives a length of %d, over the limit of %d", n, MaxRecord)
}

// improveMend looks for flags under which a file that fails almost at once would read, and puts
// them in the error. If there are any, the records before it were cut wrongly, and are withdrawn.
func (s *variableScanner) improveMend(r *Reader, b *Batch, err error) {
	c := &r.cfg
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Record > earlyRecords || c.midFile() || b.base != c.SkipBytes {
		return
	}
	if e.Mend == mendSpanned && (s.blocked || formsChain(s.rdw.orSpanned(), b.buf[r.pos:], 0, r.eof, true)) {
		return // that advice is right
	}
	failedAtOnce := e.Record <= 2 // the first length was already wrong
	if flags := betterFlags(*c, b.buf, r.pos, r.eof, failedAtOnce); flags != "" {
		e.Mend = "the lengths make a chain when read another way: try " + flags
		b.dropRecords()
		return
	}
	// Any bytes are a valid plain length, so there the sign of no header is a length past the file's end.
	isNoHeader := e.Mend == mendDamaged || e.Truncated && !s.rdw.halfZero()
	if e.Record == 1 && r.pos == 0 && isNoHeader {
		e.Mend = mendNoHeaders
	}
}

// betterFlags returns the flags under which data is a chain of records that goes past the index
// at which c fails, or "".
func betterFlags(c Config, data []byte, failedAt int, eof, failedAtOnce bool) string {
	if hasMFMagic(data) {
		return "--recfm mf"
	}
	given := c.recordForm()
	for _, adjust := range LikelyAdjustments {
		for _, rdw := range RDWForms {
			other := c
			other.RDW = rdw.Name
			other.Adjust = adjust
			f := other.recordForm()

			// A form that cuts the first record just the same would only be blind to the damage.
			ignoresZeros := f.shape == plain16 && given.shape == highHalf
			cutsAlike := f.size()+f.adjust == given.size()+given.adjust
			hidesDamage := failedAt > 0 && ignoresZeros && cutsAlike
			lacksSegmentCodes := f.spanned && f.shape != highHalf
			if f == given || hidesDamage || lacksSegmentCodes {
				continue
			}
			if !formsChain(f, data, failedAt, eof, failedAtOnce && adjust == 0) {
				continue
			}
			flags := "--rdw " + rdw.Name
			if adjust != 0 || c.Adjust != 0 {
				flags += fmt.Sprintf(" --rdw-adjust %d", adjust)
			}
			return flags
		}
	}
	return ""
}

// formsChain reports whether headers of the form f lead through data, past the index failedAt. Unless
// oneWillDo, a single record that ends with the file is not proof: it may be a truncated one.
func formsChain(f headerForm, data []byte, failedAt int, eof, oneWillDo bool) bool {
	at, records := 0, 0
	for at+f.size() <= len(data) {
		n, _, ok := f.parse(data[at:])
		if !ok {
			return false
		}
		at += f.size() + n
		if n > 0 && !f.isZero(n) {
			records++
		}
		if records >= provenChain && at > failedAt && at < len(data) {
			return true
		}
	}
	if eof {
		return at == len(data) && (records > 1 || records == 1 && oneWillDo)
	}
	return records >= provenHalfZeroChain && f.halfZero()
}
