package copybook

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// Replacing compares whole words, and ignores letter case and the spaces between them. What is to be
// replaced is a name, a literal, or pseudo-text, which is any words between == and ==:
//
//	REPLACING ==PIC X(4)== BY ==PIC 9(4)==   matches PIC X(4), but not PIC X(40)
//	REPLACING ==:TAG:== BY ==BILL==          turns :TAG:-CITY into BILL-CITY
//	REPLACING LEADING ==WS-== BY ==IN-==     turns WS-CITY into IN-CITY
//
// The second works because colons and parentheses are words by themselves. Each token remembers
// whether it touched the one before, and joinWords glues such pieces together at the end.
//
// Rules come from three places, and are applied in this order: the REPLACING phrase of a COPY, the
// caller's Options.Replace, and REPLACE statements.

const (
	maxComparisons = 100_000_000 // of one word with another; this bounds the time that replacing takes
	maxWordLength  = 1000        // of a word that LEADING or TRAILING has grown
)

// A replaceRule is one pair of a REPLACING phrase or a REPLACE statement.
type replaceRule struct {
	from, to          []scan.Token
	leading, trailing bool // from is the start or the end of a word
	used              bool // it has matched
}

// isOneWord reports whether the rule could apply to a part of a word.
func (r *replaceRule) isOneWord() bool { return len(r.from) == 1 && len(r.to) <= 1 }

// parseReplaceRules reads pairs up to the end of their statement. It returns nil if one is malformed.
func parseReplaceRules(in *cursor) (rules []replaceRule) {
	for {
		r, ok := parseReplaceRule(in)
		if !ok {
			return nil
		}
		rules = append(rules, r)
		t := in.peek(0)
		startsEntry := t.StartsLine && isLevel(t) && !in.peek(1).Is("BY") // so the period is missing
		if t.Kind == scan.Period || t.Kind == scan.End || t.Is("END-EXEC") || startsEntry {
			return rules
		}
	}
}

// parseReplaceRule reads [LEADING | TRAILING] operand BY operand.
func parseReplaceRule(in *cursor) (r replaceRule, ok bool) {
	leading := in.accept("LEADING")
	trailing := in.accept("TRAILING")
	r.from, ok = parseReplaceOperand(in)
	if !ok || len(r.from) == 0 {
		return r, false
	}
	if !in.accept("BY") {
		return r, false
	}
	r.to, ok = parseReplaceOperand(in)
	if r.isOneWord() { // otherwise it is likely a :TAG:, which is matched as whole words anyway
		r.leading = leading
		r.trailing = trailing
		r.stripSlashes()
	}
	return r, ok
}

// stripSlashes reads //OLD// BY //NEW//, an early form that replaces the start or the end of a word.
func (r *replaceRule) stripSlashes() {
	from, slashed := strings.CutPrefix(r.from[0].Text, "//")
	from = strings.TrimSuffix(from, "//")
	if !slashed || from == "" || r.from[0].Kind != scan.Word || len(r.to) == 0 {
		return
	}
	r.from = []scan.Token{r.from[0].As(scan.Word, from)}
	r.to = []scan.Token{r.to[0].As(scan.Word, strings.Trim(r.to[0].Text, "/"))}
	r.leading = true
	r.trailing = true
}

// parseReplaceOperand reads pseudo-text, a literal, or a name with its qualifiers.
func parseReplaceOperand(in *cursor) (words []scan.Token, ok bool) {
	start := in.at
	switch in.peek(0).Kind {
	case scan.Delimiter:
		in.next()
		for !in.done() {
			t := in.next()
			if t.Kind == scan.Delimiter {
				return in.tokens[start+1 : in.at-1], true
			}
		}
	case scan.Word, scan.Literal:
		takeName(in)
		for in.accept("OF", "IN") {
			takeName(in)
		}
		return in.tokens[start:in.at], true
	}
	return nil, false
}

// applyReplaceOptions makes the replacements that the caller asked for, and warns of any that
// matches nothing.
func (p *preprocessor) applyReplaceOptions(tokens []scan.Token, replacements []Replacement) ([]scan.Token, error) {
	rules := make([]replaceRule, len(replacements))
	for i, option := range replacements {
		r := replaceRule{from: scan.Words("--replace", option.From), to: scan.Words("--replace", option.To)}
		if len(r.from) == 0 {
			return nil, fmt.Errorf("the replacement by %q has no text to replace", option.To)
		}
		if r.isOneWord() {
			r.leading = strings.HasSuffix(r.from[0].Text, "-")
			r.trailing = strings.HasPrefix(r.from[0].Text, "-")
		}
		rules[i] = r
	}
	tokens = p.replace(tokens, rules)
	for i, r := range rules {
		if !r.used {
			unused := fmt.Sprintf("no word in the source matches %q, so it was not replaced", replacements[i].From)
			tokens = slices.Insert(tokens, 0, r.from[0].As(scan.Warning, unused))
		}
	}
	return tokens, nil
}

// A ruleStack holds the rules of the REPLACE statements that are in force.
type ruleStack struct {
	rules []replaceRule // those of the latest statement come first
	sizes []int         // how many rules each statement added, in source order
}

func (s *ruleStack) push(rules []replaceRule) {
	s.sizes = append(s.sizes, len(rules))
	s.rules = append(rules, s.rules...)
}

func (s *ruleStack) pop() {
	if last := len(s.sizes) - 1; last >= 0 {
		s.rules = s.rules[s.sizes[last]:]
		s.sizes = s.sizes[:last]
	}
}

