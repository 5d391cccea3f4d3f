package clue

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// MendBinary is the advice for a file that was changed on its way here.
const MendBinary = "Transfer the file again in binary (in FTP: binary, and for variable records also quote site rdw), " +
	"and let no editor or converter save it."

// MendUTF8 is the advice for a file whose bytes were taken for Latin-1 and converted to UTF-8.
const MendUTF8 = MendBinary + " If iconv did it, nothing is lost: iconv -f UTF-8 -t ISO-8859-1 undoes it, " +
	"with the page that was named then."

// archives are the kinds of file that mfrec does not unpack, each known by some bytes at an offset.
var archives = []struct {
	offset            int
	magic, name, mend string
}{
	{magic: "PK\x03\x04", name: "a ZIP archive", mend: "Unpack it first with unzip, without -a, which would convert it as text."},
	{magic: "\xFD7zXZ\x00", name: "compressed with xz", mend: "Pipe it through xz -dc."},
	{magic: "7z\xBC\xAF\x27\x1C", name: "a 7-Zip archive", mend: "Unpack it first with 7z x."},
	{magic: "Rar!\x1A\x07", name: "a RAR archive", mend: "Unpack it first with unrar x."},
	{magic: "\x1F\x9D\x90", name: "compressed with compress (.Z)", mend: "Pipe it through gzip -dc."},
	{magic: "\x04\x22\x4D\x18\x64", name: "compressed with lz4", mend: "Pipe it through lz4 -dc."},
	{offset: 257, magic: "ustar", name: "a tar archive", mend: "Unpack it first with tar -xf."},
	{offset: 2, magic: "\xC9\xD5\xD4\xD9\xF0\xF1", name: "a TSO TRANSMIT (XMIT) archive", mend: "Read it whole, and without --no-container."},
	{magic: "-----BEGIN PGP MESSAGE", name: "encrypted with PGP", mend: "Decrypt it first with gpg -d."},
	{magic: "PAR1\x15", name: "a Parquet file", mend: "To turn it into records, use mfrec encode."},
}

// A Wrapping is something that was done to a whole file, and must be undone before it has records.
type Wrapping struct {
	Topic      string // a keyword, for programs
	Text, Mend string // whole sentences
	// Unit is the size of the first block with its headers, in a form whose headers a copybook can
	// describe, and otherwise 0. Records of that size show that the user knows of them.
	Unit int
	// Foreign says that the file is sound, and only in a form that is not read.
	Foreign bool
}

// FindWrapping returns what was done to the file that starts with data, or nil if that cannot be
// seen without a layout.
func FindWrapping(data []byte) *Wrapping {
	for _, a := range archives {
		if bytes.HasPrefix(data[min(a.offset, len(data)):], []byte(a.magic)) {
			return &Wrapping{Topic: "archive", Text: "The file is " + a.name + ", not records.", Mend: a.mend}
		}
	}
	if w := findForeignForm(data); w != nil {
		return w
	}
	const (
		examinedBytes         = 4096
		minCharacters         = 6  // fewer valid UTF-8 sequences occur by chance
		ebcdicShare   Percent = 70 // the rest may be packed and binary numbers
	)
	narrow, wide, replaced := UndoUTF8(data[:min(len(data), examinedBytes)])
	counts := Count(narrow)
	// EBCDIC letters and digits are not valid UTF-8, so an editor replaces them. Its spaces survive.
	wasReplaced := replaced >= minCharacters && counts.ASCII() < replaced+counts[EBCDICSpace]
	isEBCDIC := counts.EBCDIC() > 2*counts.ASCII() && ebcdicShare.ExceededBy(counts.EBCDIC(), counts.Total())
	switch {
	case wasReplaced:
		return &Wrapping{Topic: "utf-8", Mend: MendBinary, Text: "The file was saved as UTF-8 text, and the bytes that were not valid there " +
			"were replaced with EF BF BD. What they held is lost."}
	case wide >= minCharacters && isEBCDIC:
		return &Wrapping{Topic: "utf-8", Mend: MendUTF8, Text: "The file is EBCDIC that was expanded to UTF-8 as if it were Latin-1 text: " +
			"each letter and digit has become two bytes, so no field is in its place."}
	}
	return nil
}

// UndoUTF8 turns UTF-8 back into one byte for each character. It counts the wide characters, which
// had several bytes, and the replacement characters, which stand for a lost byte. If data is not
// UTF-8, it returns nil.
func UndoUTF8(data []byte) (narrow []byte, wide, replaced int) {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	for len(data) > 0 && utf8.FullRune(data) {
		r, size := utf8.DecodeRune(data)
		b, known := charmap.Windows1252.EncodeRune(r)
		switch {
		case r == utf8.RuneError && size == 1:
			return nil, 0, 0
		case r == utf8.RuneError:
			replaced++
		case r <= 0xFF:
			b = byte(r)
		case !known:
			b = '?'
		}
		if size > 1 {
			wide++
		}
		narrow = append(narrow, b)
		data = data[size:]
	}
	return narrow, wide, replaced
}
