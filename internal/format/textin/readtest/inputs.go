package readtest

import (
	"io"
	"math/rand/v2"
)

// Mutate damages text in a few places. At each it removes up to two bytes, and inserts one of the
// pieces, which should mean something in the text's format.
func Mutate(random *rand.Rand, text string, pieces ...string) string {
	const maxPlaces, maxRemoved = 4, 2
	for range 1 + random.IntN(maxPlaces) {
		start := random.IntN(len(text) + 1)
		piece := pieces[random.IntN(len(pieces))]
		end := min(start+random.IntN(maxRemoved+1), len(text))
		text = text[:start] + piece + text[end:]
	}
	return text
}

// A trickle delivers text a few bytes at a time, as a slow pipe does.
type trickle struct {
	text string
	size int
}

func (t *trickle) Read(p []byte) (int, error) {
	if t.text == "" {
		return 0, io.EOF
	}
	n := copy(p[:min(len(p), t.size)], t.text)
	t.text = t.text[n:]
	return n, nil
}

// Endless is an input that repeats one byte for ever.
type Endless byte

func (e Endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}
