package clue

import "bytes"

// LineSpacing returns the distance at which a line end recurs all through data, and the number
// of lines that this makes. Both are 0 if there is no such distance.
//
// The bytes of the line end may also occur inside numbers, so the first one need not end a line.
func LineSpacing(data, end []byte) (stride, lines int) {
	const maxTries = 8
	for range maxTries {
		at := bytes.Index(data[stride:], end)
		if at < 0 {
			break
		}
		stride += at + len(end)
		hasData := stride > len(end)
		fitsTwice := 2*stride <= len(data)
		if hasData && fitsTwice && recurs(data, end, stride) {
			return stride, len(data) / stride
		}
	}
	return 0, 0
}

// recurs reports whether every stride bytes of data finish with end.
func recurs(data, end []byte, stride int) bool {
	for at := stride; at <= len(data); at += stride {
		if !bytes.HasSuffix(data[:at], end) {
			return false
		}
	}
	return true
}
