package pli

import (
	"cmp"
	"fmt"
	"strings"
)

// A number has a base (BINARY or DECIMAL), a scale (FIXED or FLOAT) and a precision: (p) for p
// digits of its base, or (p,q) if q of them follow the point. Any of the three may be left out.

// The largest precision that each size of storage holds. Each size is twice the one before.
var (
	signedBinaryPrecisions   = []int{7, 15, 31, 63} // from one byte
	wideBin7Precisions       = []int{0, 15, 31, 63} // older compilers have no signed byte
	unsignedBinaryPrecisions = []int{8, 16, 32, 64}
	binaryFloatPrecisions    = []int{21, 53, 109} // from four bytes
	decimalFloatPrecisions   = []int{6, 16, 33}
	dfpPrecisions            = []int{7, 16, 34} // under FLOAT(DFP)
)

// maxPackedPrecision is the most digits of a FIXED DECIMAL.
const maxPackedPrecision = 31

// setArithmetic describes a FIXED or FLOAT field, supplying what the declaration leaves out.
func (b *builder) setArithmetic(f *Field, set attributes, in inherited) *Error {
	precision, err := b.declaredPrecision(f, set)
	if err != nil {
		return err
	}
	hasPoint := len(precision) == 2
	hasScale := set[scaleGroup].key != ""
	untyped := set.isUntyped()
	base, scale := b.baseAndScale(f.Name, set, untyped, hasPoint)

	f.Precision = b.defaultPrecision(base, scale)
	if len(precision) > 0 {
		f.Precision = precision[0]
	}
	f.Usage = fmt.Sprintf("%s %.3s(%d)", scale, base, f.Precision)
	if hasPoint && precision[1] != 0 {
		f.Scale = precision[1]
		f.Usage = fmt.Sprintf("%s %.3s(%d,%d)", scale, base, f.Precision, f.Scale)
	}
	if untyped {
		b.warn(f.Pos, "%s has no type, so PL/I's defaults make it %s", f.Name, f.Usage)
	} else if scale == "FLOAT" && !hasScale && !hasPoint {
		b.warn(f.Pos, "%s has neither FIXED nor a scale, so IBM's compilers make it %s; "+
			"add FIXED if it is not floating point", f.Name, f.Usage)
	}

	unsigned := set[signGroup].key == "UNSIGNED"
	if scale == "FLOAT" {
		err = b.setFloat(f, base, hasPoint, in)
	} else {
		err = b.setFixed(f, base, unsigned, in)
	}
	if err != nil {
		return err
	}
	if unsigned && f.Class != FixedBinary {
		return set.forbid(f, f.Usage, signGroup)
	}
	return set.forbid(f, "a number", varyingGroup)
}

// baseAndScale returns the declared base and scale, or their defaults. IBM's default is DECIMAL
// FLOAT, but as in Fortran, a name with no type that starts with I to N is an integer.
func (b *builder) baseAndScale(name string, set attributes, untyped, hasPoint bool) (base, scale string) {
	base = set[baseGroup].key
	scale = set[scaleGroup].key
	hasSign := set[signGroup].key != ""
	integerByName := untyped && strings.ContainsAny(name[:1], "IJKLMNijklmn")
	switch {
	case b.scope.defaults.ans, integerByName, hasSign:
		return cmp.Or(base, "BINARY"), cmp.Or(scale, "FIXED")
	case hasPoint:
		return cmp.Or(base, "DECIMAL"), cmp.Or(scale, "FIXED")
	}
	return cmp.Or(base, "DECIMAL"), cmp.Or(scale, "FLOAT")
}

// declaredPrecision returns (p) or (p,q), which may follow any arithmetic attribute, or nil.
func (b *builder) declaredPrecision(f *Field, set attributes) (numbers []int, err *Error) {
	for _, group := range []attributeGroup{baseGroup, scaleGroup, modeGroup, precisionGroup} {
		a := set[group]
		if a.args == nil {
			continue
		}
		parts := splitAt(a.args, ",")
		if numbers != nil || len(parts) > 2 {
			return nil, errorAt(a.pos, "%s: expected one precision, as (digits) or (digits,scale)", f.Name)
		}
		for _, part := range parts {
			n, err := b.evaluate(part, a.pos)
			if err != nil {
				return nil, err
			}
			numbers = append(numbers, int(n))
		}
	}
	return numbers, nil
}

