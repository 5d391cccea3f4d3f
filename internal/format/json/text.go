package json

import (
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// newDialect tells the kernels how to spell the plan's values in JSON.
func newDialect(p *plan.Plan, o stream.Options) *kernel.Dialect {
	style := render.Style(p)
	style.JSON = true
	style.QuoteNumbers = o.NumbersAsStrings
	return kernel.NewDialect(style)
}

// blockLiterals returns the fixed text before each of a block's values, and after the last. For a
// field ID and a group WHO that holds NAME, the three literals are:
//
//	"ID":
//	,"WHO":{"NAME":
//	},
//
// Every value is followed by a comma, and whatever closes an object or an array takes that comma
// back. So a block need not know what comes after it.
func blockLiterals(b *plan.Block) []string {
	var literals []string
	var text []byte
	for _, token := range b.Tokens {
		hasKey := token.Kind != plan.Close && token.Node.Parent.Kind == plan.Group
		if hasKey {
			text = appendKey(text, token.Node.Key)
		}
		opening, closing := byte('{'), byte('}')
		if token.Node.Kind == plan.Table {
			opening, closing = '[', ']'
		}
		switch token.Kind {
		case plan.Open:
			text = append(text, opening)
		case plan.Close:
			text = append(dropComma(text), closing, ',')
		case plan.Value:
			literals = append(literals, string(text))
			text = append(text[:0], ',')
		}
	}
	return append(literals, string(text))
}

// startsWithClose reports whether a block starts by closing an object or an array that an
// earlier block opened. No comma may come before such a block.
func startsWithClose(b *plan.Block) bool {
	return len(b.Tokens) > 0 && b.Tokens[0].Kind == plan.Close
}

// dropComma removes the comma that text ends with, if it has one.
func dropComma(text []byte) []byte {
	if last := len(text) - 1; last >= 0 && text[last] == ',' {
		return text[:last]
	}
	return text
}

// appendKey appends a key and its colon.
func appendKey(dst []byte, key string) []byte {
	return append(AppendString(dst, key), ':')
}

// AppendString appends UTF-8 text as a JSON string. It escapes only what JSON requires.
func AppendString[T string | []byte](dst []byte, text T) []byte {
	const hexDigits = "0123456789abcdef"
	const shortEscapes = "btn?fr" // for the characters \b to \r, of which \v has none
	dst = append(dst, '"')
	copied := 0 // how much of text is in dst
	for i := range len(text) {
		c := text[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst = append(dst, text[copied:i]...)
		copied = i + 1
		switch {
		case c >= ' ':
			dst = append(dst, '\\', c)
		case '\b' <= c && c <= '\r' && c != '\v':
			dst = append(dst, '\\', shortEscapes[c-'\b'])
		default:
			dst = append(dst, '\\', 'u', '0', '0', hexDigits[c>>4], hexDigits[c&0x0F])
		}
	}
	dst = append(dst, text[copied:]...)
	return append(dst, '"')
}
