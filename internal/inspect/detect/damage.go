package detect

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// Damage is proved by undoing it: if the sample reads well only after that, it happened. What is
// undone is never offered as data, since the undoing is a guess wherever bytes were lost.

// archives are the wrappings that mfrec does not take off.
var archives = []struct {
	offset            int
	magic, name, mend string
}{
	{0, "PK\x03\x04", "a ZIP archive", "Unpack it first with unzip, without -a, which would convert it as text."},
	{0, "\xFD7zXZ\x00", "compressed with xz", "Pipe it through xz -dc."},
	{0, "7z\xBC\xAF\x27\x1C", "a 7-Zip archive", "Unpack it first with 7z x."},
	{0, "Rar!\x1A\x07", "a RAR archive", "Unpack it first with unrar x."},
	{0, "\x1F\x9D\x90", "compressed with compress (.Z)", "Pipe it through gzip -dc."},
	{0, "\x04\x22\x4D\x18\x64", "compressed with lz4", "Pipe it through lz4 -dc."},
	{257, "ustar", "a tar archive", "Unpack it first with tar -xf."},
	{2, "\xC9\xD5\xD4\xD9\xF0\xF1", "a TSO TRANSMIT (XMIT) archive", "Unpack it with RECEIVE on the host, and transfer the data set itself in binary."},
	{0, "-----BEGIN PGP MESSAGE", "encrypted with PGP", "Decrypt it first with gpg -d."},
	{0, "PAR1\x15", "a Parquet file", "To turn it into records, use mfrec encode."},
}

// notRecords says what data is, if no layout is needed to see that it is not records as written.
func notRecords(data []byte) (f Finding, ok bool) {
	for _, a := range archives {
		if bytes.HasPrefix(data[min(a.offset, len(data)):], []byte(a.magic)) {
			return Finding{Damage, "archive", "The file is " + a.name + ", not records.", a.mend}, true
		}
	}
	const looked, proof = 4096, 6
	data = data[:min(len(data), looked)]
	narrow, wide, replaced := collapse(data)
	switch c := censusOf(narrow); {
	case replaced >= proof && c.ascii() < replaced+c[ebcdicSpace]:
		return Finding{Damage, "utf-8", "The file was saved as UTF-8 text, and the bytes that were not valid there " +
			"were replaced with EF BF BD. What they held is lost.", mendBinary}, true
	case wide >= proof && c.ebcdic() > 2*c.ascii() && 10*c.ebcdic() > 7*c.total():
		return Finding{Damage, "utf-8", "The file is EBCDIC that was expanded to UTF-8 as if it were Latin-1 text: " +
			"each letter and digit has become two bytes, so no field is in its place.", mendBinary}, true
	}
	return f, false
}

// collapse turns UTF-8 back into one byte for each character, and counts the characters that had
// more, and those that stand for a lost byte. It returns nil if data is not UTF-8.
func collapse(data []byte) (narrow []byte, wide, replaced int) {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	for len(data) > 0 && utf8.FullRune(data) {
		r, size := utf8.DecodeRune(data)
		b, known := charmap.Windows1252.EncodeRune(r)
		switch {
		case r == utf8.RuneError && size == 1:
			return nil, 0, 0
		case r == utf8.RuneError:
			replaced++
		case r <= 0xFF:
			b = byte(r)
		case !known:
			b = '?'
		}
		if narrow, data = append(narrow, b), data[size:]; size > 1 {
			wide++
		}
	}
	return narrow, wide, replaced
}

func (q *inquiry) foreign() bool {
	f, ok := notRecords(q.body())
	if ok {
		q.Findings = append(q.Findings, f)
	}
	return ok
}

// undone returns the best reading of the file as it would be with this head, or nil.
func (q *inquiry) undone(head []byte, given Reading) *trial {
	req := q.Request
	req.Sample, req.Given = q.Sample.rewritten(head), given
	best, _ := newInquiry(req).choose()
	return best
}

