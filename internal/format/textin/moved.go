package textin

import (
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
)

// Speller is [Normalizer].
type Speller = Normalizer

// Spell is [Normalizer.Normalize].
func (n *Normalizer) Spell(codec *field.Codec, text []byte) ([]byte, *fault.Error) {
	return n.Normalize(codec, text)
}

// OwnKey is [MetadataKey].
func OwnKey(key []byte) string { return MetadataKey(key) }
