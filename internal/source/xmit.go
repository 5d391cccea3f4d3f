package source

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
)

// An XMIT file, which TSO's TRANSMIT command writes in the NETDATA format, is a run of records that
// are cut into segments of up to 255 bytes. Control records give it this shape:
//
//	INMR01              the sender
//	INMR02 ...          for each file, and each utility that it went through: its attributes
//	INMR03, data ...    for each file: its records
//	INMR06              the end
//
// There is one data set, and perhaps a message before it. The records of a library are those that
// IEBCOPY unloaded, which library.go reads.

const xmitKind = "XMIT"

// The names of the control records, in EBCDIC.
const (
	inmrPrefix     = "\xC9\xD5\xD4\xD9\xF0"
	inmrHeader     = inmrPrefix + "\xF1"
	inmrAttributes = inmrPrefix + "\xF2"
	inmrData       = inmrPrefix + "\xF3"
	inmrTrailer    = inmrPrefix + "\xF6"
)

// A segment starts with its length, which counts these two bytes, and its flags.
const (
	segmentHeaderSize = 2
	segmentFirst      = 0x80
	segmentLast       = 0x40
	segmentControl    = 0x20
	segmentNumber     = 0x10 // it holds the number of the next record, and no data
)

// The keys of the text units in a control record.
const (
	unitName    = 0x0002
	unitMessage = 0x0028
	unitLength  = 0x0042
	unitFormat  = 0x0049
	unitUtility = 0x1028
)

var xmitContainer = &Container{
	Kind: xmitKind,
	Signatures: []Signature{{
		Magic:  inmrHeader,
		Offset: segmentHeaderSize,
		Size:   segmentHeaderSize + len(inmrHeader),
		Valid:  func(h []byte) bool { return h[1]&^segmentLast == segmentFirst|segmentControl },
	}},
	Open: func(content io.Reader) (Members, error) {
		return &xmitReader{in: bufio.NewReaderSize(content, compressedBufferSize), files: map[int]*xmitFile{}}, nil
	},
}

// An xmitFile is what the control records say about one file.
type xmitFile struct {
	name      string
	recfm     byte
	bare      bool // its variable records are stated to have no descriptor words
	lrecl     int
	isMessage bool
	utilities []string
}

type xmitReader struct {
	in     *bufio.Reader
	offset int64
	files  map[int]*xmitFile // by number, from 1
	begun  int               // how many files have had their INMR03

	record  []byte // the latest
	control bool   // it is a control record
	held    bool   // it has ended a file's data, and has yet to be dealt with
	partial bool   // it is too long to hold, and the next read gives more of it
	filled  int    // the bytes so far of a fixed record that such a part has begun
	content *pieceReader
	out     []byte
}

func (x *xmitReader) Next() (Member, error) {
	for {
		if x.content != nil {
			if err := skipRest(x.content); err != nil {
				return Member{}, err
			}
			x.content = nil
		}
		file, err := x.nextFile()
		if err != nil {
			return Member{}, err
		}
		member, err := x.openFile(file)
		if err != nil || !file.isMessage || len(x.files) == 1 {
			return member, err
		}
	}
}

// nextFile reads control records up to the data of a file. After the last it returns io.EOF.
func (x *xmitReader) nextFile() (*xmitFile, error) {
	for {
		if !x.held {
			if err := x.readRecord(); err != nil {
				return nil, err
			}
		}
		x.held = false
		if !x.control || x.partial || len(x.record) < len(inmrHeader) || !bytes.HasPrefix(x.record, []byte(inmrPrefix)) {
			return nil, x.damaged("a control record is missing")
		}
		switch string(x.record[:len(inmrHeader)]) {
		case inmrAttributes:
			if !x.addAttributes(x.record[len(inmrHeader):]) {
				return nil, x.damaged("a data set's attributes cannot be read")
			}
		case inmrData:
			x.begun++
			if x.files[x.begun] == nil {
				return nil, x.damaged("a data set has no attributes")
			}
			return x.files[x.begun], nil
		case inmrTrailer:
			return nil, x.finish()
		}
	}
}

// finish checks the end of the file, and returns io.EOF if all is well.
func (x *xmitReader) finish() error {
	const cardSize = 80
	if x.begun < len(x.files) {
		return x.damaged("a data set's records are missing")
	}
	rest, err := x.in.Peek(2 * cardSize)
	if err != nil && err != io.EOF {
		return err
	}
	if bytes.Contains(rest, []byte(inmrHeader)) {
		return errors.New("several XMIT files have been joined into one; transfer each by itself")
	}
	if err := skipRest(x.in); err != nil {
		return err
	}
	return io.EOF
}

// addAttributes takes in an INMR02: a file's number, and then text units. Each unit is a key, a count,
// and so many values, each after its length. A file's first INMR02 describes the original data set.
func (x *xmitReader) addAttributes(b []byte) (ok bool) {
	const maxFiles, maxUtilities = 1000, 8
	if len(b) < 4 || len(x.files) == maxFiles {
		return false
	}
	number := bigEndian(b[:4])
	file := new(xmitFile)
	for b = b[4:]; len(b) >= 4; {
		key, count := be16(b), be16(b[2:])
		b = b[4:]
		var values [][]byte
		for range count {
			if len(b) < 2 || len(b) < 2+be16(b) {
				return false
			}
			end := 2 + be16(b)
			values = append(values, b[2:end])
			b = b[end:]
		}
		file.set(key, values)
	}
	if first := x.files[number]; first != nil {
		first.utilities = append(first.utilities, file.utilities...)
		return len(first.utilities) <= maxUtilities
	}
	x.files[number] = file
	return true
}

