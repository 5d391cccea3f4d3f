package record

import (
	"cmp"
	"fmt"
	"slices"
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
	options Options
	core    *plan.Plan
	framing frame.Config
	catalog *catalog
	// whole is core without Options.Select, since records are written with all their fields.
	whole func() (*plan.Plan, error)
	// relational is core, divided into tables.
	relational func() (*plan.Plan, error)
}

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
	if err := opts.normalize(); err != nil {
		return nil, err
	}
	page, err := charset.Lookup(cmp.Or(opts.CodePage, "037"))
	if err != nil {
		return nil, fmt.Errorf("--codepage: %w", err)
	}
	p := &Plan{options: opts}
	if p.framing, err = opts.framing(page); err != nil {
		return nil, err
	}
	coreOptions := opts.core(layout.Dialect, page, p.framing.Format)
	if p.core, err = plan.Compile(layout, coreOptions); err != nil {
		return nil, err
	}
	p.framing.Length, p.framing.MaxLength = p.core.Options.RecordLength, p.core.MaxLength
	p.framing.MinLength = p.core.MinLength()
	// A short record can make a row of thousands of empty columns.
	const mostCellsInBatch = 1 << 20
	p.framing.BatchSize = int(min(mostCellsInBatch*int64(max(p.framing.MinLength, 1))/int64(p.core.Root.Columns)+1, frame.MaxRecord))
	if err := p.framing.Validate(); err != nil {
		return nil, err
	}
	p.catalog = newCatalog(p.core)
	p.whole = sync.OnceValues(func() (*plan.Plan, error) {
		if len(opts.Select) == 0 {
			return p.core, nil
		}
		unselected := coreOptions
		unselected.Select = nil
		return plan.Compile(layout, unselected)
	})
	p.relational = sync.OnceValues(func() (*plan.Plan, error) {
		divided := coreOptions
		divided.Relational = true
		return plan.Compile(layout, divided)
	})
	return p, nil
}

// Layout returns the layout that the plan was compiled from.
func (p *Plan) Layout() *copybook.Layout { return p.core.Layout }

// normalize puts each keyword in lower case and each default as "", and refuses what is unknown.
func (o *Options) normalize() error {
	for _, option := range []struct {
		flag    string
		value   *string
		choices []string // the first is the default, or "" where the dialect decides
	}{
		{"float", &o.Float, []string{"", "hex", "ieee", "ieee-le"}},
		{"ascii-sign", &o.ASCIISign, []string{"", "letters", "zone"}},
		{"odo", &o.ODO, []string{"", "slide", "fixed"}},
		{"names", &o.Names, []string{"copybook", "snake", "camel"}},
		{"trim", &o.Trim, []string{"right", "none", "both"}},
		{"blank", &o.Blank, []string{"null", "zero", "error"}},
		{"short", &o.Short, []string{"error", "null"}},
		{"null", &o.Null, []string{"initialize", "spaces", "low-values"}},
		{"on-error", &o.OnError, []string{"fail", "null", "skip"}},
	} {
		if err := keyword(option.flag, option.value, option.choices...); err != nil {
			return err
		}
	}
	return nil
}

// keyword checks a value against its choices, of which the first becomes "".
func keyword(flag string, value *string, choices ...string) error {
	lower := strings.ToLower(*value)
	if lower != "" && !slices.Contains(choices, lower) {
		named := slices.DeleteFunc(slices.Clone(choices), func(choice string) bool { return choice == "" })
		last := len(named) - 1
		return fmt.Errorf("--%s %s: use %s or %s", flag, *value, strings.Join(named[:last], ", "), named[last])
	}
	if *value = lower; lower == choices[0] {
		*value = ""
	}
	return nil
}

func (o *Options) framing(page *charset.Set) (frame.Config, error) {
	c := frame.Config{
		RDW: strings.ToLower(o.RDW), Adjust: o.RDWAdjust, BDW: strings.ToLower(o.BDW), BlockSize: o.BlockSize,
		SkipBytes: o.SkipBytes, SkipTailBytes: o.SkipTailBytes,
		LineEnd: strings.ToLower(o.LineEnd), EBCDIC: page.EBCDIC(), MarkLast: o.Trailer != "",
	}
	var err error
	switch {
	case o.RecordFormat != "":
		c.Format, err = frame.ParseFormat(o.RecordFormat)
	case o.LengthField != "":
		c.Format = frame.Layout
	case o.RDW != "" || o.RDWAdjust != 0:
		c.Format = frame.Variable
	default:
		c.Format = frame.Fixed
	}
	switch {
	case err != nil:
		return c, err
	case o.LengthField != "" && c.Format != frame.Layout:
		return c, fmt.Errorf("--length-field gives each record's length, so it cannot go with --recfm %s", o.RecordFormat)
	case o.RecordLength < 0 || o.RecordLength > frame.MaxRecord:
		return c, fmt.Errorf("--lrecl %d: use 1 to %d", o.RecordLength, frame.MaxRecord)
	case o.RecordLength > 0 && c.Format != frame.Fixed:
		return c, fmt.Errorf("--lrecl is the length of fixed records; leave it out with --recfm %s", c.Format)
	}
	return c, nil
}

func (o *Options) core(dialect copybook.Dialect, page *charset.Set, format string) plan.Options {
	core := plan.Options{
		Field: field.Options{
			Charset: page, Dialect: dialect, Float: field.FloatFormat(o.Float), ASCIISign: field.ASCIISign(o.ASCIISign),
			Blank: field.Blank(o.Blank), Trim: field.Trim(o.Trim), Null: field.NullFill(o.Null), Round: o.Round, Truncate: o.Truncate,
		},
		Fields:   o.Fields,
		FixedODO: o.ODO == "fixed" || o.ODO == "" && (dialect == copybook.MicroFocus || dialect == copybook.GnuCOBOL),
		Record:   o.Record, Header: o.Header, Trailer: o.Trailer,
		When: o.When, Parents: o.Parents, Where: o.Where, Select: o.Select, LengthField: o.LengthField,
		Names: o.Names, Filler: o.Filler,
		Measured: format == frame.Layout, PadShort: format == frame.Text, ShortNull: o.Short == "null", KeepFaulty: o.OnError == "null",
	}
	if format == frame.Fixed {
		core.RecordLength = cmp.Or(o.RecordLength, -1)
	}
	return core
}
