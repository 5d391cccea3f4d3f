package check

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/display"
)

// An expectation compares two terms, as in sum(AMOUNT)=POSTING-TOTAL.
type expectation struct {
	text, operator string
	terms          [2]term
}

// A term is a figure of a file, plus a constant.
type term struct {
	function function
	name     string
	constant string // a decimal number, or ""
	index    int    // in Totals.Views or Totals.Fields
}

type function string

const (
	constantOnly function = ""
	countOf      function = "count" // until it is bound as one of the next three
	allRecords   function = "records"
	viewRecords  function = "view"
	fieldValues  function = "values"
	sumOf        function = "sum"
	minOf        function = "min"
	maxOf        function = "max"
	onlyValue    function = "value"
)

var (
	comparisonSyntax = regexp.MustCompile(`^([^<>=!]+)(==?|!=|<=?|>=?)([^<>=!]+)$`)
	numberSyntax     = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)
	adjustedSyntax   = regexp.MustCompile(`^(.+?)\s*([+-])\s*(\d+(?:\.\d+)?)$`)
	callSyntax       = regexp.MustCompile(`^(?i)(count|sum|min|max)\s*\(\s*([^()]*?)\s*\)$`)

	errSyntax = errors.New("write it as count=1000, count(VIEW)=FIELD, sum(FIELD)=123.45 or sum(FIELD)=FIELD")
)

// parseExpectations also returns the names of the fields that the expectations read.
func parseExpectations(p *plan.Plan, texts []string) (all []expectation, fields []string, err error) {
	for _, text := range texts {
		parts := comparisonSyntax.FindStringSubmatch(text)
		if parts == nil {
			return nil, nil, fmt.Errorf("--expect %s: %w", text, errSyntax)
		}
		e := expectation{text: text, operator: parts[2]}
		for i, side := range []string{parts[1], parts[3]} {
			if e.terms[i], err = parseTerm(p, strings.TrimSpace(side)); err != nil {
				return nil, nil, fmt.Errorf("--expect %s: %w", text, err)
			}
			if name := e.terms[i].name; p.IsField(name) {
				fields = append(fields, name)
			}
		}
		all = append(all, e)
	}
	return all, fields, nil
}

func parseTerm(p *plan.Plan, text string) (term, error) {
	var t term
	if numberSyntax.MatchString(text) {
		return term{constant: text}, nil
	}
	// A name may itself end like an adjustment, as TOTAL-1 does. In lower case, count is never a name.
	if m := adjustedSyntax.FindStringSubmatch(text); m != nil && (!p.Knows(text) || m[1] == "count") {
		text, t.constant = m[1], m[2]+m[3]
	}
	switch call := callSyntax.FindStringSubmatch(text); {
	case text == "count" || strings.EqualFold(text, "count") && !p.Knows(text):
		t.function = allRecords
	case call != nil && call[2] != "":
		t.function, t.name = function(strings.ToLower(call[1])), call[2]
	case text != "" && strings.Trim(text, "0123456789,.+- ") == "":
		return t, fmt.Errorf("%s is not a number: use a decimal point, and no separators", text)
	case text == "" || strings.ContainsAny(text, "() "):
		return t, errSyntax
	default:
		t.function, t.name = onlyValue, text
	}
	return t, nil
}

func (c *Checker) bindExpectations() error {
	for i := range c.expectations {
		e := &c.expectations[i]
		for side := range e.terms {
			if err := c.bind(&e.terms[side]); err != nil {
				return fmt.Errorf("--expect %s: %w", e.text, err)
			}
		}
	}
	return nil
}

func (c *Checker) bind(t *term) (err error) {
	if t.name == "" {
		return nil
	}
	if t.function == countOf {
		t.index, err = c.Inspection.FindView(t.name)
		switch {
		case err == nil && t.index < 0:
			t.function = allRecords
			return nil
		case err == nil || !c.Inspection.IsField(t.name):
			t.function = viewRecords
			return err
		}
		t.function = fieldValues
	}
	n, err := c.findField(t.name)
	if err != nil {
		return err
	}
	switch t.index = c.fields[n.ID]; {
	case t.function == fieldValues:
	case n.Codec.Type == field.Text:
		return fmt.Errorf("%s is text; if it holds digits, read them with --field %[1]s=zoned", t.name)
	case !numeric(n.Codec):
		return fmt.Errorf("%s is a %s, not a number", t.name, n.Codec.Type)
	case t.function == sumOf && !summable(n.Codec):
		return fmt.Errorf("%s is a binary floating-point field, which has no exact sum", t.name)
	}
	return nil
}

