package field

import (
	"errors"
	"fmt"
)

var errUnwrittenSign = errors.New("the sign is not one that the dialect writes")

// A signRule is what Options.StrictSigns asks of a zoned or packed number.
type signRule struct {
	at      int // the index of the byte that holds the sign
	written *[256]bool
}

// newSignRule returns the rule for a field, or nil if it may have any valid sign.
func newSignRule(f Fast, o Options) *signRule {
	if !o.StrictSigns || f.Kind != FastZoned && f.Kind != FastPacked {
		return nil
	}
	return &signRule{at: f.SignAt(), written: o.Conventions().writtenSigns(f.SignForm())}
}

// check judges a number that is otherwise valid.
func (r *signRule) check(src []byte) error {
	if r.written[src[r.at]] {
		return nil
	}
	return errUnwrittenSign
}

func (r *signRule) explain(src []byte) (cause, mend string) {
	return fmt.Sprintf("byte %d (%02X) has a sign that the dialect does not write in this field", r.at+1, src[r.at]),
		"check the picture's S, --dialect and --ascii-sign; without --strict-signs the sign is accepted"
}

// writtenSigns marks each byte that encoding can put in the place of a sign.
func (c Conventions) writtenSigns(form SignForm) *[256]bool {
	signed := form != PackedUnsigned && form != OverpunchUnsigned
	written := new([256]bool)
	for digit := range byte(10) {
		written[c.SignByte(form, digit, false)] = true
		written[c.SignByte(form, digit, signed)] = true
	}
	return written
}
