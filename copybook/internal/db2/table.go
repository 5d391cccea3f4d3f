package db2

import "slices"

// A Table is what a DECLARE TABLE or a CREATE TABLE says.
type Table struct {
	Pos
	Name     string // without its schema
	Declared bool   // by DECLARE TABLE, so a host structure is likely to follow
	Columns  []Column
}

// A Column is one column of a Table.
type Column struct {
	Pos
	Name     string
	Type     Type
	Nullable bool
}

// ParseTables returns the tables that a source declares or creates, and passes over all else in it.
func ParseTables(source string) ([]Table, *Error) {
	if !mentions(source, "TABLE") || !mentions(source, "DECLARE") && !mentions(source, "CREATE") {
		return nil, nil
	}
	c := &cursor{tokens: scan(source)}
	var tables []Table
	for !c.done() {
		t := Table{Pos: c.peek().Pos}
		switch {
		case c.take("CREATE TABLE"):
			t.Name = c.name()
		case c.seesDeclareTable():
			c.next()
			t.Declared = true
			t.Name = c.name()
			c.expect("TABLE")
		default:
			c.next()
			continue
		}
		c.columns(&t)
		tables = append(tables, t)
	}
	if c.err != nil {
		return nil, c.err
	}
	return tables, nil
}

// seesDeclareTable tells DECLARE NAME TABLE from a cursor's DECLARE and from PL/I's.
func (c *cursor) seesDeclareTable() bool {
	ahead := *c
	if !ahead.take("DECLARE") || !ahead.seesName() {
		return false
	}
	ahead.name()
	return ahead.sees("TABLE (")
}

// constraints start the entries of a CREATE TABLE that are no columns.
var constraints = []string{
	"CONSTRAINT", "PRIMARY KEY", "FOREIGN KEY", "UNIQUE (", "CHECK (", "PERIOD BUSINESS_TIME", "PERIOD SYSTEM_TIME",
}

// columns reads the list in parentheses.
func (c *cursor) columns(t *Table) {
	c.expect("(")
	for more := true; more; more = c.take(",") {
		if !slices.ContainsFunc(constraints, c.sees) {
			t.Columns = append(t.Columns, c.column(t.Declared))
			c.limitEntries(len(t.Columns))
		}
		for !c.endsEntry() {
			c.skip()
		}
	}
	c.expect(")")
}

// column reads one definition. CREATE TABLE has many clauses that do not matter here. DECLARE TABLE
// has none, so there an unknown word means that a comma or the margin was misread.
func (c *cursor) column(declared bool) Column {
	column := Column{Pos: c.peek().Pos, Nullable: true}
	column.Name = c.name()
	column.Type = c.dataType()
	for !c.endsEntry() {
		switch {
		case c.take("NOT NULL"):
			column.Nullable = false
		case c.take("FOR BIT DATA"):
			column.Type.BitData = true
		case c.take("CCSID"):
			column.Type.CCSID = c.number()
		case c.take("WITH DEFAULT", "DEFAULT"):
			c.skipDefault()
		case declared:
			c.expected("NOT NULL, a comma or )")
		default:
			c.skip()
		}
	}
	return column
}

// skipDefault passes over a default value, such as -1.5 or CURRENT DATE, if there is one.
func (c *cursor) skipDefault() {
	c.take("-", "+")
	isConstant := c.peek().kind == text || c.peek().kind == hexText || isDigits(c.peek().text)
	if isConstant || c.take("CURRENT") {
		c.next()
	}
	if c.take(".") && isDigits(c.peek().text) {
		c.next()
	}
	c.take("NULL", "USER", "CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP")
}
