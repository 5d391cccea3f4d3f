package kernel

// Run renders the program count times onto dst, with offsets counted from
// base + i*stride, and grows dst as needed. Spare capacity of dst is scratch.
//
// Step s is field s % fields of pass s / fields. stop is -1 when all is done.
// Otherwise it is the step of a field left to the caller: out ends with the
// literal before that field, and the caller appends the value and calls again
// with from = stop+1. The first call has from = 0.
//
// The fields must lie in rec. Run is fastest when rec has 64 bytes of capacity
// past them. A CSV cell that starts with = + - @ tab or CR always stops.
func (p *Program) Run(dst, rec []byte, base, stride, count, from int) (out []byte, stop int) {
	return p.runFast(dst, rec, base, stride, count, from)
}

// Parse is the inverse of Run, for text as Run writes it: it matches the
// literals, writes the fields into rec and touches no other byte of rec. It
// also takes fewer decimals than the scale, any JSON escape and needless CSV
// quotes. An empty CSV cell is text of spaces.
//
// For anything else (null, an empty number, a value that does not fit, a cell
// that starts like a formula or with an apostrophe, an Other field) ok is false
// and the fields are undefined.
//
// Parse is fastest when text has 128 bytes of capacity past what it uses. It
// never reads past that capacity.
func (p *Program) Parse(rec, text []byte, base, stride, count int) (used int, ok bool) {
	return p.parseFast(rec, text, base, stride, count)
}
