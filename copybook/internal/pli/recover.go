package pli

import "slices"

// One DCL statement may declare many structures, and a fault in one of them need not cost the rest.
// So each is parsed by itself. One that cannot be read still declares its names: they hide their
// namesakes in outer blocks, and whatever refers to them is refused.

// parseDeclare reads the list of one DCL statement, or members that came with no DCL.
func (p *parser) parseDeclare(tokens []token) {
	for _, part := range splitDeclarations(tokens) {
		err := firstDoubt(part)
		if err == nil {
			err = p.parseDeclarations(part)
		}
		if err != nil {
			p.declareSpoiled(part, err)
		}
	}
}

// splitDeclarations cuts a DCL's list before each level 1, and after each name that has no level
// and follows no structure. Any other cut could take members from a structure.
func splitDeclarations(tokens []token) (parts [][]token) {
	var start, depth int
	for i, t := range tokens {
		startsItem := i > start && tokens[i-1].doubt == nil && (tokens[i-1].is(",") || tokens[i-1].kind == badToken)
		followsScalar := depth == 0 && t.kind == nameToken && tokens[start].kind == nameToken
		if startsItem && t.doubt == nil && (followsScalar || depth == 0 && startsStructure(tokens[i:])) {
			parts = append(parts, tokens[start:i])
			start = i
		}
		switch {
		case t.is("("):
			depth++
		case t.is(")"):
			depth--
		}
	}
	return append(parts, tokens[start:])
}

// firstDoubt returns why the preprocessor could not tell what some of the tokens stand for, or nil.
// Names inside INITIAL do not count, since they are never taken for constants.
func firstDoubt(tokens []token) *Error {
	depth := 0
	inInitial := false
	for i, t := range tokens {
		switch {
		case t.doubt != nil && (!inInitial || t.kind != nameToken):
			return t.doubt
		case t.is("("):
			inInitial = inInitial || depth == 0 && i > 1 && tokens[i-1].is("INIT", "INITIAL") &&
				tokens[i-2].kind != numberToken && !tokens[i-2].is(",")
			depth++
		case t.is(")"):
			depth--
			inInitial = inInitial && depth > 0
		}
	}
	return nil
}

// declareSpoiled declares what seem to be the names in some tokens that cannot be parsed.
func (p *parser) declareSpoiled(tokens []token, err *Error) {
	var roots []*decl
	var open []*decl // the last name and the structures around it
	level := 0
	factored := false // the token is in a list of names in parentheses
	depth := 0
	for i, t := range tokens {
		startsItem := i == 0 || tokens[i-1].is(",") && (depth == 0 || factored) || tokens[i-1].is("(") && factored
		hasLevel := i > 0 && tokens[i-1].kind == numberToken && (i == 1 || tokens[i-2].is(",") || tokens[i-2].kind == badToken)
		if hasLevel && (t.kind == nameToken || t.is("(")) {
			level = tokens[i-1].level()
		} else if startsItem && depth == 0 {
			level = 0
		}
		switch {
		case t.is("("):
			factored = startsItem || hasLevel
			depth++
		case t.is(")"):
			factored = false
			depth--
		case t.kind == nameToken && (startsItem || hasLevel):
			d := &decl{name: t, level: level, err: err}
			open = slices.DeleteFunc(open, func(outer *decl) bool { return level <= 1 || outer.level >= level })
			if len(open) == 0 {
				roots = append(roots, d)
			} else {
				d.parent = open[len(open)-1]
				d.parent.members = append(d.parent.members, d)
			}
			open = append(open, d)
			p.names++
		}
	}
	p.decls = append(p.decls, roots...)
	reported := len(p.errors)
	for _, d := range roots {
		p.previous = d
		if d.level == 1 || d == roots[0] && d.level == 0 {
			p.spoil(d, err)
		}
	}
	if len(p.errors) == reported {
		p.errors = append(p.errors, err)
	}
	// Text that the preprocessor leaves in doubt is well formed, so its look can be trusted.
	if len(roots) == 1 && roots[0].level == 0 && err == firstDoubt(tokens) {
		p.errors[reported].IsScalar = !slices.ContainsFunc(tokens, func(t token) bool { return t.is("LIKE") })
	}
}

// spoil notes why a level-1 name cannot be used.
func (s *parsedSource) spoil(d *decl, err *Error) {
	d.err = err
	s.errors = append(s.errors, err.about(d))
}
