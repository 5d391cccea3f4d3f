// Package sourcetest writes TERSE and XMIT files for tests. It shares no code with their readers,
// and is plain rather than fast.
package sourcetest

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// The values of a RECFM byte.
const (
	FB  = 0x90
	VB  = 0x50
	VBS = 0x58
	U   = 0xC0
)

// EBCDIC encodes text, and pads it with spaces to a width.
func EBCDIC(text string, width int) []byte {
	var out []byte
	for _, r := range fmt.Sprintf("%-*s", width, text) {
		b, _ := charmap.CodePage037.EncodeRune(r)
		out = append(out, b)
	}
	return out
}

// Cards returns each line of a text as a record of 80 bytes.
func Cards(text string) (cards [][]byte) {
	for line := range strings.SplitSeq(text, "\n") {
		cards = append(cards, EBCDIC(line, 80))
	}
	return cards
}

// WithRDWs joins records, each after its descriptor word.
func WithRDWs(records [][]byte) (out []byte) {
	for _, record := range records {
		out = slices.Concat(out, half(len(record)+4), half(0), record)
	}
	return out
}

func half(n int) []byte { return []byte{byte(n >> 8), byte(n)} }

func pad(data []byte, filler byte, multiple int) []byte {
	return append(data, bytes.Repeat([]byte{filler}, (multiple-len(data)%multiple)%multiple)...)
}

// A DataSet is one file of an XMIT file.
type DataSet struct {
	Name    string
	Format  byte
	Length  int
	Utility string // one that it went through before INMCOPY
	Message bool
	Records [][]byte
}

// XMIT returns a transmission of data sets.
func XMIT(files ...DataSet) []byte {
	var out []byte
	write := func(record []byte, flags byte) {
		for flags |= 0x80; len(record) > 253; flags &^= 0x80 {
			out = append(append(out, 255, flags), record[:253]...)
			record = record[253:]
		}
		out = append(append(out, byte(len(record)+2), flags|0x40), record...)
	}
	control := func(name string, parts ...[]byte) { write(append(EBCDIC(name, 0), bytes.Join(parts, nil)...), 0x20) }
	unit := func(key int, values ...[]byte) []byte {
		b := append(half(key), half(len(values))...)
		for _, value := range values {
			b = slices.Concat(b, half(len(value)), value)
		}
		return b
	}
	control("INMR01", unit(0x42, []byte{80}))
	for i, f := range files {
		number := []byte{0, 0, 0, byte(i + 1)}
		attributes := append(unit(0x42, half(f.Length)), unit(0x49, []byte{f.Format, 2})...)
		var name [][]byte
		for part := range strings.SplitSeq(f.Name, ".") {
			name = append(name, EBCDIC(part, 0))
		}
		attributes = append(attributes, unit(0x02, name...)...)
		if f.Message {
			attributes = append(attributes, unit(0x28)...)
		}
		if f.Utility != "" {
			control("INMR02", number, unit(0x1028, EBCDIC(f.Utility, 0)), attributes)
			attributes = append(unit(0x42, half(32756)), unit(0x49, []byte{0x48, 2})...)
		}
		control("INMR02", number, unit(0x1028, EBCDIC("INMCOPY", 0)), attributes)
	}
	for _, f := range files {
		control("INMR03", unit(0x42, half(80)), unit(0x49, half(1)))
		for _, record := range f.Records {
			write(record, 0)
		}
	}
	control("INMR06")
	return pad(out, 0x40, 80)
}

// A Member is one of a library. It has no name if it has been deleted.
type Member struct {
	Name, Alias string
	Records     [][]byte
}

// A Library is a PDS or a PDSE.
type Library struct {
	Format  byte
	Length  int
	PDSE    bool
	Members []Member
}

// DataSet returns the library as IEBCOPY unloads it. Its disk has three blocks to a track, and
// extents that cross cylinders, the later ones nearer to its start.
func (l Library) DataSet() DataSet {
	const heads, blocksPerTrack, tracksPerExtent = 15, 3, 4
	place := func(track int) []byte {
		track = 9013 - track/tracksPerExtent*300 + track%tracksPerExtent
		return append(half(track/heads), half(track%heads)...)
	}
	first := slices.Concat([]byte{0, 0xCA, 0x6D, 0x0F, 2, 0}, half(27920), half(l.Length), []byte{l.Format}, make([]byte, 45))
	first[27] = heads
	first[37] = 2
	if l.PDSE {
		first[0] = 0x41
	}
	second := make([]byte, 16)
	for extent := range 16 {
		start := extent * tracksPerExtent
		second = slices.Concat(second, make([]byte, 6), place(start), place(start+tracksPerExtent-1), half(tracksPerExtent))
	}

	var data, entries [][]byte
	slot := blocksPerTrack // the directory has the first track
	for _, m := range l.Members {
		ttr := append(half(slot/blocksPerTrack), byte(slot%blocksPerTrack+1))
		if m.Name != "" {
			entries = append(entries, slices.Concat(EBCDIC(m.Name, 8), ttr, []byte{15}, make([]byte, 30)))
		}
		if m.Alias != "" {
			entries = append(entries, slices.Concat(EBCDIC(m.Alias, 8), ttr, []byte{0x80}))
		}
		var record []byte
		add := func(flags byte, block []byte) {
			track := slot / blocksPerTrack
			number := byte(slot%blocksPerTrack + 1)
			header := slices.Concat([]byte{flags, byte(track / tracksPerExtent), 0, 0}, place(track), []byte{number, 0})
			if l.PDSE {
				header = slices.Concat([]byte{flags, 0, 0, 0, 0, 0}, ttr, []byte{0})
			}
			record = slices.Concat(record, header, half(len(block)), block)
			if len(record) > 500 {
				data = append(data, record)
				record = nil
			}
			slot++
		}
		for _, block := range l.blocks(m.Records) {
			add(0, block)
		}
		if l.PDSE {
			add(0x80, nil)
			add(0x04, []byte("attributes"))
		} else {
			add(0, nil)
		}
		data = append(data, record)
	}

	slices.SortFunc(entries, bytes.Compare)
	entries = append(entries, append(bytes.Repeat([]byte{0xFF}, 8), 0, 0, 0, 0))
	var directory []byte
	for group := range slices.Chunk(entries, 5) {
		used := bytes.Join(group, nil)
		block := pad(append(half(len(used)+2), used...), 0, 256)
		directory = slices.Concat(directory, make([]byte, 9), []byte{8, 1, 0}, group[len(group)-1][:8], block)
	}
	records := [][]byte{first, append(second, 0, 0, 0, 0), append(directory, make([]byte, 12)...)}
	return DataSet{Name: "MY.LIB", Format: l.Format, Length: l.Length, Utility: "IEBCOPY", Records: append(records, data...)}
}

func (l Library) blocks(records [][]byte) (blocks [][]byte) {
	withBDW := func(data []byte) []byte { return WithRDWs([][]byte{data}) }
	switch l.Format {
	case U:
		return records
	case VBS:
		for _, record := range records {
			start, end := WithRDWs([][]byte{record[:len(record)/2]}), WithRDWs([][]byte{record[len(record)/2:]})
			start[2] = 1
			end[2] = 2
			blocks = append(blocks, withBDW(start), withBDW(end))
		}
		return blocks
	}
	for group := range slices.Chunk(records, 3) {
		if l.Format == FB {
			blocks = append(blocks, bytes.Join(group, nil))
		} else {
			blocks = append(blocks, withBDW(WithRDWs(group)))
		}
	}
	return blocks
}
