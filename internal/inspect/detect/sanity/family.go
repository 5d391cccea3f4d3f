package sanity

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

const (
	// With less text than this, or less varied text, nothing is said of its family.
	minTextBytes     = 8
	minDistinctBytes = 4
	// certainTextBytes is how much text it takes to stop a conversion.
	certainTextBytes = 10
)

// textCounts describes the bytes of the first text and zoned fields.
type textCounts struct {
	clue.Histogram
	distinct  int // different byte values
	printable int // bytes that are printable in ASCII, or end its lines

	example      []byte // one field's text, for the message
	exampleField string
}

// checkFamily compares the characters of text and zoned fields with the code page.
func (s *Start) checkFamily() *Alarm {
	page := s.Plan.Options.Field.Charset
	space := page.Space()
	if clue.ClassOf(space) == clue.Other || len(page.Blank()) > 1 || space == 0 {
		return nil // a page of neither family, such as UTF-16
	}
	text := s.countText()
	switch {
	case text.Total() < minTextBytes || text.distinct < minDistinctBytes:
		return nil
	case page.EBCDIC():
		return s.checkForASCII(text, page.Name())
	}
	return s.checkForEBCDIC(text, page.Name())
}

// checkForASCII looks for ASCII text in a file that is read with an EBCDIC page.
func (s *Start) checkForASCII(text *textCounts, page string) *Alarm {
	const (
		minPrintable       clue.Percent = 85 // leaves room for accented letters
		minASCII           clue.Percent = 60 // leaves room for punctuation too
		maxEBCDIC          clue.Percent = 10
		minSpacesAndDigits clue.Percent = 5
	)
	total := text.Total()
	looksASCII := minPrintable.ReachedBy(text.printable, total) &&
		minASCII.ReachedBy(text.ASCII(), total) &&
		!maxEBCDIC.ExceededBy(text.EBCDIC(), total)
	if !looksASCII {
		return nil
	}
	// Some EBCDIC pages, such as the Greek one, have letters where ASCII has its letters.
	// None has any where ASCII has its digits and its space.
	hasSpacesOrDigits := minSpacesAndDigits.ReachedBy(text.Histogram[clue.ASCIISpace]+text.Histogram[clue.ASCIIDigit], total)
	isDefault := page == clue.EBCDICPage
	certain := total >= certainTextBytes && (hasSpacesOrDigits || isDefault && text.ASCII() == total)
	if !certain && !isDefault {
		return nil
	}
	cause := fmt.Sprintf("the text is ASCII (%s holds %s), but it is being read as EBCDIC", text.exampleField,
		clue.Show(text.example))
	return s.familyAlarm(cause, text.exampleField, "ascii", certain)
}

// checkForEBCDIC looks for EBCDIC text in a file that is read with a page of the ASCII family.
func (s *Start) checkForEBCDIC(text *textCounts, page string) *Alarm {
	const (
		minEBCDIC       clue.Percent = 80
		maxASCIISpaces  clue.Percent = 2
		minEBCDICSpaces clue.Percent = 10
	)
	total := text.Total()
	spaces := text.Histogram[clue.EBCDICSpace]
	looksEBCDIC := minEBCDIC.ReachedBy(text.EBCDIC(), total) &&
		!maxASCIISpaces.ExceededBy(text.Histogram[clue.ASCIISpace], total) &&
		text.EBCDIC()-spaces >= minDistinctBytes
	// Cyrillic and East Asian text can fall on EBCDIC's letters, but is not padded with its spaces.
	western := slices.Contains([]string{"ascii", "utf-8", clue.ASCIIPage, "windows-1252"}, page)
	if !looksEBCDIC || !western && !minEBCDICSpaces.ReachedBy(spaces, total) {
		return nil
	}
	cause := fmt.Sprintf("the text is EBCDIC (%s holds %s), but it is being read as %s", text.exampleField,
		clue.Show(text.example), page)
	return s.familyAlarm(cause, text.exampleField, clue.EBCDICPage+", or the EBCDIC page of the file's country",
		total >= certainTextBytes)
}

// familyAlarm advises another page. If zoned digits show that the file's page is right, it
// advises that for the one field only.
func (s *Start) familyAlarm(cause, fieldName, advisedPage string, certain bool) *Alarm {
	if numbers := s.countNumbers(); numbers.validZoned > 0 && numbers.invalid == 0 {
		return &Alarm{Cause: cause, Mend: fmt.Sprintf("the numbers are valid as they are, so use --field %s=codepage:%s",
			fieldName, advisedPage)}
	}
	return &Alarm{Cause: cause, Mend: "use --codepage " + advisedPage, Certain: certain}
}

func (s *Start) countText() *textCounts {
	const (
		anyPadding  = "\x00\x20\x40" // low-values, and the space of each family
		goodExample = 8              // bytes; a longer example shows no more
	)
	text := new(textCounts)
	var seen [256]bool
	numbers := s.computationalItems()
	s.eachField(func(c plan.Cell, raw []byte) {
		kind := c.Codec.Fast.Kind
		isCharacters := kind == field.FastText || kind == field.FastZoned
		// In this record, the bytes may be a packed or binary number of another view.
		if !isCharacters || overlapsAny(c.Node.Item, numbers) {
			return
		}
		trimmed := bytes.TrimRight(raw, anyPadding)
		if len(trimmed) > len(text.example) && len(text.example) < goodExample {
			text.example = trimmed
			text.exampleField = c.Node.Item.Name
		}
		text.Add(raw)
		for _, b := range raw {
			if !seen[b] {
				seen[b] = true
				text.distinct++
			}
			if b >= ' ' && b <= '~' || b == '\r' || b == '\n' {
				text.printable++
			}
		}
	})
	return text
}

// computationalItems returns the first fields that are not characters.
func (s *Start) computationalItems() (items []*copybook.Item) {
	const maxItems = 128 // each is compared with every text field
	for _, n := range s.Plan.Nodes {
		if n.Kind == plan.Leaf && len(items) < maxItems && clue.IsComputational(n.Item) {
			items = append(items, n.Item)
		}
	}
	return items
}

func overlapsAny(item *copybook.Item, others []*copybook.Item) bool {
	return slices.ContainsFunc(others, func(other *copybook.Item) bool {
		return other.Offset < item.Offset+item.Length && item.Offset < other.Offset+other.Length
	})
}
