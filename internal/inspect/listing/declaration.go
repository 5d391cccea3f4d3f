package listing

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

type clauses []string

func (c *clauses) add(when bool, clause string) {
	if when {
		*c = append(*c, clause)
	}
}

func cobolDeclaration(it *copybook.Item) string {
	var c clauses
	c.add(it.Picture != "", "PIC "+it.Picture)
	c.add(it.Usage != "" && it.Usage != "DISPLAY", it.Usage)
	c.add(it.SignLeading || it.SignSeparate, "SIGN "+strings.ToUpper(signPlace(it)))
	c.add(it.BlankWhenZero, "BLANK WHEN ZERO")
	c.add(it.Justified, "JUSTIFIED")
	for _, d := range it.Occurs {
		if d.DependingOn == nil {
			c = append(c, fmt.Sprintf("OCCURS %d", d.Max))
		} else {
			c = append(c, fmt.Sprintf("OCCURS %d TO %d DEPENDING ON %s", d.Min, d.Max, d.DependingOn.Name))
		}
	}
	if it.Redefines != nil {
		c = append(c, "REDEFINES "+it.Redefines.Name)
	}
	return strings.Join(c, " ")
}

func pliDeclaration(it *copybook.Item) string {
	var c clauses
	c.add(it.Picture != "", "PIC '"+it.Picture+"'")
	c.add(it.Picture == "" && it.Usage != "", it.Usage)
	c.add(len(it.Occurs) > 0, "DIM("+pliBounds(it.Occurs)+")")
	if it.Redefines != nil && it.Parent.Usage != "UNION" {
		c = append(c, "DEFINED "+it.Redefines.Name)
	}
	return strings.Join(c, " ")
}

func pliBounds(dimensions []copybook.Dimension) string {
	bounds := make([]string, len(dimensions))
	for i, d := range dimensions {
		if bounds[i] = strconv.Itoa(d.Lower + d.Max - 1); d.Lower != 1 {
			bounds[i] = strconv.Itoa(d.Lower) + ":" + bounds[i]
		}
		if d.DependingOn != nil {
			bounds[i] += " REFER(" + d.DependingOn.Name + ")"
		}
	}
	return strings.Join(bounds, ",")
}
