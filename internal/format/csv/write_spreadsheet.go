package csv

// A spreadsheet that opens a file takes any cell that looks like a number or a date for one, with
// or without quotes, and saves it in its own spelling. Under --spreadsheet the writer warns of
// such cells. It does not otherwise, since most CSV goes to programs that keep them.

import (
	"bytes"
	"regexp"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/textin"
)

const respelledWarning = "a spreadsheet that opens this file would change %d of the cells, first %s: " +
	"it drops zeros, rounds long numbers and respells dates; import the columns as text instead, which needs no --spreadsheet"

var respelling = render.Risk{
	Field: func(c *field.Codec) bool { return c.Type == field.Text || render.MayBeLong(c) },
	Value: func(c *field.Codec, text []byte) bool {
		if c.Type == field.Text {
			return isRespelled(text)
		}
		return render.IsLong(text)
	},
}

// respelledForms matches the text, other than whole numbers, that a spreadsheet saves differently.
var respelledForms = regexp.MustCompile(`^(` +
	`0\d+\.\d+|\d+\.\d*0` + // 01.5 and 1.50
	`|\d+(\.\d+)?[Ee][+-]?\d{1,2}` + // 12E3
	`|(19|[2-9]\d)\d\d[-/](0?[1-9]|1[0-2])[-/][0-3]?\d([ T]\d\d:[\d:.]+)?` + // 2024-01-31, perhaps with a time
	`|[0-3]?\d[-/][0-3]?\d([-/]\d\d(\d\d)?)?` + // 01/31/2024 and 3-4
	`|[0-3]?\d\.[01]?\d\.\d\d(\d\d)?` + // 31.01.2024
	`|0\d:\d\d(:\d\d)?` + // 09:30
	`)$`)

// isRespelled reports whether a spreadsheet would save a text cell as other text.
func isRespelled(text []byte) bool {
	const maxPlainDigits = 11 // a longer number is shown, and saved, as 1.23457E+11
	text = bytes.Trim(text, " ")
	digits := 0
	for digits < len(text) && textin.IsDigit(text[digits]) {
		digits++
	}
	switch {
	case digits == 0:
		return false
	case digits == len(text):
		return digits > maxPlainDigits || digits > 1 && text[0] == '0'
	}
	return text[digits] != ' ' && respelledForms.Match(text)
}
