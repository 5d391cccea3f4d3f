package listing

import (
	"bufio"
	"encoding/json"
	"io"

	"github.com/mfrec/mfrec/copybook"
)

// The types in this file are the shape of the JSON, which programs rely on.

// A record is one 01 level.
type record struct {
	Name      string   `json:"name"`
	Scope     []string `json:"scope,omitempty"` // only if another record has the same name
	MinLength int      `json:"min_length"`
	MaxLength int      `json:"max_length"`
	Fields    []field  `json:"fields"`
	Slack     []gap    `json:"slack,omitempty"`
	Renames   []field  `json:"renames,omitempty"`
}

// A field is one item, whether a group or not. Its pointers are for numbers whose 0 is worth showing.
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
	Unpadded      bool             `json:"unpadded,omitempty"`
	ReadAs        string           `json:"read_as,omitempty"`
	NullIf        string           `json:"null_if,omitempty"`
	Occurs        []dimension      `json:"occurs,omitempty"`
	Redefines     string           `json:"redefines,omitempty"`
	Value         string           `json:"value,omitempty"`
	Conditions    []condition      `json:"conditions,omitempty"`
}

// A dimension is one OCCURS clause. It has StrideBits in place of Stride if its elements are not
// whole bytes apart.
type dimension struct {
	Min         int    `json:"min"`
	Max         int    `json:"max"`
	Lower       int    `json:"lower"`
	Stride      int    `json:"stride,omitempty"`
	StrideBits  int    `json:"stride_bits,omitempty"`
	DependingOn string `json:"depending_on,omitempty"`
}

// A condition is a condition name (level 88).
type condition struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
}

// WriteJSON writes records as one JSON object.
func WriteJSON(w io.Writer, records []*copybook.Item) error {
	var all struct {
		Records []record `json:"records"`
	}
	scopes := scopesOfNamesakes(records)
	for _, item := range records {
		r := newRecord(item)
		r.Scope = scopes[item]
		all.Records = append(all.Records, r)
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
	r := record{Name: root.Name, MinLength: minLength(root), MaxLength: maxLength(root)}
	for item := range root.All() {
		// A record that is itself a field or a table would otherwise go undescribed.
		if item != root || len(root.Children) == 0 || len(root.Occurs) > 0 {
			r.Fields = append(r.Fields, newField(item))
		}
		for _, g := range slackAround(item) {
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

func newField(item *copybook.Item) field {
	f := field{
		Path:          path(item),
		Name:          item.Name,
		Level:         item.Level,
		Offset:        item.Offset,
		Length:        item.Length,
		Kind:          item.Kind,
		BitLength:     item.BitLength,
		Filler:        item.Filler,
		Picture:       item.Picture,
		Usage:         item.Usage,
		Digits:        item.Digits,
		BinaryScale:   item.BinaryScale,
		Signed:        item.Signed,
		Sign:          signPlace(item),
		LittleEndian:  item.LittleEndian,
		BlankWhenZero: item.BlankWhenZero,
		Justified:     item.Justified,
		Charset:       item.Charset,
		Varying:       item.Varying,
		LengthFrom:    path(item.LengthFrom),
		Unpadded:      item.Unpadded,
		ReadAs:        item.ReadAs,
		NullIf:        item.NullIf,
		Redefines:     path(item.Redefines),
	}
	if item.Kind == copybook.Bits || item.BitOffset != 0 {
		f.BitOffset = &item.BitOffset
	}
	if item.Digits > 0 {
		f.Scale = &item.Scale
	}
	if item.Value != nil {
		f.Value = literalText(*item.Value)
	}
	for _, d := range item.Occurs {
		f.Occurs = append(f.Occurs, newDimension(d))
	}
	for _, c := range item.Conditions {
		f.Conditions = append(f.Conditions, condition{Name: c.Name, Values: rangeTexts(c.Values)})
	}
	return f
}

func newDimension(d copybook.Dimension) dimension {
	result := dimension{Min: d.Min, Max: d.Max, Lower: d.Lower, DependingOn: path(d.DependingOn)}
	if d.StrideBits%8 == 0 {
		result.Stride = d.StrideBits / 8
	} else {
		result.StrideBits = d.StrideBits
	}
	return result
}

// path returns an item's name after those of its groups, without that of its record. It returns
// "" for nil.
func path(item *copybook.Item) string {
	switch {
	case item == nil:
		return ""
	case item.Parent == nil || item.Parent.Parent == nil:
		return item.Name
	}
	return path(item.Parent) + "." + item.Name
}
