package kernel

// Run appends the program's text to dst count times. Each time is a pass, and pass i finds its
// fields at base + i*stride in rec. Run grows dst as needed, and may scribble on its spare capacity.
//
// The fields of all passes are numbered in order, so number n is field n % fields of pass
// n / fields. If Run meets a field that it leaves to the caller, it returns that number as stop,
// and out ends with the literal before the field. The caller appends the value, and calls again
// with from = stop+1. The first call has from = 0, and stop is -1 when all is done.
//
// The fields must lie in rec. Run is fastest when rec has 64 bytes of capacity past them.
// A CSV cell that starts with one of FormulaStarts is always left to the caller.
func (p *Program) Run(dst, rec []byte, base, stride, count, from int) (out []byte, stop int) {
	return p.runFast(dst, rec, base, stride, count, from)
}

// Parse is the inverse of Run, for text as Run writes it: it matches the
// literals, writes the fields into rec and touches no other byte of rec. It
// also takes fewer decimals than the scale, any JSON escape and needless CSV
// quotes. An empty CSV cell is text of spaces.
//
// For anything else (null, an empty number, a value that does not fit, a cell
// that starts like a formula or with an apostrophe, a NotFast field) ok is false
// and the fields are undefined.
//
// Parse is fastest when text has 128 bytes of capacity past what it uses. It
// never reads past that capacity.
func (p *Program) Parse(rec, text []byte, base, stride, count int) (used int, ok bool) {
	return p.parseFast(rec, text, base, stride, count)
}
