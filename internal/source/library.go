package source

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
)

// A library (a PDS or a PDSE) travels as the variable records that IEBCOPY unloads it to. The first
// gives the record format, and the second the extents of the disk that the library was on. The rest
// hold blocks as they were on that disk, each after a header with its address: first those of the
// directory, and then those of each member, which end with an empty block.
//
// The directory knows a member by its TTR: the track, counted from the start of the library, and the
// number of its first block there. A PDSE has no such places, and its members come in order of TTR.

const libraryKind = "IEBCOPY unload"

var libraryContainer = &Container{
	Kind: libraryKind,
	Signatures: []Signature{{
		Magic:  libraryMagic,
		Offset: rdwSize + 1,
		Size:   rdwSize + 1 + len(libraryMagic),
		Valid:  func(h []byte) bool { return rdwSize+minLibraryHeader <= be16(h) && be16(h) <= 64 },
	}},
	Open: openLibrary,
}

const (
	libraryMagic     = "\xCA\x6D\x0F"
	minLibraryHeader = 28
	blockHeaderSize  = 12
	// maxDirectory bounds memory. It is twice the number of members that a PDSE can have.
	maxDirectory = 1 << 20
)

type libraryReader struct {
	in     *bufio.Reader
	blocks pieceReader // the records after the headers, joined
	record []byte

	format            RecordFormat
	recfm             byte
	isPDSE            bool
	tracksPerCylinder int
	extents           []extent

	entries []Entry
	waiting map[int]*directoryEntry // by TTR: the members that have not come yet
	order   []int                   // their TTRs, ascending; kept up only for a PDSE

	block   diskBlock // the latest
	held    bool      // it is the first of a member, and has yet to be passed on
	content *pieceReader
	segment bool // a spanned record has begun
	spanned []byte
	out     []byte
}

// An extent is a run of tracks.
type extent struct{ firstTrack, tracks int }

type directoryEntry struct {
	names    []string // the member's own comes first
	hasOwner bool     // not all of them are aliases
}

type diskBlock struct {
	header [blockHeaderSize]byte // flags, extent, 2 unused, cylinder (2), head (2), number, key length, length (2)
	data   []byte
}

func (b *diskBlock) address() [5]byte { return [5]byte(b.header[4:9]) }

// isData tells a member's own blocks from note lists and from the attributes that a PDSE keeps.
func (b *diskBlock) isData() bool {
	const lastOfMember = 0x80
	return b.header[0]&^lastOfMember == 0
}

func openLibrary(content io.Reader) (Members, error) {
	l := &libraryReader{in: bufio.NewReader(content), waiting: map[int]*directoryEntry{}}
	l.blocks.next = l.readRecord
	if err := l.readHeaders(); err != nil {
		return nil, cutShort(libraryKind, err)
	}
	if err := l.readDirectory(); err != nil {
		return nil, cutShort(libraryKind, err)
	}
	l.order = slices.Sorted(maps.Keys(l.waiting))
	for _, ttr := range l.order {
		names := l.waiting[ttr].names
		l.entries = append(l.entries, Entry{Name: names[0], Aliases: names[1:], Format: l.format})
	}
	slices.SortFunc(l.entries, func(a, b Entry) int { return cmp.Compare(a.Name, b.Name) })
	return l, nil
}

func (l *libraryReader) Directory() []Entry { return l.entries }

// readRecord returns the next record without its descriptor word, or io.EOF.
func (l *libraryReader) readRecord() ([]byte, error) {
	l.record = slices.Grow(l.record[:0], rdwSize)[:rdwSize]
	if _, err := io.ReadFull(l.in, l.record); err != nil {
		return nil, err
	}
	size := max(be16(l.record)-rdwSize, 0)
	l.record = slices.Grow(l.record[:0], size)[:size]
	if _, err := io.ReadFull(l.in, l.record); err != nil {
		return nil, cutShort(libraryKind, err)
	}
	return l.record, nil
}

