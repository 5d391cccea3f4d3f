package check

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/text/display"
)

// An Outcome is what became of one expectation in one file.
type Outcome struct {
	Expect      string
	Holds       bool
	Left, Right string // the value of each side, or "" where it has none
	Note        string
}

// test compares the two terms on the totals of one file. A term with no value fails it.
func (e *expectation) test(file *Totals) Outcome {
	left, leftNote := e.terms[0].value(file)
	right, rightNote := e.terms[1].value(file)
	o := Outcome{Expect: e.text, Left: left, Right: right}
	var differenceNote string
	if left != "" && right != "" {
		difference := new(big.Rat).Sub(exact(left), exact(right))
		o.Holds = accepts(e.operator, difference.Sign())
		if !o.Holds && difference.Sign() != 0 {
			places := max(decimals(left), decimals(right))
			differenceNote = "they differ by " + difference.Abs(difference).FloatString(places)
		}
	}
	notes := []string{differenceNote, leftNote, rightNote}
	notes = slices.DeleteFunc(notes, func(note string) bool { return note == "" })
	o.Note = strings.Join(notes, "; ")
	return o
}

// accepts reports whether an operator holds, given the sign of the left side less the right.
func accepts(operator string, sign int) bool {
	switch operator {
	case "<":
		return sign < 0
	case "<=":
		return sign <= 0
	case ">":
		return sign > 0
	case ">=":
		return sign >= 0
	case "!=":
		return sign != 0
	}
	return sign == 0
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

// figure is value without the term's constant.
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
		return "", fmt.Sprintf("%s occurs %d times, not once: "+
			"name its record with --trailer or --when, or write sum(%[1]s)", t.name, seen)
	case f.Values == 0:
		return "", t.name + " is blank or invalid"
	case t.function == maxOf:
		return most, note
	}
	return least, note
}

// exact returns the value of a number that this package has written or already checked.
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
