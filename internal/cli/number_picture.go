package cli

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// This file is `number --pic`: it parses the picture as a one-field copybook and uses its codec.

func (c *numberCall) byPicture() (string, error) {
	codec, err := c.pictureCodec()
	if err != nil {
		return "", usageError{err}
	}
	if c.encoding {
		data := make([]byte, codec.Size)
		if err := codec.Encode(data, []byte(c.value)); err != nil {
			return "", fmt.Errorf("cannot write %q as %s: %w", c.value, c.pic, err)
		}
		return fmt.Sprintf("%X", data), nil
	}
	data, err := c.bytes("")
	if err != nil {
		return "", err
	}
	if len(data) != codec.Size {
		return "", fmt.Errorf("%s: %s takes %d bytes, not %d", c.digits, c.pic, codec.Size, len(data))
	}
	text, err := codec.Append(nil, data)
	if errors.Is(err, field.Null) {
		return "null", nil
	}
	if err != nil {
		cause, _ := codec.Explain(data, err) // its mend is about files
		return "", fmt.Errorf("%s is not %s: %s; leave out --pic to see what it can be", c.digits, c.pic, cause)
	}
	return string(text), nil
}

var (
	// pliAttributes matches what can only be PL/I: FIXED DEC(7,2), or PIC '999'.
	pliAttributes = regexp.MustCompile(
		`(?i)^(FIXED|FLOAT|DEC|DECIMAL|BIN|BINARY)\s*(\(|$|\s(FIXED|FLOAT|DEC|BIN))|^PIC(TURE)?\s*'`)
	// cobolKeyword matches a clause, as opposed to a bare picture such as S9(5).
	cobolKeyword = regexp.MustCompile(`(?i)^(PIC|USAGE|COMP|BINARY|PACKED|DISPLAY|FLOAT|SIGN|INDEX|POINTER)`)
)

// declaration wraps what --pic was given in the source of a one-field record.
func declaration(pic string) (string, copybook.Language) {
	pic = strings.TrimSpace(pic)
	if pliAttributes.MatchString(pic) {
		return "DCL 1 R, 2 N " + strings.TrimSuffix(pic, ";") + ";\n", copybook.PLI
	}
	if !cobolKeyword.MatchString(pic) {
		pic = "PIC " + pic
	}
	return "01 R. 05 N " + strings.TrimSuffix(pic, ".") + ".\n", copybook.COBOL
}

func (c *numberCall) pictureCodec() (*field.Codec, error) {
	c.options.Dialect = copybook.Dialect(strings.ToLower(c.dialect))
	set, err := charset.Lookup(c.codepage)
	if err != nil {
		return nil, err
	}
	c.options.Charset = set
	source, language := declaration(c.pic)
	layout, err := copybook.Parse("--pic", []byte(source),
		copybook.Options{Language: language, Dialect: c.options.Dialect, SourceFormat: copybook.FreeFormat})
	if fault, ok := errors.AsType[*copybook.Error](err); ok {
		return nil, fmt.Errorf("--pic %q: %s", c.pic, fault.Msg)
	}
	if err != nil {
		return nil, err
	}
	items := layout.Records[0].Children
	if len(layout.Records) != 1 || len(items) != 1 || len(items[0].Children)+len(items[0].Occurs) != 0 {
		return nil, fmt.Errorf("--pic %q must describe one field that is not a table", c.pic)
	}
	return field.New(items[0], "", c.options)
}