func (f *xmitFile) set(key int, values [][]byte) {
	switch {
	case key == unitMessage:
		f.isMessage = true
	case len(values) == 0 || len(values[0]) == 0:
	case key == unitName:
		var parts []string
		for _, value := range values {
			parts = append(parts, hostName(value))
		}
		f.name = strings.Join(parts, ".")
	case key == unitLength:
		f.lrecl = bigEndian(values[0])
	case key == unitFormat:
		const withoutRDWs = 0x02
		f.recfm = values[0][0]
		f.bare = len(values[0]) > 1 && values[0][1]&withoutRDWs != 0
	case key == unitUtility:
		f.utilities = []string{hostName(values[0])}
	}
}

// bigEndian returns a number of any width, or the largest of 31 bits if it is more.
func bigEndian(b []byte) int {
	var n int64
	for _, digit := range b {
		n = min(n<<8|int64(digit), 1<<31-1)
	}
	return int(n)
}

func (x *xmitReader) openFile(file *xmitFile) (Member, error) {
	if slices.Contains(file.utilities, "AMSCIPHR") {
		return Member{}, errors.New("the XMIT file is enciphered; have it sent again without ENCIPHER")
	}
	member := Member{Name: file.name}
	var err error
	member.Format, err = hostFormat(file.recfm, file.lrecl)
	switch {
	case slices.Contains(file.utilities, "IEBCOPY"):
		member = Member{Format: RecordFormat{Name: "vb"}, container: libraryContainer}
	case file.isMessage && len(x.files) > 1:
		member.Format = RecordFormat{Name: "vb"} // it is only passed over
	case err != nil:
		return Member{}, damaged(xmitKind, "%v", err)
	}
	x.content = &pieceReader{next: func() ([]byte, error) { return x.nextData(file, member) }}
	member.Content = x.content
	return member, nil
}

// nextData returns the next of a file's records.
func (x *xmitReader) nextData(file *xmitFile, member Member) ([]byte, error) {
	if err := x.readRecord(); err != nil {
		return nil, err
	}
	switch {
	case x.control:
		x.held = true
		return nil, io.EOF
	case member.Format.Length > 0:
		return x.fixedRecords(member.Format.Length)
	case len(x.record) > maxVariable:
		return nil, errors.New("the XMIT file has a record of over 65531 bytes, which is the limit")
	case member.container == nil && !file.isMessage && file.recfm&recfmUndefined == recfmVariable:
		return x.variableRecords(file)
	}
	x.out = appendVariable(x.out[:0], x.record)
	return x.out, nil
}

// fixedRecords checks the latest record, which may be a block of fixed ones, or even all of them.
func (x *xmitReader) fixedRecords(length int) ([]byte, error) {
	x.filled = (x.filled + len(x.record)) % length
	if x.filled != 0 && !x.partial {
		return nil, x.damaged("a record does not have the stated length")
	}
	return x.record, nil
}

// variableRecords returns the latest record of a variable data set. TRANSMIT sends each by itself,
// and says that it has no descriptor word. Some other programs send many as one, each with its word.
func (x *xmitReader) variableRecords(file *xmitFile) ([]byte, error) {
	if !file.bare && isRDWChain(x.record) {
		return x.record, nil
	}
	hasLimit := file.lrecl > 0 && file.recfm&recfmSpanned == 0
	if hasLimit && len(x.record) > file.lrecl {
		return nil, x.damaged("a record is longer than the stated length")
	}
	x.out = appendVariable(x.out[:0], x.record)
	return x.out, nil
}

// isRDWChain reports whether data is one or more whole records, each after its descriptor word.
func isRDWChain(data []byte) bool {
	for len(data) >= rdwSize && be16(data) >= rdwSize && be16(data) <= len(data) && be16(data[2:]) == 0 {
		data = data[be16(data):]
		if len(data) == 0 {
			return true
		}
	}
	return false
}

// readRecord joins the segments of the next record. Past maxVariable bytes it stops, and sets x.partial.
func (x *xmitReader) readRecord() error {
	x.record = x.record[:0]
	for started := x.partial; ; {
		segment, err := x.readSegment()
		if err != nil {
			return err
		}
		flags := segment[1]
		if flags&segmentNumber != 0 && !started {
			continue
		}
		if isFirst := flags&segmentFirst != 0; isFirst == started {
			return x.damaged("the segments of a record are out of order")
		}
		if !started {
			x.control = flags&segmentControl != 0
		}
		started = true
		x.record = append(x.record, segment[segmentHeaderSize:]...)
		x.partial = flags&segmentLast == 0
		if !x.partial || len(x.record) > maxVariable {
			return nil
		}
	}
}

// readSegment returns bytes that are valid until the next read.
func (x *xmitReader) readSegment() ([]byte, error) {
	const reservedFlags = 0x0F
	header, err := x.in.Peek(segmentHeaderSize)
	if err != nil {
		return nil, cutShort(xmitKind, err)
	}
	if header[0] < segmentHeaderSize || header[1]&reservedFlags != 0 {
		return nil, x.damaged("a segment has no valid header")
	}
	segment, err := x.in.Peek(int(header[0]))
	if err != nil {
		return nil, cutShort(xmitKind, err)
	}
	x.offset += int64(len(segment))
	_, err = x.in.Discard(len(segment))
	return segment, err
}

func (x *xmitReader) damaged(cause string) error {
	return damaged(xmitKind, "%s, near byte %d", cause, x.offset)
}
