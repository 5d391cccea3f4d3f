package copybook

import (
	"regexp"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/picture"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// DECIMAL-POINT IS COMMA is in the program, so a copybook does not have it. But a picture such as
// Z.ZZ9,99 compiles only under that clause, which then holds for the pictures around it too.

// likelyDecimalPoint matches a picture such as ZZ9.99, whose period cannot mark thousands.
var likelyDecimalPoint = regexp.MustCompile(`(?i)^[^.]*\.(?:[9Z]{1,2}|9\(0?[12]\))(?:CR|DB|[+-])?$`)

// pointValue and commaValue match numbers that show which decimal point they have.
var (
	pointValue = regexp.MustCompile(`^[-+]?\d*\.\d+$`)
	commaValue = regexp.MustCompile(`^[-+]?\d+,\d\d?$`)
)

// inferDecimalComma looks ahead through the pictures and values of one program. It takes the comma for
// the decimal point if one of them needs that and none speaks against it.
func (p *cobolParser) inferDecimalComma() {
	if p.symbols.DecimalComma {
		return
	}
	validUnder := func(text string, comma bool) bool {
		symbols := picture.Symbols{DecimalComma: comma, Currencies: p.symbols.Currencies}
		_, err := picture.Parse(text, symbols, p.integerConstant)
		return err == nil
	}
	var evidence scan.Token
	level := levelNone
	for in := p.cursor; !in.done() && !in.peek(0).Is("PROGRAM-ID", "FUNCTION-ID"); {
		if in.peek(-1).Kind == scan.Period {
			level = levelOf(in.peek(0))
		}
		keyword := in.next()
		if !keyword.Is("PIC", "PICTURE", "VALUE") {
			continue
		}
		in.accept("IS")
		t := in.peek(0)
		if t.Kind != scan.Word || !strings.ContainsAny(t.Text, ".,") || strings.HasSuffix(t.Text, ".") {
			continue
		}
		var withPoint, withComma bool
		if keyword.Is("VALUE") {
			withPoint = pointValue.MatchString(t.Text)
			withComma = commaValue.MatchString(t.Text) && level != levelCondition // there it may be a list
		} else {
			withPoint = validUnder(t.Text, false)
			withComma = validUnder(t.Text, true)
		}
		if withPoint && (!withComma || likelyDecimalPoint.MatchString(t.Text)) {
			return
		}
		if withComma && !withPoint && t.Doubt == nil && evidence.Kind == scan.End {
			evidence = t
		}
	}
	p.commaEvidence = evidence
	p.symbols.DecimalComma = evidence.Kind != scan.End
}

// checkSymbols reports what is uncertain about the symbols of an edited field.
func (b *builder) checkSymbols(mask string) {
	if !strings.ContainsAny(mask, ".,$") {
		return
	}
	if b.symbolsDoubt != nil {
		b.report(doubtError(b.symbolsDoubt))
	}
	if t := b.commaEvidence; t.Kind != scan.End {
		b.warn(t, "%s is valid only under DECIMAL-POINT IS COMMA, so every picture is read that way; "+
			"--decimal-comma confirms it", t.Text)
	}
}
