package pli

import (
	"math"
	"slices"
	"sort"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// REFER makes a structure describe itself, as OCCURS DEPENDING ON does in COBOL:
//
//	DCL 1 R BASED(P),
//	      2 N     FIXED BIN(15),
//	      2 ITEMS(MOST REFER(N)) CHAR(5),
//	      2 TOTAL FIXED DEC(7);
//
// The program that allocates R stores MOST in N, and from then on N says how many ITEMS there are.
// A layout describes such a record at its largest, and a reader moves TOTAL back by the elements
// that are absent. That needs two things:
//
//   - A largest size. It is MOST if that is a useful constant. Otherwise the extent is open, and is
//     as large as its counter and the limit on a record allow.
//   - Padding that is the same for every count. The compiler maps the structure again for each
//     record, so padding can come and go. A structure in which it does is refused.

// extent reads a length or an upper bound: a constant, or an expression with REFER. lower is the
// lower bound, or 1 for a length.
func (b *builder) extent(f *Field, tokens []token, at Pos, lower int64) (Extent, *Error) {
	refer := slices.IndexFunc(tokens, func(t token) bool { return t.is("REFER") })
	if refer < 0 {
		if len(tokens) == 1 && tokens[0].is("*") {
			return Extent{}, errorAt(at, "%s: an extent of * is known only when the program runs; write the number", f.Name)
		}
		n, err := b.evaluate(tokens, at)
		return Extent{N: n - lower + 1}, err
	}
	counter, err := b.findCounter(f, tokens[refer:])
	if err != nil {
		return Extent{}, err
	}
	// A program that only reads the structure often writes 0 or 1 here, which is no limit.
	if n, err := b.evaluate(tokens[:refer], at); err == nil && n > max(lower, 1) {
		return Extent{N: n - lower + 1, Refer: counter}, nil
	}
	return Extent{N: min(counter.largestCount()-lower+1, math.MaxInt32), Refer: counter, open: true}, nil
}

// findCounter returns the member that REFER(name) names.
func (b *builder) findCounter(f *Field, tokens []token) (*Field, *Error) {
	args := argumentsOf(tokens, "REFER")
	r, ok := parseReference(args)
	if !ok || r.subscripts != nil {
		return nil, errorAt(tokens[0].pos, "%s: expected REFER(name)", f.Name)
	}
	if len(b.earlier[r.last()]) == 0 {
		return nil, errorAt(r.pos, "%s: REFER needs an earlier member of the same structure, and %s is not one", f.Name, r)
	}
	counter, err := resolve(r, b.earlier[r.last()])
	switch {
	case err != nil:
		return nil, err
	case counter.largestCount() == 0 || len(counter.allDims()) > 0:
		return nil, errorAt(r.pos, "%s: REFER needs a whole number outside any array, and %s is not one", f.Name, r)
	case f.inside(func(outer *Field) bool { return outer.Union }):
		return nil, errorAt(r.pos, "%s: REFER inside a UNION is not supported", f.Name)
	}
	return counter, nil
}

// largestCount returns the most that an integer field can count to, and 0 for any other field.
func (f *Field) largestCount() int64 {
	const (
		mostBits   = 31 // a count must fit an int32
		mostDigits = 9
	)
	switch p := f.Picture; {
	case f.Scale != 0:
		return 0
	case f.Class == FixedBinary && f.Unsigned:
		return 1<<min(f.Bits, mostBits) - 1
	case f.Class == FixedBinary:
		return 1<<min(f.Bits-1, mostBits) - 1
	case f.Class == FixedDecimal:
		return int64(math.Pow10(min(f.Precision, mostDigits))) - 1
	case f.Class == Pictured && !p.Character && !p.Floating && p.Scale == 0:
		return int64(math.Pow10(min(p.Digits, mostDigits))) - 1
	}
	return 0
}

// refers lists the extents under a field that depend on the data.
func (f *Field) refers() (list []*Extent) {
	f.walk(func(member *Field) {
		for i := range member.Dims {
			if member.Dims[i].Refer != nil {
				list = append(list, &member.Dims[i].Extent)
			}
		}
		if member.Length.Refer != nil {
			list = append(list, &member.Length)
		}
	})
	return list
}

func (f *Field) usesRefer() bool { return len(f.refers()) > 0 }

// setReferLimits checks a record's use of REFER, and gives its open extents their largest sizes.
// They all get one limit: the highest with which the record is neither too long nor has too many
// values. A binary search finds it, mapping the record at each step.
func setReferLimits(f *Field) *Error {
	refers := f.refers()
	if len(refers) == 0 {
		return nil
	}
	if len(refers) > maxRefers {
		return errorAt(f.Pos, "%s uses REFER more than %d times", f.displayName(), maxRefers)
	}
	declared := make([]int64, len(refers))
	for i, e := range refers {
		declared[i] = e.N
	}
	if err := checkConstantPadding(f, refers); err != nil {
		return err
	}
	if err := checkPaddingAfterArrays(f, true); err != nil {
		return err
	}
	setLimit := func(limit int) {
		for i, e := range refers {
			e.N = declared[i]
			if e.open {
				e.N = min(e.N, int64(limit))
			}
		}
	}
	setLimit(1)
	fewestValues := f.countValues()
	limit := sort.Search(lang.MaxRecordLength, func(n int) bool {
		setLimit(n + 1)
		bits := mapper{}.place(f)
		return bits > maxRecordBits || f.countValues()-fewestValues > maxOpenValues
	})
	setLimit(max(limit, 1))
	return nil
}

// countValues counts the field and all under it, once for each element.
func (f *Field) countValues() int64 {
	n := int64(1)
	for _, member := range f.Members {
		n += member.countValues()
	}
	for _, d := range f.Dims {
		n = min(n, math.MaxInt32) * d.N
	}
	return min(n, math.MaxInt32)
}

// A spacing is the part of a field's place that must not vary with any count.
type spacing struct {
	before          int64 // bits of padding
	betweenElements int64
	bitInByte       int64 // at which the field starts
}

func (f *Field) spacing() spacing {
	s := spacing{before: f.padding, bitInByte: f.Start % byteBits}
	if f.isArray() {
		s.betweenElements = f.elementPadding()
	}
	return s
}

// checkConstantPadding makes sure that a change in an extent only moves what follows it, by whole
// bytes. It maps the record with every extent at 1, and then with each in turn at 2. Sizes are
// linear in each extent, so padding that survives one step of each survives them all.
// It leaves the extents changed.
func checkConstantPadding(f *Field, refers []*Extent) (err *Error) {
	for _, e := range refers {
		e.N = 1
	}
	mapper{}.place(f)
	before := map[*Field]spacing{}
	f.walk(func(member *Field) { before[member] = member.spacing() })
	for _, e := range refers {
		e.N = 2
		mapper{}.place(f)
		e.N = 1
		f.walk(func(member *Field) {
			if err == nil {
				err = checkSpacing(member, before[member], e.Refer)
			}
		})
	}
	return err
}

// checkSpacing compares a field's spacing with what it was before a counter grew by one.
func checkSpacing(f *Field, before spacing, counter *Field) *Error {
	for _, d := range f.Dims {
		if d.Refer != nil && d.Stride%byteBits != 0 {
			return errorAt(f.Pos, "%s: REFER on an array whose elements are not whole bytes is not supported", f.Name)
		}
	}
	if f.spacing() != before {
		return errorAt(f.Pos, "the padding at %s would vary with the value of %s, which is not supported; "+
			"if the records have no padding, declare the structure UNALIGNED", f.displayName(), counter.Name)
	}
	return nil
}

// checkPaddingAfterArrays refuses members after a REFER array that has padding between its elements.
// The last element has none after it, so such members do not move by whole elements. endsRecord
// says that nothing follows f.
func checkPaddingAfterArrays(f *Field, endsRecord bool) *Error {
	varies := slices.ContainsFunc(f.Dims, func(d Dim) bool { return d.Refer != nil })
	if varies && !endsRecord && f.elementPadding() != 0 {
		return errorAt(f.Pos, "the padding after %s would vary with its number of elements, which is not supported; "+
			"declare the padding as a last member * CHAR(n), or the structure UNALIGNED if the records have none", f.Name)
	}
	for i, member := range f.Members {
		isLast := i == len(f.Members)-1
		if err := checkPaddingAfterArrays(member, endsRecord && isLast && !f.isArray()); err != nil {
			return err
		}
	}
	return nil
}
