package detect

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// SanityBytes is how much of a file [Sanity] wants to see.
const SanityBytes = 8 << 10

// A Start is the start of a file, as a conversion has read it.
type Start struct {
	Plan    *plan.Plan
	Framing frame.Config
	Batch   *frame.Batch // the first
	Head    []byte       // from the first byte that is not skipped
	Size    int64        // from there to the last such byte, or -1 if that is unknown
}

// An Alarm is a sign that a file is being read the wrong way.
type Alarm struct {
	Cause, Mend string
	Certain     bool // otherwise it is only likely
	Hopeless    bool // no flag can help
}

// Sanity looks for mistakes that no field need reveal, because any bytes are valid text.
// It returns the gravest that it finds, or nil.
func Sanity(s Start) (alarm *Alarm) {
	for _, check := range []func() *Alarm{s.foreign, s.headers, s.family, s.lines, s.length} {
		a := check()
		if a != nil && a.Certain {
			return a
		}
		alarm = cmp.Or(alarm, a)
	}
	return alarm
}

func (s *Start) first() []byte { return s.Head[:min(len(s.Head), SanityBytes)] }
func (s *Start) whole() bool   { return int64(len(s.Head)) == s.Size }
func (s *Start) bare() bool    { return s.Framing.Format == frame.Fixed && s.Framing.LineEnd == "" }

// uneven reports whether fixed records cannot fill the file.
func (s *Start) uneven() bool { return s.bare() && s.Size > 0 && s.Size%int64(s.Framing.Length) != 0 }

// clause turns a sentence into a part of a message.
func clause(sentence string) string {
	text := bytes.TrimSuffix([]byte(sentence), []byte("."))
	if len(text) > 1 && (text[1] == ' ' || text[1] >= 'a' && text[1] <= 'z') {
		copy(text, bytes.ToLower(text[:1]))
	}
	return string(text)
}

func (s *Start) foreign() *Alarm {
	if f, ok := notRecords(s.first()); ok {
		return &Alarm{Cause: clause(f.Text), Mend: clause(f.Mend), Certain: true, Hopeless: true}
	}
	if isMicroFocus(s.Head) && s.Framing.Format != frame.MicroFocus {
		return &Alarm{Cause: "the file starts with the header of a Micro Focus variable file", Mend: "use --recfm mf", Certain: true}
	}
	return nil
}

// cells visits the fields of the first records.
func (s *Start) cells(visit func(c plan.Cell, raw []byte)) {
	const mostCells, mostBytes = 512, 2048
	r, cells, size := s.Plan.NewRecord(), 0, 0
	for i := range min(s.Batch.Len(), mostCells) {
		r.Load(s.Batch.Record(i), i == 0, false)
		for c := range r.Values() {
			raw := r.Stored()[min(max(c.Offset, 0), len(r.Stored())):min(max(c.Offset+c.Size, 0), len(r.Stored()))]
			visit(c, raw[:min(len(raw), mostBytes)])
			if cells, size = cells+1, size+len(raw); cells >= mostCells || size >= mostBytes {
				return
			}
		}
	}
}

// A tally counts the numbers of the first records that most bytes would be invalid in.
type tally struct{ valid, zoned, invalid int } // zoned are among the valid

func (s *Start) numbers() (t tally) {
	s.cells(func(c plan.Cell, raw []byte) {
		if !isChecked(c.Node) || len(raw) != c.Size {
			return
		}
		switch err := c.Codec.Check(raw); {
		case err == nil && c.Codec.Fast.Kind == field.FastZoned:
			t.valid, t.zoned = t.valid+1, t.zoned+1
		case err == nil:
			t.valid++
		case !errors.Is(err, field.Null):
			t.invalid++
		}
	})
	// A few bad values do not make a wrong reading, and nor do those of a view that does not apply.
	if t.valid >= 3*t.invalid || len(viewSets(s.Plan)) > 0 && t.valid >= t.invalid {
		t.invalid = 0
	}
	return t
}

