package clue

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	host "github.com/mfrec/mfrec/internal/source/sourcetest"
)

func TestDamagedTerseIsNamed(t *testing.T) {
	var records [][]byte
	for i := range 60 {
		records = append(records, host.EBCDIC(fmt.Sprintf("%06d CUSTOMER %d, OF %d HIGH STREET", i*7919, i, i*i), 80))
	}
	for _, method := range []byte{host.Pack, host.Spack} {
		for _, variable := range []bool{false, true} {
			for at := range 20 {
				for _, fill := range []byte{0x00, 0xFF} {
					data := host.Terse(method, variable, 80, records)
					copy(data[at:], bytes.Repeat([]byte{fill}, 4))
					if got := FindWrapping(data); got == nil || !strings.Contains(got.Text, "TERSE") {
						t.Errorf("method %d, variable %t, %02X at %d: got %+v", method, variable, fill, at, got)
					}
				}
			}
		}
	}
}

func TestSmallNumbersAreNoTerseCodes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := 1; size <= 8; size++ {
		for bits := 1; bits <= min(8*size, 63); bits++ {
			var counted, drawn []byte
			for i := range uint64(400) {
				counted = append(counted, binary.BigEndian.AppendUint64(nil, 1<<(bits-1)+i)[8-size:]...)
				drawn = append(drawn, binary.BigEndian.AppendUint64(nil, random.Uint64N(1<<bits))[8-size:]...)
			}
			if findTerseCodes(counted) != nil || findTerseCodes(drawn) != nil {
				t.Errorf("numbers of %d bits in %d bytes are taken for TERSE", bits, size)
			}
		}
	}
}
