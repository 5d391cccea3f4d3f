package kernel

// parse is Parse in Go.
func (p *Program) parse(rec, text []byte, base, stride, count int) (used int, ok bool) {
	d := p.dialect
	for pass := range count {
		start := base + pass*stride
		for i := range p.ops {
			o := &p.ops[i]
			literal := o.literal[:o.literalLen]
			if len(text)-used < len(literal) || string(text[used:used+len(literal)]) != string(literal) {
				return 0, false
			}
			used += len(literal)

			n := failed
			switch o.kind {
			case kindEnd, kindLiteral:
				continue
			case kindText:
				n = d.readText(o.bytes(rec, start), text[used:])
			case kindZoned, kindPacked, kindBinary:
				n = d.readNumber(o.bytes(rec, start), text[used:], o)
			}
			if n == failed {
				return 0, false
			}
			used += n
		}
	}
	return used, true
}

// failed is what a reader returns in place of the length of the text it took.
const failed = -1