// applyReplaceStatements carries out each REPLACE on the text up to the next one.
func (p *preprocessor) applyReplaceStatements(tokens []scan.Token) []scan.Token {
	var out []scan.Token
	var active ruleStack
	in := &cursor{tokens: tokens}
	start := 0            // of the text after the last statement
	var doubt *scan.Token // about any statement that is in force, and so about all the text
	for !in.done() {
		if !atReplaceStatement(in) {
			tokens[in.at].Doubt = cmp.Or(in.peek(0).Doubt, doubt)
			in.next()
			continue
		}
		if in.peek(0).Doubt != nil || !in.peek(1).Is("ALSO", "LAST") {
			doubt = in.peek(0).Doubt
		}
		out = append(out, p.replace(tokens[start:in.at], active.rules)...)
		out = append(out, p.replaceStatement(in, &active)...)
		in.acceptPeriod()
		start = in.at
	}
	if start == 0 {
		return tokens
	}
	return append(out, p.replace(tokens[start:], active.rules)...)
}

func atReplaceStatement(in *cursor) bool {
	if !in.peek(0).Is("REPLACE") {
		return false
	}
	next := in.peek(1)
	return next.Kind == scan.Delimiter || next.Is("OFF", "ALSO", "LAST", "LEADING", "TRAILING")
}

// replaceStatement reads one statement and changes the active rules. It returns tokens only for
// an error.
//
//	REPLACE pairs        sets the rules
//	REPLACE ALSO pairs   adds to them
//	REPLACE LAST OFF     drops those of the latest statement
//	REPLACE OFF          drops them all
func (p *preprocessor) replaceStatement(in *cursor, active *ruleStack) []scan.Token {
	in.next()
	also := in.accept("ALSO")
	last := in.accept("LAST")
	if !also && !last {
		*active = ruleStack{}
	}
	if in.accept("OFF") {
		active.pop()
		return nil
	}
	rules := parseReplaceRules(in)
	if rules == nil {
		return skipBadStatement(in, "REPLACE needs OFF, or pairs such as ==OLD== BY ==NEW==")
	}
	p.comparisons += len(active.rules) // push copies them, which takes time too
	active.push(rules)
	return nil
}

// replace applies the first rule that matches at each word. It does not read its own output.
// New words take the position of those that they replace, so that messages point into the source.
func (p *preprocessor) replace(tokens []scan.Token, rules []replaceRule) []scan.Token {
	if len(rules) == 0 {
		return tokens
	}
	out := make([]scan.Token, 0, len(tokens))
	keepSpace := false // a word that was replaced by nothing had a space before it
	for len(tokens) > 0 && p.limitErr == nil {
		first := tokens[0]
		joined := first.Joined && !keepSpace
		words, matched := p.matchRules(tokens, rules)
		if matched > 0 {
			p.countTokens(len(words), first)
		} else {
			words = tokens[:1]
			matched = 1
		}
		doubt := firstDoubt(tokens[:matched])
		for i, w := range words {
			w.Doubt = doubt
			w.File = first.File
			w.Line = first.Line
			w.Column = first.Column
			w.StartsLine = i == 0 && first.StartsLine
			if i == 0 {
				w.Joined = joined
			}
			out = append(out, w)
		}
		tokens = tokens[matched:]
		keepSpace = len(words) == 0 && !joined
	}
	return out
}

// matchRules returns what replaces the start of tokens, and how many tokens it stands for. That
// number is 0 if no rule matches.
func (p *preprocessor) matchRules(tokens []scan.Token, rules []replaceRule) (words []scan.Token, matched int) {
	for i := range rules {
		r := &rules[i]
		p.comparisons += len(r.from)
		if p.comparisons > maxComparisons {
			p.limitErr = errorAt(tokens[0], "the source has too many replacements for its size")
			break
		}
		if r.leading || r.trailing {
			if word, ok := r.replacePart(tokens[0]); ok {
				r.used = true
				return word, 1
			}
		} else if len(r.from) <= len(tokens) && slices.EqualFunc(r.from, tokens[:len(r.from)], sameWord) {
			r.used = true
			return r.to, len(r.from)
		}
	}
	return nil, 0
}

// sameWord compares words in any letter case, and literals exactly.
func sameWord(a, b scan.Token) bool {
	return a.Kind == b.Kind && a.Prefix == b.Prefix && (a.Text == b.Text || a.Is(b.Text))
}

// replacePart applies a LEADING or TRAILING rule to one word. The result is one word or none.
func (r *replaceRule) replacePart(t scan.Token) (words []scan.Token, matched bool) {
	from := r.from[0].Text
	to := ""
	if len(r.to) > 0 {
		to = r.to[0].Text
	}
	kept := len(t.Text) - len(from)
	switch {
	case t.Kind != scan.Word || kept < 0:
		return nil, false
	case r.leading && strings.EqualFold(t.Text[:len(from)], from):
		t.Text = to + t.Text[len(from):]
	case r.trailing && strings.EqualFold(t.Text[kept:], from):
		t.Text = t.Text[:kept] + to
	default:
		return nil, false
	}
	if len(t.Text) > maxWordLength {
		t = t.As(scan.Bad, fmt.Sprintf("replacing makes this word longer than %d characters", maxWordLength))
	}
	if t.Text == "" {
		return nil, true
	}
	return []scan.Token{t}, true
}