func (l *libraryReader) readHeaders() error {
	const (
		incompleteFlag = 0x80
		pdseFlags      = 0x40 | 0x01 // the format of the unload, and the kind of the original
		countOffset    = 36          // of the number of header records, which old versions lack
	)
	first, err := l.readRecord()
	if err != nil {
		return err
	}
	if len(first) < minLibraryHeader || string(first[1:4]) != libraryMagic {
		return damaged(libraryKind, "it has no header")
	}
	if first[0]&incompleteFlag != 0 {
		return errors.New("IEBCOPY has marked the library as incomplete; have it sent again")
	}
	l.isPDSE = first[0]&pdseFlags != 0
	l.recfm = first[10]
	l.tracksPerCylinder = be16(first[26:])
	l.format, err = hostFormat(l.recfm, be16(first[8:]))
	if err != nil {
		return damaged(libraryKind, "%v", err)
	}
	headers := 2
	if len(first) >= countOffset+2 {
		headers = max(headers, be16(first[countOffset:]))
	}

	second, err := l.readRecord()
	if err != nil {
		return err
	}
	const extentSize = 16 // the record starts with as many bytes of other matter
	for at := extentSize; at+extentSize <= len(second); at += extentSize {
		e := second[at:]
		l.extents = append(l.extents, extent{firstTrack: l.track(e[6:]), tracks: be16(e[14:])})
	}
	for range headers - 2 {
		if _, err := l.readRecord(); err != nil {
			return err
		}
	}
	return nil
}

// track returns the number on its disk of the track with this cylinder and head.
func (l *libraryReader) track(address []byte) int {
	cylinder, head := be16(address), be16(address[2:])
	if l.tracksPerCylinder <= 16 { // large volumes keep the high bits of the cylinder above the head's four
		cylinder |= head >> 4 << 16
		head &= 0x0F
	}
	return cylinder*l.tracksPerCylinder + head
}

// ttr returns the directory's number for the latest block, or -1 if it is outside the extents.
func (l *libraryReader) ttr() int {
	number := int(l.block.header[1])
	if number >= len(l.extents) {
		return -1
	}
	track := l.track(l.block.header[4:]) - l.extents[number].firstTrack
	if track < 0 {
		return -1
	}
	for _, earlier := range l.extents[:number] {
		track += earlier.tracks
	}
	return track<<8 | int(l.block.header[8])
}

// readBlock returns io.EOF if there is no more.
func (l *libraryReader) readBlock() error {
	b := &l.block
	_, err := io.ReadFull(&l.blocks, b.header[:])
	if err == io.EOF {
		return err
	}
	if err != nil {
		return cutShort(libraryKind, err)
	}
	keyLength := int(b.header[9])
	size := keyLength + be16(b.header[10:])
	b.data = slices.Grow(b.data[:0], size)[:size]
	if _, err := io.ReadFull(&l.blocks, b.data); err != nil {
		return cutShort(libraryKind, err)
	}
	b.data = slices.Delete(b.data, 0, keyLength)
	return nil
}

// readDirectory reads blocks that start with the number of bytes in use. An entry is a name, a TTR,
// a byte of flags, and user data. The last has a name of all ones.
func (l *libraryReader) readDirectory() error {
	const (
		entrySize     = 12
		aliasFlag     = 0x80
		userHalfwords = 0x1F
		lastName      = "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"
	)
	for count := 0; ; {
		if err := l.readBlock(); err != nil {
			return err
		}
		data := l.block.data
		if len(data) < 2 || be16(data) < 2 || be16(data) > len(data) {
			return damaged(libraryKind, "its directory cannot be read")
		}
		for data = data[2:be16(data)]; len(data) >= len(lastName); count++ {
			if string(data[:len(lastName)]) == lastName {
				return nil
			}
			if len(data) < entrySize {
				return damaged(libraryKind, "its directory cannot be read")
			}
			if count == maxDirectory {
				return fmt.Errorf("the library has over %d members, which is the limit", maxDirectory)
			}
			flags := data[11]
			l.addName(hostName(data[:8]), bigEndian(data[8:11]), flags&aliasFlag != 0)
			data = data[min(entrySize+2*int(flags&userHalfwords), len(data)):]
		}
	}
}

func (l *libraryReader) addName(name string, ttr int, isAlias bool) {
	entry := l.waiting[ttr]
	if entry == nil {
		entry = new(directoryEntry)
		l.waiting[ttr] = entry
	}
	if isAlias || entry.hasOwner {
		entry.names = append(entry.names, name)
		return
	}
	entry.names = slices.Insert(entry.names, 0, name)
	entry.hasOwner = true
}

