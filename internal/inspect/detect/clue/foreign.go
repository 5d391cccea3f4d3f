package clue

import (
	"bytes"
	"encoding/binary"
)

// findForeignForm knows the forms that hold records among headers of their own, and that are not read.
func findForeignForm(data []byte) *Wrapping {
	finders := []func([]byte) *Wrapping{
		findSASTransport, findAWSTape, findSIMHTape, findFTPBlocks, findOtherTerse, findTerseCodes,
	}
	for _, find := range finders {
		if w := find(data); w != nil {
			w.Topic = "archive"
			w.Foreign = true
			return w
		}
	}
	return nil
}

// chainLinks is how many headers in a row show a form, unless the data ends exactly after fewer.
const chainLinks = 3

// followChain returns the size of the first block, if data is a chain of blocks, or else 0. size
// returns that of the block at the start of its argument, with its headers, or 0 if there is none.
// A chain that leaves the data counts if it has two links.
func followChain(data []byte, headerSize int, size func(block []byte) int) int {
	first, links := 0, 0
	for at := 0; at+headerSize <= len(data) && links < chainLinks; links++ {
		n := size(data[at:])
		if n == 0 {
			return 0
		}
		if at == 0 {
			first = n
		}
		at += n
	}
	if links < 2 {
		return 0
	}
	return first
}

func findSASTransport(data []byte) *Wrapping {
	const start = "HEADER RECORD*******LIB" // LIBRARY, or LIBV8
	if !bytes.HasPrefix(data, []byte(start)) {
		return nil
	}
	return &Wrapping{
		Text: "The file is a SAS transport (XPORT) file, which describes its own columns.",
		Mend: "Read it with pandas.read_sas or R's haven; or, with a copybook for one observation, " +
			"pass over its headers with --skip-bytes and its padding with --skip-tail-bytes.",
	}
}

// findAWSTape looks for chunks whose headers give their own length, the one before, and flags.
func findAWSTape(data []byte) *Wrapping {
	const (
		headerSize                       = 6
		startsBlock, tapeMark, endsBlock = 0x80, 0x40, 0x20
		compressed                       = 0x03
	)
	previous, inBlock := 0, false
	name := "an AWS"
	unit := followChain(data, headerSize, func(h []byte) int {
		length, flags := int(binary.LittleEndian.Uint16(h)), h[4]
		isMark := flags == tapeMark && length == 0
		isChunk := flags&^(startsBlock|endsBlock|compressed) == 0 && length > 0 && (flags&startsBlock == 0) == inBlock
		if !isMark && !isChunk || int(binary.LittleEndian.Uint16(h[2:])) != previous || h[5] != 0 {
			return 0
		}
		if flags&compressed != 0 {
			name = "a HET"
		}
		previous = length
		inBlock = isChunk && flags&endsBlock == 0
		return headerSize + length
	})
	if unit == 0 {
		return nil
	}
	return &Wrapping{
		Text: "The file is " + name + " tape image, with a header before each block.",
		Mend: "List its data sets with hetmap and take one out with hetget, which both come with Hercules.",
		Unit: unit,
	}
}

// findSIMHTape looks for blocks with their length on both sides. Sequential files from Fortran have
// the same form.
func findSIMHTape(data []byte) *Wrapping {
	const lengthSize, shortest, longest = 4, 18, 1 << 16
	whole := 0 // blocks whose second length was seen
	unit := followChain(data, lengthSize, func(block []byte) int {
		length := int(min(binary.LittleEndian.Uint32(block), longest+1))
		end := lengthSize + length + length%2
		switch {
		case length == 0 && whole > 0:
			return lengthSize // a tape mark
		case length == 0 || length > longest:
			return 0
		case end+lengthSize > len(block):
			return end + lengthSize
		case !bytes.Equal(block[:lengthSize], block[end:end+lengthSize]):
			return 0
		}
		whole++
		return end + lengthSize
	})
	// Records of one size, each after its length, can pass for one block but not for two.
	if unit == 0 || whole < 2 {
		return nil
	}
	// Small binary numbers repeat too, but they are mostly zeros.
	block := data[lengthSize : unit-lengthSize]
	if len(block) < shortest || bytes.Count(block, []byte{0}) > len(block)/4 {
		return nil
	}
	return &Wrapping{
		Text: "The file is a SIMH tape image (.tap), or has its form: a length on both sides of each block.",
		Mend: "Take the data set out with a tool from SIMH's simtools, keeping its bytes as they are and leaving out the labels.",
		Unit: unit,
	}
}

// findFTPBlocks looks for the headers of RFC 959's block mode: flags, and a length.
func findFTPBlocks(data []byte) *Wrapping {
	const (
		headerSize           = 3
		endsRecord, endsFile = 0x80, 0x40
		longest              = 32760
	)
	links := 0
	unit := followChain(data, headerSize, func(h []byte) int {
		length := int(binary.BigEndian.Uint16(h[1:]))
		// 40 is also a space, so it is believed only at the very end.
		isLast := h[0]&^endsRecord == endsFile && headerSize+length == len(h) && links > 0
		if !isLast && (h[0] != endsRecord || length == 0 || length > longest) {
			return 0
		}
		links++
		return headerSize + length
	})
	if unit == 0 {
		return nil
	}
	return &Wrapping{
		Text: "The file was sent in FTP's block mode (MODE B), which leaves 3 bytes before each record.",
		Mend: "Transfer it again in stream mode: binary, and for variable records also quote site rdw.",
		Unit: unit,
	}
}

// findOtherTerse knows the kinds of TERSE file that are not read. One has a magic number. The others
// have the header of a sequential data set, under another first byte.
func findOtherTerse(data []byte) *Wrapping {
	const headerSize, mvsFlag = 12, 0x04
	if len(data) < headerSize {
		return nil
	}
	if (data[0] == 1 || data[0] == 7) && string(data[1:4]) == "\x89\x69\xA5" {
		return &Wrapping{
			Text: "The file was compressed by TERSE on a workstation, in a form that is not read.",
			Mend: "Unpack it first with the Open Mainframe Project's tersedecompress.",
		}
	}
	lrecl, blockSize := int(binary.BigEndian.Uint16(data[2:])), int(binary.BigEndian.Uint16(data[6:]))
	fits := lrecl > 0 && blockSize >= lrecl && (data[1] == 1 || data[1] == 0 && blockSize%lrecl == 0)
	longLength := int(binary.BigEndian.Uint32(data[8:]))
	if data[0] < 7 || data[0] > 9 || !fits || data[4]&mvsFlag == 0 || longLength != 0 && longLength != lrecl {
		return nil
	}
	return &Wrapping{
		Text: "The file is a kind of TERSE file that is not read, most likely of a partitioned data set (a library).",
		Mend: "Ask for the library as an XMIT file, which may then be tersed.",
	}
}
