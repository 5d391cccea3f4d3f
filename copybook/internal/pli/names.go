package pli

import (
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// A reference is a name with its qualifiers and subscripts.
type reference struct {
	path       []string // in upper case, outermost first
	subscripts [][]token
	pos        Pos
}

func (r reference) String() string { return strings.Join(r.path, ".") }

// last returns the name itself, without its qualifiers.
func (r reference) last() string { return r.path[len(r.path)-1] }

// parseReference fails unless the tokens are exactly one reference.
func parseReference(tokens []token) (reference, bool) {
	c := &cursor{tokens: tokens}
	r := reference{pos: c.peek().pos}
	for c.peek().kind == nameToken {
		r.path = append(r.path, c.next().word)
		if c.peek().is("(") {
			args, err := c.parenthesized()
			if err != nil {
				return r, false
			}
			r.subscripts = append(r.subscripts, splitAt(args, ",")...)
		}
		if !c.accept(".") {
			return r, c.done()
		}
	}
	return r, false
}

// lookup returns the one declaration that the tokens name, or nil.
func (b *builder) lookup(tokens []token) *decl {
	r, ok := parseReference(tokens)
	if !ok || r.subscripts != nil {
		return nil
	}
	d, _ := b.findDecl(r)
	return d
}

// A named is a declaration or a field: something that a reference can denote.
type named interface {
	comparable
	fullName() []string // innermost first
}

// maxNamesakes is the most names that may have one spelling, so that resolving is not quadratic.
const maxNamesakes = 256

func (d *decl) fullName() (path []string) {
	for ; d != nil; d = d.parent {
		path = append(path, d.name.word)
	}
	return path
}

func (f *Field) fullName() (path []string) {
	for ; f != nil; f = f.Parent {
		path = append(path, strings.ToUpper(f.Name))
	}
	return path
}

// resolve picks what a reference denotes from the candidates that bear its last name.
// Qualifiers may be left out, and a name given in full wins over the rest.
func resolve[T named](r reference, candidates []T) (found T, err *Error) {
	if len(candidates) > maxNamesakes {
		return found, errorAt(r.pos, "more than %d names are spelled %s", maxNamesakes, r.last())
	}
	insideOut := slices.Clone(r.path)
	slices.Reverse(insideOut)
	var fitting, complete []T
	for _, c := range candidates {
		name := c.fullName()
		if lang.UnmatchedQualifiers(insideOut, slices.Values(name), sameWord) > 0 {
			continue
		}
		fitting = append(fitting, c)
		if len(name) == len(r.path) {
			complete = append(complete, c)
		}
	}
	switch {
	case len(complete) == 1:
		return complete[0], nil
	case len(fitting) == 1:
		return fitting[0], nil
	case len(fitting) == 0:
		return found, errorAt(r.pos, "%s is not declared", r)
	}
	return found, errorAt(r.pos, "%s could mean several names; qualify it, or rename the others", r)
}

// sameWord compares names that are already in upper case.
func sameWord(a, b string) bool { return a == b }

// findDecl returns the declaration that a reference denotes.
func (b *builder) findDecl(r reference) (*decl, *Error) {
	return resolve(r, b.declared[r.last()])
}
