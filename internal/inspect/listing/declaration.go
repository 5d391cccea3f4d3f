package listing

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

// cobolDeclaration returns the clauses that decide how an item is stored, as COBOL spells them.
func cobolDeclaration(item *copybook.Item) string {
	var clauses []string
	if item.Picture != "" {
		clauses = append(clauses, "PIC "+item.Picture)
	}
	if item.Usage != "" && item.Usage != "DISPLAY" {
		clauses = append(clauses, item.Usage)
	}
	if item.SignLeading || item.SignSeparate {
		clauses = append(clauses, "SIGN "+strings.ToUpper(signPlace(item)))
	}
	if item.BlankWhenZero {
		clauses = append(clauses, "BLANK WHEN ZERO")
	}
	if item.Justified {
		clauses = append(clauses, "JUSTIFIED")
	}
	for _, d := range item.Occurs {
		clauses = append(clauses, occursClause(d))
	}
	if item.Redefines != nil {
		clauses = append(clauses, "REDEFINES "+item.Redefines.Name)
	}
	if item.Unpadded {
		clauses = append(clauses, "NOPAD")
	}
	if item.NullIf != "" {
		clauses = append(clauses, "NULLIF "+item.NullIf)
	}
	if item.When != "" && item.Kind == copybook.Group {
		clauses = append(clauses, "WHEN "+item.When)
	}
	return strings.Join(clauses, " ")
}

func occursClause(d copybook.Dimension) string {
	if d.DependingOn == nil {
		return fmt.Sprintf("OCCURS %d", d.Max)
	}
	return fmt.Sprintf("OCCURS %d TO %d DEPENDING ON %s", d.Min, d.Max, d.DependingOn.Name)
}

// pliDeclaration returns the attributes that decide how an item is stored, as PL/I spells them.
func pliDeclaration(item *copybook.Item) string {
	var attributes []string
	if item.Picture != "" {
		attributes = append(attributes, "PIC '"+item.Picture+"'")
	} else if item.Usage != "" {
		attributes = append(attributes, item.Usage)
	}
	if len(item.Occurs) > 0 {
		attributes = append(attributes, "DIM("+pliBounds(item.Occurs)+")")
	}
	// The members of a UNION overlay one another without saying so.
	if item.Redefines != nil && item.Parent.Usage != "UNION" {
		attributes = append(attributes, "DEFINED "+item.Redefines.Name)
	}
	return strings.Join(attributes, " ")
}

// pliBounds returns the bounds of an array, such as "0:9,5 REFER(N)". A lower bound of 1 is left out.
func pliBounds(dimensions []copybook.Dimension) string {
	bounds := make([]string, len(dimensions))
	for i, d := range dimensions {
		bounds[i] = strconv.Itoa(d.Lower + d.Max - 1)
		if d.Lower != 1 {
			bounds[i] = strconv.Itoa(d.Lower) + ":" + bounds[i]
		}
		if d.DependingOn != nil {
			bounds[i] += " REFER(" + d.DependingOn.Name + ")"
		}
	}
	return strings.Join(bounds, ",")
}

// signPlace says where a signed zoned number has its sign, or returns "" for any other item.
func signPlace(item *copybook.Item) string {
	if item.Kind != copybook.Zoned || !item.Signed {
		return ""
	}
	place := "trailing"
	if item.SignLeading {
		place = "leading"
	}
	if item.SignSeparate {
		place += " separate"
	}
	return place
}

// rangeTexts spells the values of a condition name (level 88) as COBOL would.
func rangeTexts(ranges []copybook.Range) []string {
	texts := make([]string, len(ranges))
	for i, r := range ranges {
		texts[i] = literalText(r.From)
		if r.To != nil {
			texts[i] += " THRU " + literalText(*r.To)
		}
	}
	return texts
}

// literalText spells a literal as COBOL would.
func literalText(l copybook.Literal) string {
	if l.Kind == copybook.NumberLiteral {
		return l.Text
	}
	text := "'" + strings.ReplaceAll(l.Text, "'", "''") + "'"
	if l.Kind == copybook.BytesLiteral {
		text = fmt.Sprintf("X'%X'", l.Text)
	}
	if !l.All {
		return text
	}
	// These repeated literals have names of their own, which COBOL calls figurative constants.
	switch text {
	case "' '":
		return "SPACES"
	case "X'00'":
		return "LOW-VALUES"
	case "X'FF'":
		return "HIGH-VALUES"
	}
	return "ALL " + text
}
