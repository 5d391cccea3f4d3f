package copybook

import (
	"regexp"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/picture"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

var (
	// likelyDecimalComma matches a mask such as ZZ9,99, whose comma cannot mark thousands.
	likelyDecimalComma = regexp.MustCompile(`^[^.V,]*,99?(?:CR|DB|[+-])?$`)
	integerPicture     = regexp.MustCompile(`(?i)^S?(?:9(?:\(\d+\))?)+$`)
	decimalsPicture    = regexp.MustCompile(`(?i)^V(?:9(?:\(\d+\))?)*$`)
	// pictureAndClause matches a picture that runs into a clause. No picture can end in these words.
	pictureAndClause = regexp.MustCompile(
		`(?i)^(.*[)9XV]),?(COMP(?:UTATIONAL)?(?:-\w+)?|PACKED-DECIMAL|BINARY|USAGE|VALUE|OCCURS)$`)
)

// parsePictureClause reads PIC [IS] and a picture. Copybooks that were typed from a document often
// have slips around the picture, and it mends those that have only one reading.
func (p *cobolParser) parsePictureClause(e *entry) *Error {
	p.next()
	p.accept("IS")
	if p.peek(0).Kind != scan.Word {
		return p.expected("a picture")
	}
	if len(e.children) > 0 {
		return errorAt(p.peek(0), "%s already has fields from its TYPE, so it cannot have a picture", e.name)
	}
	t := p.next()
	t.Text = p.withSpacedCounts(t.Text)
	t.Text = p.withSpacedDecimals(t.Text)
	t.Text = p.withoutClause(t.Text)
	t.Text = p.withoutStrayPeriod(t)
	if err := p.setPicture(e, t); err != nil {
		return errorAt(t, "the picture %.60s is invalid: %v", t.Text, err)
	}
	if !p.symbols.DecimalComma && likelyDecimalComma.MatchString(e.picture.Mask) {
		p.warn(t, "%s is read as a whole number; if its comma is a decimal point, use --decimal-comma", t.Text)
	}
	return nil
}

// setPicture gives an entry the picture that a token spells.
func (p *cobolParser) setPicture(e *entry, t scan.Token) error {
	pic, err := picture.Parse(t.Text, p.symbols, p.integerConstant)
	if err != nil {
		return err
	}
	e.pictureAt = t
	e.picture = &pic
	return nil
}

// withSpacedCounts completes a picture that was typed as X (10) or X( 10 ).
func (p *cobolParser) withSpacedCounts(text string) string {
	const mostPieces = 8 // enough for S9 ( 5 )V9 ( 2 ); an unclosed parenthesis must not take the whole line
	for range mostPieces {
		t := p.peek(0)
		if t.Kind != scan.Word || t.StartsLine {
			break
		}
		unclosed := strings.Count(text, "(") > strings.Count(text, ")")
		if !unclosed && t.Text[0] != '(' {
			break
		}
		text += p.next().Text
	}
	return text
}

// withSpacedDecimals completes a picture that was typed as S9(5) V99. Past column 72, V99 may
// as well be a version tag.
func (p *cobolParser) withSpacedDecimals(text string) string {
	t := p.peek(0)
	followsInLine := t.Kind == scan.Word && !t.StartsLine && t.Column <= lang.RightMargin
	if followsInLine && decimalsPicture.MatchString(t.Text) && integerPicture.MatchString(text) {
		p.next()
		return p.withSpacedCounts(text + t.Text)
	}
	return text
}

// withoutClause gives back to the cursor a clause that was typed with no space, as in S9(5)COMP-3.
func (p *cobolParser) withoutClause(text string) string {
	parts := pictureAndClause.FindStringSubmatch(text)
	if parts == nil {
		return text
	}
	p.at--
	p.tokens[p.at] = p.peek(0).As(scan.Word, parts[2])
	return parts[1]
}

// withoutStrayPeriod judges the first of two periods that end an entry. To a compiler it is
// part of the picture, where the picture can have one.
func (p *cobolParser) withoutStrayPeriod(t scan.Token) string {
	short, doubled := strings.CutSuffix(t.Text, ".")
	if !doubled || short == "" {
		return t.Text
	}
	_, err := picture.Parse(t.Text, p.symbols, p.integerConstant)
	signed := short[0] == 'S' || short[0] == 's' // a compiler allows no period in such a picture
	if err != nil || signed {
		p.warn(t, "the period after %.60s is taken as a slip, and not as part of the picture", short)
		return short
	}
	p.warn(t, "the period in %.60s is part of the picture and takes a byte; if it is a slip, remove it", t.Text)
	return t.Text
}
