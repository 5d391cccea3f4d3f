package field

// A Fast describes a field that a fast path can read and write without its Codec.
type Fast struct {
	Kind FastKind
}

// A FastKind names the operation of package kernel that treats a field exactly as its Codec does.
type FastKind uint8

// The kinds of field that have a fast path.
const (
	NotFast FastKind = iota
	FastText
	FastZoned
	FastPacked
	FastBinary
)

// TrimmedBytes returns a text field's stored bytes without trailing padding, and under TrimBoth
// without leading padding either. Equal values then have equal bytes.
// It reports false for a field whose padding cannot be told from single bytes.
func (c *Codec) TrimmedBytes(src []byte) (trimmed []byte, ok bool) {
	if c.Fast.Kind != FastText || !c.opts.Charset.SingleByte() {
		return nil, false
	}
	space := c.opts.Charset.Space()
	for len(src) > 0 && (src[len(src)-1] == space || src[len(src)-1] == 0) {
		src = src[:len(src)-1]
	}
	if c.opts.Trim == TrimBoth {
		for len(src) > 0 && (src[0] == space || src[0] == 0) {
			src = src[1:]
		}
	}
	return src, true
}