// sharedWithNumbers returns a test for items whose bytes are packed or binary in another view.
func (s *Start) sharedWithNumbers() func(*copybook.Item) bool {
	const most = 128
	var numbers []*copybook.Item
	for _, n := range s.Plan.Nodes {
		if n.Kind == plan.Leaf && len(numbers) < most && isComputational(n.Item) {
			numbers = append(numbers, n.Item)
		}
	}
	return func(item *copybook.Item) bool {
		return slices.ContainsFunc(numbers, func(n *copybook.Item) bool {
			return n.Offset < item.Offset+item.Length && item.Offset < n.Offset+n.Length
		})
	}
}

// family compares the characters of text and zoned fields with the code page.
func (s *Start) family() *Alarm {
	page := s.Plan.Options.Field.Charset
	if classes[page.Space()] == other || len(page.Blank()) > 1 || page.Space() == 0 {
		return nil
	}
	var c census
	var seen [256]bool
	var example []byte
	shared := s.sharedWithNumbers()
	distinct, printable, name := 0, 0, ""
	s.cells(func(cell plan.Cell, raw []byte) {
		if cell.Codec.Fast.Kind != field.FastText && cell.Codec.Fast.Kind != field.FastZoned || shared(cell.Node.Item) {
			return
		}
		if text := bytes.TrimRight(raw, "\x00\x20\x40"); len(text) > len(example) && len(example) < 8 {
			example, name = text, cell.Node.Item.Name
		}
		c.add(raw)
		for _, b := range raw {
			if !seen[b] {
				seen[b], distinct = true, distinct+1
			}
			if b >= ' ' && b <= '~' || b == '\r' || b == '\n' {
				printable++
			}
		}
	})
	const fewestBytes, proofBytes, fewestDistinct = 8, 10, 4
	n := c.total()
	if n < fewestBytes || distinct < fewestDistinct {
		return nil
	}
	switch {
	case page.EBCDIC() && 100*printable >= 85*n && 10*c.ascii() >= 6*n && 10*c.ebcdic() <= n:
		// Some pages have their own letters where ASCII has its. None has any where ASCII has digits and spaces.
		certain := n >= proofBytes && (20*(c[asciiSpace]+c[asciiDigit]) >= n || page.Name() == ebcdicPage && c.ascii() == n)
		if certain || page.Name() == ebcdicPage {
			cause := fmt.Sprintf("the text is ASCII (%s holds %s), but it is being read as EBCDIC", name, show(example))
			return s.otherFamily(cause, name, "ascii", "", certain)
		}
	case !page.EBCDIC() && 100*c.ebcdic() >= 80*n && c[asciiSpace] <= n/50 && c.ebcdic()-c[ebcdicSpace] >= fewestDistinct:
		// Cyrillic and East Asian text can fall on EBCDIC's letters, but is not padded with its spaces.
		western := slices.Contains([]string{"ascii", "utf-8", asciiPage, "windows-1252"}, page.Name())
		if western || 10*c[ebcdicSpace] >= n {
			cause := fmt.Sprintf("the text is EBCDIC (%s holds %s), but it is being read as %s", name, show(example), page.Name())
			return s.otherFamily(cause, name, ebcdicPage, ", or the EBCDIC page of the file's country", n >= proofBytes)
		}
	}
	return nil
}

// otherFamily advises another page: for one field only, if zoned digits show that the file's is right.
func (s *Start) otherFamily(cause, name, page, alternative string, certain bool) *Alarm {
	if n := s.numbers(); n.zoned > 0 && n.invalid == 0 {
		return &Alarm{Cause: cause, Mend: fmt.Sprintf("the numbers are valid as they are, so use --field %s=codepage:%s%s", name, page, alternative)}
	}
	return &Alarm{Cause: cause, Mend: "use --codepage " + page + alternative, Certain: certain}
}

