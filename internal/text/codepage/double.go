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

const firstDouble = 0x4040

// A doubleTable maps double-byte codes to text. A few Japanese codes stand for two
// characters, such as a letter and its combining mark.
type doubleTable struct {
	first  [1 << 16]rune // 0 where the code is not assigned
	second map[uint16]rune
	basic  [1 << 16]uint16    // the code of each character of the basic plane
	others map[[2]rune]uint16 // the other characters, with a 0 after them, and the pairs
	leads  map[rune]bool      // the characters that start a pair
}

// doubleTables gives each file a function that unpacks it on first use.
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
	t := &doubleTable{second: map[uint16]rune{}, others: map[[2]rune]uint16{}, leads: map[rune]bool{}}
	lines := bufio.NewScanner(unpacked)
	for code := uint16(firstDouble); lines.Scan(); code++ {
		var chars [2]rune
		if copy(chars[:], []rune(lines.Text())) > 0 {
			t.add(code, chars)
		}
	}
	return t, lines.Err()
}

func (t *doubleTable) add(code uint16, chars [2]rune) {
	t.first[code] = chars[0]
	switch {
	case chars[1] != 0:
		t.second[code], t.others[chars], t.leads[chars[0]] = chars[1], code, true
	case chars[0] > 0xFFFF:
		t.others[chars] = code
	default:
		t.basic[chars[0]] = code
	}
}

// code returns the code of r alone, or 0.
func (t *doubleTable) code(r rune) uint16 {
	if r > 0xFFFF {
		return t.others[[2]rune{r}]
	}
	return t.basic[r]
}
