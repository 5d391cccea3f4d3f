package comp3

import "github.com/mfrec/mfrec/internal/number/nibbles"

// Add sets dst to x + y, working on the packed digits 16 at a time. All three have the format
// f, but they may differ in length and may overlap. If the sum does not fit, the error is
// decimal.ErrRange, or [ErrNegative] where f has no sign. On error dst is unchanged.
func (f Format) Add(dst, x, y []byte) error { return f.add(dst, x, y, false) }

// Sub sets dst to x - y, as [Format.Add] does for the sum.
func (f Format) Sub(dst, x, y []byte) error { return f.add(dst, x, y, true) }

func (f Format) add(dst, x, y []byte, subtract bool) error {
	a, aNegative, err := f.load(x)
	if err != nil {
		return err
	}
	b, bNegative, err := f.load(y)
	if err != nil {
		return err
	}
	if subtract {
		bNegative = !bNegative
	}
	// Like signs add. Of unlike signs, the larger number loses the smaller and keeps its sign.
	switch {
	case aNegative == bNegative:
		a = a.Add(b)
	case a.Less(b):
		a = b.Sub(a)
		aNegative = bNegative
	default:
		a = a.Sub(b)
	}
	isZero := a == nibbles.Digits{}
	return f.store(dst, a, aNegative && !isZero)
}
