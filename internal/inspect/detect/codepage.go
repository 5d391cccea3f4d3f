package detect

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// Pages of one family agree on the English letters and the digits, so only the words with other
// characters tell them apart: in the right page those are letters of its languages.

// A language is a code page and what is written in it.
type language struct {
	page, where string
	letters     string              // beyond a to z, in lower case
	script      *unicode.RangeTable // instead of letters
	rare        bool                // it must read better than the common pages, not just as well
}

const westernLetters = "àáâãäåæçèéêëíîïñóôõöøùúûüßìò"

// The first of each family is its default.
var (
	ebcdicLanguages = []language{
		{page: ebcdicPage, where: "USA, Canada, Netherlands, Portugal, Brazil", letters: westernLetters},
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
		{page: "870", where: "Central Europe", letters: "áäąćčďéęěíłńňóöőřśšťúüůűýźżž", rare: true},
		{page: "1026", where: "Turkey", letters: "çğıöşü", rare: true},
		{page: "875", where: "Greece", script: unicode.Greek, rare: true},
		{page: "1025", where: "Cyrillic", script: unicode.Cyrillic, rare: true},
		{page: "424", where: "Hebrew", script: unicode.Hebrew, rare: true},
	}
	asciiLanguages = []language{
		{page: "windows-1252", where: "Western Europe", letters: westernLetters},
		{page: "cp850", where: "DOS", letters: westernLetters},
		{page: "windows-1250", where: "Central Europe", letters: "áäąćčďéęěíłńňóöőřśšťúüůűýźżž", rare: true},
		{page: "windows-1251", where: "Cyrillic", script: unicode.Cyrillic, rare: true},
	}
)

func isVowel(r rune) bool {
	return strings.ContainsRune("aeiouàáâãäåæèéêëíîïóôõöøùúûüìò", unicode.ToLower(r))
}

// spells reports whether word could be one of the language's.
func (l language) spells(word string) bool {
	runes := []rune(strings.TrimFunc(word, func(r rune) bool { return strings.ContainsRune(`.,:;()'"-/?*`, r) }))
	foreign := 0
	for i, r := range runes {
		var before rune
		if i > 0 {
			before = runes[i-1]
		}
		switch lower := unicode.ToLower(r); {
		case strings.ContainsRune("-'./", r):
		case !unicode.IsLetter(r), unicode.IsUpper(r) && unicode.IsLower(before) && max(r, before) > unicode.MaxASCII:
			return false
		case l.script != nil:
			if !unicode.Is(l.script, r) {
				return false
			}
		case i > 1 && unicode.IsLower(r) && r != 'ß' && unicode.IsUpper(before) && unicode.IsUpper(runes[i-2]):
			return false
		case r > unicode.MaxASCII:
			between := i+1 < len(runes) && isVowel(before) && isVowel(r) && isVowel(runes[i+1])
			if foreign++; between || !strings.ContainsRune(l.letters, lower) {
				return false
			}
		}
	}
	return len(runes) >= 3 && (l.script != nil || 2*foreign <= len(runes))
}

// isOrdinary reports whether a word has symbols, but where people and programs put them.
func isOrdinary(word string) bool {
	if user, host, ok := strings.Cut(word, "@"); ok && user != "" && strings.Contains(host, ".") {
		word = user + host
	} else if !strings.ContainsFunc(word, unicode.IsLower) {
		word = strings.NewReplacer("#", "", "$", "", "@", "").Replace(word) // as in the names of data sets
	}
	word = strings.TrimRight(strings.TrimLeft(word, "$£€#@[{"), "!]}€#")
	return !strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII || strings.ContainsRune("[]{}\\|!^~`@#$", r) })
}

// A vocabulary is the words of the sample that the pages of its family read differently.
type vocabulary struct {
	words   [][]byte
	fields  [][]byte // the whole fields that hold them
	shifted int      // fields with shift codes around double-byte characters
	binary  bool     // some field that is not text at all has a byte above 7F
}

