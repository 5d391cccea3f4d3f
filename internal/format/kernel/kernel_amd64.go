//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// The assembly also uses LZCNT, which every processor with these has.
var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// textOverread is how far past the start of an op's text a load may reach.
const textOverread = 128

// runAVX2 renders count passes. The first starts at op at, less skip bytes of
// its literal. It returns the unfinished passes and the field that stopped, or -1.
//
//go:noescape
func runAVX2(d *Dialect, first, at *op, skip int, out, rec *byte, stride, count int) (written, left, field int)

// parseAVX2 reads count passes. It gives up once it is more than limit bytes
// into text, and even then reports how far it got.
//
//go:noescape
func parseAVX2(d *Dialect, first *op, text *byte, limit int, rec *byte, stride, count int) (used int, ok bool)

// within reports whether the fields of count passes lie in the first size bytes of a record.
func (p *Program) within(size, base, stride, count int) bool {
	// None may be negative, or so large that the product could overflow. One test covers all three.
	return uint(base|stride|(count-1)) < 1<<31 && base+(count-1)*stride+p.extent <= size
}

// canRun reports whether the assembly may render these passes. It checks no bounds itself, and
// loads whole registers, so rec must have capacity past the last field.
func (p *Program) canRun(rec []byte, base, stride, count int) bool {
	return p.vector && p.within(min(len(rec), cap(rec)-overread), base, stride, count)
}

// byteAt returns the address of b[i], where i may be past the length but not the capacity.
func byteAt(b []byte, i int) *byte {
	return (*byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), i))
}

// runFast is Run. The usual call starts at the beginning and has room in both buffers, and goes
// straight to the assembly.
func (p *Program) runFast(dst, rec []byte, base, stride, count, from int) (out []byte, stop int) {
	if from != 0 || !p.canRun(rec, base, stride, count) || count*p.room+overwrite > cap(dst)-len(dst) {
		return p.run(dst, rec, base, stride, count, from)
	}
	first := unsafe.SliceData(p.ops)
	n, left, field := runAVX2(p.dialect, first, first, 0, byteAt(dst, len(dst)), byteAt(rec, base), stride, count)
	if field < 0 {
		return dst[:len(dst)+n], -1
	}
	return dst[:len(dst)+n], (count-left)*len(p.fieldOps) + field
}

// runPasses is runOnePass for as many passes as dst surely has room for.
func (p *Program) runPasses(dst, rec []byte, base, stride, pass, count, at, skip int) (out []byte, next, field int) {
	base += pass * stride
	passes := count - pass
	if spare := cap(dst) - len(dst) - overwrite; passes > 1 && p.room > 0 {
		passes = min(passes, spare/p.room)
	}
	if !p.canRun(rec, base, stride, passes) {
		return p.runOnePass(dst, rec, base, pass, at, skip)
	}
	n, left, field := runAVX2(p.dialect, &p.ops[0], &p.ops[at], skip, byteAt(dst, len(dst)), byteAt(rec, base), stride, passes)
	return dst[:len(dst)+n], pass + passes - left, field
}

// parseFast is Parse. If the assembly gives up only because it came too near the end of text's
// capacity, the Go twin reads the text again.
func (p *Program) parseFast(rec, text []byte, base, stride, count int) (used int, ok bool) {
	limit := cap(text) - textOverread
	if p.vector && limit >= 0 && base < len(rec) && p.within(len(rec), base, stride, count) {
		used, ok = parseAVX2(p.dialect, unsafe.SliceData(p.ops), unsafe.SliceData(text), limit, &rec[base], stride, count)
		if ok && used <= len(text) {
			return used, true
		}
		if used <= limit {
			return 0, false
		}
	}
	return p.parse(rec, text, base, stride, count)
}
