package db2

import (
	"encoding/hex"
	"slices"
	"strconv"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// A Load is one INTO TABLE of a LOAD statement, with the options of that statement.
type Load struct {
	Pos
	Table  string // without its schema
	When   *Test  // which records are this table's; nil if all are
	Fields []Field

	CodePage string // "" if the statement names none
	Unicode  bool   // so GRAPHIC is UTF-16
	IEEE     bool   // FLOAT(IEEE)
}

// A Field is one field of the records.
type Field struct {
	Pos
	Name string
	// Start and End count from 1, and include both ends. End is 0 if it is not given. So is Start,
	// if the field begins Skip bytes after the one before.
	Start, End, Skip int
	Type             Type
	NullIf           *Test
}

// A Test compares a field, or some positions, with a constant.
type Test struct {
	Pos
	Field      string // or "" for positions
	Start, End int    // End is 0 if the constant's length decides
	Value      string
	IsHex      bool // Value is bytes, and not characters
}

var (
	// loadStart matches the start of the statement, or of a TEMPLATE that may share its line.
	loadStart = lang.LazyRegexp(`(?im)^\s*((\.DATA\s+)?LOAD|TEMPLATE)\s`)
	// hostCode matches a declaration in COBOL or PL/I, beside which LOAD is a word of a comment.
	hostCode = lang.LazyRegexp(`(?i)\s\d\d?\s+[\w-]+\s+PIC(TURE)?\s|\b(DCL|DECLARE)\s+0?1\s`)
)

// IsLoad reports whether a source is LOAD statements, alone or in a job.
func IsLoad(source string) bool {
	if !mentions(source, "INTO") || !loadStart().MatchString(source) || hostCode().MatchString(source) {
		return false
	}
	c := &cursor{tokens: scan(source)}
	return c.skipTo("LOAD") && c.skipTo("INTO TABLE")
}

// skipTo stops before a phrase, and reports whether there is one.
func (c *cursor) skipTo(phrase string) bool {
	for !c.done() && !c.sees(phrase) {
		c.next()
	}
	return !c.done()
}

// ParseLoads returns every INTO TABLE in a source, and passes over the statements that are no LOAD.
func ParseLoads(source string) ([]Load, *Error) {
	c := &cursor{tokens: scan(source)}
	var loads []Load
	for c.skipTo("LOAD") {
		c.next()
		options := c.loadOptions()
		for c.sees("INTO TABLE") {
			loads = append(loads, c.intoTable(options))
			for !c.done() && !c.sees("INTO TABLE") && !c.sees("LOAD") {
				c.skip()
			}
		}
	}
	if c.err != nil {
		return nil, c.err
	}
	return loads, nil
}

// refusedOptions are those under which the fields do not lie where the statement says.
var refusedOptions = []struct{ phrase, reason string }{
	{"FORMAT DELIMITED", "such a file is CSV already"},
	{"FORMAT INTERNAL", "only Db2 can read it; unload the table without that option"},
	{"FORMAT UNLOAD", "only Db2 can read it; unload the table with the UNLOAD utility"},
	{"FORMAT SQL", "unload the table with the UNLOAD utility"},
	{"CONTINUEIF", "it joins records into one row; remove it if no record meets it"},
	{"INCURSOR", "it loads from a query, and describes no file"},
	{"INFILE", "this is a control file of Oracle's SQL*Loader, and not a statement of Db2"},
}

// loadOptions reads up to the first INTO TABLE. Most options are about the table, and not the file.
func (c *cursor) loadOptions() Load {
	var load Load
	scheme, ccsid := "", ""
	for !c.done() && !c.sees("INTO TABLE") {
		for _, option := range refusedOptions {
			if c.sees(option.phrase) {
				c.fail(c.peek().Pos, "%s is not supported: %s", option.phrase, option.reason)
			}
		}
		switch {
		case c.take("INDDN", "DISCARDDN", "ERRDDN", "MAPDDN"):
			c.skip() // a name, which may look like an option
		case c.take("FLOAT ( IEEE )", "FLOAT IEEE"):
			load.IEEE = true
		case c.take("UNICODE"):
			load.Unicode = true
			scheme = "1208"
		case c.take("ASCII"):
			scheme = "ascii"
		case c.take("CCSID"):
			ccsid = chooseCCSID(c.numbers())
		default:
			c.skip()
		}
	}
	load.CodePage = scheme
	if ccsid != "" && !load.Unicode {
		load.CodePage = ccsid
	}
	load.Unicode = load.CodePage == "1208"
	return load
}

// chooseCCSID takes the CCSIDs of single-byte, mixed and double-byte data. It returns the mixed
// one, which covers the other two, or else the first.
func chooseCCSID(list []int) string {
	const none = 65534
	for _, ccsid := range slices.Backward(list[:min(len(list), 2)]) {
		if ccsid != 0 && ccsid != none {
			return strconv.Itoa(ccsid)
		}
	}
	return ""
}

// intoTable reads INTO TABLE, its options and its fields.
func (c *cursor) intoTable(load Load) Load {
	load.Pos = c.peek().Pos
	c.expect("INTO TABLE")
	load.Table = c.name()
	for !c.take("(") {
		switch {
		case c.done(), c.sees("INTO TABLE"), c.sees("LOAD"):
			c.fail(load.Pos, "INTO TABLE %s lists no fields; use the statement that the unload wrote to SYSPUNCH, "+
				"or the table's DCLGEN with --db2", load.Table)
			return load
		case c.take("WHEN"):
			load.When = c.test()
		case c.take("INDDN", "DISCARDDN", "COPYDDN", "RECOVERYDDN", "IGNOREFIELDS", "RESUME", "NUMRECS", "PART"):
			c.skip() // its value, which may be in parentheses
		default:
			c.next()
		}
	}
	for more := true; more; more = c.take(",") {
		load.Fields = append(load.Fields, c.field())
		c.limitEntries(len(load.Fields))
	}
	c.expect(")")
	return load
}

func (c *cursor) field() Field {
	f := Field{Pos: c.peek().Pos}
	f.Name = c.name()
	for !c.endsEntry() {
		switch {
		case c.take("POSITION"):
			c.position(&f)
		case c.take("NULLIF"):
			f.NullIf = c.test()
		case c.sees("DEFAULTIF"), c.sees("CONSTANTIF"), c.sees("CONSTANT"):
			c.fail(c.peek().Pos, "%s is not supported, since the value of %s is then not in the file; "+
				"remove it, or write NULLIF to get a null", c.peek().text, f.Name)
		case c.take("STRIP", "TRUNCATE", "BOTH", "LEADING", "TRAILING"):
			// These shape the value for the table. The file has it whole.
			if kind := c.peek().kind; kind == text || kind == hexText {
				c.next()
			}
		case f.Type.Name == "":
			f.Type = c.dataType()
		default:
			c.expected("NULLIF, a comma or )")
		}
	}
	return f
}

// position reads (5), (5:8), (*) or (*+2).
func (c *cursor) position(f *Field) {
	c.expect("(")
	switch {
	case c.take("* +"):
		f.Skip = c.number()
	case !c.take("*"):
		f.Start, f.End = c.span()
	}
	c.expect(")")
}

func (c *cursor) span() (start, end int) {
	at := c.peek().Pos
	start = c.number()
	hasEnd := c.take(":")
	if hasEnd {
		end = c.number()
	}
	if start == 0 || hasEnd && end < start {
		c.fail(at, "positions count from 1, and the end cannot be before the start")
	}
	return start, end
}

// test reads (1:2)=X'0005', (1:2 = X'0005'), (NAME)='?' or NAME='?'.
func (c *cursor) test() *Test {
	t := &Test{Pos: c.peek().Pos}
	open := 0
	for c.take("(") {
		open++
	}
	if c.peek().kind == word && isDigits(c.peek().text) {
		t.Start, t.End = c.span()
	} else {
		t.Field = c.name()
	}
	for open > 0 && c.take(")") {
		open--
	}
	c.expect("=")
	constant := c.peek()
	t.Value = constant.text
	switch bytes, err := hex.DecodeString(constant.text); {
	case constant.kind == hexText && err == nil && len(bytes) > 0:
		t.Value = string(bytes)
		t.IsHex = true
	case constant.kind != text || constant.text == "":
		c.expected("a constant such as '?' or X'FF'")
	}
	c.next()
	for range open {
		c.expect(")")
	}
	return t
}
