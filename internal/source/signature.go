package source

import (
	"bytes"
	"errors"
	"io"
)

// A Signature describes how one kind of content starts. A magic number alone is too weak a sign
// among records (gzip's 1F 8B is two valid packed fields), so the header around it is checked too.
type Signature struct {
	Magic  string
	Offset int                      // of Magic in the header
	Size   int                      // of the header, at most maxHeader
	Valid  func(header []byte) bool // called with Size bytes, once Magic has matched
}

// maxHeader is the most that identify reads.
const maxHeader = 4096

// noMatch is the index that identify returns for content with none of the signatures.
const noMatch = -1

// couldStartWith reports whether head agrees with as much of the magic number as it reaches.
func (s *Signature) couldStartWith(head []byte) bool {
	rest := head[min(s.Offset, len(head)):]
	n := min(len(rest), len(s.Magic))
	return string(rest[:n]) == s.Magic[:n]
}

// identify returns the index of the signature that r starts with, or noMatch. The reader that it
// returns takes the place of r, and still has all of r's bytes to give.
func identify(r io.Reader, signatures []Signature) (match int, all io.Reader, err error) {
	if rest := Unread(r); rest != nil {
		match, _, err = readSignature(rest, signatures)
		return match, borrowedFile{r.(seekable)}, err
	}
	match, head, err := readSignature(r, signatures)
	return match, io.MultiReader(bytes.NewReader(head), r), err
}

// readSignature reads from r only for as long as the bytes so far could start a signature, so
// that it does not wait on a slow pipe without need. It returns those bytes too.
func readSignature(r io.Reader, signatures []Signature) (match int, head []byte, err error) {
	head = make([]byte, 0, maxHeader)
	for {
		needMore := false
		for i, s := range signatures {
			if !s.couldStartWith(head) {
				continue
			}
			if len(head) < s.Size {
				needMore = true
			} else if s.Valid(head[:s.Size]) {
				return i, head, nil
			}
		}
		if !needMore {
			return noMatch, head, nil
		}
		n, err := io.ReadAtLeast(r, head[len(head):cap(head)], 1)
		if errors.Is(err, io.EOF) {
			return noMatch, head, nil
		}
		if err != nil {
			return noMatch, nil, err
		}
		head = head[:len(head)+n]
	}
}