func (c *Checker) findField(name string) (*plan.Node, error) {
	if c.Inspection.Knows(name) && !c.Inspection.IsField(name) {
		return nil, fmt.Errorf("%s is a group; name a field in it", name)
	}
	nodes, err := c.Inspection.Find(name)
	if err != nil {
		return nil, err
	}
	if len(nodes) > 1 {
		var names []string
		for _, n := range nodes {
			names = append(names, strings.Join(n.Keys(), "."))
		}
		return nil, fmt.Errorf("%s could mean %s; qualify it as GROUP.NAME", name, strings.Join(names, ", "))
	}
	return nodes[0], nil
}

// An Outcome is what became of one expectation in one file.
type Outcome struct {
	Expect      string
	Holds       bool
	Left, Right string // the value of each side, or "" where it has none
	Note        string
}

func (e *expectation) test(file *Totals) Outcome {
	left, leftNote := e.terms[0].value(file)
	right, rightNote := e.terms[1].value(file)
	o := Outcome{Expect: e.text, Left: left, Right: right}
	notes := []string{"", leftNote, rightNote}
	if left != "" && right != "" {
		order := exact(left).Cmp(exact(right))
		// Each operator spells the orders that it accepts, but for !=.
		o.Holds = strings.Contains(e.operator, "<=>"[order+1:][:1])
		if e.operator == "!=" {
			o.Holds = order != 0
		}
		if !o.Holds && order != 0 {
			difference := new(big.Rat).Sub(exact(left), exact(right))
			notes[0] = "they differ by " + difference.Abs(difference).FloatString(max(decimals(left), decimals(right)))
		}
	}
	o.Note = strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
	return o
}

// value returns a term's number, or else "" and why there is none.
func (t *term) value(file *Totals) (number, note string) {
	number, note = t.figure(file)
	if number == "" || t.constant == "" {
		return number, note
	}
	total := new(big.Rat).Add(exact(number), exact(t.constant))
	return total.FloatString(max(decimals(number), decimals(t.constant))), note
}

func (t *term) figure(file *Totals) (number, note string) {
	switch t.function {
	case constantOnly:
		return "0", ""
	case allRecords:
		return fmt.Sprint(file.Records.Count), ""
	case viewRecords:
		return fmt.Sprint(file.Views[t.index].Count), ""
	}
	f := &file.Fields[t.index]
	least, most := f.Range()
	if f.Invalid > 0 {
		note = fmt.Sprintf("%s has %s, left out", t.name, display.Count(f.Invalid, "invalid value"))
	}
	switch seen := f.Values + f.Nulls + f.Missing + f.Invalid; {
	case t.function == fieldValues:
		return fmt.Sprint(f.Values), note
	case f.Unranked > 0:
		return "", t.name + " holds a NaN, an infinity or a number of more than 38 digits"
	case t.function == sumOf:
		return f.Sum(), note
	case seen == 0:
		return "", "no record that was checked has " + t.name
	case t.function == onlyValue && seen > 1:
		return "", fmt.Sprintf("%s occurs %d times, not once: name its record with --trailer or --when, or write sum(%[1]s)", t.name, seen)
	case f.Values == 0:
		return "", t.name + " is blank or invalid"
	case t.function == maxOf:
		return most, note
	}
	return least, note
}

func exact(number string) *big.Rat {
	x, _ := new(big.Rat).SetString(number)
	return x
}

// decimals returns how many decimal places a number needs, and no fewer than it shows.
func decimals(number string) int {
	needed, _ := exact(number).FloatPrec()
	if _, shown, _ := strings.Cut(number, "."); !strings.ContainsAny(shown, "eE") {
		return max(needed, len(shown))
	}
	return needed
}
