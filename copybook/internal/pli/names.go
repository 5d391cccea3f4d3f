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
	block      *block // in which it stands
}

func (r reference) String() string { return strings.Join(r.path, ".") }

// last returns the name itself, without its qualifiers.
func (r reference) last() string { return r.path[len(r.path)-1] }

// parseReference fails unless the tokens are exactly one reference.
func parseReference(tokens []token) (reference, bool) {
	c := &cursor{tokens: tokens}
	r := reference{pos: c.peek().pos, block: c.peek().block}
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
	var fitting, complete []T
	for _, c := range candidates {
		name := c.fullName()
		if !r.fits(name) {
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

// fits reports whether the reference could denote a full name.
func (r reference) fits(name []string) bool {
	insideOut := slices.Clone(r.path)
	slices.Reverse(insideOut)
	return lang.UnmatchedQualifiers(insideOut, slices.Values(name), sameWord) == 0
}

// sameWord compares names that are already in upper case.
func sameWord(a, b string) bool { return a == b }

// A nameIndex holds declarations or fields by their blocks and their upper-case names.
type nameIndex[T named] struct {
	scoped map[scopedName][]T
	// anywhere is nil unless the blocks were misjudged, so that a name may seem to be out of reach.
	anywhere map[string][]T
}

type scopedName struct {
	block *block
	name  string
}

func newNameIndex[T named](src *parsedSource) *nameIndex[T] {
	x := &nameIndex[T]{scoped: map[scopedName][]T{}}
	if src.strayEnd != nil {
		x.anywhere = map[string][]T{}
	}
	return x
}

func (x *nameIndex[T]) add(b *block, name string, item T) {
	key := scopedName{block: b, name: name}
	x.scoped[key] = append(x.scoped[key], item)
	if x.anywhere != nil {
		x.anywhere[name] = append(x.anywhere[name], item)
	}
}

// candidates returns the namesakes in the innermost block that has a name which a reference fits.
func (x *nameIndex[T]) candidates(r reference) []T {
	for b := range r.block.outward {
		list := x.scoped[scopedName{block: b, name: r.last()}]
		if len(list) > maxNamesakes || slices.ContainsFunc(list, func(c T) bool { return r.fits(c.fullName()) }) {
			return list
		}
	}
	return x.anywhere[r.last()]
}

// findDecl returns the declaration that a reference denotes.
func (b *builder) findDecl(r reference) (*decl, *Error) {
	d, err := resolve(r, b.declared.candidates(r))
	if err == nil && d.root().err != nil {
		return nil, errorAt(r.pos, "the declaration of %s on line %d cannot be read", r, d.name.pos.Line)
	}
	return d, err
}

// root returns the level-1 name that holds the declaration.
func (d *decl) root() *decl {
	for d.parent != nil {
		d = d.parent
	}
	return d
}
