package stream

// EmptyRaw is the text of _raw for a record of no bytes. An empty text would not do, since it
// means that the row has no _raw.
const EmptyRaw = "-"

// AppendRaw appends a record's bytes as the text of its _raw column: hex in capitals, or
// [EmptyRaw].
func AppendRaw(dst, raw []byte) []byte {
	if len(raw) == 0 {
		return append(dst, EmptyRaw...)
	}
	const hexDigits = "0123456789ABCDEF"
	for _, b := range raw {
		dst = append(dst, hexDigits[b>>4], hexDigits[b&0x0F])
	}
	return dst
}