// lines looks for line ends between fixed records.
func (s *Start) lines() *Alarm {
	if !s.bare() {
		return nil
	}
	data, length := s.first(), s.Framing.Length
	if len(data) < 4*length {
		data = s.Head[:min(len(s.Head), 4*length+8)]
	}
	for _, end := range lineEnds {
		name := end.name(s.Framing.EBCDIC)
		if name == "" {
			continue
		}
		stride, lines := end.spacing(data)
		alarm := &Alarm{
			Cause: fmt.Sprintf("each record is followed by a line end (%s), but the file is being read as fixed records of %d bytes with nothing between them", end.words, length),
			Mend:  "use --recfm text",
		}
		if s.Framing.EBCDIC {
			alarm.Mend += " --line-end " + name
		}
		switch steady := lines >= fewestRecords || lines == 2 && int64(2*stride) == s.Size; {
		case steady && (length%stride == 0 || stride%length == 0):
			return nil // the layout has room for those bytes
		case steady && stride-len(end.bytes) == length:
			alarm.Mend, alarm.Certain = "use --line-end "+name, true
			return alarm
		case s.isLines(data, end):
			alarm.Certain = steady || s.whole() && len(data) == len(s.Head) || bytes.Count(data, end.bytes) >= 4*fewestRecords
			return alarm
		case lines >= 4*fewestRecords && len(end.bytes) > 1:
			alarm.Cause = fmt.Sprintf("there is a line end (%s) after every %d bytes, but the file is being read as records of %d", end.words, stride-len(end.bytes), length)
			alarm.Mend = "mfrec detect says whether they end records, or were inserted by a transfer"
			return alarm
		}
	}
	return nil
}

// isLines reports whether data is nothing but text, in lines of about a record's length or less.
func (s *Start) isLines(data []byte, end lineEnd) bool {
	lines, length := bytes.Count(data, end.bytes), s.Framing.Length
	if lines < fewestRecords || lines < len(data)/(2*length) || int64(len(data)) == s.Size && !bytes.HasSuffix(data, end.bytes) {
		return false
	}
	// Text with line breaks inside fixed fields is padded, and so has records that end in spaces.
	letters, padded := newAlphabet(s.Plan.Options.Field.Charset, true), 0
	for at := length; at <= len(data); at += length {
		if letters.pads(data[at-1]) && at < len(data) && !letters.pads(data[at]) {
			padded++
		}
	}
	for line := range bytes.SplitSeq(data, end.bytes) {
		if !letters.readable(line) || len(line) > 2*length {
			return false
		}
	}
	return 2*padded < len(data)/length
}

// length compares the length of fixed records with the file, where no field would object to a wrong one.
func (s *Start) length() *Alarm {
	const proofRecords = 4
	if !s.bare() || slices.ContainsFunc(s.Plan.Nodes, isChecked) {
		return nil
	}
	length, uneven := s.Framing.Length, s.uneven()
	r := newRhythm(s.first(), quickPeriod)
	if length > r.longest || 3*r.at(length) > len(r.edges) && !uneven {
		return nil
	}
	if hint := r.period(); hint == 0 || !uneven && (hint%length == 0 || 2*r.at(length) >= r.at(hint) || s.Size > 0 && s.Size%int64(hint) != 0) {
		return nil
	}
	period := findPeriod(s.first(), thoroughPeriod)
	if period == 0 || period%length == 0 || !contradicts(s.first(), period, length) || len(s.Head) < proofRecords*period {
		return nil
	}
	alarm := &Alarm{
		Cause: fmt.Sprintf("the data repeats its pattern every %d bytes, but it is being read as records of %d", period, length),
		Mend:  fmt.Sprintf("check the copybook; if it only leaves out the end of each record, use --lrecl %d", period),
	}
	if uneven {
		alarm.Cause += fmt.Sprintf(", and the file's %d bytes are no multiple of that", s.Size)
		alarm.Certain = s.Size%int64(period) == 0
	}
	return alarm
}

// isChecked reports whether a node is a field that most bytes would be invalid in.
func isChecked(n *plan.Node) bool {
	return n.Kind == plan.Leaf && !n.Codec.Total && n.Item.Kind != copybook.Text
}
