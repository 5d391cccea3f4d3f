package frame

import "encoding/binary"

// UTF32Name returns iconv's name for the encoding of data that is nearly all ASCII characters in
// UTF-32, or "". marked says whether it starts with a byte order mark.
func UTF32Name(data []byte) (name string, marked bool) {
	const (
		width    = 4
		minChars = 4 // without a mark
		bom      = 0xFEFF
	)
	chars := len(data) / width
	if chars == 0 {
		return "", false
	}
	orders := [...]struct {
		binary.ByteOrder
		name string
	}{{binary.LittleEndian, "UTF-32LE"}, {binary.BigEndian, "UTF-32BE"}}
	for _, order := range orders {
		ascii := 0
		for i := range chars {
			if c := order.Uint32(data[i*width:]); ' ' <= c && c <= '~' || c == '\r' || c == '\n' {
				ascii++
			}
		}
		switch {
		case order.Uint32(data) == bom && 2*ascii >= chars-1:
			return "UTF-32", true
		case chars >= minChars && 4*ascii > 3*chars:
			return order.name, false
		}
	}
	return "", false
}
