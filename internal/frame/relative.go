package frame

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Relative is the format of the relative files of Micro Focus COBOL and GnuCOBOL, whose slots have
// room for Config.Length bytes. Its forms are in slots.go.
const Relative = "relative"

// The values of Config.Dialect that have relative files.
const (
	MicroFocusDialect = "mf"
	GnuCOBOLDialect   = "gnucobol"
)

// GnuCOBOL's length is a size_t, which is shorter in a 32-bit program.
const gnuLengthSize, gnuShortLengthSize = 8, 4

// mfMarkers end a live slot of Micro Focus: on Windows, and on UNIX.
var mfMarkers = [][]byte{asciiCRLF, asciiLF}

var relativeFormat = format{name: Relative, framer: &relativeFramer{}, lineEnds: true}

type relativeFramer struct{}

func (*relativeFramer) newScanner(r *Reader) (scanner, error) {
	c := &r.cfg
	slots := &slotScanner{
		forms:  c.slotForms(),
		origin: max(c.FirstOffset, c.SkipBytes),
		mend:   "check --dialect, and that the copybook or --lrecl gives the length of the file's longest record",
	}
	if c.midFile() || c.Dialect == GnuCOBOLDialect {
		return slots, nil
	}
	return &relativeScanner{headerless: slots}, nil
}

// slotForms returns the forms that a file without a file header may have.
func (c *Config) slotForms() (forms []slotForm) {
	if c.Dialect != MicroFocusDialect && c.LineEnd == "" {
		forms = append(forms, slotForm{lead: gnuLengthSize, room: c.Length}, slotForm{lead: gnuShortLengthSize, room: c.Length})
	}
	switch {
	case c.LineEnd != "":
		forms = append(forms, slotForm{room: c.Length, marker: c.slotMarker()})
	case c.Dialect != GnuCOBOLDialect:
		forms = append(forms, slotForm{room: c.Length, marker: asciiCRLF}, slotForm{room: c.Length, marker: asciiLF})
	}
	return forms
}

// slotMarker returns the marker of a live slot that LineEnd names. It is the same in every code page.
func (c *Config) slotMarker() []byte {
	if strings.HasSuffix(c.LineEnd, "crlf") {
		return asciiCRLF
	}
	return asciiLF
}

func (c *Config) validateRelative() error {
	switch {
	case c.Format != Relative:
		return nil
	case c.Dialect != "" && c.Dialect != MicroFocusDialect && c.Dialect != GnuCOBOLDialect:
		return errors.New("--recfm relative needs --dialect mf or gnucobol, to say whose file it is")
	case c.Length < 1 || c.Length > MaxRecord:
		return fmt.Errorf("--recfm relative needs a copybook, or --lrecl from 1 to %d", MaxRecord)
	case c.LineEnd != "" && (c.Dialect == GnuCOBOLDialect || !strings.HasSuffix(c.LineEnd, "lf")):
		return errors.New("with --recfm relative, --line-end names the marker of Micro Focus: lf on UNIX, crlf on Windows")
	}
	return nil
}

func (*relativeFramer) appendRecord(c *Config, dst, record []byte) ([]byte, error) {
	isGnuCOBOL := c.Dialect == GnuCOBOLDialect
	switch {
	case len(record) > c.Length:
		return dst, fmt.Errorf("the record has %d bytes, more than the %d of a slot: check --lrecl", len(record), c.Length)
	case isGnuCOBOL && len(record) == 0:
		return dst, errors.New("an empty record would be read as a deleted one")
	case isGnuCOBOL:
		dst = binary.LittleEndian.AppendUint64(dst, uint64(len(record)))
		return c.appendPadded(dst, record), nil
	}
	return append(c.appendPadded(dst, record), c.slotMarker()...), nil
}

// A relativeScanner looks whether a Micro Focus file has a file header, and leaves the rest to another.
type relativeScanner struct {
	headerless *slotScanner
	chosen     scanner
}

func (s *relativeScanner) scan(r *Reader, b *Batch) error {
	switch head := b.buf[r.pos:]; {
	case s.chosen != nil:
	case len(head) < mfFileHeaderSize && !r.eof:
		return nil
	case !HasMicroFocusHeader(head):
		s.chosen = s.headerless
	case head[mfOrganizationAt] != mfRelative:
		return certain(r.errorf(b, 4, "use --recfm mf", "the Micro Focus file header says that this is no relative file"))
	default:
		s.chosen = &mfScanner{}
	}
	return s.chosen.scan(r, b)
}

