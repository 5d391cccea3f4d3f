package record

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// defaultAlphabet is the page whose characters --widths chars takes, unless --codepage names another.
const defaultAlphabet = "windows-1252"

// applyWidths returns the page that the fields of a record are in. Under --widths chars that has one
// byte for each character, and the alphabet converts the file's lines to it.
func (o *Options) applyWidths(page *charset.Set) (*charset.Set, *frame.Alphabet, error) {
	switch strings.ToLower(o.Widths) {
	case "", "bytes":
		return page, nil, nil
	case "chars":
	default:
		return nil, nil, fmt.Errorf("unknown --widths %q: use bytes or chars", o.Widths)
	}
	if page.Name() == charset.UTF8.Name() {
		var err error
		page, err = charset.Lookup(defaultAlphabet)
		if err != nil {
			return nil, nil, err
		}
	}
	if !page.SingleByte() || page.Space() != ' ' {
		return nil, nil, errors.New("--widths chars is for UTF-8 text: add --codepage utf-8")
	}
	return page, frame.NewAlphabet(page.Name(), page.Table()), nil
}
