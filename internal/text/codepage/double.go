package codepage

import (
	"bufio"
	"compress/gzip"
	"embed"
	"sync"
)

// Each file holds one line for every code from firstDouble up: its text, or nothing.
//
//go:embed double/*.gz
var doubleFiles embed.FS

const (
	firstDouble = 0x4040 // the lowest double-byte code, which is the wide blank
	maxBasic    = 0xFFFF // the last character of Unicode's Basic Multilingual Plane
)

// A doubleTable maps double-byte codes to text. A few Japanese codes stand for two
// characters, such as a letter and its combining mark.
type doubleTable struct {
	// These are for decoding, and are indexed by code.
	first  [1 << 16]rune   // 0 where the code is not assigned
	second map[uint16]rune // for the codes that stand for two characters

	// These are for encoding. A code of 0 means that there is none.
	basic      [maxBasic + 1]uint16 // the code of each character up to maxBasic
	others     map[[2]rune]uint16   // the codes of pairs, and of higher characters with a 0 after them
	startsPair map[rune]bool
}

// doubleTables gives each file a function that unpacks it on first use. Several pages share
// a file, and then they share its table.
var doubleTables = sync.OnceValue(func() map[string]func() *doubleTable {
	loaders := map[string]func() *doubleTable{}
	for _, e := range generated {
		if e.double != "" {
			loaders[e.double] = sync.OnceValue(func() *doubleTable {
				t, err := loadDouble(e.double)
				if err != nil {
					panic("codepage: damaged table in the executable: " + err.Error())
				}
				return t
			})
		}
	}
	return loaders
})

func loadDouble(file string) (*doubleTable, error) {
	f, err := doubleFiles.Open(file)
	if err != nil {
		return nil, err
	}
	unpacked, err := gzip.NewReader(f)
	if err != nil {
		return nil, err
	}
	t := &doubleTable{second: map[uint16]rune{}, others: map[[2]rune]uint16{}, startsPair: map[rune]bool{}}
	lines := bufio.NewScanner(unpacked)
	for code := uint16(firstDouble); lines.Scan(); code++ {
		var chars [2]rune
		copy(chars[:], []rune(lines.Text()))
		if len(lines.Bytes()) > 0 {
			t.add(code, chars)
		}
	}
	return t, lines.Err()
}

// add records that code stands for chars, whose second is 0 if there is only one.
func (t *doubleTable) add(code uint16, chars [2]rune) {
	t.first[code] = chars[0]
	switch {
	case chars[1] != 0:
		t.second[code] = chars[1]
		t.others[chars] = code
		t.startsPair[chars[0]] = true
	case chars[0] > maxBasic:
		t.others[chars] = code
	default:
		t.basic[chars[0]] = code
	}
}

// code returns the code of r alone, or 0.
func (t *doubleTable) code(r rune) uint16 {
	if r > maxBasic {
		return t.others[[2]rune{r}]
	}
	return t.basic[r]
}
