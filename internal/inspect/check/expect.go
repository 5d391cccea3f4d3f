package check

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// An expectation compares two terms, as in sum(AMOUNT)=POSTING-TOTAL.
type expectation struct {
	text, operator string
	terms          [2]term
}

// A term is a figure of a file, plus a constant.
type term struct {
	function function
	name     string // of a view or a field
	constant string // a decimal number, or ""
	index    int    // in Totals.Views or Totals.Fields
}

// A function says which figure of a file a term stands for.
type function string

const (
	constantOnly function = ""
	countOf      function = "count"   // until it is bound as one of the next three
	allRecords   function = "records" // count
	viewRecords  function = "view"    // count(VIEW)
	fieldValues  function = "values"  // count(FIELD)
	sumOf        function = "sum"
	minOf        function = "min"
	maxOf        function = "max"
	onlyValue    function = "value" // FIELD, which must occur once in the file
)

var (
	comparisonSyntax = regexp.MustCompile(`^([^<>=!]+)(==?|!=|<=?|>=?)([^<>=!]+)$`)
	numberSyntax     = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)
	adjustedSyntax   = regexp.MustCompile(`^(.+?)\s*([+-])\s*(\d+(?:\.\d+)?)$`)
	callSyntax       = regexp.MustCompile(`^(?i)(count|sum|min|max)\s*\(\s*([^()]*?)\s*\)$`)

	errSyntax = errors.New("write it as count=1000, count(VIEW)=FIELD, sum(FIELD)=123.45 or sum(FIELD)=FIELD")
)

// parseExpectations reads the texts of --expect. It also returns the names of the fields that they
// read, which must be summed up even if --select leaves them out.
func parseExpectations(p *plan.Plan, texts []string) (all []expectation, fields []string, err error) {
	for _, text := range texts {
		parts := comparisonSyntax.FindStringSubmatch(text)
		if parts == nil {
			return nil, nil, fmt.Errorf("--expect %s: %w", text, errSyntax)
		}
		e := expectation{text: text, operator: parts[2]}
		for i, side := range []string{parts[1], parts[3]} {
			e.terms[i], err = parseTerm(p, strings.TrimSpace(side))
			if err != nil {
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

// parseTerm reads one side of a comparison, such as 12.5, count-2, sum(AMOUNT) or TOTAL.
func parseTerm(p *plan.Plan, text string) (term, error) {
	var t term
	if numberSyntax.MatchString(text) {
		return term{constant: text}, nil
	}
	// A name may itself end like an adjustment, as TOTAL-1 does. In lower case, count is never a name.
	if m := adjustedSyntax.FindStringSubmatch(text); m != nil && (!p.Knows(text) || m[1] == "count") {
		text = m[1]
		t.constant = m[2] + m[3]
	}
	switch call := callSyntax.FindStringSubmatch(text); {
	case text == "count", strings.EqualFold(text, "count") && !p.Knows(text):
		t.function = allRecords
	case call != nil && call[2] != "":
		t.function = function(strings.ToLower(call[1]))
		t.name = call[2]
	case text != "" && strings.Trim(text, "0123456789,.+- ") == "":
		return t, fmt.Errorf("%s is not a number: use a decimal point, and no separators", text)
	case text == "" || strings.ContainsAny(text, "() "):
		return t, errSyntax
	default:
		t.function = onlyValue
		t.name = text
	}
	return t, nil
}

// bindExpectations looks up the names in every expectation.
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

// bind finds the view or the field that a term names, and checks that its function suits it.
func (c *Checker) bind(t *term) (err error) {
	if t.name == "" {
		return nil
	}
	if t.function == countOf { // the name is tried as a view first, and then as a field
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
	t.index = c.fields[n.ID]
	switch {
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

// findField returns the one elementary field that has this name.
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
