package source

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// This file has what the readers of the mainframe's containers share.

const (
	// rdwSize is the size of a record descriptor word: a length that counts the word, and two zeros.
	rdwSize = 4
	// maxVariable is the most data that such a word can describe.
	maxVariable = math.MaxUint16 - rdwSize
)

func be16(b []byte) int { return int(binary.BigEndian.Uint16(b)) }

// appendVariable appends a record of at most maxVariable bytes, after its descriptor word.
func appendVariable(out, record []byte) []byte {
	out = binary.BigEndian.AppendUint16(out, uint16(rdwSize+len(record)))
	out = append(out, 0, 0)
	return append(out, record...)
}

// The bits of a data set's RECFM byte.
const (
	recfmFixed     = 0x80
	recfmVariable  = 0x40
	recfmUndefined = recfmFixed | recfmVariable
	recfmBlocked   = 0x10
	recfmSpanned   = 0x08
)

// hostFormat returns the format in which the records of a data set are passed on. Each block of an
// undefined format is a variable record.
func hostFormat(recfm byte, lrecl int) (RecordFormat, error) {
	letters := map[byte]string{recfmFixed: "F", recfmVariable: "V", recfmUndefined: "U"}[recfm&recfmUndefined]
	switch {
	case letters == "":
		return RecordFormat{}, errors.New("it states no record format")
	case letters == "U":
		return RecordFormat{Name: "vb", OnHost: "RECFM=U"}, nil
	case letters == "F" && lrecl == 0:
		return RecordFormat{}, errors.New("it states no record length")
	}
	format := RecordFormat{Name: "vb"}
	if letters == "F" {
		format = RecordFormat{Name: "fb", Length: lrecl}
	}
	if recfm&recfmBlocked != 0 {
		letters += "B"
	}
	if recfm&recfmSpanned != 0 {
		letters += "S"
	}
	format.OnHost = fmt.Sprintf("RECFM=%s LRECL=%d", letters, lrecl)
	return format, nil
}

// hostName decodes the name of a data set or a member.
func hostName(name []byte) string {
	var text strings.Builder
	for _, b := range name {
		text.WriteRune(charmap.CodePage037.DecodeByte(b))
	}
	return strings.TrimRight(text.String(), " ")
}

// damaged returns the error for a container that breaks the rules of its kind.
func damaged(kind, format string, args ...any) error {
	return fmt.Errorf("the %s file is damaged: %s; transfer it again in binary", kind, fmt.Sprintf(format, args...))
}

// cutShort explains an error from a read that had to succeed. The failure of an outer layer stays
// as it is.
func cutShort(kind string, err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF { //nolint:errorlint // a wrapped one has its explanation
		return fmt.Errorf("the %s file is cut short; transfer it again in binary: %w", kind, io.ErrUnexpectedEOF)
	}
	return err
}

// A pieceReader reads content that is made one piece at a time.
type pieceReader struct {
	// next returns a piece, which may be empty and is valid until the next call, or io.EOF.
	next  func() ([]byte, error)
	piece []byte
	err   error
}

// Read fills p, because a piece may be one record, and a short read makes a small batch.
func (r *pieceReader) Read(p []byte) (n int, err error) {
	for n < len(p) {
		if len(r.piece) == 0 {
			if r.err != nil {
				break
			}
			r.piece, r.err = r.next()
		}
		copied := copy(p[n:], r.piece)
		r.piece = r.piece[copied:]
		n += copied
	}
	if n == 0 && len(r.piece) == 0 {
		return 0, r.err
	}
	return n, nil
}

// skipRest reads r to its end, so that any damage in it is seen.
func skipRest(r io.Reader) error {
	_, err := io.Copy(io.Discard, r)
	return err
}
