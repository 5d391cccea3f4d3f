package frame

import (
	"bytes"
	"encoding/binary"
)

// This file reads and writes the header of a Micro Focus file. It starts as a system record does,
// and so gives its own size: 128 bytes, or that of an index node in a file that holds an index.

// The file header: its least size, its usual first bytes, the offsets of its fields, and their values.
const (
	mfFileHeaderSize = 128
	mfShortMagic     = "\x30\x7E\x00\x00" // record headers have 2 bytes
	mfLongMagic      = "\x30\x00\x00\x7C" // they have 4
	mfMark           = "\x00\x3E"

	mfCreatedAt      = 8
	mfMarkAt         = 36
	mfOrganizationAt = 39
	mfCompressionAt  = 41
	mfIndexFormatAt  = 43
	mfModeAt         = 48
	mfMaxLengthAt    = 54
	mfMinLengthAt    = 58
	mfCountAt        = 64

	mfSequential   = 1
	mfIndexed      = 2
	mfRelative     = 3
	mfVariableMode = 1

	mfOneFileFormat  = 8  // IDXFORMAT 8 has its index among its records
	mfTwoFilesFormat = 12 // IDXFORMAT 12 has the same records, and a separate index
)

const mendUnload = "unload it to a sequential file with Micro Focus's rebuild"

// hasMFMagic reports whether data starts as a Micro Focus file header does.
func hasMFMagic(data []byte) bool {
	if bytes.HasPrefix(data, []byte(mfShortMagic)) || bytes.HasPrefix(data, []byte(mfLongMagic)) {
		return true
	}
	if len(data) < mfFileHeaderSize || !bytes.HasPrefix(data[mfMarkAt:], []byte(mfMark)) {
		return false
	}
	const largestNode = 1 << 16
	kind, size, _ := parseMFFileHeader(data)
	isNodeSize := size > mfFileHeaderSize && size <= largestNode && size%mfFileHeaderSize == 0
	return kind == mfSystem && isNodeSize && data[mfOrganizationAt] == mfIndexed
}

// HasMicroFocusHeader reports whether data starts with the header of a Micro Focus file.
func HasMicroFocusHeader(data []byte) bool { return len(data) >= mfFileHeaderSize && hasMFMagic(data) }

// parseMFFileHeader returns the type and the size of the file header, and the size of record headers.
func parseMFFileHeader(h []byte) (kind byte, size, headerSize int) {
	headerSize = 2
	if string(h[:2]) == mfLongMagic[:2] {
		headerSize = 4
	}
	kind, length := parseMFHeader(h, headerSize)
	return kind, headerSize + length, headerSize
}

// start learns what the file header says, once all of it is there.
func (s *mfScanner) start(r *Reader, b *Batch) error {
	h := b.buf[r.pos:]
	switch {
	case len(h) < len(mfLongMagic):
		return r.incomplete(b, "a header", len(mfLongMagic))
	case r.cfg.midFile():
		s.headerSize = mfHeaderSizeAt(h)
		s.indexed = true // for all that a range knows
		return nil
	case len(h) < mfFileHeaderSize && !r.eof:
		return nil
	case string(h[:2]) != mfShortMagic[:2] && !hasMFMagic(h):
		return r.errorf(b, 4, "try --recfm f for fixed records, text for line sequential ones, relative for slots, "+
			"or v --rdw data for GnuCOBOL's",
			"the file does not start with a Micro Focus header (such as % X or % X)", mfShortMagic, mfLongMagic)
	}
	_, size, headerSize := parseMFFileHeader(h)
	if len(h) < size {
		return r.incomplete(b, "the file header", size)
	}
	indexFormat := h[mfIndexFormatAt]
	longest := binary.BigEndian.Uint32(h[mfMaxLengthAt:])
	s.indexed = h[mfOrganizationAt] == mfIndexed
	switch {
	case size > mfFileHeaderSize && indexFormat != mfOneFileFormat:
		return certain(r.errorf(b, 4, "read the file that has the same name without .idx, or with .dat",
			"this is the index (.idx) of a Micro Focus indexed file, and holds no records"))
	case h[mfCompressionAt] != 0:
		return certain(r.errorf(b, 4, mendUnload+", without compression",
			"the file header says that the records are compressed (DATACOMPRESS %d), which is not supported", h[mfCompressionAt]))
	case h[mfOrganizationAt] == mfRelative && (longest == 0 || longest > MaxRecord):
		return r.errorf(b, 4, mendDamaged, "the header of this relative file gives its slots %d bytes", longest)
	case h[mfOrganizationAt] == mfRelative:
		origin := b.base + int64(r.pos+size)
		s.slots = &slotScanner{forms: headedSlotForms(headerSize, int(longest)), origin: origin, mend: mendDamaged}
	case s.indexed && indexFormat == mfOneFileFormat:
		s.wide = true
		s.stated = binary.BigEndian.Uint64(h[mfCountAt:])
	case s.indexed && indexFormat == mfTwoFilesFormat:
		s.wide = true
	}
	s.headerSize = headerSize
	r.pos += size
	return nil
}

// headedSlotForms returns the forms that the slots of a variable relative file may have. The manual
// does not say whether slots are aligned as other records are, so both are tried.
func headedSlotForms(headerSize, room int) (forms []slotForm) {
	for _, marker := range mfMarkers {
		plain := slotForm{lead: headerSize, room: room, marker: marker}
		alignedMarker, alignedSlot := plain, plain
		alignedMarker.pad = -(headerSize + room) & (mfAlignment - 1)
		alignedSlot.pad = -plain.size() & (mfAlignment - 1)
		forms = append(forms, plain, alignedMarker, alignedSlot)
	}
	return forms
}

// fileHeader returns the file header. Its time is left at zero, so that equal input gives equal files.
func (*mfFramer) fileHeader(c *Config) []byte {
	h := make([]byte, mfFileHeaderSize)
	copy(h, mfLongMagic)
	if c.mfShort() {
		copy(h, mfShortMagic)
	}
	copy(h[mfCreatedAt:], "00000000000000")
	copy(h[mfMarkAt:], mfMark)
	h[mfOrganizationAt] = mfSequential
	h[mfModeAt] = mfVariableMode
	binary.BigEndian.PutUint32(h[mfMaxLengthAt:], uint32(c.longest()))
	binary.BigEndian.PutUint32(h[mfMinLengthAt:], uint32(max(c.MinLength, 1)))
	return h
}
