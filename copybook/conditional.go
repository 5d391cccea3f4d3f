package copybook

import (
	"cmp"
	"errors"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/directive"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// Conditional compilation chooses which lines the compiler sees:
//
//	>>IF BITS = 64          $IF BITS = 64          >>EVALUATE BITS
//	>>ELSE                  $ELSE                  >>WHEN 64
//	>>END-IF                $END                   >>WHEN OTHER ... >>END-EVALUATE
//
// A name that neither the source nor the caller defines may have been set on the compiler's command
// line, so a condition that needs it is undecided. The words of each branch that may have been
// compiled are then kept, and marked with a Doubt. That is an error only if it reaches a record.

// undecided starts the text of a doubt.
const undecided = "which lines the compiler saw is unknown, because "

// A choice is an open IF or EVALUATE.
type choice struct {
	at       scan.Token
	subject  string // of an EVALUATE
	outer    branch // the one that the choice is in
	settled  bool   // an earlier branch is known to be true, so no later one is compiled
	question error  // why an earlier branch is undecided, if one is
	outAt    int    // where the choice starts among the tokens that are kept
}

// A branch says what becomes of the words that are being read.
type branch struct {
	dropped bool
	doubt   *scan.Token
}

// choices holds those that are open in one file, outermost first.
type choices []choice

// takeDirective carries out a directive, and adds to out what the parser needs of it.
func (p *preprocessor) takeDirective(t scan.Token, open *choices, out []scan.Token) []scan.Token {
	verb, operand := directive.Split(t.Text)
	switch verb {
	case "IF":
		*open = append(*open, choice{at: t, outer: p.branch, outAt: len(out)})
	case "EVALUATE":
		*open = append(*open, choice{at: t, outer: p.branch, outAt: len(out), subject: operand})
		p.dropped = true
		return out
	case "ELSE", "ELIF", "ELSE-IF", "WHEN", "END", "END-IF", "END-EVALUATE":
		if len(*open) == 0 {
			return append(out, badSentence(t, "this directive has no IF or EVALUATE before it")...)
		}
	default:
		return append(out, p.otherDirective(t)...)
	}
	last := len(*open) - 1
	c := &(*open)[last]
	p.branch = c.outer
	switch {
	case strings.HasPrefix(verb, "END"):
		*open = (*open)[:last]
	case c.settled || c.outer.dropped:
		p.dropped = true
	default:
		p.enterBranch(t, c)
	}
	return out
}

// enterBranch decides whether the lines after a directive are compiled.
func (p *preprocessor) enterBranch(t scan.Token, c *choice) {
	holds, err := p.variables.Test(t.Text, c.subject)
	if err == nil && !holds {
		p.dropped = true
		return
	}
	c.settled = err == nil
	c.question = cmp.Or(c.question, err)
	if c.question != nil {
		doubt := c.at.As(scan.Bad, undecided+c.question.Error())
		p.doubt = &doubt
	}
}

// otherDirective deals with a directive that is no part of a choice.
func (p *preprocessor) otherDirective(t scan.Token) []scan.Token {
	t.Doubt = p.doubt
	if p.dropped {
		if !scan.SetsFormat(t.Text) {
			return nil
		}
		// The scanner has obeyed it, although the compiler did not.
		doubt := t.As(scan.Bad, "a change of source format cannot be conditional; remove this line")
		t.Doubt = &doubt
		return []scan.Token{t}
	}
	p.variables.Apply(t.Text, doubtOf(t))
	return []scan.Token{t}
}

// closeChoices reports a choice that is still open at the end of its file.
func (p *preprocessor) closeChoices(open choices, out []scan.Token) []scan.Token {
	if len(open) == 0 {
		return out
	}
	first := open[0]
	p.branch = first.outer
	unclosed := badSentence(first.at, "this directive has no END-IF, END-EVALUATE or $END")
	return append(out[:first.outAt], unclosed...)
}

// noteConstant lets $IF test a level 78 whose value is one literal. The cursor is after the 78.
func (p *preprocessor) noteConstant(in cursor) {
	name := in.next()
	in.skip("VALUE", "IS")
	value := in.next()
	if p.doubt != nil || in.peek(0).Kind != scan.Period || value.Prefix != "" {
		return
	}
	p.variables.NoteConstant(name.Text, value.Text, value.Kind == scan.Literal)
}

// doubtOf returns why a directive may not have been compiled, or nil.
func doubtOf(t scan.Token) error {
	if t.Doubt == nil {
		return nil
	}
	return errors.New(strings.TrimPrefix(t.Doubt.Text, undecided))
}

// firstDoubt returns the first doubt about any of these tokens, or nil.
func firstDoubt(tokens []scan.Token) *scan.Token {
	for _, t := range tokens {
		if t.Doubt != nil {
			return t.Doubt
		}
	}
	return nil
}

// doubtError returns a doubt as an error, or nil if there is none.
func doubtError(doubt *scan.Token) *Error {
	if doubt == nil {
		return nil
	}
	return errorAt(*doubt, "%s", doubt.Text)
}
