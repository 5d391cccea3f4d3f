package sourcetest

import (
	"slices"
	"strings"
)

// The methods of TERSE.
const (
	Pack  = 2
	Spack = 5
)

// Terse compresses a data set. length is that of its longest record.
func Terse(method byte, variable bool, length int, records [][]byte) []byte {
	var text []rune // each is a symbol
	for i, record := range records {
		if variable && i > 0 {
			text = append(text, 257)
		}
		for _, b := range record {
			text = append(text, rune(b)+1)
		}
	}
	compress := pack
	if method == Spack {
		compress = spack
	}
	out := slices.Concat([]byte{method, 0}, half(length), []byte{0x0C, 0}, half(length*10), make([]byte, 4))
	if variable {
		out[1] = 1
	}
	for pair := range slices.Chunk(append(compress(string(text)), 0, 0), 2) {
		a, b := pair[0], pair[len(pair)-1]
		out = append(out, byte(a>>4), byte(a<<4|b>>8), byte(b))
	}
	return pad(append(out, EBCDIC("       01/02/2003 04:05:06 ", 0)...), 0, 1024)
}

// A dictionary has the string of each code.
type dictionary [4096]string

func newDictionary() *dictionary {
	d := new(dictionary)
	for code := 1; code <= 257; code++ {
		d[code] = string(rune(code))
	}
	return d
}

// longest returns the code for the longest start of text.
func (d *dictionary) longest(text string) (best int) {
	for code := range d {
		if len(d[code]) > len(d[best]) && strings.HasPrefix(text, d[code]) {
			best = code
		}
	}
	return best
}

func without(queue []int, code int) []int {
	if i := slices.Index(queue, code); i >= 0 {
		return slices.Delete(queue, i, i+1)
	}
	return queue
}

func pack(text string) (codes []int) {
	d := newDictionary()
	var parent [4096]int
	var queue []int // the least recently used comes first
	for code := 4095; code >= 258; code-- {
		d[code] = strings.Repeat(d[65], code-256)
		parent[code] = code - 1
		queue = append(queue, code)
	}
	for text != "" {
		entry := queue[0]
		d[entry] = ""
		queue = append(queue[1:], entry)
		code := d.longest(text)
		for at := code; at >= 258; at = parent[at] {
			queue = append(without(queue, at), at)
		}
		codes = append(codes, code)
		text = text[len(d[code]):]
		parent[entry] = code
		for _, next := range text {
			d[entry] = d[code] + string(next)
			break
		}
	}
	return codes
}

func spack(text string) (codes []int) {
	d := newDictionary()
	var halves [4096][2]int
	var uses [4096]int
	var queue []int
	for text != "" {
		entry := 257 + len(codes)
		if entry > 4095 {
			entry = queue[0]
			queue = queue[1:]
			d[entry] = ""
			for _, h := range halves[entry] {
				uses[h]--
				if h >= 258 && uses[h] == 0 {
					queue = append(queue, h)
				}
			}
		}
		code := d.longest(text)
		text = text[len(d[code]):]
		if len(codes) > 0 {
			previous := codes[len(codes)-1]
			halves[entry] = [2]int{previous, code}
			d[entry] = d[previous] + d[code]
			for _, h := range halves[entry] {
				uses[h]++
				queue = without(queue, h)
			}
			queue = append(queue, entry)
		}
		codes = append(codes, code)
	}
	return codes
}