func (l *libraryReader) Next() (Member, error) {
	for {
		if l.content != nil {
			if err := skipRest(l.content); err != nil {
				return Member{}, err
			}
		}
		if err := l.findMember(); err != nil {
			return Member{}, err
		}
		ttr := l.ttr()
		if l.isPDSE {
			if len(l.order) == 0 {
				return Member{}, damaged(libraryKind, "it has more members than its directory")
			}
			ttr = l.order[0]
			l.order = l.order[1:]
		}
		l.held = true
		l.content = &pieceReader{next: l.nextData}
		// Blocks that the directory does not lead to are those of a deleted member.
		if entry := l.waiting[ttr]; entry != nil {
			delete(l.waiting, ttr)
			return Member{Name: entry.names[0], Aliases: entry.names[1:], Content: l.content, Format: l.format}, nil
		}
	}
}

// findMember reads up to the first block of a member. After the last it returns io.EOF.
func (l *libraryReader) findMember() error {
	ended := l.block.address()
	for {
		err := l.readBlock()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
			return l.finish()
		}
		if err != nil {
			return err
		}
		// What is left of the directory has no address, and a PDSE's member has only one.
		address := l.block.address()
		if l.block.isData() && address != [5]byte{} && address != ended {
			return nil
		}
		if !l.block.isData() && !l.isPDSE && address != [5]byte{} && l.waiting[l.ttr()] != nil {
			return damaged(libraryKind, "a block has no valid header")
		}
	}
}

// finish returns io.EOF if every member has come.
func (l *libraryReader) finish() error {
	for _, ttr := range l.order {
		if entry := l.waiting[ttr]; entry != nil {
			return damaged(libraryKind, "member %q is in its directory but has no data", entry.names[0])
		}
	}
	return io.EOF
}

// nextData returns the records in the member's next block.
func (l *libraryReader) nextData() ([]byte, error) {
	if !l.held {
		if err := l.readBlock(); err != nil {
			return nil, cutShort(libraryKind, err)
		}
	}
	l.held = false
	data := l.block.data
	undefined := l.recfm&recfmUndefined == recfmUndefined
	switch {
	case !l.block.isData() && (l.isPDSE || undefined):
		return nil, nil
	case len(data) == 0 && l.segment:
		return nil, damaged(libraryKind, "a member ends inside a record")
	case len(data) == 0:
		return nil, io.EOF
	case !l.block.isData() || len(data) > maxVariable:
		return nil, damaged(libraryKind, "a block has no valid header")
	case undefined:
		l.out = appendVariable(l.out[:0], data)
		return l.out, nil
	case l.format.Length == 0:
		return l.unblock(data)
	case len(data)%l.format.Length != 0:
		return nil, damaged(libraryKind, "a block of %d bytes does not hold whole records of %d", len(data), l.format.Length)
	}
	return data, nil
}

// unblock returns the records that a block of variable ones completes.
func (l *libraryReader) unblock(block []byte) ([]byte, error) {
	// The third byte of a descriptor word says which way a spanned record goes on.
	const continues, continued = 0x01, 0x02
	if len(block) < rdwSize || be16(block) < rdwSize || be16(block) > len(block) {
		return nil, damaged(libraryKind, "a block has no valid length")
	}
	l.out = l.out[:0]
	for rest := block[rdwSize:be16(block)]; len(rest) > 0; rest = rest[be16(rest):] {
		if len(rest) < rdwSize || be16(rest) < rdwSize || be16(rest) > len(rest) {
			return nil, damaged(libraryKind, "a record has no valid length")
		}
		l.spanned = append(l.spanned, rest[rdwSize:be16(rest)]...)
		if (rest[2]&continued != 0) != l.segment || len(l.spanned) > maxVariable {
			return nil, damaged(libraryKind, "the segments of a record do not fit together")
		}
		l.segment = rest[2]&continues != 0
		if !l.segment {
			l.out = appendVariable(l.out, l.spanned)
			l.spanned = l.spanned[:0]
		}
	}
	return l.out, nil
}
