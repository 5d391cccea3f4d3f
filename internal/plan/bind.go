package plan

import (
	"errors"
	"fmt"
	"strings"
)

// bind is the second stage of compiling. It ties each name in the options, and each DEPENDING ON,
// to its part.
func (p *Plan) bind() error {
	opts := &p.Options
	if len(opts.Select) == 0 && opts.purpose != forCarrying {
		p.top.selectAll()
	}
	// The order matters. --field comes first, because it can remove parts. Every view gets its
	// rule before any field is located, because the rules decide where marks must go.
	for _, option := range []struct {
		flag    string
		values  []string
		bind    func(string) error
		implied func() error // in place of a flag, for what the layout says
	}{
		{flag: "field", values: opts.Fields, bind: p.bindField},
		{flag: "header", values: listOf(opts.Header), bind: p.bindHeader},
		{flag: "trailer", values: listOf(opts.Trailer), bind: p.bindTrailer},
		{flag: "when", values: opts.When, bind: p.bindWhenView},
		{flag: "count", values: opts.Counts, bind: p.bindCountTable},
		{implied: p.bindImplied},
		{flag: "when", values: opts.When, bind: p.bindWhenCondition},
		{flag: "count", values: opts.Counts, bind: p.bindCountCondition},
		{flag: "length", values: opts.Lengths, bind: p.bindLength},
		{flag: "null-if", values: opts.NullIf, bind: p.bindNullIf},
		{flag: "where", values: opts.Where, bind: p.bindWhere},
		{flag: "parent", values: opts.Parents, bind: p.bindParent},
		{flag: "only", values: listOf(opts.Only), bind: p.bindOnly},
		{flag: "carry", values: opts.Carry, bind: p.bindCarry},
		{flag: "select", values: opts.Select, bind: p.bindSelect},
		{flag: "exclude", values: opts.Exclude, bind: p.bindExclude},
		{flag: "select", values: opts.needed, bind: p.bindSelect},
		{flag: "length-field", values: listOf(opts.LengthField), bind: p.bindLengthField},
	} {
		if option.implied != nil {
			if err := option.implied(); err != nil {
				return err
			}
		}
		for _, value := range option.values {
			if err := option.bind(value); err != nil {
				return fmt.Errorf("--%s %s: %w", option.flag, value, err)
			}
		}
	}
	for at := range p.top.all {
		if err := checkBitArray(at); err != nil {
			return err
		}
		if err := p.bindCounter(at); err != nil {
			return err
		}
	}
	return p.connectNulls()
}

// listOf returns the value of an option that may be given once, as a list of one or none.
func listOf(value string) []string {
	if value == "" {
		return nil
	}
	return []string{value}
}

// bindField handles NAME=HOW. A group that it names becomes one field, and loses its children.
func (p *Plan) bindField(option string) error {
	name, how, _ := strings.Cut(option, "=")
	if how == "" {
		return errors.New("write it as NAME=HOW, such as PHOTO=hex or DUE=date:YYYYMMDD")
	}
	parts, err := p.findParts(name)
	if err != nil {
		return err
	}
	hidesParts := false
	for _, found := range parts {
		leaf := found.element()
		hidesParts = hidesParts || leaf.kind != Leaf
		if leaf == p.top {
			return fmt.Errorf("%s is the whole record; name a field or a group in it", name)
		}
		if leaf.kind == Group && p.slides(leaf) {
			return fmt.Errorf("%s varies in length, so it cannot be read as one field", name)
		}
		leaf.kind = Leaf
		leaf.sets = nil
		leaf.how = how
		leaf.codec = nil // an earlier --field may have made one
		if _, err := p.codecOf(leaf); err != nil {
			return err
		}
		if err := checkUnpaddedField(leaf); err != nil {
			return err
		}
	}
	// Indexing takes time for the whole layout, and a job may have thousands of --field flags.
	if hidesParts {
		p.indexParts()
	}
	return nil
}

// checkBitArray refuses a PL/I array that needs a decision although its elements do not start on
// byte boundaries. A walk counts in whole bytes, so such an array can only be unrolled.
func checkBitArray(at *part) error {
	if at.kind != Table || at.dimension.StrideBits%8 == 0 {
		return nil
	}
	for in := range at.all {
		if in.varies() || in != at && in.isView() {
			return fmt.Errorf("%s: an array of unaligned bits cannot vary in size or hold a union", at.path())
		}
		if in.nullIf != nil {
			return fmt.Errorf("%s: --null-if cannot apply in an array of unaligned bits", at.path())
		}
	}
	return nil
}

// bindCounter locates the field that gives a table's count or a string's length, if there is one.
func (p *Plan) bindCounter(at *part) error {
	if at.isUnpadded() {
		return p.bindOwnCounter(at)
	}
	item := at.counterItem()
	if item == nil {
		return nil
	}
	counter := p.parts[item]
	if counter == nil {
		return fmt.Errorf("%s depends on %s, which is not one of the fields being read", at.path(), item.Name)
	}
	ref, err := p.locate(counter.element(), at)
	if err == nil {
		err = ref.useAsCounter()
		if err != nil && at.kind == Table {
			err = fmt.Errorf("%w; if it is a code, say what it stands for, as in --count '%s=1:%s=A'", err, at.item.Name, item.Name)
		}
	}
	if err != nil {
		return fmt.Errorf("%s depends on %s: %w", at.path(), item.Name, err)
	}
	at.counter = ref
	if at.kind == Leaf {
		p.hasSized = true
	}
	return nil
}
