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

// size returns the bytes that the field takes.
func (f field) size() int {
	switch f.usage {
	case packed:
		return f.width/2 + 1
	case binaryInt:
		return f.width / 4 * 2 // 4, 9 and 18 digits take 2, 4 and 8 bytes
	}
	return f.width
}

// picture returns the field's PICTURE and USAGE clauses.
func (f field) picture() string {
	if f.usage == words || f.usage == code || f.usage == filler {
		return fmt.Sprintf("PIC X(%d)", f.width)
	}
	picture := fmt.Sprintf("9(%d)", f.width-f.scale)
	if f.signed {
		picture = "S" + picture
	}
	if f.scale > 0 {
		picture += fmt.Sprintf("V9(%d)", f.scale)
	}
	switch f.usage {
	case packed:
		picture += " COMP-3"
	case binaryInt:
		picture += " COMP"
	}
	return "PIC " + picture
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

// variable reports whether records differ in type and length. Each then starts with a record
// descriptor word (RDW).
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

// copybook returns the layout as COBOL source.
func (l *layout) copybook() string {
	var book strings.Builder
	entry := func(level int, text string) {
		indent := 7 + level/5*4 // COBOL starts in column 8, and each level goes in by four more
		fmt.Fprintf(&book, "%*s%02d %s.\n", indent, "", level, text)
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

// shipment is mostly text.
var shipment = []field{
	{name: "WAYBILL", usage: code, width: 14},
	{name: "SERVICE", usage: code, width: 3},
	{name: "BOOKED-ON", usage: zoned, width: 8},
	{name: "SENDER", usage: words, width: 40},
	{name: "RECEIVER", usage: words, width: 40},
	{name: "STREET", usage: words, width: 48},
	{name: "TOWN", usage: words, width: 30},
	{name: "POSTCODE", usage: code, width: 8},
	{name: "GOODS", usage: words, width: 80},
	{name: "PIECES", usage: zoned, width: 4},
	{name: "DECLARED", usage: zoned, width: 11, scale: 2, signed: true},
	{name: "REMARK", usage: words, width: 52},
	{name: "FILLER", usage: filler, width: 12},
}

// meterReading is short and nearly all packed.
var meterReading = []field{
	{name: "METER", usage: code, width: 6},
	{name: "READ-ON", usage: packed, width: 7},
	{name: "TARIFF", usage: packed, width: 3},
	{name: "UNITS", usage: packed, width: 7, scale: 1, signed: true},
	{name: "RATE", usage: packed, width: 5, scale: 4, signed: true},
	{name: "NET", usage: packed, width: 11, scale: 2, signed: true},
	{name: "TAX", usage: packed, width: 9, scale: 2, signed: true},
}

// entryHead, entryBody and charge make a ledger entry, which has fields of every usage.
var entryHead = []field{
	{name: "ACCOUNT", usage: zoned, width: 10},
	{name: "BRANCH", usage: code, width: 4},
	{name: "SERIAL", usage: binaryInt, width: 9, signed: true},
	{name: "POSTED-ON", usage: zoned, width: 8},
	{name: "HOLDER", usage: words, width: 30},
	{name: "BALANCE", usage: packed, width: 15, scale: 2, signed: true},
	{name: "CCY", usage: code, width: 3},
}

var entryBody = []field{
	{name: "PARTY", usage: words, width: 24},
	{name: "AMOUNT", usage: packed, width: 13, scale: 2, signed: true},
	{name: "MEMO", usage: words, width: 36},
	{name: "FEE", usage: zoned, width: 7, scale: 2, signed: true},
	{name: "TERM", usage: binaryInt, width: 4, signed: true},
	{name: "RATE", usage: packed, width: 9, scale: 6},
}

var charge = []field{
	{name: "CHARGE-CODE", usage: code, width: 3},
	{name: "CHARGE-AMOUNT", usage: packed, width: 9, scale: 2, signed: true},
}

// Every view has the same fields in another order, so that a variable record is on average
// as much work as a fixed one.
var entryViews = []view{entryView("PAYMENT", 0), entryView("REFUND", 2), entryView("LOAN", 5)}

// entryView returns entryBody, rotated so that it starts with the field at index first.
func entryView(name string, first int) view {
	fields := slices.Concat(entryBody[first:], entryBody[:first])
	for i := range fields {
		fields[i].name = name + "-" + fields[i].name
	}
	return view{name: name, code: name[:1], fields: fields}
}

var (
	textLayout     = &layout{name: "text", head: shipment}
	accentsLayout  = &layout{name: "accents", head: shipment, accents: 0.25}
	packedLayout   = &layout{name: "packed", head: meterReading}
	mixedLayout    = &layout{name: "mixed", head: entryHead, views: entryViews[:1], element: charge}
	variableLayout = &layout{name: "variable", head: entryHead, views: entryViews, element: charge}

	layouts = []*layout{textLayout, accentsLayout, packedLayout, mixedLayout, variableLayout}
)
