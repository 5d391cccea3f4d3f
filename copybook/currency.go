package copybook

import (
	"encoding/hex"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// setHexCurrency declares a currency sign that is given as bytes, as in CURRENCY SIGN X'9F'.
func (p *cobolParser) setHexCurrency(symbol, sign scan.Token) error {
	stored, err := hex.DecodeString(sign.Text)
	if err != nil || len(stored) == 0 {
		return errors.New("a hexadecimal CURRENCY SIGN needs pairs of the digits 0-9 and A-F")
	}
	symbols := []string{symbol.Text}
	if symbol.Prefix == "X" {
		// What that byte looks like in a picture depends on how the source was transferred.
		symbols = []string{"€", "¤", "£", "¥", "¢"}
	}
	for _, s := range symbols {
		if _, taken := p.symbols.Currencies[firstUpper(s)]; taken && symbol.Prefix == "X" {
			continue
		}
		if err := p.setCurrency(s, strings.Repeat("€", len(stored))); err != nil {
			return err
		}
		p.hexSigns[firstUpper(s)] = string(stored)
	}
	return nil
}

func firstUpper(s string) rune {
	r, _ := utf8.DecodeRuneInString(s)
	return unicode.ToUpper(r)
}

// hexSignIn returns the bytes of a picture's currency sign, or "" unless they were given in hexadecimal.
func (p *cobolParser) hexSignIn(picture string) string {
	for _, symbol := range strings.ToUpper(picture) {
		if stored, ok := p.hexSigns[symbol]; ok {
			return stored
		}
	}
	return ""
}
