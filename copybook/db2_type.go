package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/db2"
	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// Sizes and limits of Db2's types.
const (
	varcharPrefix    = 2
	longestVarchar   = 32704 // bytes
	mostDb2Digits    = 31
	mostRealBits     = 21 // FLOAT(n) is a REAL up to here, and a DOUBLE above
	mostDoubleBits   = 53
	usualFraction    = 6 // decimals of a TIMESTAMP that does not say
	longestFraction  = 12
	db2DatePattern   = "YYYY-MM-DD"
	db2SecondPattern = db2DatePattern + "-hh.mm.ss"
)

var db2IntegerSizes = map[string]int{db2.Smallint: 2, db2.Integer: 4, db2.Bigint: 8}

// db2Charsets has the CCSIDs that one column may have.
var db2Charsets = map[int]Charset{1200: National, 1208: UTF8}

// newColumnItem returns the item for a column as it is unloaded by default. The type is as a table
// declares it, so what it leaves out has SQL's default.
func newColumnItem(t db2.Type) (*Item, error) {
	item := &Item{Kind: Text, Usage: t.String()}
	switch t.Name {
	case db2.Char, db2.Varchar, db2.Graphic, db2.Vargraphic, db2.Binary, db2.Varbinary:
		return item, describeDb2String(item, t)
	case db2.Smallint, db2.Integer, db2.Bigint:
		item.Kind = Binary
		item.Signed = true
		item.Length = db2IntegerSizes[t.Name]
		item.Digits = lang.DecimalDigits(8*item.Length - 1)
	case db2.Decimal:
		return item, describeDb2Decimal(item, t)
	case db2.Real, db2.Float:
		item.Kind = Float
		item.Signed = true
		item.Length = 8
		if t.Name == db2.Real || t.Arg(0, mostDoubleBits) <= mostRealBits {
			item.Length = 4
		}
	case db2.Date:
		item.Length = len(db2DatePattern)
		item.ReadAs = "date:" + db2DatePattern
	case db2.Time:
		item.Length = len("hh.mm.ss")
	case db2.Timestamp:
		decimals := t.Arg(0, usualFraction)
		if decimals > longestFraction {
			return nil, fmt.Errorf("a TIMESTAMP has at most %d decimals", longestFraction)
		}
		pattern := strings.TrimSuffix(db2SecondPattern+"."+strings.Repeat("f", decimals), ".")
		item.Length = len(pattern)
		item.ReadAs = "timestamp:" + pattern
	default:
		return nil, fmt.Errorf("the type %s is not supported; unload the table without this column, "+
			"or with it cast to CHAR or VARCHAR", t.Name)
	}
	return item, nil
}

func describeDb2String(item *Item, t db2.Type) error {
	charset, known := db2Charsets[t.CCSID]
	if t.CCSID != 0 && !known {
		return fmt.Errorf("CCSID %d is not supported for one column; remove it, and give --field NAME=codepage:%[1]d", t.CCSID)
	}
	item.Charset = charset
	item.Length = t.Arg(0, 1)
	switch {
	case t.Varies() && t.Args == nil, item.Length == 0:
		return fmt.Errorf("%s needs a length", t.Name)
	case t.BitData, t.Name == db2.Binary, t.Name == db2.Varbinary:
		item.Charset = Bytes
	case t.Name == db2.Graphic, t.Name == db2.Vargraphic:
		item.Charset = cmp.Or(charset, Graphic)
		item.Length *= 2
	}
	if t.Varies() {
		item.Varying = Varying2
		item.Length += varcharPrefix
	}
	return nil
}

func describeDb2Decimal(item *Item, t db2.Type) error {
	const usualDigits = 5
	item.Kind = Packed
	item.Signed = true
	item.Digits = t.Arg(0, usualDigits)
	item.Scale = t.Arg(1, 0)
	item.Length = item.Digits/2 + 1
	if t.Zoned {
		item.Kind = Zoned
		item.Length = item.Digits
	}
	if item.Digits < 1 || item.Digits > mostDb2Digits || item.Scale > item.Digits {
		return fmt.Errorf("a DECIMAL has 1 to %d digits, and no more decimals than that; this is %s", mostDb2Digits, t)
	}
	return nil
}

// newFieldItem returns the item for a field of a LOAD statement. room is the bytes that its
// positions give it, or 0. column is its type in the table, and has no Name if that is unknown.
func newFieldItem(t db2.Type, room int, column db2.Type) (*Item, error) {
	if t.Name == "" {
		if column.Name == "" {
			return nil, errors.New("it has no type; write one, or add the table's DCLGEN with a second -c")
		}
		t = column
		if t.Name == db2.Timestamp {
			t.Args = nil // a field gives its length there, and not its decimals
		}
	}
	if t.Name == "ROWID" {
		t.Name = db2.Varbinary // which is how it is stored, once a statement says where
	}
	_, isInteger := db2IntegerSizes[t.Name]
	if t.External && (isInteger || t.Name == db2.Decimal || t.Name == db2.Float) {
		return newExternalNumber(t, t.Arg(0, room), column)
	}
	full, err := asColumnType(t, room, column)
	if err != nil {
		return nil, err
	}
	item, err := newColumnItem(full)
	if err != nil {
		return nil, err
	}
	if t.Name == db2.Date || t.Name == db2.Time || t.Name == db2.Timestamp {
		// The field may be longer than the value, which is then padded with blanks.
		least := item.Length
		item.Length = t.Arg(0, cmp.Or(room, least))
		if item.Length < least {
			return nil, fmt.Errorf("%s needs %d bytes, and has %d; write CHAR to read it as text", full, least, item.Length)
		}
	}
	return item, nil
}

