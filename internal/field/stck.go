package field

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/mfrec/mfrec/copybook"
)

// The instruction STORE CLOCK gives 64 bits. The first 52 count microseconds from 1900, and the
// rest are finer than that, or only make the value unique.
const (
	clockSize     = 8
	clockLowBits  = 12
	clockEpoch    = -2208988800 * 1_000_000 // 1900-01-01, in microseconds from 1970
	picosPerMicro = 1_000_000
)

// storeClock is a timestamp as STORE CLOCK gives it.
type storeClock struct {
	codec *Codec
	order binary.ByteOrder
}

func (c *Codec) asStoreClock() (err error) {
	kind := c.Item.Kind
	holdsBytes := kind == copybook.Text || kind == copybook.Group || kind == copybook.Binary || kind == copybook.Bits
	if c.Size != clockSize || !holdsBytes || c.Item.Varying != copybook.NotVarying || c.Item.LengthFrom != nil {
		return errors.New("timestamp:stck needs 8 bytes of text or binary, such as PIC X(8) or PIC 9(18) COMP")
	}
	clock := &storeClock{codec: c, order: binary.BigEndian}
	if kind == copybook.Binary && c.Item.LittleEndian {
		clock.order = binary.LittleEndian
	}
	c.Type = Date
	c.Scale = MicroDecimals
	c.form = clock
	c.base, err = New(c.Item, "", c.opts)
	return err
}

// decode returns the time in src. A clock that was never stored is Null.
func (s *storeClock) decode(src []byte) (moment, error) {
	if repeats(src, lowValue) || repeats(src, highValue) || repeats(src, s.codec.base.set.Blank()) {
		return moment{}, Null
	}
	t := time.UnixMicro(clockEpoch + int64(s.order.Uint64(src)>>clockLowBits)).UTC()
	return moment{Time: t.Truncate(time.Second), picos: int64(t.Nanosecond()) * picosPerNano}, nil
}

func (s *storeClock) append(dst, src []byte) ([]byte, error) {
	m, err := s.decode(src)
	if err != nil {
		return dst, err
	}
	return appendDate(dst, s.codec.shownPattern(), m), nil
}

func (s *storeClock) encode(dst, value []byte) error {
	m, err := parseTimestamp(value, picosPerMicro, &s.codec.opts)
	if err != nil {
		return err
	}
	micros := m.UnixMicro() + m.picos/picosPerMicro - clockEpoch
	if micros <= 0 || micros >= 1<<(64-clockLowBits) { // 0 would be read as null
		return fmt.Errorf("%s does not fit stck, which runs from just after 1900-01-01T00:00:00 to 2042-09-17T23:53:47", value)
	}
	s.order.PutUint64(dst, uint64(micros)<<clockLowBits)
	return nil
}
