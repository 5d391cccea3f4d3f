package field

// AsNull returns a codec of the same type and size that reads any bytes as null. It stands in for c
// where something outside the field says that it has no value, and is not for encoding.
func (c *Codec) AsNull() *Codec {
	null := *c
	null.number = nil
	null.form = noValue{}
	null.Total = false
	null.Fast = Fast{Kind: NotFast, Size: c.Size}
	return &null
}

// IsNull reports whether the codec comes from AsNull.
func (c *Codec) IsNull() bool {
	_, isNull := c.form.(noValue)
	return isNull
}

// noValue is the form of a field that is always null.
type noValue struct{}

func (noValue) append(dst, _ []byte) ([]byte, error) { return dst, Null }
func (noValue) encode(_, _ []byte) error             { return Null }
func (noValue) decode([]byte) (moment, error)        { return moment{}, Null }
