package clue

// findTerseCodes knows a TERSE file by its codes alone, for when its header is damaged or unknown.
//
// After a header of 12 bytes come codes of 12 bits. Those up to 257 are bytes, and the others are
// entries of a dictionary that gains one for each code: upwards from 258 in SPACK, and downwards from
// 4095 in PACK. So the first codes keep to a tenth of their range, and yet they seldom repeat a pair.
// Records either stray from that range, or have a 0, which is the end code, or repeat themselves.
func findTerseCodes(data []byte) *Wrapping {
	const (
		headerSize           = 12
		firstEntry, lastCode = 258, 4095
		fewest, sampled      = 48, 128
		leastVariety         = 12 // of the codes in the even places, and of those in the odd ones
	)
	codes := twelveBitCodes(data[min(headerSize, len(data)):], sampled)
	variety := [2]map[int]bool{{}, {}}
	pairs := map[[2]int]bool{}
	var count, strays, previous int
	for i, code := range codes {
		if code == 0 && i >= fewest {
			break
		}
		pair := [2]int{previous, code}
		if code == 0 || code > firstEntry+i && code < lastCode-i || pairs[pair] {
			strays++ // damage, or one of the long runs of spaces that PACK knows from the start
		}
		variety[i%2][code] = true
		pairs[pair] = true
		previous = code
		count++
	}
	if count < fewest || strays > count/8 || min(len(variety[0]), len(variety[1])) < leastVariety {
		return nil
	}
	return &Wrapping{
		Text: "The file is compressed as by TERSE, but its first bytes are damaged, or of a kind that is not read.",
		Mend: "Transfer it again in binary; if it is a partitioned data set (a library), ask for it as an XMIT file.",
	}
}

// twelveBitCodes returns up to limit codes, two from every three bytes.
func twelveBitCodes(data []byte, limit int) (codes []int) {
	for ; len(data) >= 3 && len(codes) < limit; data = data[3:] {
		both := int(data[0])<<16 | int(data[1])<<8 | int(data[2])
		codes = append(codes, both>>12, both&0xFFF)
	}
	return codes
}
