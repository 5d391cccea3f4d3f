package pli

import (
	"cmp"
	"slices"
)

// A DEFAULT statement completes the declarations of the names that start with certain letters:
//
//	DEFAULT RANGE(I:N) FIXED BINARY VALUE(FIXED BINARY(31)), RANGE(*) UNALIGNED;
//
// A name takes each attribute that does not conflict with those that it has. VALUE gives the
// precision or the length of a name that ends up with that type and has none. Only the innermost
// block whose statements cover a name has a say.

// A defaultRule is one RANGE of a DEFAULT statement, with its attributes.
type defaultRule struct {
	ranges []nameRange
	attrs  []attribute
	sizes  []attributes // each a type with its precision or length
	system bool         // it says SYSTEM, and so is there to hide the rules of outer blocks
	err    *Error       // why it cannot be applied; it spoils the names that it covers
}

// A nameRange covers the names whose first letters lie from one prefix to another. The zero value
// covers all.
type nameRange struct{ from, to string }

func (r defaultRule) covers(name string) bool {
	return slices.ContainsFunc(r.ranges, func(n nameRange) bool {
		return name >= n.from && name[:min(len(name), len(n.to))] <= n.to
	})
}

// parseDefault reads a DEFAULT statement. One that cannot be read gives a rule that spoils every
// name, unless it has no attribute that bears on storage.
func parseDefault(statement []token) []defaultRule {
	rules, ok := parseRules(statement[1:], 0)
	err := firstDoubt(statement)
	switch {
	case ok && err == nil:
		return rules
	case !slices.ContainsFunc(statement, mayBearOnStorage):
		return nil
	}
	err = cmp.Or(err, unsupportedDefault(statement[0].pos))
	return []defaultRule{{ranges: []nameRange{{}}, err: err}}
}

func mayBearOnStorage(t token) bool {
	k, known := keywords[cmp.Or(abbreviations[t.word], t.word)]
	return t.isMacro || t.kind == badToken || t.kind == numberToken || known && k.group != ignoredGroup
}

func unsupportedDefault(at Pos) *Error {
	return errorAt(at, "this DEFAULT statement could change the layout and is not supported; "+
		"remove it and write its attributes on the members")
}

// parseRules reads a list of RANGE(...), DESCRIPTORS or factored lists, each with attributes.
func parseRules(tokens []token, depth int) (rules []defaultRule, ok bool) {
	for _, part := range splitAt(tokens, ",") {
		c := &cursor{tokens: part}
		var covered []defaultRule
		isRange := c.accept("RANGE")
		if !isRange && c.accept("DESCRIPTORS") {
			continue // these are about the parameters of entries
		}
		if !c.peek().is("(") || depth > maxDepth {
			return nil, false
		}
		inner, _ := c.parenthesized() // if it is not closed, it is empty, which is refused next
		if isRange {
			covered = make([]defaultRule, 1)
			covered[0].ranges, ok = parseRanges(inner)
		} else {
			covered, ok = parseRules(inner, depth+1)
		}
		attrs, err := parseAttributes(c)
		if !ok || err != nil || !c.done() || len(rules)+len(covered) > maxDefaultParts {
			return nil, false
		}
		for _, rule := range covered {
			rule.add(attrs)
			rules = append(rules, rule)
		}
	}
	return rules, true
}

// parseRanges reads a list such as *, or A:H, TOT.
func parseRanges(tokens []token) (ranges []nameRange, ok bool) {
	for _, t := range splitAt(tokens, ",") {
		switch {
		case len(t) == 1 && t[0].is("*"):
			ranges = append(ranges, nameRange{})
		case len(t) == 1 && t[0].kind == nameToken:
			ranges = append(ranges, nameRange{from: t[0].word, to: t[0].word})
		case len(t) == 3 && t[0].kind == nameToken && t[1].is(":") && t[2].kind == nameToken && t[0].word <= t[2].word:
			ranges = append(ranges, nameRange{from: t[0].word, to: t[2].word})
		default:
			return nil, false
		}
	}
	return ranges, len(ranges) <= maxDefaultParts
}

// add gives the rule some attributes. A precision or a length among them counts as if it were in VALUE.
func (r *defaultRule) add(attrs []attribute) {
	size := attributes{}
	for _, a := range attrs {
		group := keywords[a.key].group
		switch {
		case a.key == "VALUE":
			r.addSizes(a)
		case a.key == "SYSTEM":
			r.system = true
		case a.key == "BASED", group == ignoredGroup:
		case group == 0, group >= dimensionGroup && group != initialGroup:
			r.err = unsupportedDefault(a.pos)
		case group == initialGroup, a.key == "PICTURE":
			r.attrs = append(r.attrs, a)
		default:
			size[group] = a
			r.attrs = append(r.attrs, attribute{key: a.key, pos: a.pos})
		}
	}
	r.sizes = append(r.sizes, size)
}

