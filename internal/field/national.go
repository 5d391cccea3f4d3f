package field

import (
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/zoned"
)

// national is a zoned number in UTF-16, where the digits and a separate sign are ASCII's, each
// beside a zero byte. Without those bytes it is an ASCII zoned number, which narrow converts.
type national struct {
	narrow zoned.Format
	low    int // which byte of each pair is ASCII's: 1, or 0 if little-endian
}

func (n national) Append(dst, src []byte) ([]byte, error) { return appendDecoded(n, dst, src) }

func (n national) Decode(src []byte) (decimal.Decimal, error) {
	var room [decimal.MaxDigits + 1]byte
	narrow := room[:len(src)/2]
	for i := range narrow {
		narrow[i] = src[2*i+n.low]
		// In bytes an unsigned number may end in an overpunched plus, but here that is a letter.
		letter := narrow[i] > '9' && n.narrow.Sign == zoned.Unsigned
		if src[2*i+1-n.low] != 0 || letter {
			return decimal.Decimal{}, zoned.ErrDigit
		}
	}
	return n.narrow.Decode(narrow)
}

func (n national) Encode(dst []byte, d decimal.Decimal) error {
	var room [decimal.MaxDigits + 1]byte
	narrow := room[:len(dst)/2]
	if err := n.narrow.Encode(narrow, d); err != nil {
		return err
	}
	for i, b := range narrow {
		dst[2*i+n.low] = b
		dst[2*i+1-n.low] = 0
	}
	return nil
}
