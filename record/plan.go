package record

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// A Plan is a layout compiled with the options that describe one kind of file.
// It is immutable, and safe for concurrent use.
type Plan struct {
	options  Options
	keywords keywords
	layout   *copybook.Layout
	core     *plan.Plan   // what the fields of a record are
	framing  frame.Config // where records begin and end
	catalog  *catalog

	carrySource *plan.Plan // finds the values of Options.Carry; nil without any

	// Two variants of core are compiled when they are first needed. withAllFields ignores
	// Options.Select and Exclude, since a record is written with all its fields, and relational is
	// divided into the tables of DecodeTables.
	withAllFields func() (*plan.Plan, error)
	relational    func() (*plan.Plan, error)

	noFastEncoding bool // for the tests that compare the two paths
}

// defaultCodePage is EBCDIC for the United States and Canada.
const defaultCodePage = "037"

// Load reads a COBOL copybook or a PL/I include and compiles it. For another dialect, or to
// say where COPY members are, use [copybook.ParseFile] and [Compile].
func Load(path string, opts Options) (*Plan, error) {
	layout, err := copybook.ParseFile(path, copybook.Options{})
	if err != nil {
		return nil, err
	}
	return Compile(layout, opts)
}

// Compile checks the options against the layout and returns their plan.
// Its errors are of type *[OptionError].
func Compile(layout *copybook.Layout, opts Options) (*Plan, error) {
	p, err := compile(layout, opts)
	if err != nil {
		return nil, &OptionError{err}
	}
	return p, nil
}

func compile(layout *copybook.Layout, opts Options) (*Plan, error) {
	keywords, err := opts.parseKeywords()
	if err != nil {
		return nil, err
	}
	if opts.CodePage == "" && layout.CodePage != "" {
		if _, err := charset.Lookup(layout.CodePage); err != nil {
			return nil, fmt.Errorf("the copybook says CODEPAGE(%s), which is not a known code page; give --codepage", layout.CodePage)
		}
		opts.CodePage = layout.CodePage
	}
	values, err := opts.fieldOptions(layout.Dialect)
	if err != nil {
		return nil, err
	}
	// A diagnosis compares these two with the keywords that it would choose.
	opts.Float = string(values.Float)
	opts.ODO = string(keywords.odo)
	p := &Plan{options: opts, keywords: keywords, layout: layout}

	p.framing, err = opts.framing(values.Charset)
	if err != nil {
		return nil, err
	}
	p.framing.Dialect = string(cmp.Or(layout.Dialect, copybook.IBM))
	layout, values.Charset, err = opts.applyWidths(layout, values.Charset)
	if err != nil {
		return nil, err
	}
	p.framing.Chars = values.Charset == charset.Cells
	coreOptions := p.coreOptions(values)
	p.core, err = plan.Compile(layout, coreOptions)
	if err != nil {
		return nil, err
	}
	p.fitFramingToLayout()
	if err := p.framing.Validate(); err != nil {
		return nil, err
	}

	p.carrySource, err = p.core.CarrySource()
	if err != nil {
		return nil, err
	}
	p.catalog = newCatalog(p.core)
	p.withAllFields = sync.OnceValues(func() (*plan.Plan, error) {
		if !coreOptions.Selects() {
			return p.core, nil
		}
		unselected := coreOptions
		unselected.Select = nil
		unselected.Exclude = nil
		return plan.Compile(layout, unselected)
	})
	p.relational = sync.OnceValues(func() (*plan.Plan, error) {
		divided := coreOptions
		divided.Relational = true
		return plan.Compile(layout, divided)
	})
	return p, nil
}

// withAllTypes is withAllFields with the record types that Options.Only hides, for judging a file.
func (p *Plan) withAllTypes() (*plan.Plan, error) {
	core, err := p.withAllFields()
	if err != nil || p.options.Only == "" && p.carrySource == nil {
		return core, err
	}
	options := core.Options
	options.Only = ""
	options.Carry = nil
	return plan.Compile(core.Layout, options)
}

// Layout returns the layout that the plan was compiled from.
func (p *Plan) Layout() *copybook.Layout { return p.layout }

func lookUpCodePage(name string) (*charset.Set, error) {
	page, err := charset.Lookup(name)
	if err != nil {
		return nil, fmt.Errorf("--codepage: %w", err)
	}
	return page, nil
}

// recordFormat returns the format that the options name, or else the one that they imply.
func (o *Options) recordFormat() (string, error) {
	switch {
	case o.RecordFormat != "":
		return frame.ParseFormat(o.RecordFormat)
	case o.LengthField != "" || len(o.Lengths) > 0:
		return frame.Layout, nil
	case o.RDW != "" || o.RDWAdjust != 0:
		return frame.Variable, nil
	}
	return frame.Fixed, nil
}