// complaints returns the share of records that something is wrong with, and more for flags
// that may just paper over damage.
func (q *inquiry) complaints(t *trial) float64 {
	share := float64(len(t.faults)+t.long) / float64(max(len(t.kept), 1))
	if !t.framed() || t.Length != q.Given.Length || t.SkipBytes != q.Given.SkipBytes || t.Adjust != q.Given.Adjust {
		share++
	}
	return share
}

// mends reports whether a file reads well when some damage is undone, and did not before.
func (q *inquiry) mends(before, after *trial) bool {
	return after != nil && after.count > 1 && q.complaints(after) < min(q.complaints(before)/2, 0.25)
}

// altered reports damage that changed or added bytes all through the file.
func (q *inquiry) altered(t *trial) bool {
	return q.complaints(t) > 0 && (q.expanded(t) || q.lineEndsInserted(t)) || q.folded(t) || q.translated(t)
}

// folded reports records that were broken into shorter lines. No field need object, since a short
// line is padded.
func (q *inquiry) folded(t *trial) bool {
	if t.framing.Format != frame.Text || len(t.kept) < fewestRecords || t.longest >= t.plan.MinLength() {
		return false
	}
	if slices.ContainsFunc(t.kept[:len(t.kept)-1], func(line []byte) bool { return len(line) != t.longest }) {
		return false
	}
	joined := bytes.Join(t.kept, nil)
	period := findPeriod(joined, thoroughPeriod)
	if period == 0 || period%t.plan.MaxLength != 0 || !contradicts(joined, period, t.longest) {
		return false
	}
	q.add(Damage, "line-ends", mendBinary, "A line end was inserted after every %d bytes, in the middle of records.", t.longest)
	return true
}

func (q *inquiry) expanded(t *trial) bool {
	narrow, wide, replaced := collapse(q.Sample.Head)
	if wide == 0 {
		return false
	}
	given, computes := q.Given, has(t.layout, isComputational)
	given.CodePage = ""
	after := q.undone(narrow, given)
	const cause = "The file was converted to UTF-8, which made %s longer and moved the fields after them."
	switch {
	case q.mends(t, after) && !computes && !after.ebcdic() && replaced == 0:
		q.add(Damage, "utf-8", "Transfer it again in binary, or in a code page with one byte for each character. As every field is text, "+
			"iconv -f utf-8 -t windows-1252 also undoes it, and fails if it cannot.", cause, plural(wide, "character"))
	case q.mends(t, after):
		q.add(Damage, "utf-8", mendBinary, cause, plural(wide, "byte"))
	case computes && (replaced > 0 || q.mends(t, q.untranslated(narrow))):
		q.add(Damage, "utf-8", mendBinary, "The file was converted to UTF-8 as if it were all text. "+
			"That changed the bytes of its packed and binary numbers, and made %d of them longer. No flag undoes it.", wide)
	default:
		return false
	}
	return true
}

func (q *inquiry) lineEndsInserted(t *trial) bool {
	data, crlf := q.Sample.Head, lineEnds[0].bytes
	if n := bytes.Count(data, crlf); n > 0 && n == bytes.Count(data, crlf[1:]) &&
		q.mends(t, q.undone(bytes.ReplaceAll(data, crlf, crlf[1:]), q.Given)) {
		q.add(Damage, "line-ends", mendBinary+" In Git, mark it binary in .gitattributes.",
			"Line ends were converted inside the data: a byte 0D was inserted before every byte 0A (%s), which moved all that follows.",
			plural(n, "place"))
		return true
	}
	for _, end := range lineEnds {
		stride, lines := end.spacing(data)
		if lines < fewestRecords || stride == t.stride() && !t.poor() && t.Length == q.Given.Length {
			continue
		}
		var joined []byte
		for line := range slices.Chunk(data, stride) {
			joined = append(joined, bytes.TrimSuffix(line, end.bytes)...)
		}
		if q.mends(t, q.undone(joined, q.Given)) {
			q.add(Damage, "line-ends", mendBinary, "A line end (%s) was inserted after every %d bytes, in the middle of records.",
				end.words, stride-len(end.bytes))
			return true
		}
	}
	return false
}

