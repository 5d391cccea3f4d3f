// Package directive keeps the variables of COBOL's conditional compilation, and tests its conditions.
//
//	directive.go   >>DEFINE and $SET CONSTANT, which give variables their values
//	condition.go   the conditions of >>IF, $IF and >>WHEN
package directive

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"strings"
)

var (
	// parts captures a directive's verb, and what follows up to any comment.
	parts = regexp.MustCompile(`^(?:>>|\$)\s*([\w-]+)((?:'[^']*'|"[^"]*"|[^*]|\*+[^*>])*)`)
	// definition captures the name and the value in what follows >>DEFINE.
	definition = regexp.MustCompile(`(?i)^(?:CONSTANT\s+)?(\S+)(?:\s+AS\b)?\s*(.*?)(?:\s+OVERRIDE)?$`)
	// setConstant captures the name and the value of each CONSTANT option of a $SET.
	setConstant = regexp.MustCompile(`(?i)(?:^|\s)CONSTANT\s+([\w-]+)\s*(?:AS\s+)?('[^']*'|"[^"]*"|\([^)]*\)|\S+)`)
	optionsLine = regexp.MustCompile(`(?i)^(?:CBL|PROCESS)\s`)
	// defineOption captures the name and any value of each DEFINE option of such a line.
	defineOption = regexp.MustCompile(`(?i)\bDEF(?:INE)?\s*\(\s*([\w-]+)\s*(?:[=:]\s*('[^']*'|"[^"]*"|[^\s)]+)\s*)?\)`)
	number       = regexp.MustCompile(`^[-+]?\d{1,38}(?:\.\d{1,38})?$`)
)

// Split returns a directive's verb in upper case, such as IF, and the text after it.
func Split(line string) (verb, operand string) {
	m := parts.FindStringSubmatch(line)
	if m == nil {
		return "", ""
	}
	return strings.ToUpper(m[1]), strings.TrimSuffix(strings.TrimSpace(m[2]), ".")
}

// A Value is that of a variable or an expression.
type Value struct {
	Text     string
	IsNumber bool
	Off      bool  // the variable is known not to be defined
	Unknown  error // why the value is not known; it completes "... because"
}

func (v Value) rat() *big.Rat {
	r, _ := new(big.Rat).SetString(v.Text)
	return r
}

// Variables holds what is known of each name at one place in a source.
type Variables struct {
	given     map[string]Value // by the caller, in place of the compiler's command line
	options   map[string]Value // by DEFINE on a CBL line, which only AS PARAMETER sees
	defined   map[string]Value // by directives
	constants map[string]Value // by level 78, which only $IF sees
}

// NewVariables starts from the values that the caller gives.
func NewVariables(given map[string]string) *Variables {
	v := &Variables{
		given:     map[string]Value{},
		options:   map[string]Value{},
		defined:   map[string]Value{},
		constants: map[string]Value{},
	}
	for name, text := range given {
		value, ok := literal(text)
		if !ok {
			value = Value{Text: text, Off: strings.EqualFold(text, "OFF")}
		}
		v.given[strings.ToUpper(name)] = value
	}
	return v
}

// literal returns the value of a number, a quoted text, or a truth value such as B'1'.
func literal(text string) (Value, bool) {
	last := len(text) - 1
	switch upper := strings.ToUpper(text); {
	case number.MatchString(text):
		return Value{Text: strings.TrimPrefix(text, "+"), IsNumber: true}, true
	case last > 0 && text[0] == text[last] && strings.ContainsAny(text[:1], `'"`):
		return Value{Text: text[1:last]}, true
	case upper == `B'1'`, upper == `B"1"`:
		return truth(true), true
	case upper == `B'0'`, upper == `B"0"`:
		return truth(false), true
	}
	return Value{}, false
}

// Lookup returns the value of a name, and whether anything has given it one.
func (v *Variables) Lookup(name string) (Value, bool) {
	name = strings.ToUpper(name)
	if value, ok := v.defined[name]; ok {
		return value, true
	}
	return v.parameter(name)
}

func (v *Variables) parameter(name string) (Value, bool) {
	if value, ok := v.given[name]; ok {
		return value, true
	}
	const advice = "%.60s has no value; give one with --define %.60s=VALUE, or --define %.60s=OFF if it had none"
	return Value{Unknown: fmt.Errorf(advice, name, name, name)}, false
}

// NoteConstant records a level 78.
func (v *Variables) NoteConstant(name, text string, quoted bool) {
	if quoted || number.MatchString(text) {
		v.constants[strings.ToUpper(name)] = Value{Text: text, IsNumber: !quoted}
	}
}

// Apply carries out any definitions in a directive. If doubt is not nil, it says why the compiler may
// not have seen the line. Apply returns the names that get another value than the caller gave them.
func (v *Variables) Apply(line string, doubt error) (overridden []string) {
	set := func(name string, value Value) {
		if doubt != nil {
			value = Value{Unknown: doubt}
		}
		if given, ok := v.given[name]; ok && given != value {
			overridden = append(overridden, name)
		}
		v.defined[name] = value
	}
	if optionsLine.MatchString(line) {
		for _, m := range defineOption.FindAllStringSubmatch(line, -1) {
			v.options[strings.ToUpper(m[1])] = v.evaluate(cmp.Or(m[2], "B'1'"), false)
		}
	}
	switch verb, operand := Split(line); verb {
	case "SET":
		for _, m := range setConstant.FindAllStringSubmatch(operand, -1) {
			set(strings.ToUpper(m[1]), v.evaluate(m[2], false))
		}
	case "DEFINE":
		if m := definition.FindStringSubmatch(operand); m != nil {
			name := strings.ToUpper(m[1])
			set(name, v.definedValue(name, m[2]))
		}
	}
	return overridden
}

func (v *Variables) definedValue(name, text string) Value {
	switch strings.ToUpper(text) {
	case "OFF":
		return Value{Text: "OFF", Off: true}
	case "PARAMETER":
		if value, ok := v.options[name]; ok {
			return value
		}
		value, _ := v.parameter(name)
		return value
	}
	return v.evaluate(text, false)
}
