package copybook

import (
	"errors"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/pli"
)

// parsePLI reads PL/I source, and converts its fields, which are measured in bits, into items.
func parsePLI(name, text string, members *loader, opts Options) (records []*Item, warnings []*Error, err error) {
	fields, pliWarnings, pliErrors := pli.Parse(name, text, pliOptions(members, opts))
	var errs []error
	for _, e := range pliErrors {
		errs = append(errs, pliError(e))
	}
	for _, w := range pliWarnings {
		warnings = append(warnings, pliError(w))
	}
	for _, f := range fields {
		records = append(records, pliItems{}.convert(f, nil))
	}
	return records, warnings, errors.Join(errs...)
}

// pliMargins holds the columns of each source format. With no format, the margins are guessed.
var pliMargins = map[SourceFormat]pli.Margins{
	FixedFormat:    {Left: 2, Right: 72},
	VariableFormat: {Left: 10, Right: 100},
	FreeFormat:     {Left: 1},
}

func pliOptions(members *loader, opts Options) pli.Options {
	out := pli.Options{
		Unaligned:     opts.Unaligned,
		DecimalFloat:  opts.DecimalFloat,
		WideFixedBin7: opts.WideFixedBin7,
		Margins:       pliMargins[opts.SourceFormat],
		Include:       members.load,
	}
	for _, r := range opts.Replace {
		// Drop the == of COBOL's pseudo-text, which a user may write out of habit.
		out.Replace = append(out.Replace, pli.Replacement{From: strings.Trim(r.From, "= "), To: strings.Trim(r.To, "= ")})
	}
	return out
}

func pliPosition(p pli.Pos) Position { return Position{File: p.File, Line: p.Line, Column: p.Column} }

func pliError(e *pli.Error) *Error {
	return &Error{Pos: pliPosition(e.Pos), Msg: e.Msg, Source: e.Pos.Source}
}

// pliItems holds the items made so far for a record's fields, so that REFER can find its counter.
type pliItems map[*pli.Field]*Item

// convert makes the item for a field and all under it.
func (items pliItems) convert(f *pli.Field, parent *Item) *Item {
	bitOffset := f.Start % 8
	it := &Item{
		Name:       f.Name,
		Level:      f.Level,
		Filler:     f.Filler(),
		Pos:        pliPosition(f.Pos),
		Parent:     parent,
		Usage:      f.Usage,
		Offset:     int(f.Start / 8),
		BitOffset:  int(bitOffset),
		Length:     int((bitOffset + f.Bits + 7) / 8), // every byte that the field touches
		Varying:    Varying(strings.ToLower(f.Varying)),
		LengthFrom: items[f.Length.Refer],
		Value:      pliLiteral(f.Init),
	}
	items[f] = it
	if f.Name == "*" {
		it.Name = fillerName
	}
	pliSetType(it, f)
	for _, d := range f.Dims {
		dim := Dimension{Max: int(d.N), StrideBits: int(d.Stride), Lower: int(d.Lower), DependingOn: items[d.Refer]}
		if d.Refer == nil {
			dim.Min = dim.Max
		}
		it.Occurs = append(it.Occurs, dim)
	}
	var first *Item // of the members that share the current bytes
	for _, member := range f.Members {
		child := items.convert(member, it)
		if member.Overlay {
			child.Redefines = first
		} else {
			first = child
		}
		it.Children = append(it.Children, child)
	}
	return it
}

// pliSetType gives an item the kind, and the details of that kind, that match a field's class.
func pliSetType(it *Item, f *pli.Field) {
	switch f.Class {
	case pli.Structure:
		it.Kind = Group
	case pli.FixedDecimal:
		it.Kind = Packed
		it.Digits = f.Precision
		it.Scale = f.Scale
		it.Signed = true
	case pli.FixedBinary:
		it.Kind = Binary
		it.Digits = lang.DecimalDigits(f.Precision)
		it.BinaryScale = f.Scale
		it.Signed = !f.Unsigned
		it.LittleEndian = f.LittleEndian
	case pli.Locator:
		it.Kind = Binary
		it.Digits = lang.DecimalDigits(int(f.Bits))
	case pli.Float:
		it.Kind = Float
		it.Signed = true
		it.IEEE = f.IEEE
		it.HexFloat = f.Hex
	case pli.DecimalFloat:
		it.Kind = DecimalFloat
		it.Digits = f.Precision
		it.Signed = true
	case pli.Character, pli.Graphic, pli.WideChar, pli.UChar:
		it.Kind = Text
		it.Charset = pliCharsets[f.Class]
	case pli.Bit:
		it.Kind = Bits
		it.BitLength = int(f.Length.N)
	case pli.Pictured:
		pliSetPicture(it, f.Picture)
	}
}

var pliCharsets = map[pli.Class]Charset{
	pli.Character: CodePage,
	pli.Graphic:   Graphic,
	pli.WideChar:  National,
	pli.UChar:     UTF8,
}

func pliSetPicture(it *Item, p *pli.Picture) {
	it.Picture = p.Text
	it.Digits = p.Digits
	it.Scale = p.Scale
	it.Signed = p.Signed
	zoned, leading, separate := p.Zoned()
	switch {
	case p.Character:
		it.Kind = Text
	case zoned:
		it.Kind = Zoned
		it.SignLeading = leading
		it.SignSeparate = separate
	default:
		it.Kind = Edited
		if p.Floating {
			it.Kind = ExternalFloat
		}
		it.Editing = &Editing{Mask: p.Mask, Language: PLI, Currency: "$"}
	}
}

// pliLiteral converts an INITIAL value. A bit string becomes a string of the characters 0 and 1.
func pliLiteral(c *pli.Constant) *Literal {
	switch {
	case c == nil:
		return nil
	case c.Kind == pli.Number:
		return &Literal{Kind: NumberLiteral, Text: c.Text}
	case c.Kind == pli.Bytes:
		return &Literal{Kind: BytesLiteral, Text: c.Text}
	}
	return &Literal{Kind: StringLiteral, Text: c.Text}
}