// A RelativeFile is what FindRelative has recognised.
type RelativeFile struct {
	Dialect string
	Length  int // the room in a slot
}

// FindRelative recognises a relative file that has no file header. head is its start, and size is
// negative if unknown. The layout's records have from shortest to longest bytes; 0 means no layout.
//
// A Micro Focus file with no dead slot is not reported: it is just as well fixed records with line ends.
func FindRelative(head []byte, size int64, shortest, longest int) (file RelativeFile, found bool) {
	forms := guessSlotForms(head, longest)
	for i := range forms {
		f := &forms[i]
		if size > 0 && size%int64(f.size()) != 0 || f.size() == longest {
			continue
		}
		c := f.count(head)
		if c.broken || c.live == 0 {
			continue
		}
		// One slot may be chance, unless the size rules out plain records.
		if c.live == 1 && (size <= 0 || longest == 0 || size%int64(longest) == 0) {
			continue
		}
		// Records of another length may end in a binary 0 or 10, so a guessed UNIX slot must hold text.
		isGuessedUNIX := len(f.marker) == 1 && f.room != longest
		if isGuessedUNIX && (c.live < judgedSlots/2 || !f.holdsText(head)) {
			continue
		}
		fitsLayout := c.shortest == f.room || f.room == longest && c.shortest >= shortest
		switch {
		case f.marker != nil && c.dead > 0:
			return RelativeFile{Dialect: MicroFocusDialect, Length: f.room}, true
		case f.marker == nil && fitsLayout && (f.lead == gnuLengthSize || c.dead > 0): // else it is --rdw le32
			return RelativeFile{Dialect: GnuCOBOLDialect, Length: f.room}, true
		}
	}
	return RelativeFile{}, false
}

// guessSlotForms returns the forms for the layout's length, and then those for the lengths that the
// first live slot suggests.
func guessSlotForms(head []byte, longest int) (forms []slotForm) {
	const (
		leastRoom = 4       // any run of zeros is smaller slots too
		mostRoom  = 1 << 16 // bounds the search
	)
	if longest > 0 {
		forms = (&Config{Length: longest}).slotForms()
	}
	if first := head[leadingZeros(head):]; len(first) >= gnuLengthSize {
		if n := binary.LittleEndian.Uint64(first); n >= leastRoom && n <= mostRoom {
			forms = append(forms, slotForm{lead: gnuLengthSize, room: int(n)})
		}
	}
	for _, marker := range mfMarkers {
		first := bytes.Index(head, marker)
		for room := min(first, mostRoom); room >= leastRoom; room-- {
			if (first-room)%(room+len(marker)) == 0 {
				forms = append(forms, slotForm{room: room, marker: marker})
			}
		}
	}
	return forms
}

// holdsText reports whether no live record in data has a control byte.
func (f *slotForm) holdsText(data []byte) bool {
	for ; len(data) >= f.size(); data = data[f.size():] {
		_, length := f.inspect(data[:f.size()])
		if slices.ContainsFunc(data[:length], func(b byte) bool { return b < ' ' }) {
			return false
		}
	}
	return true
}

const mendRelative = "use --recfm relative --dialect mf"

// refuseDeadSlots returns an error if a line that is too long for the layout is dead slots of a Micro
// Focus relative file, with the live one that ends the line, if there is one. A slot holds room bytes.
func refuseDeadSlots(r *Reader, b *Batch, line []byte, hasEnd bool, room int) error {
	if room == 0 || 2*room < r.cfg.MaxLength || len(line) <= room || r.cfg.EBCDIC {
		return nil
	}
	if hasEnd {
		line = line[:len(line)-room]
	}
	for _, marker := range mfMarkers {
		f := slotForm{room: room, marker: marker}
		if len(line)%f.size() == 0 && f.count(line).dead*f.size() == len(line) {
			return certain(r.errorf(b, len(line), mendRelative,
				"the line starts with a deleted or unused slot of a Micro Focus relative file"))
		}
	}
	return nil
}
