package copybook

import (
	"math/big"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// storageRules are the choices on which COBOL compilers differ.
type storageRules struct {
	// smallestBinary is the least size of a binary item, from which sizes double. If it is 0,
	// an item takes the fewest bytes that hold its digits.
	smallestBinary int
	widestBoundary int // for SYNC binary items; 0 if SYNC is ignored
	// keepsSlackInside chooses GnuCOBOL's places for slack bytes over IBM's. See place.go.
	keepsSlackInside bool
	littleEndian     bool // the machine's own order, for COMP-5 and the like
	compIsPacked     bool // COMP means COMP-3
	compXIgnoresSign bool // a signed COMP-X item is no larger than an unsigned one
	padsEditedSign   bool // SIGN SEPARATE adds a byte even to a picture that prints a sign
	nIsGraphic       bool // PIC N is DBCS unless its usage says otherwise
	pointerSize      int
	indexSize        int
	alignsPointers   bool // even without SYNC
	hasPrecedence    bool // in constants, * and / bind tighter than + and -
}

var dialects = map[Dialect]storageRules{
	IBM:        {smallestBinary: 2, widestBoundary: 4, pointerSize: 4, indexSize: 4},
	IBMi:       {smallestBinary: 2, compIsPacked: true, pointerSize: 16, indexSize: 4, alignsPointers: true},
	MicroFocus: {littleEndian: true, pointerSize: 4, indexSize: 4},
	GnuCOBOL: {
		smallestBinary: 1, widestBoundary: 8, keepsSlackInside: true, littleEndian: true,
		pointerSize: 8, indexSize: 4, hasPrecedence: true, compXIgnoresSign: true, padsEditedSign: true,
	},
}

// binarySize returns the bytes that a binary item with so many digits takes.
func (r storageRules) binarySize(digits int, signed bool) int {
	// These are the most digits of which every value fits each size, with a sign.
	const (
		byteDigits       = 2
		halfwordDigits   = 4
		fullwordDigits   = 9
		doublewordDigits = 18
	)
	switch {
	case digits > doublewordDigits:
		return fewestBytes(digits, true) // other converters keep room for a sign
	case r.smallestBinary == 0:
		return fewestBytes(digits, signed)
	case digits <= byteDigits:
		return r.smallestBinary
	case digits <= halfwordDigits:
		return 2
	case digits <= fullwordDigits:
		return 4
	}
	return 8
}

// fewestBytes returns the size of the smallest binary integer that holds so many digits.
func fewestBytes(digits int, signed bool) int {
	bits := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil).BitLen()
	if signed {
		bits++
	}
	return (bits + 7) / 8
}

// digitsIn returns the digits of the largest value that so many bytes hold, up to the limit.
func digitsIn(size int, signed bool) int {
	bits := size * 8
	if signed {
		bits--
	}
	return min(lang.DecimalDigits(bits), lang.MaxDigits)
}
