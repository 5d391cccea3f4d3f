package cond

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/field"
)

// The wildcards of a pattern. No character is negative.
const (
	anyOne rune = -1 // _
	anyRun rune = -2 // %
)

// A pattern is that of a like, in the form of a Value's key: stored bytes for single-byte text,
// and otherwise the characters of the output.
type pattern struct {
	symbols []rune
	stored  bool
}

func compileLike(codec *field.Codec, clause Clause) (*Test, error) {
	p := &pattern{}
	_, p.stored = codec.TrimmedBytes(nil)
	escaped := false
	for _, symbol := range clause.Values[0].Text {
		switch {
		case !escaped && clause.Escape != 0 && symbol == clause.Escape:
			escaped = true
			continue
		case !escaped && symbol == '_':
			symbol = anyOne
		case !escaped && symbol == '%':
			symbol = anyRun
		case p.stored:
			raw, err := codec.Charset().Encode(nil, []byte(string(symbol)))
			if err != nil || len(raw) != 1 {
				return nil, fmt.Errorf("%s cannot hold %q", codec.Item.Name, symbol)
			}
			symbol = rune(raw[0])
		}
		escaped = false
		p.symbols = append(p.symbols, symbol)
	}
	if escaped {
		return nil, errors.New("the pattern ends with its escape character")
	}
	return &Test{codec: codec, negated: clause.Not, pattern: p}, nil
}

// matches reports whether the pattern covers the whole text. After a mismatch it lets the latest %
// take one more character and tries again. Earlier ones need no second try, since whatever they
// could take, the latest can take instead.
func (p *pattern) matches(text []byte) bool {
	next := 0        // the symbol to match
	retry := -1      // the symbol after the latest %
	var tried []byte // the text that was last tried against it
	for len(text) > 0 {
		character, size := p.first(text)
		more := next < len(p.symbols)
		switch {
		case more && p.symbols[next] == anyRun:
			next++
			if next == len(p.symbols) {
				return true
			}
			text = p.skipTo(next, text)
			retry, tried = next, text
		case more && (p.symbols[next] == anyOne || p.symbols[next] == character):
			next++
			text = text[size:]
		case retry >= 0:
			_, size = p.first(tried)
			tried = p.skipTo(retry, tried[size:])
			next, text = retry, tried
		default:
			return false
		}
	}
	for next < len(p.symbols) && p.symbols[next] == anyRun {
		next++
	}
	return next == len(p.symbols)
}

// skipTo passes over the stored bytes that a symbol cannot match. It only saves time.
func (p *pattern) skipTo(symbol int, text []byte) []byte {
	if !p.stored || p.symbols[symbol] < 0 {
		return text
	}
	at := bytes.IndexByte(text, byte(p.symbols[symbol]))
	if at < 0 {
		return nil
	}
	return text[at:]
}

// first returns the first character of text, and its size.
func (p *pattern) first(text []byte) (rune, int) {
	if p.stored {
		return rune(text[0]), 1
	}
	return utf8.DecodeRune(text)
}
