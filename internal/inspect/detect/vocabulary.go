package detect

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// A vocabulary is the words of the sample that the pages of its family read differently.
type vocabulary struct {
	words  [][]byte // each only once
	fields [][]byte // the whole fields that hold them

	doubleByteFields int  // fields with shift codes around double-byte characters
	hasBinary        bool // some text field holds such bytes among others that are no text at all

	varies *[256]bool // the bytes that make a word worth keeping
	seen   map[string]bool
}

// collectVocabulary goes through the text fields of the first records.
func (c *candidate) collectVocabulary(languages []language) *vocabulary {
	const maxWords = 400 // each is decoded in every page
	v := &vocabulary{varies: varyingBytes(languages), seen: map[string]bool{}}
	for r := range c.records(maxExamined) {
		for cell := range r.Values() {
			if len(v.words) >= maxWords {
				return v
			}
			raw, present := r.Peek(cell)
			if present && cell.Codec.Fast.Kind == field.FastText && v.hasVaryingByte(raw) {
				v.addField(bytes.Trim(raw, "\x00"), c.alphabet.Space, c.ebcdic())
			}
		}
	}
	return v
}

// varyingBytes returns the bytes that are not the same ASCII character in all the pages. Letters,
// digits, controls and quotes never count, although a rare page moves some of them.
func varyingBytes(languages []language) *[256]bool {
	var varies [256]bool
	defaults := clue.MustPage(languages[0].page).Table()
	for _, l := range languages {
		for b, r := range clue.MustPage(l.page).Table() {
			usual := defaults[b]
			isASCII := usual >= 0 && usual < unicode.MaxASCII
			if isASCII && (usual <= ' ' || usual == '"' || clue.ClassOf(byte(b)) != clue.Other) {
				continue
			}
			if r != usual || r > unicode.MaxASCII {
				varies[b] = true
			}
		}
	}
	return &varies
}

func (v *vocabulary) hasVaryingByte(raw []byte) bool {
	return slices.ContainsFunc(raw, func(b byte) bool { return v.varies[b] })
}

func (v *vocabulary) addField(raw []byte, space byte, ebcdic bool) {
	switch {
	case ebcdic && hasDoubleByteRun(raw, space):
		v.doubleByteFields++
	case hasControlByte(raw, space):
		v.hasBinary = true
	default:
		text := slices.Clone(raw)
		v.fields = append(v.fields, text)
		for word := range bytes.SplitSeq(text, []byte{space}) {
			if !v.seen[string(word)] && v.hasVaryingByte(word) {
				v.seen[string(word)] = true
				v.words = append(v.words, word)
			}
		}
	}
}

// hasControlByte reports whether raw has a high-value, or a byte below the space. In both families
// those are control characters.
func hasControlByte(raw []byte, space byte) bool {
	return slices.ContainsFunc(raw, func(b byte) bool { return b < space || b == 0xFF })
}

// hasDoubleByteRun reports whether raw has pairs of bytes between EBCDIC's shift codes.
func hasDoubleByteRun(raw []byte, space byte) bool {
	const shiftOut, shiftIn = 0x0E, 0x0F
	start := bytes.IndexByte(raw, shiftOut)
	end := bytes.IndexByte(raw, shiftIn)
	if start < 0 || end <= start+1 {
		return false
	}
	run := raw[start+1 : end]
	return len(run)%2 == 0 && !hasControlByte(run, space)
}

// isUTF8 reports whether all the fields are valid UTF-8.
func (v *vocabulary) isUTF8() bool {
	return !slices.ContainsFunc(v.fields, func(raw []byte) bool { return !utf8.Valid(raw) })
}

// A decoding is the vocabulary as one page reads it.
type decoding struct {
	language
	words     []string
	realWords int // how many of them could be words of the language
	plausible int // those, and the ones whose symbols are in their usual places
}

// decodings reads the vocabulary in each page. Of pages that give the same words, only the first
// is returned, with the best counts of any of their languages.
func (v *vocabulary) decodings(languages []language) (all []decoding) {
	for _, l := range languages {
		next := v.decode(l)
		i := slices.IndexFunc(all, func(other decoding) bool { return slices.Equal(other.words, next.words) })
		if i < 0 {
			all = append(all, next)
			continue
		}
		all[i].plausible = max(all[i].plausible, next.plausible)
		all[i].realWords = max(all[i].realWords, next.realWords)
	}
	return all
}

func (v *vocabulary) decode(l language) decoding {
	result := decoding{language: l}
	page := clue.MustPage(l.page)
	for _, raw := range v.words {
		text, err := page.Decode(nil, raw)
		word := string(text)
		result.words = append(result.words, word)
		switch {
		case err != nil:
			// The page has no such character.
		case l.isWord(word):
			result.realWords++
			result.plausible++
		case hasOrdinarySymbols(word):
			result.plausible++
		}
	}
	return result
}