func (t *trial) vocabulary(languages []language) (v vocabulary) {
	const enough = 400
	var varies [256]bool
	usual := mustPage(languages[0].page).Table()
	for _, l := range languages {
		for b, r := range mustPage(l.page).Table() {
			plain := usual[b] >= 0 && usual[b] < unicode.MaxASCII && (usual[b] <= ' ' || classes[b] != other || usual[b] == '"')
			varies[b] = varies[b] || !plain && (r != usual[b] || r > unicode.MaxASCII)
		}
	}
	seen := map[string]bool{}
	t.each(mostSurveyed, func(r *plan.Record) {
		for c := range r.Values() {
			raw, ok := r.Peek(c)
			if !ok || c.Codec.Fast.Kind != field.FastText || len(v.words) >= enough || !slices.ContainsFunc(raw, func(b byte) bool { return varies[b] }) {
				continue
			}
			v.add(bytes.Trim(raw, "\x00"), t, &varies, seen)
		}
	})
	return v
}

func (v *vocabulary) add(raw []byte, t *trial, varies *[256]bool, seen map[string]bool) {
	const shiftOut, shiftIn = 0x0E, 0x0F
	start, end := bytes.IndexByte(raw, shiftOut), bytes.IndexByte(raw, shiftIn)
	isControl := func(b byte) bool { return b < t.space || b == 0xFF }
	switch {
	case t.ebcdic() && start >= 0 && end > start+1 && (end-start)%2 == 1 && !slices.ContainsFunc(raw[start+1:end], isControl):
		v.shifted++
	case slices.ContainsFunc(raw, isControl):
		v.binary = true
	default:
		v.fields = append(v.fields, slices.Clone(raw))
		for word := range bytes.SplitSeq(v.fields[len(v.fields)-1], []byte{t.space}) {
			if !seen[string(word)] && slices.ContainsFunc(word, func(b byte) bool { return varies[b] }) {
				v.words, seen[string(word)] = append(v.words, word), true
			}
		}
	}
}

// A rendering is the vocabulary in one page.
type rendering struct {
	language
	words []string
	good  int // words that are spelled well, or that have symbols in their usual places
	spelt int
}

func (v vocabulary) renderings(languages []language) (all []rendering) {
	for _, l := range languages {
		r := rendering{language: l}
		for _, word := range v.words {
			text, err := mustPage(l.page).Decode(nil, word)
			switch r.words = append(r.words, string(text)); {
			case err != nil:
			case l.spells(string(text)):
				r.good, r.spelt = r.good+1, r.spelt+1
			case isOrdinary(string(text)):
				r.good++
			}
		}
		// Pages that give the same words are one reading.
		if i := slices.IndexFunc(all, func(o rendering) bool { return slices.Equal(o.words, r.words) }); i < 0 {
			all = append(all, r)
		} else {
			all[i].good, all[i].spelt = max(all[i].good, r.good), max(all[i].spelt, r.spelt)
		}
	}
	return all
}

// contrast shows the first words that some of the pages read differently.
func contrast(pages ...rendering) string {
	const mostWords, mostPages = 3, 4
	pages = pages[:min(len(pages), mostPages)]
	var differing []int
	for i, word := range pages[0].words {
		if len(differing) < mostWords && slices.ContainsFunc(pages, func(p rendering) bool { return p.words[i] != word }) {
			differing = append(differing, i)
		}
	}
	var lines strings.Builder
	for _, p := range pages {
		var words []string
		for _, i := range differing {
			words = append(words, fmt.Sprintf("%.30q", p.words[i]))
		}
		fmt.Fprintf(&lines, "\n  --codepage %-5s %s  (%s)", p.page, strings.Join(words, " "), p.where)
	}
	return lines.String()
}

// plainPage returns the page to show for a trial whose text has not been studied.
func (q *inquiry) plainPage(t *trial) string {
	if t.CodePage != q.Given.CodePage {
		return "ascii"
	}
	return t.CodePage
}

const mendPage = "Pick the page whose words are right, or ask the sender for the CCSID."

