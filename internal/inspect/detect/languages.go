package detect

import (
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// This file judges whether a word, as some code page reads it, is one that a person would write.

// A language is a code page and what is written in it.
type language struct {
	page, where string
	letters     string              // beyond a to z, in lower case
	script      *unicode.RangeTable // instead of letters
	rare        bool                // it must read better than the common pages, not just as well
}

const (
	westernLetters = "àáâãäåæçèéêëíîïñóôõöøùúûüßìò"
	centralLetters = "áäąćčďéęěíłńňóöőřśšťúüůűýźżž"
)

// The pages that are tried. The first of each family is its default.
var (
	ebcdicLanguages = []language{
		{page: clue.EBCDICPage, where: "USA, Canada, Netherlands, Portugal, Brazil", letters: westernLetters},
		{page: "1047", where: "z/OS UNIX", letters: westernLetters},
		{page: "500", where: "international", letters: westernLetters},
		{page: "1140", where: "037 with the euro", letters: westernLetters},
		{page: "285", where: "United Kingdom", letters: westernLetters},
		{page: "273", where: "Germany, Austria", letters: "äöüßé"},
		{page: "277", where: "Denmark, Norway", letters: "æøåé"},
		{page: "278", where: "Finland, Sweden", letters: "äöåé"},
		{page: "297", where: "France", letters: "àâçèéêëîïôùû"},
		{page: "280", where: "Italy", letters: "àèéìòù"},
		{page: "284", where: "Spain, Latin America", letters: "áéíñóúü"},
		{page: "871", where: "Iceland", letters: "áæðéíóöúýþ", rare: true},
		{page: "870", where: "Central Europe", letters: centralLetters, rare: true},
		{page: "1026", where: "Turkey", letters: "çğıöşü", rare: true},
		{page: "875", where: "Greece", script: unicode.Greek, rare: true},
		{page: "1025", where: "Cyrillic", script: unicode.Cyrillic, rare: true},
		{page: "424", where: "Hebrew", script: unicode.Hebrew, rare: true},
	}
	asciiLanguages = []language{
		{page: "windows-1252", where: "Western Europe", letters: westernLetters},
		{page: "cp850", where: "DOS", letters: westernLetters},
		{page: "windows-1250", where: "Central Europe", letters: centralLetters, rare: true},
		{page: "windows-1251", where: "Cyrillic", script: unicode.Cyrillic, rare: true},
	}
)

// isWord reports whether text could be a word of the language.
func (l language) isWord(text string) bool {
	const (
		outerPunctuation = `.,:;()'"-/?*`
		innerPunctuation = "-'./"
		minLength        = 3 // shorter words come about by chance
	)
	word := []rune(strings.Trim(text, outerPunctuation))
	accented := 0
	for i, r := range word {
		switch {
		case strings.ContainsRune(innerPunctuation, r):
		case !unicode.IsLetter(r), isStrayCapital(word, i):
			return false
		case l.script != nil:
			if !unicode.Is(l.script, r) {
				return false
			}
		case isStraySmallLetter(word, i):
			return false
		case r > unicode.MaxASCII:
			if isAmidVowels(word, i) || !strings.ContainsRune(l.letters, unicode.ToLower(r)) {
				return false
			}
			accented++
		}
	}
	return len(word) >= minLength && !clue.Half.ExceededBy(accented, len(word))
}

// isStrayCapital reports whether word[i] is a capital after a small letter, as in "mÜller".
// One of the two must be beyond ASCII, which lets "McKay" pass.
func isStrayCapital(word []rune, i int) bool {
	return i > 0 && unicode.IsUpper(word[i]) && unicode.IsLower(word[i-1]) && max(word[i], word[i-1]) > unicode.MaxASCII
}

// isStraySmallLetter reports whether word[i] is a small letter after two capitals, as in "CAFé".
// The letter ß is excused, since it is written among capitals too.
func isStraySmallLetter(word []rune, i int) bool {
	afterCapitals := i > 1 && unicode.IsUpper(word[i-1]) && unicode.IsUpper(word[i-2])
	return afterCapitals && unicode.IsLower(word[i]) && word[i] != 'ß'
}

// isAmidVowels reports whether word[i] is the middle one of three vowels, which is rare in real words.
func isAmidVowels(word []rune, i int) bool {
	return i > 0 && i+1 < len(word) && isVowel(word[i-1]) && isVowel(word[i]) && isVowel(word[i+1])
}

func isVowel(r rune) bool {
	return strings.ContainsRune("aeiouàáâãäåæèéêëíîïóôõöøùúûüìò", unicode.ToLower(r))
}

// hasOrdinarySymbols reports whether text has symbols only where people and programs put them,
// as in "ann@example.com", "SYS1.$ABC" and "[note]".
func hasOrdinarySymbols(text string) bool {
	const (
		opening = "$£€#@[{"
		closing = "!]}€#"
		variant = "[]{}\\|!^~`@#$" // the ASCII symbols that EBCDIC pages put at different bytes
	)
	if user, host, ok := strings.Cut(text, "@"); ok && user != "" && strings.Contains(host, ".") {
		text = user + host
	} else if !strings.ContainsFunc(text, unicode.IsLower) {
		text = strings.NewReplacer("#", "", "$", "", "@", "").Replace(text) // as in the names of data sets
	}
	text = strings.TrimRight(strings.TrimLeft(text, opening), closing)
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII || strings.ContainsRune(variant, r) })
}
