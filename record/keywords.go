package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
)

// Options holds keywords as the user spelled them. They are parsed here, once, and everything
// below works with typed constants. In every type the empty string stands for the default.

// An errorPolicy is a value of --on-error.
type errorPolicy string

const (
	onErrorFail errorPolicy = "fail"
	onErrorNull errorPolicy = "null"
	onErrorSkip errorPolicy = "skip"
)

// tolerates reports whether a run goes on after a faulty record.
func (p errorPolicy) tolerates() bool { return p == onErrorNull || p == onErrorSkip }

// An odoMode is a value of --odo, which says where the fields after a table with DEPENDING ON lie.
type odoMode string

const (
	odoSlide odoMode = "slide" // right after the last element in use
	odoFixed odoMode = "fixed" // after room for all the elements
)

// A shortPolicy is a value of --short, which says what a field past the end of its record is.
type shortPolicy string

const (
	shortError shortPolicy = "error"
	shortNull  shortPolicy = "null"
)

// A nameStyle is a value of --names.
type nameStyle string

const (
	namesCopybook nameStyle = "copybook"
	namesSnake    nameStyle = "snake"
	namesCamel    nameStyle = "camel"
)

// keywords holds the parsed keywords of an Options.
type keywords struct {
	float     field.FloatFormat
	asciiSign field.ASCIISign
	odo       odoMode
	names     nameStyle
	trim      field.Trim
	blank     field.Blank
	short     shortPolicy
	null      field.NullFill
	onError   errorPolicy
}

// noDefault takes the place of the default keyword where there is none, or the dialect decides.
const noDefault = ""

func (o *Options) parseKeywords() (keywords, error) {
	var k keywords
	err := cmp.Or(
		parseKeyword(&k.float, "float", o.Float, noDefault, field.FloatHex, field.FloatIEEE, field.FloatIEEELittle),
		parseKeyword(&k.asciiSign, "ascii-sign", o.ASCIISign, noDefault, field.SignLetters, field.SignZone),
		parseKeyword(&k.odo, "odo", o.ODO, noDefault, odoSlide, odoFixed),
		parseKeyword(&k.names, "names", o.Names, namesCopybook, namesSnake, namesCamel),
		parseKeyword(&k.trim, "trim", o.Trim, field.TrimRight, field.TrimNone, field.TrimBoth),
		parseKeyword(&k.blank, "blank", o.Blank, field.BlankNull, field.BlankZero, field.BlankError),
		parseKeyword(&k.short, "short", o.Short, shortError, shortNull),
		parseKeyword(&k.null, "null", o.Null, field.NullInitialize, field.NullSpaces, field.NullLowValues),
		parseKeyword(&k.onError, "on-error", o.OnError, onErrorFail, onErrorNull, onErrorSkip),
	)
	return k, err
}

// parseKeyword sets *result to the keyword that text spells in any letter case, or to "" if that
// is the flag's default.
func parseKeyword[T ~string](result *T, flag, text string, byDefault T, others ...T) error {
	keyword := T(strings.ToLower(text))
	switch {
	case keyword == "" || keyword == byDefault:
		*result = ""
		return nil
	case slices.Contains(others, keyword):
		*result = keyword
		return nil
	}
	var choices []string
	if byDefault != noDefault {
		choices = append(choices, string(byDefault))
	}
	for _, other := range others {
		choices = append(choices, string(other))
	}
	last := len(choices) - 1
	return fmt.Errorf("--%s %s: use %s or %s", flag, text, strings.Join(choices[:last], ", "), choices[last])
}
