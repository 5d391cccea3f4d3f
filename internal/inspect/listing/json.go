// Package listing writes a layout for people to read, or as JSON for programs.
package listing

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

type record struct {
	Name      string  `json:"name"`
	MinLength int     `json:"min_length"`
	MaxLength int     `json:"max_length"`
	Fields    []field `json:"fields"`
	Slack     []gap   `json:"slack,omitempty"`
	Renames   []field `json:"renames,omitempty"`
}

type field struct {
	Path   string        `json:"path"`
	Name   string        `json:"name"`
	Level  int           `json:"level"`
	Offset int           `json:"offset"`
	Length int           `json:"length"`
	Kind   copybook.Kind `json:"kind"`

	BitOffset     *int             `json:"bit_offset,omitempty"`
	BitLength     int              `json:"bit_length,omitempty"`
	Filler        bool             `json:"filler,omitempty"`
	Picture       string           `json:"picture,omitempty"`
	Usage         string           `json:"usage,omitempty"`
	Digits        int              `json:"digits,omitempty"`
	Scale         *int             `json:"scale,omitempty"`
	BinaryScale   int              `json:"binary_scale,omitempty"`
	Signed        bool             `json:"signed,omitempty"`
	Sign          string           `json:"sign,omitempty"`
	LittleEndian  bool             `json:"little_endian,omitempty"`
	BlankWhenZero bool             `json:"blank_when_zero,omitempty"`
	Justified     bool             `json:"justified,omitempty"`
	Charset       copybook.Charset `json:"charset,omitempty"`
	Varying       copybook.Varying `json:"varying,omitempty"`
	LengthFrom    string           `json:"length_from,omitempty"`
	Occurs        []dimension      `json:"occurs,omitempty"`
	Redefines     string           `json:"redefines,omitempty"`
	Value         string           `json:"value,omitempty"`
	Conditions    []condition      `json:"conditions,omitempty"`
}

type dimension struct {
	Min         int    `json:"min"`
	Max         int    `json:"max"`
	Lower       int    `json:"lower"`
	Stride      int    `json:"stride,omitempty"`
	StrideBits  int    `json:"stride_bits,omitempty"`
	DependingOn string `json:"depending_on,omitempty"`
}

type condition struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
}

// WriteJSON writes records as one JSON object.
func WriteJSON(w io.Writer, records []*copybook.Item) error {
	var all struct {
		Records []record `json:"records"`
	}
	for _, item := range records {
		all.Records = append(all.Records, newRecord(item))
	}
	out := bufio.NewWriter(w)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(all); err != nil {
		return err
	}
	return out.Flush()
}

func newRecord(root *copybook.Item) record {
	r := record{Name: root.Name, MinLength: minLength(root), MaxLength: root.Offset + root.Extent()}
	for item := range root.All() {
		// A record that is itself a field or a table would otherwise go undescribed.
		if item != root || len(root.Children) == 0 || len(root.Occurs) > 0 {
			r.Fields = append(r.Fields, newField(item))
		}
		for _, g := range gaps(item) {
			if g.Length > 0 {
				r.Slack = append(r.Slack, g)
			}
		}
	}
	for _, item := range root.Renames {
		r.Renames = append(r.Renames, newField(item))
	}
	return r
}

func newField(it *copybook.Item) field {
	f := field{
		Path: path(it), Name: it.Name, Level: it.Level, Offset: it.Offset, Length: it.Length, Kind: it.Kind,
		BitLength: it.BitLength, Filler: it.Filler, Picture: it.Picture, Usage: it.Usage,
		Digits: it.Digits, BinaryScale: it.BinaryScale, Signed: it.Signed, Sign: signPlace(it),
		LittleEndian: it.LittleEndian, BlankWhenZero: it.BlankWhenZero, Justified: it.Justified,
		Charset: it.Charset, Varying: it.Varying, LengthFrom: path(it.LengthFrom), Redefines: path(it.Redefines),
	}
	if it.Kind == copybook.Bits || it.BitOffset != 0 {
		f.BitOffset = &it.BitOffset
	}
	if it.Digits > 0 {
		f.Scale = &it.Scale
	}
	if it.Value != nil {
		f.Value = literalText(*it.Value)
	}
	for _, d := range it.Occurs {
		dim := dimension{Min: d.Min, Max: d.Max, Lower: d.Lower, Stride: d.StrideBits / 8, DependingOn: path(d.DependingOn)}
		if d.StrideBits%8 != 0 {
			dim.Stride, dim.StrideBits = 0, d.StrideBits
		}
		f.Occurs = append(f.Occurs, dim)
	}
	for _, c := range it.Conditions {
		f.Conditions = append(f.Conditions, condition{c.Name, rangeTexts(c.Values)})
	}
	return f
}

// path names an item from just below its record.
func path(it *copybook.Item) string {
	switch {
	case it == nil:
		return ""
	case it.Parent == nil || it.Parent.Parent == nil:
		return it.Name
	}
	return path(it.Parent) + "." + it.Name
}

func signPlace(it *copybook.Item) string {
	if it.Kind != copybook.Zoned || !it.Signed {
		return ""
	}
	place := "trailing"
	if it.SignLeading {
		place = "leading"
	}
	if it.SignSeparate {
		place += " separate"
	}
	return place
}

func rangeTexts(ranges []copybook.Range) []string {
	texts := make([]string, len(ranges))
	for i, r := range ranges {
		if texts[i] = literalText(r.From); r.To != nil {
			texts[i] += " THRU " + literalText(*r.To)
		}
	}
	return texts
}

// literalText spells a literal as COBOL would.
func literalText(l copybook.Literal) string {
	if l.Kind == copybook.NumberLiteral {
		return l.Text
	}
	text := "'" + strings.ReplaceAll(l.Text, "'", "''") + "'"
	if l.Kind == copybook.BytesLiteral {
		text = fmt.Sprintf("X'%X'", l.Text)
	}
	if !l.All {
		return text
	}
	if name, ok := map[string]string{"' '": "SPACES", "X'00'": "LOW-VALUES", "X'FF'": "HIGH-VALUES"}[text]; ok {
		return name
	}
	return "ALL " + text
}