// addSizes reads VALUE(FIXED DEC(9), CHAR(8), ...).
func (r *defaultRule) addSizes(value attribute) {
	for _, part := range splitAt(value.args, ",") {
		c := &cursor{tokens: part}
		if c.accept("AREA") {
			continue // no record has one
		}
		attrs, parseErr := parseAttributes(c)
		size, err := groupAttributes(&decl{attrs: attrs})
		if parseErr != nil || err != nil || !c.done() || len(r.sizes) > maxDefaultParts {
			r.err = unsupportedDefault(value.pos)
			return
		}
		r.sizes = append(r.sizes, size)
	}
}

// rulesFor returns the rules that apply to a name of the block, and those of outer blocks that they hide.
func (b *block) rulesFor(name string) (rules, hidden []defaultRule) {
	for outer := range b.outward {
		list := &rules
		if rules != nil {
			list = &hidden
		}
		for _, rule := range outer.rules {
			if rule.covers(name) {
				*list = append(*list, rule)
			}
		}
	}
	return rules, hidden
}

// applyDefaults adds to an elementary name's attributes what the DEFAULT statements give it.
func (b *builder) applyDefaults(d *decl, set attributes) (err *Error) {
	rules, hidden := b.scope.rulesFor(d.name.word)
	for _, rule := range rules {
		err = cmp.Or(err, rule.err)
		for _, a := range rule.attrs {
			group := keywords[a.key].group
			// An alias is a complete type.
			if set.accepts(a) && (!d.usesAlias || group >= alignmentGroup) {
				set[group] = a
			}
		}
	}
	for _, rule := range rules {
		for _, size := range rule.sizes {
			if !d.usesAlias {
				err = cmp.Or(err, b.applySize(d.name.text, set, size))
			}
		}
	}
	onPurpose := slices.ContainsFunc(rules, func(r defaultRule) bool { return r.system })
	if !b.hidesRule && !onPurpose && slices.ContainsFunc(hidden, func(r defaultRule) bool { return r.couldComplete(set) }) {
		b.hidesRule = true
		b.warn(d.name.pos, "DEFAULT statements of two blocks cover %s, and only the inner one is applied; "+
			"check the layout against an AGGREGATE listing", d.name.text)
	}
	return err
}

// couldComplete reports whether the rule has something on storage that a name's attributes lack.
func (r defaultRule) couldComplete(set attributes) bool {
	lacksSize := set[typeGroup].args == nil && set.precision().args == nil
	return r.err != nil || lacksSize && len(r.sizes) > 1 || slices.ContainsFunc(r.attrs, set.accepts)
}

// arithmeticGroups are those of the attributes that only a number has.
var arithmeticGroups = []attributeGroup{baseGroup, scaleGroup, modeGroup, precisionGroup, signGroup}

// accepts reports whether a default attribute conflicts with none in the set.
func (set attributes) accepts(a attribute) bool {
	group := keywords[a.key].group
	kind := set[typeGroup].key
	_, isString := stringClasses[kind]
	isNumber := slices.ContainsFunc(arithmeticGroups, func(g attributeGroup) bool { return set[g].key != "" })
	switch {
	case set[group].key != "":
		return false
	case group == typeGroup:
		return !isNumber
	case group == varyingGroup:
		return isString
	case group == signGroup:
		return kind == "" && set[baseGroup].key != "DECIMAL" && set[scaleGroup].key != "FLOAT"
	case a.key == "FLOAT":
		return kind == "" && len(splitAt(set.precision().args, ",")) < 2 && set[signGroup].key == ""
	case a.key == "DECIMAL":
		return kind == "" && set[signGroup].key == ""
	case slices.Contains(arithmeticGroups, group):
		return kind == "" && group != precisionGroup
	}
	return true
}

// precision returns the arithmetic attribute that has a precision after it, if any has.
func (set attributes) precision() attribute {
	for _, group := range arithmeticGroups {
		if set[group].args != nil {
			return set[group]
		}
	}
	return attribute{}
}

// applySize gives a name that has no length or precision that of size, if it has the same type.
func (b *builder) applySize(name string, set, size attributes) *Error {
	if kind := set[typeGroup]; kind.key != "" {
		if kind.args == nil && kind.key == size[typeGroup].key {
			set[typeGroup] = size[typeGroup]
		}
		return nil
	}
	precision := size.precision()
	if precision.args == nil || set.precision().args != nil {
		return nil
	}
	base, scale := b.baseAndScale(name, set, set.isUntyped(), false)
	switch {
	case cmp.Or(size[baseGroup].key, base) != base, cmp.Or(size[scaleGroup].key, scale) != scale:
		return nil
	case size[baseGroup].key == "", size[scaleGroup].key == "":
		return errorAt(precision.pos, "%s: this default precision needs both FIXED or FLOAT, and BINARY or DECIMAL", name)
	}
	set[baseGroup] = attribute{key: base, pos: precision.pos, args: precision.args}
	if set[scaleGroup].key == "" && scale == "FIXED" {
		set[scaleGroup] = attribute{key: scale, pos: precision.pos} // FLOAT is left implied, to get its warning
	}
	return nil
}

// isUntyped reports whether a name that is no string or locator has no arithmetic attribute either.
func (set attributes) isUntyped() bool {
	return set[scaleGroup].key == "" && set[baseGroup].key == "" && set[modeGroup].key == "" && set.precision().args == nil
}