// asColumnType returns the type of a column that is unloaded as a field is stored. It takes what
// the field leaves out from its room, or else from its column.
func asColumnType(t db2.Type, room int, column db2.Type) (db2.Type, error) {
	declared := 0 // the column's length or precision
	if column.Name == t.Name {
		declared = column.Arg(0, 0)
	}
	t.BitData = t.BitData || column.BitData
	unit := 1
	if t.Name == db2.Graphic || t.Name == db2.Vargraphic {
		unit = 2
	}
	switch t.Name {
	case db2.Char, db2.Binary, db2.Graphic:
		if t.External {
			return t, fmt.Errorf("%s EXTERNAL is not supported; CHAR reads it with its shift codes, under a mixed code page", t.Name)
		}
		t.Args = []int{t.Arg(0, cmp.Or(room/unit, declared))}
	case db2.Varchar, db2.Varbinary, db2.Vargraphic:
		length := t.Arg(0, cmp.Or(declared, longestVarchar/unit))
		if room > 0 {
			length = max(room-varcharPrefix, 0) / unit
		}
		t.Args = []int{length}
	case db2.Decimal:
		return withScale(t, room, column)
	case db2.Float:
		if t.Args == nil && room == 4 {
			t.Name = db2.Real
		}
	case db2.Date, db2.Time:
		t.Args = nil
	case db2.Timestamp:
		decimals := usualFraction
		if column.Name == db2.Timestamp {
			decimals = column.Arg(0, usualFraction)
		}
		if length := t.Arg(0, room); length > 0 {
			fitting := max(length-len(db2SecondPattern+"."), 0)
			if column.Name != db2.Timestamp || fitting < decimals {
				decimals = fitting
			}
		}
		t.Args = []int{decimals}
		t.External = false
	}
	return t, nil
}

// withScale completes a DECIMAL field with its precision and scale.
func withScale(t db2.Type, room int, column db2.Type) (db2.Type, error) {
	digits := 2*room - 1
	if t.Zoned {
		digits = room
	}
	switch {
	case len(t.Args) > 1:
		return t, nil
	case column.Name != db2.Decimal:
		return t, noScaleError(t, t.Arg(0, digits))
	}
	const usualDigits = 5
	declared := column.Arg(0, usualDigits)
	if room == 0 || !t.Zoned && declared/2+1 == room {
		digits = declared
	}
	t.Args = []int{t.Arg(0, digits), column.Arg(1, 0)}
	return t, nil
}

// errNoScale marks the errors that the table's definition would mend.
var errNoScale = errors.New("the statement does not say how many decimals it has")

// noScaleError shows how to write the scale of a field with so many digits, which may be unknown.
func noScaleError(t db2.Type, digits int) error {
	t.Args = nil
	size := "DIGITS"
	if digits > 0 {
		size = fmt.Sprint(digits)
	}
	return fmt.Errorf("%w. That is in the table's DCLGEN, in its CREATE TABLE, or as SCALE in SYSIBM.SYSCOLUMNS: "+
		"add either file with a second -c, or write %s(%s,SCALE) here", errNoScale, t, size)
}

// newExternalNumber returns the item for a number that is written as a constant of SQL.
func newExternalNumber(t db2.Type, length int, column db2.Type) (*Item, error) {
	if length == 0 {
		return nil, fmt.Errorf("%s needs a length, or POSITION(start:end)", t)
	}
	item := &Item{Kind: Edited, Usage: t.String(), Length: length, Signed: true, Editing: &Editing{Language: SQL}}
	item.Digits = min(length, mostDb2Digits)
	switch {
	case t.Name == db2.Float:
		item.Kind = ExternalFloat
	case t.Name != db2.Decimal:
		item.Digits = min(length, lang.DecimalDigits(8*db2IntegerSizes[t.Name]-1)+1)
	case len(t.Args) > 1:
		item.Scale = t.Args[1]
		item.Editing.Mask = "V"
	case column.Name == db2.Decimal:
		item.Scale = column.Arg(1, 0)
		item.Digits = min(length+item.Scale, mostDb2Digits)
	default:
		return nil, noScaleError(t, length)
	}
	if item.Scale > item.Digits {
		return nil, fmt.Errorf("%s cannot have %d decimals", t, item.Scale)
	}
	return item, nil
}
