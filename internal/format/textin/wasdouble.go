package textin

import "github.com/mfrec/mfrec/internal/field"

// WasDouble reports whether the value for a field has been through a double that cannot hold all
// its digits. A text field has no scale to judge by, so there only an exponent shows it.
func WasDouble(codec *field.Codec, text []byte) bool {
	if codec.Type == field.Decimal {
		return IsWideDouble(text) || OutgrewDouble(codec, text)
	}
	return codec.Type == field.Text && IsWideDouble(text)
}
