package detect

import "github.com/mfrec/mfrec/internal/inspect/detect/clue"

// ddToEBCDIC is the table of dd conv=ebcdic, which POSIX defines. It undoes dd conv=ascii, and
// agrees with no code page outside ASCII, which is where many bytes of packed numbers end up.
const ddToEBCDIC = "" +
	"\x00\x01\x02\x03\x37\x2D\x2E\x2F\x16\x05\x25\x0B\x0C\x0D\x0E\x0F" +
	"\x10\x11\x12\x13\x3C\x3D\x32\x26\x18\x19\x3F\x27\x1C\x1D\x1E\x1F" +
	"\x40\x5A\x7F\x7B\x5B\x6C\x50\x7D\x4D\x5D\x5C\x4E\x6B\x60\x4B\x61" +
	"\xF0\xF1\xF2\xF3\xF4\xF5\xF6\xF7\xF8\xF9\x7A\x5E\x4C\x7E\x6E\x6F" +
	"\x7C\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xD1\xD2\xD3\xD4\xD5\xD6" +
	"\xD7\xD8\xD9\xE2\xE3\xE4\xE5\xE6\xE7\xE8\xE9\xAD\xE0\xBD\x9A\x6D" +
	"\x79\x81\x82\x83\x84\x85\x86\x87\x88\x89\x91\x92\x93\x94\x95\x96" +
	"\x97\x98\x99\xA2\xA3\xA4\xA5\xA6\xA7\xA8\xA9\xC0\x4F\xD0\x5F\x07" +
	"\x20\x21\x22\x23\x24\x15\x06\x17\x28\x29\x2A\x2B\x2C\x09\x0A\x1B" +
	"\x30\x31\x1A\x33\x34\x35\x36\x08\x38\x39\x3A\x3B\x04\x14\x3E\xE1" +
	"\x41\x42\x43\x44\x45\x46\x47\x48\x49\x51\x52\x53\x54\x55\x56\x57" +
	"\x58\x59\x62\x63\x64\x65\x66\x67\x68\x69\x70\x71\x72\x73\x74\x75" +
	"\x76\x77\x78\x80\x8A\x8B\x8C\x8D\x8E\x8F\x90\x6A\x9B\x9C\x9D\x9E" +
	"\x9F\xA0\xAA\xAB\xAC\x4A\xAE\xAF\xB0\xB1\xB2\xB3\xB4\xB5\xB6\xB7" +
	"\xB8\xB9\xBA\xBB\xBC\xA1\xBE\xBF\xCA\xCB\xCC\xCD\xCE\xCF\xDA\xDB" +
	"\xDC\xDD\xDE\xDF\xEA\xEB\xEC\xED\xEE\xEF\xFA\xFB\xFC\xFD\xFE\xFF"

// latin1ToEBCDIC returns the table that undoes a transfer in text mode, or iconv.
func latin1ToEBCDIC() string {
	var table [256]byte
	for b, r := range clue.MustPage(clue.EBCDICPage).Table() {
		table[byte(r)] = byte(b)
	}
	// Tables differ in which of EBCDIC's two line ends becomes LF, and both are packed digits.
	const nextLine = 0x85
	table[nextLine] = table['\n']
	return string(table[:])
}

// bestUntranslated returns the best candidate for data as it was before a translation from EBCDIC, or nil.
func (d *detector) bestUntranslated(data []byte) *candidate {
	best := d.bestThrough(latin1ToEBCDIC(), data)
	if best == nil || best.faultless() {
		return best
	}
	if other := d.bestThrough(ddToEBCDIC, data); other != nil && other.faultless() {
		return other
	}
	return best
}

// bestThrough returns the best candidate for data once a table has made it EBCDIC, or nil.
func (d *detector) bestThrough(table string, data []byte) *candidate {
	original := make([]byte, len(data))
	for i, b := range data {
		original[i] = table[b]
	}
	return d.bestWithHead(original, Reading{
		CodePage:      clue.EBCDICPage,
		Length:        d.Given.Length,
		SkipBytes:     d.Given.SkipBytes,
		SkipTailBytes: d.Given.SkipTailBytes,
		When:          d.Given.When,
	})
}