// untranslated returns the best reading of data as it was before a translation from EBCDIC.
func (q *inquiry) untranslated(data []byte) *trial {
	var back [256]byte
	for b, r := range mustPage(ebcdicPage).Table() {
		back[byte(r)] = byte(b)
	}
	// Tables differ in which of EBCDIC's two line ends becomes LF, and both are packed digits.
	back[0x85] = back['\n']
	original := make([]byte, len(data))
	for i, b := range data {
		original[i] = back[b]
	}
	given := Reading{CodePage: ebcdicPage, Length: q.Given.Length, SkipBytes: q.Given.SkipBytes, SkipTailBytes: q.Given.SkipTailBytes, When: q.Given.When}
	return q.undone(original, given)
}

// packedRate returns how many valid packed numbers a record has on average.
func (t *trial) packedRate() float64 {
	return float64(t.total.packed[valid]) / float64(max(len(t.kept), 1))
}

// translated reports a transfer in text mode of records that are not all text.
func (q *inquiry) translated(t *trial) bool {
	proven := t.total.packed[valid] > 0 && t.total.packed[invalid] == 0 && t.clean()
	if c := censusOf(q.body()); proven || t.ebcdic() && t.clean() || c.ebcdic() > c.ascii() && 2*c.ebcdic() > c.total() || !has(t.layout, isComputational) {
		return false
	}
	before := q.untranslated(q.Sample.Head)
	if before == nil || len(before.kept) == 0 {
		return false
	}
	const cause = "The file was transferred in text mode: every byte was translated from EBCDIC to ASCII, those of numbers too. "
	const effect = " A number that still looks valid may have other digits, and no flag undoes this."
	lines := t.framing.Format == frame.Text || t.LineEnd != ""
	switch {
	// Another view may excuse invalid numbers, so it is the valid ones that are counted.
	case before.packedRate() > t.packedRate() && (!before.poor() || before.total.packed[valid] > before.total.packed[invalid]) &&
		(!t.clean() || t.total.packed[valid] > 0 || before.total.packed[valid] >= fewestRecords):
		q.add(Damage, "text-mode", mendBinary, cause+"The sample has %s, and %d when the translation is reversed."+effect,
			plural(t.total.packed[valid], "valid packed number"), before.total.packed[valid])
	case t.framing.Format == frame.Text && !t.ebcdic() && t.fault != nil && t.count >= fewestRecords:
		q.add(Damage, "text-mode", mendBinary, cause+"In record %d, a number's byte has become a line end."+effect, t.fault.Record)
	case t.total.wide > 2*before.total.wide+2 && !before.poor():
		q.add(Damage, "text-mode", mendBinary, cause+"%s exceed their pictures, and %d do when the translation is reversed."+effect,
			plural(t.total.wide, "binary number"), before.total.wide)
	case q.Given.CodePage == "" && !t.ebcdic() && t.total.packed[valid] == 0 && !t.poor() && !before.poor() &&
		before.total.wide <= t.total.wide && (lines || t.hasLetterSigns()):
		q.add(Doubt, "text-mode", "If it came from a mainframe, transfer it again in binary. If it was written in ASCII, say so with --codepage.",
			"The file is ASCII with the marks of a transfer in text mode, yet the copybook has binary fields. "+
				"Such a transfer changes their values in a way that cannot be seen.")
	default:
		return false
	}
	return true
}

// hasLetterSigns reports whether zoned numbers end in { or }, as EBCDIC signs do once translated.
func (t *trial) hasLetterSigns() (found bool) {
	t.each(mostSurveyed, func(r *plan.Record) {
		for c := range r.Values() {
			raw, _ := r.Peek(c)
			found = found || c.Codec.Item.Kind == copybook.Zoned && bytes.ContainsAny(raw, "{}") && c.Codec.Check(raw) == nil
		}
	})
	return found
}
