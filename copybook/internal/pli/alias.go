package pli

import "slices"

// parseAlias notes the attributes of DEFINE ALIAS NAME, which may have commas between them. An alias
// that cannot be read or is defined twice gets none, so that it is an error only where it is used.
func (p *parser) parseAlias(name token, tokens []token) {
	c := &cursor{tokens: slices.Concat(splitAt(tokens, ",")...)}
	attrs, err := parseAttributes(c)
	_, twice := p.block.aliases[name.word]
	if twice || err != nil || !c.done() || name.doubt != nil || firstDoubt(tokens) != nil {
		attrs = nil
	}
	if p.block.aliases == nil {
		p.block.aliases = map[string][]attribute{}
	}
	p.block.aliases[name.word] = attrs
}

// expandAliases replaces each TYPE that names an alias with the alias's attributes, which may name
// another. A TYPE that is left, as in a cycle, is refused when its name is built.
func expandAliases(list []*decl) {
	for _, d := range list {
		for range maxDepth {
			i := slices.IndexFunc(d.attrs, func(a attribute) bool { return a.key == "TYPE" })
			if i < 0 {
				break
			}
			attrs := aliasNamed(d.attrs[i].args)
			if attrs == nil {
				break
			}
			d.attrs = slices.Concat(d.attrs[:i], attrs, d.attrs[i+1:])
			d.usesAlias = true
		}
		expandAliases(d.members)
	}
}

// aliasNamed returns the attributes of the alias that the tokens name, or nil.
func aliasNamed(tokens []token) []attribute {
	if len(tokens) != 1 {
		return nil
	}
	for b := range tokens[0].block.outward {
		if attrs, ok := b.aliases[tokens[0].word]; ok {
			return attrs
		}
	}
	return nil
}
