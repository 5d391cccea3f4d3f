package cond

import (
	"bytes"
	"math"
	"slices"
	"sort"

	"github.com/mfrec/mfrec/decimal"
)

// This file is the fast path of Test.Run. It tests the usual fields without reading them into a Value.

// A shortcut is Test.matches for a field's bytes. known is false unless they are valid, and may be
// false for any others.
type shortcut func(raw []byte) (matches, known bool)

// findShortcut returns the shortcut of a finished test, or nil.
func (t *Test) findShortcut() shortcut {
	// The probe is a blank before some text, which must not be trimmed.
	probe := []byte{t.codec.Charset().Space(), 1}
	trimmed, isBytes := t.codec.TrimmedBytes(probe)
	keepsStart := isBytes && len(trimmed) == len(probe)
	switch {
	case len(t.exact) > 0 || t.class == Null:
		return nil
	case keepsStart && t.pattern != nil:
		return t.patternShortcut()
	case keepsStart && t.class == "" && len(t.ranges) == 0:
		return t.keyShortcut
	case t.pattern == nil:
		return t.numberShortcut()
	}
	return nil
}

// keyShortcut trims a text only if it starts with a key, which most do not.
func (t *Test) keyShortcut(raw []byte) (matches, known bool) {
	for _, key := range t.keys {
		if !hasPrefix(raw, key) {
			continue
		}
		if len(key) == len(raw) {
			return true, true
		}
		if rest, _ := t.codec.TrimmedBytes(raw[len(key):]); len(rest) == 0 {
			return true, true
		}
	}
	return false, true
}

// hasPrefix compares byte by byte, which is quicker than a call if the prefix is short or differs early.
func hasPrefix(raw []byte, prefix string) bool {
	for i := range len(prefix) {
		if i >= len(raw) || raw[i] != prefix[i] {
			return false
		}
	}
	return true
}

// patternShortcut takes the patterns ABC% and %ABC%. The text need not be trimmed for them, unless
// the C could match its padding.
func (t *Test) patternShortcut() shortcut {
	symbols := t.pattern.symbols
	if len(symbols) < 2 || symbols[len(symbols)-1] != anyRun {
		return nil
	}
	symbols = symbols[:len(symbols)-1]
	anywhere := symbols[0] == anyRun
	if anywhere {
		symbols = symbols[1:]
	}
	if len(symbols) == 0 || slices.Min(symbols) < 0 {
		return nil
	}
	var piece []byte
	for _, symbol := range symbols {
		piece = append(piece, byte(symbol))
	}
	if trimmed, _ := t.codec.TrimmedBytes(piece); len(trimmed) < len(piece) {
		return nil
	}
	if anywhere {
		return func(raw []byte) (bool, bool) { return bytes.Contains(raw, piece), true }
	}
	prefix := string(piece)
	return func(raw []byte) (bool, bool) { return hasPrefix(raw, prefix), true }
}

// numberShortcut tests a number as an integer. All the values of a field have one scale, so in a field
// with two decimals, AMOUNT>12.345 asks whether the digits without the point are at least 1235.
func (t *Test) numberShortcut() shortcut {
	read := t.codec.IntegerReader()
	if read == nil {
		return nil
	}
	if t.class == Numeric {
		space := t.codec.Charset().Space()
		return func(raw []byte) (bool, bool) {
			_, ok := read(raw)
			last := raw[len(raw)-1] // the reader allows nothing but digits before it
			mayBeBlank := last == space || last == 0x00 || last == 0xFF
			return true, ok && !mayBeBlank
		}
	}
	var intervals []interval
	for _, number := range t.numbers {
		only := &bound{number: number}
		intervals = append(intervals, t.intervalOf(valueRange{low: only, high: only}))
	}
	for _, r := range t.ranges {
		intervals = append(intervals, t.intervalOf(r))
	}
	return func(raw []byte) (matches, known bool) {
		n, ok := read(raw)
		if !ok || n < -largestCoefficient || n > largestCoefficient {
			return false, false
		}
		for _, in := range intervals {
			if in.low <= n && n <= in.high {
				return true, true
			}
		}
		return false, true
	}
}

// largestCoefficient bounds the integers, so that the distance between any two fits an int.
const largestCoefficient = math.MaxInt / 4

// An interval is the coefficients from low to high. It is empty if low is the greater.
type interval struct{ low, high int64 }

func (t *Test) intervalOf(r valueRange) interval {
	in := interval{low: -largestCoefficient, high: largestCoefficient}
	if r.low != nil {
		in.low = t.firstAbove(r.low.number, !r.low.excluded)
	}
	if r.high != nil {
		in.high = t.firstAbove(r.high.number, r.high.excluded) - 1
	}
	return in
}

// firstAbove returns the least coefficient that is above a limit, or else one more than the largest.
// It searches, since the limit may have more digits or decimals than the field.
func (t *Test) firstAbove(limit decimal.Decimal, orEqual bool) int64 {
	steps := sort.Search(2*largestCoefficient+1, func(i int) bool {
		order := decimal.New(int64(i-largestCoefficient), t.codec.Scale).Cmp(limit)
		return order > 0 || order == 0 && orEqual
	})
	return int64(steps - largestCoefficient)
}
