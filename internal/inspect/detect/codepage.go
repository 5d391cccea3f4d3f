package detect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// This file chooses the code page within its family.
//
// The pages of a family agree on the English letters and the digits, so only the words with other
// bytes can tell them apart (vocabulary.go). In the right page those bytes are letters of its
// language (languages.go): D4 D0 93 93 85 99 is "M}ller" in page 037 and "Müller" in page 273.
// The family's default page is kept unless another is clearly better.

// strictASCII is the page in which every byte above 7F is a fault.
const strictASCII = "ascii"

const mendPage = "Pick the page whose words are right, or ask the sender for the CCSID."

// provisionalPage returns the page to show for a candidate whose text has not been studied.
func (d *detector) provisionalPage(c *candidate) string {
	if c.CodePage != d.Given.CodePage {
		return strictASCII // in place of the page that stood for the family
	}
	return c.CodePage
}

// choosePage sets the reading's code page, unless the user gave one.
func (d *detector) choosePage(c *candidate) {
	// A stray pair of shift codes may be binary data in a text field.
	const minDoubleByteFields, doubleByteShare = 2, clue.Percent(10)
	if d.Given.CodePage != "" {
		return
	}
	languages := asciiLanguages
	if c.ebcdic() {
		languages = ebcdicLanguages
	}
	v := c.collectVocabulary(languages)
	if stated := c.layout.CodePage; stated != "" && c.CodePage == "" && v.allows(stated, languages) {
		d.add(Evidence, topicCodePage, "", "The copybook gives code page %s, and the text does not contradict it.", stated)
		return
	}
	switch {
	case v.doubleByteFields >= minDoubleByteFields && doubleByteShare.ExceededBy(v.doubleByteFields, len(v.fields)):
		d.add(Doubt, topicCodePage, "Give --codepage 930 or 939 for Japanese, 933 for Korean, or 935 or 937 for Chinese.",
			"%s hold double-byte characters between shift codes, and the data does not show of which language.", plural(v.doubleByteFields, "text field"))
	case len(v.words) == 0 && c.ebcdic():
		d.add(Evidence, topicCodePage, "", "The data cannot tell the common EBCDIC code pages apart: "+
			"the sampled text is the same in all of them. The default, 037, is kept.")
	case len(v.words) == 0:
		// Strict ASCII makes a fault of any other character further on, rather than a guess.
		d.Reading.CodePage = strictASCII
		if v.hasBinary && d.faultyInPage(c, strictASCII) > len(c.faulty) {
			d.Reading.CodePage = clue.ASCIIPage
		}
	case !c.ebcdic() && v.isUTF8():
		d.Reading.CodePage = "utf-8"
		d.add(Evidence, topicCodePage, "", "The characters beyond ASCII are valid UTF-8, as in %.30q.", v.words[0])
	default:
		d.comparePages(v.decodings(languages), c.ebcdic())
	}
	if c.layout.CodePage != "" {
		d.Reading.CodePage = cmp.Or(d.Reading.CodePage, clue.EBCDICPage) // with no flag, the copybook's would apply
	}
}

// allows reports whether the text may be in the page that the source's compiler option gives. That
// may be just the site's default, so it yields to a page that is clearly better.
func (v *vocabulary) allows(page string, languages []language) bool {
	if v.doubleByteFields > 0 {
		return !clue.MustPage(page).SingleByte()
	}
	var inPage []language // the page does not say which language is written in it
	for _, l := range languages {
		l.page = page
		inPage = append(inPage, l)
	}
	pages := v.decodings(slices.Concat(inPage, languages))
	return !slices.ContainsFunc(pages, func(other decoding) bool { return other.clearlyBeats(pages[0]) })
}

// faultyInPage returns how many records of a candidate are faulty in another page.
func (d *detector) faultyInPage(c *candidate, page string) int {
	r := c.Reading
	r.CodePage = page
	if other := d.try(c.layout, r, len(d.Sample.Head)); other != nil {
		return len(other.faulty)
	}
	return len(c.kept)
}

