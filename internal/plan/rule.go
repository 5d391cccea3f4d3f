package plan

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// This file has what --count and --length share: rules that give a number when a condition holds.

// A rule is one N:CONDITION.
type rule struct {
	n    int
	when *condition // nil for else
}

// A ruleList is tried in order, and the first rule that holds gives the number. Any else is last.
type ruleList []rule

// splitRule returns the number of N:CONDITION, and the text of its condition.
func splitRule(option string) (n int, text string, ok bool) {
	number, text, _ := strings.Cut(option, ":")
	text = strings.TrimSpace(text)
	n, err := strconv.Atoi(strings.TrimSpace(number))
	return n, text, err == nil && n >= 0 && text != ""
}

// addRule binds a condition, or else, and adds its rule to a list.
func (p *Plan) addRule(list *ruleList, n int, text string, at place) (err error) {
	conditional := len(list.conditions())
	if isElse(text) {
		if conditional < len(*list) {
			return errors.New("else is given twice")
		}
		*list = append(*list, rule{n: n})
		return nil
	}
	c, err := p.bindCondition(text, at)
	if err != nil {
		return err
	}
	for _, earlier := range (*list)[:conditional] {
		if earlier.when.Text == c.Text && earlier.n != n {
			return fmt.Errorf("the same condition already gives %d", earlier.n)
		}
	}
	*list = slices.Insert(*list, conditional, rule{n: n, when: c})
	return nil
}

func (l ruleList) conditions() (conditions []*condition) {
	for _, r := range l {
		if r.when != nil {
			conditions = append(conditions, r.when)
		}
	}
	return conditions
}

// limits returns the least and the greatest number.
func (l ruleList) limits() (least, most int) {
	byNumber := func(a, b rule) int { return a.n - b.n }
	return slices.MinFunc(l, byNumber).n, slices.MaxFunc(l, byNumber).n
}

func (l ruleList) String() string {
	var texts []string
	for _, r := range l {
		texts = append(texts, r.String())
	}
	return strings.Join(texts, ", ")
}

func (r rule) String() string {
	if r.when == nil {
		return fmt.Sprintf("%d:else", r.n)
	}
	return fmt.Sprintf("%d:%s", r.n, r.when.Text)
}

// apply returns the number of the first rule that the record meets.
func (r *Record) apply(rules ruleList) (n int, found bool) {
	for _, rule := range rules {
		if rule.when == nil || r.holds(rule.when) {
			return rule.n, true
		}
	}
	return 0, false
}

// describeTested tells what the record has in each field that the rules test, with the bytes. It
// must be called at the place that they were bound for.
func (r *Record) describeTested(rules ruleList) string {
	return r.describeTerms(rules, r.appendOffsets(nil, rules))
}

// notFound is the offset of a term that has no bytes, or whose bytes the walk has not found.
const notFound = -1

// appendOffsets appends where each term of the rules lies, as seen from the walker's place.
func (r *Record) appendOffsets(offsets []int, rules ruleList) []int {
	for _, rule := range rules {
		if rule.when == nil {
			continue
		}
		for t := range rule.when.allTerms {
			offset, reached := r.offsetOf(t)
			if !reached || t.codec == nil {
				offset = notFound
			}
			offsets = append(offsets, offset)
		}
	}
	return offsets
}

// describeTerms is describeTested, given the result of appendOffsets.
func (r *Record) describeTerms(rules ruleList, offsets []int) string {
	var told []string
	for _, c := range rules.conditions() {
		for t := range c.allTerms {
			phrase := t.name + " is " + r.describeTerm(t, offsets[0])
			offsets = offsets[1:]
			if !slices.Contains(told, phrase) {
				told = append(told, phrase)
			}
		}
	}
	return strings.Join(told, " and ")
}

func (r *Record) describeTerm(t *term, offset int) string {
	switch {
	case t.codec == nil:
		return strconv.Itoa(r.stored)
	case offset == notFound || offset+t.codec.Size > len(r.data):
		return "past the record's end"
	}
	raw := r.data[offset : offset+t.codec.Size]
	return fmt.Sprintf("%s (bytes % X)", describeValue(t.codec, raw), raw)
}
