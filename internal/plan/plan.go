package plan

import (
	"errors"
	"sync"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/names"
)

// MaxSlots bounds the fields, groups and tables of one record, counting every element. It keeps
// the arrays that are indexed by slot to a size that each worker can afford.
const MaxSlots = 1 << 22

// LayoutLength is the Options.RecordLength of records that are as long as the layout at its largest.
const LayoutLength = -1

// Options say how a layout applies to a file. Names and conditions are written as on the
// command line.
type Options struct {
	Field    field.Options
	Fields   []string // NAME=HOW
	FixedODO bool     // a DEPENDING ON table always takes its largest size

	Record      string   // the one 01 level to use, besides Header and Trailer
	Header      string   // the view of a file's first record
	Trailer     string   // the view of a file's last record
	When        []string // VIEW:CONDITION or VIEW:else
	Where       []string // conditions that a record must all pass
	Select      []string // lists of the items to keep; empty for all
	Exclude     []string // lists of the items to leave out
	Only        string   // the one record type to keep, unwrapped
	Carry       []string // lists of the fields that later rows start with
	Parents     []string // CHILD:PARENT
	LengthField string   // NAME[+N|-N]
	Lengths     []string // N:CONDITION
	Counts      []string // TABLE=N:CONDITION
	NullIf      []string // NAMES:CONDITION

	Names      names.Style
	Filler     bool // FILLER is part of the output
	Relational bool // build Plan.Relations
	Flatten    bool // Plan.Rows is flat

	// RecordLength is the length of every record if the file fixes one, or LayoutLength.
	// It is 0 where records vary.
	RecordLength int
	Measured     bool // a record's own fields say how long it is
	PadShort     bool // short records are filled out with spaces
	ShortNull    bool // missing fields are null, and no fault
	KeepFaulty   bool // a record with faults is kept, with nulls in their place

	purpose purpose
	needed  []string // lists of the items to keep, whatever Select and Exclude say
}

// A purpose tells the variants of a plan apart.
type purpose uint8

const (
	forRows       purpose = iota
	forInspection         // see Inspection
	forCarrying           // see CarrySource
)

// A Plan is a compiled layout. It is immutable, and safe for concurrent use.
type Plan struct {
	Layout    *copybook.Layout
	Options   Options
	Root      *Node
	Nodes     []*Node     // by ID, parents first
	Blocks    []*Block    // by ID: every block that a Record's spans can name
	MaxLength int         // the layout's length with every table at its largest
	Segments  []*Segment  // the record types that Options.Parents names
	Relations []*Relation // nil without Options.Relational

	CarriedNodes []*Node // the first children of Root, one for each field of Options.Carry

	top     *part                    // the whole record
	parts   map[*copybook.Item]*part // each item's outermost part
	index   *names.Index             // of the items in parts
	header  *part                    // the view of Options.Header, or nil
	trailer *part                    // the view of Options.Trailer, or nil
	only    *part                    // the view of Options.Only, or nil
	carried []*reference             // the fields of Options.Carry

	steps        []step        // for decoding
	registers    int           // how many a walker needs, register 0 included
	filters      []*condition  // one for each --where
	requirements []requirement // see implied.go
	lengthField  *lengthField  // nil without Options.LengthField
	lengths      ruleList      // nil without Options.Lengths
	hasNullIf    bool          // some field is null by a condition
	hasSized     bool          // some string takes its length from another field
	space        byte          // in the file's character set

	// Most runs need neither the columns nor the steps for encoding, so those are made on demand.
	columnsOnce  sync.Once
	columns      []Column
	encodeOnce   sync.Once
	encodeSteps  []step
	encodeBlocks []*Block
	watchOnce    sync.Once
	watched      watchList
	flatOnce     sync.Once
	flat         *Plan

	// Only a flat plan has these; see flat.go.
	whole     *Plan
	instances *Instances
}

// Compile checks the options against the layout and builds the plan.
func Compile(layout *copybook.Layout, opts Options) (*Plan, error) {
	p := &Plan{Layout: layout, Options: opts, registers: 1, space: opts.Field.Charset.Space()}
	if err := p.buildParts(); err != nil {
		return nil, err
	}
	if err := p.bind(); err != nil {
		return nil, err
	}
	if err := p.buildShape(); err != nil {
		return nil, err
	}
	p.MaxLength = p.top.end
	if p.MaxLength == 0 {
		return nil, errors.New("the layout's records have no bytes")
	}
	if opts.RecordLength < 0 {
		p.Options.RecordLength = p.MaxLength
	}

	// Relations are made from blocks, but need marks in the steps, so they take two stages.
	var recordTypes []*part
	if opts.Relational {
		recordTypes = p.markRecordTypes()
	}
	p.steps, p.Blocks = p.flatten(decoding)
	if opts.Relational {
		p.buildRelations(recordTypes)
	}
	return p, nil
}

// compileEncoding makes the steps for encoding, the first time that it is called.
func (p *Plan) compileEncoding() {
	p.encodeOnce.Do(func() {
		p.encodeSteps, p.encodeBlocks = p.flatten(encoding)
		p.addTypeBytes(p.encodeSteps)
	})
}

// Static returns the one block that every record consists of, or nil if records differ in shape.
func (p *Plan) Static() *Block {
	if isStatic(p.steps) {
		return p.steps[0].block
	}
	return nil
}

// Unit returns how many bytes of a record stand for one position of the layout as it was written.
// That is 1, unless the record is made of charset.Cells.
func (p *Plan) Unit() int { return p.Options.Field.Charset.Unit() }

// Spell writes a name in the plan's style of keys.
func (p *Plan) Spell(name string) string { return p.Options.Names.Spell(name) }
