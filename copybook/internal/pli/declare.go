package pli

import (
	"slices"
)

// The grammar of a DCL statement is:
//
//	list = item { "," item }
//	item = [ level ] ( name | "*" | "(" list ")" ) [ "(" bounds ")" ] { attribute }
//
// A list in parentheses is called factored: in 2 (A, B) CHAR(4), both names get the level and the
// attribute. The parser first makes a flat list of names, and then nests them by level.

// A decl is a name as it was declared, with factoring undone.
type decl struct {
	name    token
	level   int // 0 if none was given
	attrs   []attribute
	members []*decl
	parent  *decl

	usesAlias bool   // its type comes from DEFINE ALIAS
	err       *Error // why it cannot be used
}

// An attribute is a keyword in its full spelling, with whatever it takes.
type attribute struct {
	key  string
	pos  Pos
	args []token // nil if it has none
}

// find returns the attribute with this keyword.
func (d *decl) find(key string) (attribute, bool) {
	for _, a := range d.attrs {
		if a.key == key {
			return a, true
		}
	}
	return attribute{}, false
}

// has reports whether the name has any of these attributes.
func (d *decl) has(keys ...string) bool {
	return slices.ContainsFunc(d.attrs, func(a attribute) bool { return slices.Contains(keys, a.key) })
}

// isData reports whether the name could be a record. Files, entries, pointers and named constants
// cannot.
func (d *decl) isData() bool {
	if len(d.members) > 0 {
		return slices.ContainsFunc(d.members, func(m *decl) bool { return !m.isConstant() })
	}
	isString := d.has("CHARACTER", "GRAPHIC", "WIDECHAR", "UCHAR", "BIT", "PICTURE")
	isNumber := d.has("FIXED", "FLOAT", "BINARY", "DECIMAL")
	return (isString || isNumber || d.has("LIKE")) && !d.has("VALUE", "ENTRY", "RETURNS")
}

// isConstant reports whether the name is a named constant, or a structure of nothing else.
func (d *decl) isConstant() bool {
	return d.has("VALUE") || len(d.members) > 0 && !d.isData()
}

func (d *decl) isStructure() bool { return len(d.members) > 0 || d.has("LIKE") }

// parseDeclarations reads a list of names, and adds them to the source's if there is no error.
func (p *parser) parseDeclarations(tokens []token) *Error {
	// A member that is included in the middle of a structure ends in a comma.
	if last := len(tokens) - 1; last > 0 && tokens[last].is(",") {
		tokens = tokens[:last]
	}
	c := &cursor{tokens: tokens}
	list, err := p.parseList(c, 0)
	if err != nil {
		return err
	}
	if !c.done() {
		err := c.peek().unexpected("an attribute, a comma or a semicolon")
		if c.peek().kind == numberToken {
			err.Msg += "; is the comma before it missing?"
		}
		return err
	}
	return p.nest(list)
}

// nest builds structures: each name goes under the nearest one before it with a lower level.
func (p *parser) nest(list []*decl) *Error {
	var roots []*decl
	var open []*decl // the last name and the structures around it, outermost first
	if first := list[0]; first.level > 1 {
		if len(p.decls) > 0 && !p.isProgram {
			return errorAt(first.name.pos, "%s has level %d, but no level 1 opens its statement", first.name.text, first.level)
		}
		unnamed := &decl{name: token{pos: first.name.pos, block: p.block}}
		roots = []*decl{unnamed}
		open = []*decl{unnamed}
	}
	for _, d := range list {
		mayHaveLostLevel := d.level == 0 && len(open) > 1 && d.isData() && !d.has("BASED", "DEFINED")
		if mayHaveLostLevel && !p.isProgram {
			p.warn(d.name.pos, "%s has no level number, so it is not a member of the structure before it", d.name.text)
		}
		if d.level <= 1 {
			roots = append(roots, d)
			open = []*decl{d}
			continue
		}
		for len(open) > 1 && open[len(open)-1].level >= d.level {
			open = open[:len(open)-1]
		}
		if len(open) >= maxDepth {
			return errorAt(d.name.pos, "structures nest at most %d deep", maxDepth)
		}
		d.parent = open[len(open)-1]
		parentHasName := d.parent.name.kind != endToken
		if d.parent.level == 0 && parentHasName {
			return errorAt(d.parent.name.pos, "%s needs a level number, since members follow it", d.parent.name.text)
		}
		d.parent.members = append(d.parent.members, d)
		open = append(open, d)
	}
	p.decls = append(p.decls, roots...)
	p.previous = roots[len(roots)-1]
	return nil
}