// comparePages keeps the first page, which is the default, unless the words show that it is wrong.
func (d *detector) comparePages(pages []decoding, ebcdic bool) {
	usual, others := pages[0], pages[1:]
	if !ebcdic {
		d.Reading.CodePage = usual.page // EBCDIC's default needs no flag
	}
	slices.SortStableFunc(others, func(a, b decoding) int { return cmp.Or(b.plausible-a.plausible, b.realWords-a.realWords) })
	switch {
	case len(others) > 0 && others[0].clearlyBeats(usual):
		d.replacePage(usual, others)
	case ebcdic && usual.hasMisreadBrackets():
		d.Reading.CodePage = unixPage
		d.add(Evidence, topicCodePage, "", "Code page %s has square brackets where %s has Ý and ¨.", unixPage, usual.page)
	case !ebcdic && !clue.Half.ReachedBy(usual.plausible, len(usual.words)):
		d.add(Doubt, topicCodePage,
			"Ask the sender for the encoding, such as shift-jis, gbk or cp850, and give it with --codepage.",
			"The text has characters beyond ASCII that make no words in the usual pages:%s", showDifferences(pages...))
	case ebcdic && len(others) > 0 && usual.isGibberish():
		d.add(Doubt, topicCodePage,
			"Ask the sender for the CCSID, and give it with --codepage. If the bytes are no text, add --field NAME=hex.",
			"Much of the text makes no words in any usual page, and the pages give different characters:%s",
			showDifferences(pages...))
	case len(others) == 0 || usual.plausible > others[0].plausible:
		d.add(Evidence, topicCodePage, "", "Code page %s makes the best words of the text, such as %.30q.",
			usual.page, usual.words[0])
	default:
		kind := Evidence
		if others[0].realWords > usual.realWords {
			kind = Note
			if usual.plausible == 0 && !isASCII(usual.words) {
				kind = Doubt // the default makes nothing but gibberish
			}
		}
		asGood := slices.DeleteFunc(pages, func(p decoding) bool { return p.plausible < usual.plausible })
		d.add(kind, topicCodePage, mendPage,
			"The data cannot tell some code pages apart, so the default, %s, is kept. These words differ:%s",
			usual.page, showDifferences(asGood...))
	}
}

// unixPage is the page of z/OS UNIX. It differs from 037 in little but the square brackets.
const unixPage = "1047"

// hasMisreadBrackets reports whether words in page 037 have what it makes of the brackets of
// unixPage, and none of its own.
func (p decoding) hasMisreadBrackets() bool {
	text := strings.Join(p.words, " ")
	opening, closing := strings.Count(text, "Ý"), strings.Count(text, "¨")
	areMatched := opening > 0 && closing > 0 && max(opening, closing) <= 2*min(opening, closing)
	rest := strings.NewReplacer("Ý", "", "¨", "", "¬", "").Replace(text) // ¬ is that page's ^
	return areMatched && !strings.ContainsAny(text, "[]") && isASCII([]string{rest})
}

// isGibberish reports whether many words have characters beyond ASCII, and hardly any is plausible.
func (p decoding) isGibberish() bool {
	const minWords, maxPlausible = 10, clue.Percent(10)
	foreign := 0
	for _, word := range p.words {
		if !isASCII([]string{word}) {
			foreign++
		}
	}
	return foreign >= minWords && !maxPlausible.ExceededBy(p.plausible, foreign)
}

func isASCII(words []string) bool {
	return !strings.ContainsFunc(strings.Join(words, ""), func(r rune) bool { return r > unicode.MaxASCII })
}

// clearlyBeats reports whether a page reads the words so much better than the default that it
// should take its place: it reads most of them well, and a third of them better.
func (p decoding) clearlyBeats(usual decoding) bool {
	const (
		minLead                   = 3 // words; among so many pages, some gains one or two by chance
		minPlausible clue.Percent = 70
	)
	words := len(p.words)
	lead := p.plausible - usual.plausible
	if lead < minLead || p.realWords-usual.realWords < minLead {
		return false
	}
	return minPlausible.ReachedBy(p.plausible, words) && 3*lead >= words
}

// replacePage chooses others[0] in place of the default, and reports a doubt if the next come close.
func (d *detector) replacePage(usual decoding, others []decoding) {
	const closeShare clue.Percent = 90 // of the best page's real words
	const maxShown = 3
	best := others[0]
	d.Reading.CodePage = best.page
	likely := slices.DeleteFunc(slices.Clone(others), func(p decoding) bool {
		return !closeShare.ReachedBy(p.realWords, best.realWords) || p.rare && !best.rare
	})
	if len(likely) > 1 {
		shown := append(likely[:min(len(likely), maxShown)], usual)
		d.add(Doubt, topicCodePage, mendPage,
			"The text is not in code page %s, and the data cannot tell which of these it is in:%s",
			usual.page, showDifferences(shown...))
		return
	}
	d.add(Evidence, topicCodePage, "", "Code page %s makes words of the text where %s does not:%s", best.page,
		usual.page, showDifferences(best, usual))
}

// showDifferences returns a line for each of the first pages, with the first words that they read differently.
func showDifferences(pages ...decoding) string {
	const maxWords, maxPages = 3, 4
	pages = pages[:min(len(pages), maxPages)]
	var differing []int
	for i, word := range pages[0].words {
		differs := func(p decoding) bool { return p.words[i] != word }
		if len(differing) < maxWords && slices.ContainsFunc(pages, differs) {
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
