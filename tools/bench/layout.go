package main

import (
	"fmt"
	"slices"
	"strings"
)

// A usage is how a field is stored and, for text, what it holds.
type usage int

const (
	words  usage = iota // text of any length, padded with spaces
	code                // text that fills its field
	filler              // spaces
	zoned
	packed
	binaryInt
)

// A field is one elementary item.
type field struct {
	name   string
	usage  usage
	width  int // characters or digits
	scale  int
	signed bool
}

func (f field) size() int {
	switch f.usage {
	case packed:
		return f.width/2 + 1
	case binaryInt:
		return f.width / 4 * 2 // the widths are 4, 9 and 18
	}
	return f.width
}

func (f field) picture() string {
	if f.usage < zoned {
		return fmt.Sprintf("PIC X(%d)", f.width)
	}
	picture := fmt.Sprintf("9(%d)", f.width-f.scale)
	if f.signed {
		picture = "S" + picture
	}
	if f.scale > 0 {
		picture += fmt.Sprintf("V9(%d)", f.scale)
	}
	return "PIC " + picture + map[usage]string{packed: " COMP-3", binaryInt: " COMP"}[f.usage]
}

// A layout describes one kind of input. Records hold the head, then, in a layout with views,
// a type, one view, a count and a table.
type layout struct {
	name    string
	head    []field
	views   []view
	element []field // of the table
	accents float64 // the share of words fields that hold an accented letter
}

// A view is a group of fields that applies when the record's type is its code.
type view struct {
	name, code string
	fields     []field
}

const meanElements = 3 // a fixed table has this many; a variable one, from none to twice that

var (
	typeField  = field{name: "ENTRY-TYPE", usage: code, width: 1}
	countField = field{name: "CHARGE-COUNT", usage: zoned, width: 1}
)

const tableName = "CHARGES"

func (l *layout) variable() bool { return len(l.views) > 1 }

// meanLength is the mean length of a record, without its header.
func (l *layout) meanLength() int {
	n := sizeOf(l.head)
	if l.views != nil {
		n += typeField.size() + sizeOf(l.views[0].fields)
		n += countField.size() + meanElements*sizeOf(l.element)
	}
	return n
}

func sizeOf(fields []field) (n int) {
	for _, f := range fields {
		n += f.size()
	}
	return n
}

// conditions returns the values of --when that the layout needs.
func (l *layout) conditions() (when []string) {
	if !l.variable() {
		return nil
	}
	for _, v := range l.views {
		when = append(when, v.name+":"+typeField.name+"="+v.code)
	}
	return when
}

func (l *layout) copybook() string {
	var book strings.Builder
	entry := func(level int, text string) {
		fmt.Fprintf(&book, "%*s%02d %s.\n", 7+level/5*4, "", level, text)
	}
	entries := func(level int, fields ...field) {
		for _, f := range fields {
			entry(level, f.name+" "+f.picture())
		}
	}
	entry(1, "BENCH-RECORD")
	entries(5, l.head...)
	if l.views == nil {
		return book.String()
	}
	entries(5, typeField)
	for i, v := range l.views {
		if i == 0 {
			entry(5, v.name)
		} else {
			entry(5, v.name+" REDEFINES "+l.views[0].name)
		}
		entries(10, v.fields...)
	}
	entries(5, countField)
	if l.variable() {
		entry(5, fmt.Sprintf("%s OCCURS 0 TO %d DEPENDING ON %s", tableName, 2*meanElements, countField.name))
	} else {
		entry(5, fmt.Sprintf("%s OCCURS %d", tableName, meanElements))
	}
	entries(10, l.element...)
	return book.String()
}

var shipment = []field{
	{"WAYBILL", code, 14, 0, false},
	{"SERVICE", code, 3, 0, false},
	{"BOOKED-ON", zoned, 8, 0, false},
	{"SENDER", words, 40, 0, false},
	{"RECEIVER", words, 40, 0, false},
	{"STREET", words, 48, 0, false},
	{"TOWN", words, 30, 0, false},
	{"POSTCODE", code, 8, 0, false},
	{"GOODS", words, 80, 0, false},
	{"PIECES", zoned, 4, 0, false},
	{"DECLARED", zoned, 11, 2, true},
	{"REMARK", words, 52, 0, false},
	{"FILLER", filler, 12, 0, false},
}

var meterReading = []field{
	{"METER", code, 6, 0, false},
	{"READ-ON", packed, 7, 0, false},
	{"TARIFF", packed, 3, 0, false},
	{"UNITS", packed, 7, 1, true},
	{"RATE", packed, 5, 4, true},
	{"NET", packed, 11, 2, true},
	{"TAX", packed, 9, 2, true},
}

var entryHead = []field{
	{"ACCOUNT", zoned, 10, 0, false},
	{"BRANCH", code, 4, 0, false},
	{"SERIAL", binaryInt, 9, 0, true},
	{"POSTED-ON", zoned, 8, 0, false},
	{"HOLDER", words, 30, 0, false},
	{"BALANCE", packed, 15, 2, true},
	{"CCY", code, 3, 0, false},
}

var entryBody = []field{
	{"PARTY", words, 24, 0, false},
	{"AMOUNT", packed, 13, 2, true},
	{"MEMO", words, 36, 0, false},
	{"FEE", zoned, 7, 2, true},
	{"TERM", binaryInt, 4, 0, true},
	{"RATE", packed, 9, 6, false},
}

var charge = []field{
	{"CHARGE-CODE", code, 3, 0, false},
	{"CHARGE-AMOUNT", packed, 9, 2, true},
}

// Every view has the same fields in another order, so that a variable record is on average
// as much work as a fixed one.
var entryViews = []view{entryView("PAYMENT", 0), entryView("REFUND", 2), entryView("LOAN", 5)}

func entryView(name string, first int) view {
	fields := slices.Concat(entryBody[first:], entryBody[:first])
	for i := range fields {
		fields[i].name = name + "-" + fields[i].name
	}
	return view{name, name[:1], fields}
}

var (
	textLayout     = &layout{name: "text", head: shipment}
	accentsLayout  = &layout{name: "accents", head: shipment, accents: 0.25}
	packedLayout   = &layout{name: "packed", head: meterReading}
	mixedLayout    = &layout{name: "mixed", head: entryHead, views: entryViews[:1], element: charge}
	variableLayout = &layout{name: "variable", head: entryHead, views: entryViews, element: charge}

	layouts = []*layout{textLayout, accentsLayout, packedLayout, mixedLayout, variableLayout}
)
