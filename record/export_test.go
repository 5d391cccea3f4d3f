package record

// WithoutFastEncoding makes Encode take every row through the general path.
func (p *Plan) WithoutFastEncoding() *Plan {
	p.noFastEncoding = true
	return p
}