// parseList reads items with commas between them. depth counts the factored lists around them.
func (p *parser) parseList(c *cursor, depth int) ([]*decl, *Error) {
	var list []*decl
	for {
		decls, err := p.parseItem(c, depth)
		if err != nil {
			return nil, err
		}
		list = append(list, decls...)
		if !c.accept(",") {
			return list, nil
		}
	}
}

// parseItem reads a level, a name or a factored list, and attributes.
func (p *parser) parseItem(c *cursor, depth int) ([]*decl, *Error) {
	level := 0
	if c.peek().kind == numberToken {
		t := c.next()
		level = t.level()
		if level < 1 || level > maxLevel {
			return nil, t.unexpected("a level number from 1 to 255")
		}
	}
	list, err := p.parseNames(c, depth)
	if err != nil {
		return nil, err
	}
	attrs, err := parseAttributes(c)
	if err != nil {
		return nil, err
	}
	for _, d := range list {
		if d.level != 0 && level != 0 {
			return nil, errorAt(d.name.pos, "%s has two level numbers", d.name.text)
		}
		d.level = max(d.level, level)
		d.attrs = append(d.attrs, attrs...)
		if len(d.attrs) > maxAttributes {
			return nil, errorAt(d.name.pos, "%s has more than %d attributes", d.name.text, maxAttributes)
		}
	}
	return list, nil
}

// parseNames reads one name, or a factored list.
func (p *parser) parseNames(c *cursor, depth int) ([]*decl, *Error) {
	t := c.next()
	switch {
	case t.isDeclare() && c.done():
		return nil, errorAt(t.pos, "the semicolon before this %s is missing", t.text)
	case t.kind == nameToken || t.is("*"):
		p.names++
		if p.names > maxFields {
			return nil, errorAt(t.pos, "more than %d names are declared", maxFields)
		}
		return []*decl{{name: t}}, nil
	case !t.is("("):
		return nil, t.unexpected("a name")
	case depth >= maxDepth:
		return nil, errorAt(t.pos, "factored lists nest at most %d deep", maxDepth)
	}
	list, err := p.parseList(c, depth+1)
	if err != nil {
		return nil, err
	}
	if !c.accept(")") {
		return nil, c.peek().unexpected("a comma or )")
	}
	return list, nil
}

// parseAttributes reads any bounds and the attributes after them. It does not check that they are
// supported, since most names in a program are not records and are never built.
func parseAttributes(c *cursor) (attrs []attribute, err *Error) {
	if t := c.peek(); t.is("(") {
		a := attribute{key: "DIMENSION", pos: t.pos}
		a.args, err = c.parenthesized()
		attrs = append(attrs, a)
	}
	for err == nil && c.peek().kind == nameToken {
		t := c.next()
		a := attribute{key: t.word, pos: t.pos}
		if full, ok := abbreviations[a.key]; ok {
			a.key = full
		}
		switch {
		case t.isDeclare():
			err = errorAt(t.pos, "the semicolon before this %s is missing", t.text)
		case len(attrs) >= maxAttributes:
			err = errorAt(t.pos, "more than %d attributes on one name", maxAttributes)
		case c.peek().is("("):
			a.args, err = c.parenthesized()
		case a.key == "PICTURE" && c.peek().kind == stringToken:
			a.args = []token{c.next()}
		case a.key == "LIKE" || a.key == "DEFINED" || a.key == "TYPE":
			a.args, err = takeReference(c)
		}
		attrs = append(attrs, a)
	}
	return attrs, err
}

// takeReference takes the tokens of a name such as A.B(2).C.
func takeReference(c *cursor) ([]token, *Error) {
	start := c.at
	for {
		t := c.next()
		if t.kind != nameToken {
			return nil, t.unexpected("a name")
		}
		if c.peek().is("(") {
			if _, err := c.parenthesized(); err != nil {
				return nil, err
			}
		}
		if !c.accept(".") {
			return c.tokens[start:c.at], nil
		}
	}
}
