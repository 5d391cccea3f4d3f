package copybook

import (
	"errors"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/pli"
)

// parsePLI reads PL/I source, and converts its fields, which are measured in bits, into items.
func (l *Layout) parsePLI(name, text string, members *loader, opts Options) (records []*Item, warnings []*Error, err error) {
	result, fatal := pli.Parse(name, text, pliOptions(members, opts))
	if fatal != nil {
		return nil, nil, pliError(fatal)
	}
	l.CodePage = result.CodePage
	for _, f := range result.Records {
		records = append(records, pliItems{}.convert(f, nil))
	}
	if errs := pliRefusals(result, records, opts.Record); len(errs) > 0 {
		return nil, nil, errors.Join(errs[:min(len(errs), lang.MaxErrors)]...)
	}
	for _, w := range result.Warnings {
		warnings = append(warnings, pliError(w))
	}
	if len(records) == 0 {
		errs := []error{errorInFile(name, "no record is declared here; expected a structure such as DCL 1 NAME, 2 FIELD CHAR(8);")}
		for _, w := range warnings[:min(len(warnings), lang.MaxErrors)] {
			errs = append(errs, w) // it may name what was left out
		}
		return nil, nil, errors.Join(errs...)
	}
	for _, e := range result.Errors {
		warnings = append(warnings, pliError(e.LeftOut()))
	}
	return records, warnings, nil
}

// pliRefusals returns the errors that cannot be made warnings. A whole program declares much that
// is no record, so it may have declarations that cannot be read as long as some record can. In any
// other source every declaration matters, unless one record is asked for. That one always matters.
func pliRefusals(result pli.Result, records []*Item, asked string) (errs []error) {
	candidates := slices.Clone(records)
	spoiled := map[*Item]*pli.Error{}
	for _, e := range result.Errors {
		if e.Name != "" {
			standIn := &Item{Name: e.Name, Scope: e.Scope}
			spoiled[standIn] = e
			candidates = append(candidates, standIn)
		}
	}
	meant := map[*pli.Error]bool{}
	for _, record := range parseRecordName(asked).choose(candidates) {
		meant[spoiled[record]] = true
	}
	for _, e := range result.Errors {
		isAside := result.IsProgram || e.IsScalar || asked != "" && e.Name != ""
		if isAside && len(records) > 0 && !meant[e] {
			continue
		}
		refusal := pliError(e)
		if result.IsProgram && e.Name != "" {
			refusal.Msg = strings.Join(append(slices.Clone(e.Scope), e.Name), ".") + " cannot be read: " + e.Msg
		}
		if meant[e] && len(meant) > 1 {
			refusal.Msg += "; --record PROC.NAME picks another record of this name"
		}
		errs = append(errs, refusal)
	}
	return errs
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
		Define:        map[string]string{},
	}
	for name, value := range opts.Define {
		out.Define[strings.ToUpper(name)] = value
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
		Scope:      f.Scope,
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
