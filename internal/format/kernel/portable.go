//go:build !amd64 || purego

package kernel

// Without assembly there is nothing to prepare, and the Go twins do all the work.
type (
	vectors  struct{}
	opVector struct{}
)

func (*vectors) build(*Dialect) {}

func (*Program) prepareVector() bool { return false }

func (p *Program) runFast(dst, rec []byte, base, stride, count, from int) (out []byte, stop int) {
	return p.run(dst, rec, base, stride, count, from)
}

func (p *Program) runPasses(dst, rec []byte, base, stride, pass, _, at, skip int) (out []byte, next, field int) {
	return p.runOnePass(dst, rec, base+pass*stride, pass, at, skip)
}

func (p *Program) parseFast(rec, text []byte, base, stride, count int) (used int, ok bool) {
	return p.parse(rec, text, base, stride, count)
}
