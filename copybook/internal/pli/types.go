package pli

import (
	"cmp"
	"fmt"
	"math"
)

// setType gives an elementary field its class, its boundary and, unless it is a string, its size.
// Numbers and locators are ALIGNED by default, and strings and pictures UNALIGNED.
func (b *builder) setType(f *Field, set attributes, in inherited) (err *Error) {
	typeAlignment := "UNALIGNED"
	switch set[typeGroup].key {
	case "":
		typeAlignment = "ALIGNED"
		err = b.setArithmetic(f, set, in)
	case "POINTER", "OFFSET", "HANDLE", "ENTRY":
		typeAlignment = "ALIGNED"
		err = b.setLocator(f, set)
	case "PICTURE":
		err = setPicture(f, set)
	default:
		err = b.setString(f, set, in)
	}
	if b.scope.defaults.unaligned {
		typeAlignment = "UNALIGNED"
	}
	if cmp.Or(in.alignment, typeAlignment) == "UNALIGNED" {
		f.boundary = byteBits
		if f.Class == Bit && f.Varying == "" {
			f.boundary = 1 // such strings are packed with no gap between them
		}
	}
	return err
}

func (b *builder) isLittleEndian(in inherited) bool {
	if in.order == "" {
		return b.scope.defaults.littleEndian
	}
	return in.order == "LITTLEENDIAN"
}

func setPicture(f *Field, set attributes) *Error {
	a := set[typeGroup]
	if len(a.args) != 1 || a.args[0].kind != stringToken {
		return errorAt(a.pos, "%s: PICTURE needs its symbols in quotes, as in PIC '(5)9V99'", f.Name)
	}
	p, err := parsePicture(a.args[0].text)
	if err != nil {
		return errorAt(a.args[0].pos, "%s: cannot read this picture: %v", f.Name, err)
	}
	f.Class = Pictured
	f.Usage = "PICTURE"
	f.Picture = p
	f.Length.N = int64(p.Size)
	f.Bits = int64(p.Size) * byteBits
	f.boundary = byteBits
	return set.forbid(f, "a picture", baseGroup, scaleGroup, precisionGroup, signGroup, varyingGroup)
}

// setLocator describes a field that holds an address.
func (b *builder) setLocator(f *Field, set attributes) *Error {
	a := set[typeGroup]
	f.Class = Locator
	f.Usage = a.key
	f.Unsigned = true
	f.Bits = fullwordBits
	f.boundary = fullwordBits
	wide := b.scope.defaults.widePointer
	if len(a.args) == 1 && a.args[0].kind == numberToken {
		wide = a.args[0].text == "64" // POINTER(32) or POINTER(64)
	}
	switch {
	case wide && a.key != "POINTER" && a.key != "HANDLE":
		return errorAt(a.pos, "%s: %s under LP(64) is not supported", f.Name, a.key)
	case wide:
		f.Bits = doublewordBits
		f.boundary = doublewordBits
	case a.key == "ENTRY":
		f.Bits = 2 * fullwordBits // the addresses of a procedure and of its environment
	}
	return set.forbid(f, a.key, baseGroup, scaleGroup, modeGroup, precisionGroup, signGroup, varyingGroup)
}

var stringClasses = map[string]Class{
	"CHARACTER": Character, "GRAPHIC": Graphic, "WIDECHAR": WideChar, "UCHAR": UChar, "BIT": Bit,
}

// setString describes a string. Its size in bits is left to the mapper, because REFER can change it.
func (b *builder) setString(f *Field, set attributes, in inherited) (err *Error) {
	a := set[typeGroup]
	f.Class = stringClasses[a.key]
	f.Length.N = 1
	f.boundary = byteBits
	if a.args != nil {
		f.Length, err = b.extent(f, a.args, a.pos, 1)
		if err != nil {
			return err
		}
	}
	typeName := a.key
	if f.Class == Character {
		typeName = "CHAR"
	}
	f.Usage = fmt.Sprintf("%s(%d)", typeName, f.Length.N)
	if f.Length.Refer != nil {
		f.Usage = fmt.Sprintf("%s(REFER(%s))", typeName, f.Length.Refer.Name)
	}
	if varying := set[varyingGroup].key; varying != "" && varying != "NONVARYING" {
		f.Varying = varying
		f.Usage += " " + varying
		f.boundary = max(f.prefixBits(), byteBits)
	}
	if err := checkString(f, a.pos, b.isLittleEndian(in)); err != nil {
		return err
	}
	return set.forbid(f, "a string", baseGroup, scaleGroup, modeGroup, precisionGroup, signGroup)
}

// checkString refuses the strings that are invalid, and those that a layout cannot describe.
func checkString(f *Field, at Pos, littleEndian bool) *Error {
	switch {
	case f.Length.N < 0:
		return errorAt(at, "%s: a length cannot be negative", f.Name)
	case f.Varying == "VARYING" && f.Length.N > math.MaxInt16:
		return errorAt(at, "%s: VARYING holds at most %d characters; VARYING4 holds more", f.Name, math.MaxInt16)
	case f.Length.Refer != nil && (f.Varying != "" || f.Class == Bit || f.Class == UChar):
		return errorAt(at, "%s: REFER as the length of a bit, UCHAR or varying string is not supported", f.Name)
	case f.Class == Bit && f.Varying == "VARYINGZ", f.Class == UChar && f.Varying != "":
		return errorAt(at, "%s: %s is not supported", f.Name, f.Usage)
	case littleEndian && (f.prefixBits() > 0 || f.Class == WideChar):
		return errorAt(at, "%s: little-endian %s is not supported", f.Name, f.Usage)
	}
	return nil
}