// framing returns what the options alone say about where records begin and end.
func (o *Options) framing(page *charset.Set) (frame.Config, error) {
	format, err := o.recordFormat()
	switch {
	case err != nil:
	case o.LengthField != "" && format != frame.Layout:
		err = fmt.Errorf("--length-field gives each record's length, so it cannot go with --recfm %s", o.RecordFormat)
	case format == frame.Layout && o.LengthField == "" && o.Trailer != "" && o.DropLast > 0:
		err = errors.New("under --recfm layout a trailer is known by ending where the file does, so --drop-last cannot go with it")
	case len(o.Lengths) > 0 && format != frame.Layout:
		err = fmt.Errorf("--length gives each record's length, so it cannot go with --recfm %s", o.RecordFormat)
	case len(o.Lengths) > 0 && (o.LengthField != "" || o.RecordLength != 0):
		err = errors.New("--length gives each record's length, so it cannot go with --length-field or --lrecl")
	case o.RecordLength < 0 || o.RecordLength > frame.MaxRecord:
		err = fmt.Errorf("--lrecl %d: use 1 to %d", o.RecordLength, frame.MaxRecord)
	case o.RecordLength > 0 && format != frame.Fixed && format != frame.Relative:
		err = fmt.Errorf("--lrecl is the length of fixed records; leave it out with --recfm %s", format)
	}
	if err != nil {
		return frame.Config{}, err
	}
	return frame.Config{
		Format:        format,
		RDW:           strings.ToLower(o.RDW),
		Adjust:        o.RDWAdjust,
		BDW:           strings.ToLower(o.BDW),
		BlockSize:     o.BlockSize,
		SkipBytes:     o.SkipBytes,
		SkipTailBytes: o.SkipTailBytes,
		DropFirst:     o.DropFirst,
		DropLast:      o.DropLast,
		LineEnd:       strings.ToLower(o.LineEnd),
		InsertNull:    o.InsertNull,
		EBCDIC:        page.EBCDIC(),
		MarkLast:      o.Trailer != "",
	}, nil
}

// fitFramingToLayout tells the framing the lengths that only the compiled layout knows.
func (p *Plan) fitFramingToLayout() {
	p.framing.Length = p.core.Options.RecordLength
	p.framing.MinLength, p.framing.MaxLength = p.core.LengthLimits()
	p.framing.MinLength /= p.core.Unit()
	p.framing.MaxLength /= p.core.Unit()
	if p.framing.Format == frame.Relative {
		p.framing.Length = cmp.Or(p.framing.Length, p.framing.MaxLength)
	}

	// A short record can make a row of thousands of empty columns, so the bytes of a batch are
	// limited by the cells that they could become.
	const maxCellsInBatch = 1 << 20
	shortest := int64(max(p.framing.MinLength, 1))
	size := maxCellsInBatch*shortest/int64(p.core.Root.Columns) + 1
	p.framing.BatchSize = int(min(size, frame.MaxRecord))
}

// fieldOptions returns the options about single values.
func (o *Options) fieldOptions(dialect copybook.Dialect) (field.Options, error) {
	values := field.Options{
		Dialect:   dialect,
		Float:     field.FloatFormat(o.Float),
		ASCIISign: field.ASCIISign(o.ASCIISign),
		Blank:     field.Blank(o.Blank),
		Trim:      field.Trim(o.Trim),
		Null:      field.NullFill(o.Null),
		Round:     o.Round,
		Truncate:  o.Truncate,

		Control:     field.Control(o.Control),
		Century:     o.Century,
		StrictSigns: o.StrictSigns,
	}
	err := values.Normalize()
	if err == nil {
		values.Charset, err = lookUpCodePage(cmp.Or(o.CodePage, defaultCodePage))
	}
	return values, err
}

// coreOptions returns the options about the fields of a record. The framing must be known.
func (p *Plan) coreOptions(values field.Options) plan.Options {
	o, k := &p.options, &p.keywords
	odo := k.odo
	dialect := values.Dialect
	if odo == "" && (dialect == copybook.MicroFocus || dialect == copybook.GnuCOBOL) {
		odo = odoFixed
	}
	core := plan.Options{
		Field:       values,
		Fields:      o.Fields,
		FixedODO:    odo == odoFixed,
		Record:      o.Record,
		Header:      o.Header,
		Trailer:     o.Trailer,
		When:        o.When,
		Parents:     o.Parents,
		Where:       o.Where,
		Select:      o.Select,
		Exclude:     o.Exclude,
		Only:        o.Only,
		Carry:       o.Carry,
		Flatten:     o.Flatten,
		LengthField: o.LengthField,
		Lengths:     o.Lengths,
		Counts:      o.Counts,
		NullIf:      o.NullIf,
		Names:       k.names,
		Filler:      o.Filler,
		Measured:    p.framing.Format == frame.Layout,
		PadShort:    p.framing.Format == frame.Text,
		ShortNull:   k.short == shortNull,
		KeepFaulty:  k.onError == onErrorNull,
	}
	// A slot of GnuCOBOL states its record's length, and one of Micro Focus does not.
	fillsSlot := p.framing.Format == frame.Relative && (dialect != copybook.GnuCOBOL || o.RecordLength > 0)
	if p.framing.Format == frame.Fixed || fillsSlot {
		core.RecordLength = cmp.Or(o.RecordLength, plan.LayoutLength)
	}
	return core
}