// defaultPrecisions holds what the compiler assumes under DEFAULT(IBM) and under DEFAULT(ANS).
var defaultPrecisions = map[string]struct{ ibm, ans int }{
	"FIXED BINARY":  {ibm: 15, ans: 31},
	"FIXED DECIMAL": {ibm: 5, ans: 10},
	"FLOAT BINARY":  {ibm: 21, ans: 21},
	"FLOAT DECIMAL": {ibm: 6, ans: 6},
}

func (b *builder) defaultPrecision(base, scale string) int {
	precision := defaultPrecisions[scale+" "+base]
	if b.scope.defaults.ans {
		return precision.ans
	}
	return precision.ibm
}

func (b *builder) setFixed(f *Field, base string, unsigned bool, in inherited) *Error {
	if f.Scale < minScale || f.Scale > maxScale {
		return errorAt(f.Pos, "%s: a scale runs from %d to %d", f.Name, minScale, maxScale)
	}
	if base == "DECIMAL" {
		f.Class = FixedDecimal
		f.Bits = int64(f.Precision/2+1) * byteBits // half a byte for each digit and for the sign
		f.boundary = byteBits
		return f.checkPrecision(maxPackedPrecision)
	}
	f.Class = FixedBinary
	f.Unsigned = unsigned
	f.LittleEndian = b.isLittleEndian(in)
	switch {
	case unsigned:
		f.Usage += " UNSIGNED"
		return f.setSize(byteBits, unsignedBinaryPrecisions)
	case b.scope.defaults.wideBin7:
		return f.setSize(byteBits, wideBin7Precisions)
	}
	return f.setSize(byteBits, signedBinaryPrecisions)
}

func (b *builder) setFloat(f *Field, base string, hasPoint bool, in inherited) *Error {
	f.Class = Float
	switch {
	case hasPoint:
		return errorAt(f.Pos, "%s: FLOAT takes no scale", f.Name)
	case base == "DECIMAL" && b.scope.defaults.decimalFloat:
		f.Class = DecimalFloat
		return f.setSize(fullwordBits, dfpPrecisions)
	}
	f.IEEE = b.scope.defaults.ieee
	if in.format != "" {
		f.IEEE = in.format == "IEEE"
		f.Hex = in.format == "HEXADEC"
		f.Usage += " " + in.format
	}
	if base == "BINARY" {
		return f.setSize(fullwordBits, binaryFloatPrecisions)
	}
	return f.setSize(fullwordBits, decimalFloatPrecisions)
}

// setSize picks the smallest storage that holds the field's precision. The first of the precisions
// is for so many bits, and each of the others is for twice as many as the one before.
func (f *Field) setSize(bits int64, precisions []int) *Error {
	for _, limit := range precisions {
		if f.Precision <= limit {
			break
		}
		bits *= 2
	}
	f.Bits = bits
	f.boundary = min(bits, doublewordBits)
	return f.checkPrecision(precisions[len(precisions)-1])
}

func (f *Field) checkPrecision(limit int) *Error {
	if f.Precision < 1 || f.Precision > limit {
		return errorAt(f.Pos, "%s: the precision of %s must be from 1 to %d", f.Name, f.Usage, limit)
	}
	return nil
}

// splitComplex turns a COMPLEX number into a structure of its real and imaginary parts.
func (f *Field) splitComplex() {
	whole := Field{Name: f.Name, Level: f.Level, Pos: f.Pos, Dims: f.Dims, Parent: f.Parent, Usage: f.Usage + " COMPLEX"}
	for _, name := range []string{"REAL", "IMAG"} {
		part := *f
		part.Name = name
		part.Level = f.Level + 1
		part.Parent = f
		part.Dims = nil
		part.Init = nil
		whole.Members = append(whole.Members, &part)
	}
	*f = whole
}