func (q *inquiry) choosePage(t *trial) {
	if q.Given.CodePage != "" {
		return
	}
	languages := asciiLanguages
	if t.ebcdic() {
		languages = ebcdicLanguages
	}
	v := t.vocabulary(languages)
	switch {
	case v.shifted >= 2 && v.shifted > len(v.fields)/10:
		q.add(Doubt, "codepage", "Give --codepage 930 or 939 for Japanese, 933 for Korean, or 935 or 937 for Chinese.",
			"%s hold double-byte characters between shift codes, and the data does not show of which language.", plural(v.shifted, "text field"))
	case t.ebcdic() && len(v.words) == 0:
		q.add(Evidence, "codepage", "", "The data cannot tell the common EBCDIC code pages apart: "+
			"the sampled text is the same in all of them. The default, 037, is kept.")
	case len(v.words) == 0:
		// Strict ASCII makes a fault of any other character further on, rather than a guess.
		q.Reading.CodePage = "ascii"
		if v.binary && q.faultsIn(t, "ascii") > len(t.faults) {
			q.Reading.CodePage = asciiPage
		}
	case !t.ebcdic() && !slices.ContainsFunc(v.fields, func(raw []byte) bool { return !utf8.Valid(raw) }):
		q.Reading.CodePage = "utf-8"
		q.add(Evidence, "codepage", "", "The characters beyond ASCII are valid UTF-8, as in %.30q.", v.words[0])
	default:
		q.comparePages(v.renderings(languages), t.ebcdic())
	}
}

// faultsIn returns how many records of a trial are faulty in another page.
func (q *inquiry) faultsIn(t *trial, page string) int {
	r := t.Reading
	r.CodePage = page
	if other := q.try(t.layout, r, len(q.Sample.Head)); other != nil {
		return len(other.faults)
	}
	return len(t.kept)
}

// comparePages keeps the first page, unless the words show that it is wrong.
func (q *inquiry) comparePages(pages []rendering, ebcdic bool) {
	const proof = 3
	usual, others := pages[0], pages[1:]
	if !ebcdic {
		q.Reading.CodePage = usual.page
	}
	slices.SortStableFunc(others, func(a, b rendering) int { return cmp.Or(b.good-a.good, b.spelt-a.spelt) })
	switch words := len(usual.words); {
	case len(others) > 0 && others[0].spelt >= usual.spelt+proof && others[0].good >= usual.good+proof &&
		10*others[0].good >= 7*words && 3*(others[0].good-usual.good) >= words:
		q.replacePage(usual, others)
	case !ebcdic && 2*usual.good < words:
		q.add(Doubt, "codepage", "Ask the sender for the encoding, such as shift-jis, gbk or cp850, and give it with --codepage.",
			"The text has characters beyond ASCII that make no words in the usual pages:%s", contrast(slices.Concat(pages[:1], others)...))
	case len(others) == 0 || usual.good > others[0].good:
		q.add(Evidence, "codepage", "", "Code page %s makes the best words of the text, such as %.30q.", usual.page, usual.words[0])
	default:
		kind := Evidence
		others = slices.DeleteFunc(others, func(r rendering) bool { return r.good < usual.good })
		if others[0].spelt > usual.spelt {
			kind = Note
		}
		q.add(kind, "codepage", mendPage, "The data cannot tell some code pages apart, so the default, %s, is kept. These words differ:%s",
			usual.page, contrast(slices.Concat(pages[:1], others)...))
	}
}

// replacePage chooses among pages that all read better than the default, the best first.
func (q *inquiry) replacePage(usual rendering, others []rendering) {
	top := others[0]
	likely := slices.DeleteFunc(slices.Clone(others), func(r rendering) bool {
		return 10*r.spelt < 9*top.spelt || r.rare && !top.rare
	})
	q.Reading.CodePage = top.page
	if len(likely) > 1 {
		q.add(Doubt, "codepage", mendPage, "The text is not in code page %s, and the data cannot tell which of these it is in:%s",
			usual.page, contrast(append(likely[:min(len(likely), 3)], usual)...))
		return
	}
	q.add(Evidence, "codepage", "", "Code page %s makes words of the text where %s does not:%s", top.page, usual.page, contrast(top, usual))
}
