package field

import (
	"encoding/hex"
	"fmt"
)

// hexadecimal shows the bytes as they are.
type hexadecimal struct{}

func (hexadecimal) append(dst, src []byte) ([]byte, error) {
	const digits = "0123456789ABCDEF"
	for _, b := range src {
		dst = append(dst, digits[b>>4], digits[b&0xF])
	}
	return dst, nil
}

func (hexadecimal) encode(dst, value []byte) error {
	if len(value) == 2*len(dst) {
		if _, err := hex.Decode(dst, value); err == nil {
			return nil
		}
	}
	return fmt.Errorf("%s is not %d hex digits", quote(value), 2*len(dst))
}
