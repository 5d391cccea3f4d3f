package copybook

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/picture"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A sqlString is what Db2's precompiler declares in place of a SQL TYPE: a length, then text at its
// full size. So 05 NOTE SQL TYPE IS CLOB(1K) stands for
//
//	05 NOTE.
//	   49 NOTE-LENGTH PIC S9(9) COMP-5.
//	   49 NOTE-DATA   PIC X(1024).
type sqlString struct {
	lengthSuffix  string // empty if there is only the text
	lengthPicture string
	textSuffix    string
	textSymbol    string // of the text's picture
	size          int    // 0 if the type is written with a size
}

var sqlStrings = map[string]sqlString{
	"BINARY":    {textSymbol: "X"},
	"VARBINARY": {lengthSuffix: "-LEN", lengthPicture: "S9(4)", textSuffix: "-TEXT", textSymbol: "X"},
	"ROWID":     {lengthSuffix: "-LEN", lengthPicture: "S9(4)", textSuffix: "-TEXT", textSymbol: "X", size: 40},
	"BLOB":      {lengthSuffix: "-LENGTH", lengthPicture: "S9(9)", textSuffix: "-DATA", textSymbol: "X"},
	"CLOB":      {lengthSuffix: "-LENGTH", lengthPicture: "S9(9)", textSuffix: "-DATA", textSymbol: "X"},
	"DBCLOB":    {lengthSuffix: "-LENGTH", lengthPicture: "S9(9)", textSuffix: "-DATA", textSymbol: "G"},
}

// sqlTypeName matches a type's name, with any size and unit.
var sqlTypeName = regexp.MustCompile(`^([A-Z]+)(?:\((\d{1,8})([KM]?)\))?$`)

var sqlSizeUnits = map[string]int64{"": 1, "K": 1 << 10, "M": 1 << 20}

// parseSQLType reads the SQL TYPE IS clause that DCLGEN writes for columns that COBOL has no type for.
func (p *cobolParser) parseSQLType(e *entry) *Error {
	p.skip("SQL", "TYPE", "IS")
	if p.peek(0).Kind != scan.Word {
		return p.expected("a type such as ROWID or CLOB(32K)")
	}
	at := p.next()
	name := strings.ToUpper(p.withSpacedCounts(at.Text))
	s, ok := lookupSQLString(name)
	switch {
	case !ok:
		return errorAt(at, "this SQL TYPE is not supported; "+
			"those that are: ROWID, BINARY(n), VARBINARY(n), BLOB(n), CLOB(n) and DBCLOB(n)")
	case e.picture != nil:
		return errorAt(at, "%s has a picture, so it cannot have a SQL TYPE", e.name)
	case len(e.children) > 0:
		return errorAt(at, "%s already has fields from its TYPE, so it cannot have a SQL TYPE", e.name)
	}
	textPicture := fmt.Sprintf("%s(%d)", s.textSymbol, s.size)
	if s.lengthSuffix == "" {
		return p.setSQLPicture(e, at, textPicture)
	}
	length := &entry{at: e.at, level: levelDeepest, name: e.name + s.lengthSuffix, parent: e}
	text := &entry{at: e.at, level: levelDeepest, name: e.name + s.textSuffix, parent: e}
	e.children = append(e.children, length, text)
	length.setUsage("COMP-5")
	if err := p.setSQLPicture(length, at, s.lengthPicture); err != nil {
		return err
	}
	return p.setSQLPicture(text, at, textPicture)
}

// expandVarying makes of PIC X(n) VARYING the group that Oracle's Pro*COBOL declares in its place: a
// two-byte NAME-LEN, and NAME-ARR with the picture.
func (p *cobolParser) expandVarying(e *entry, at scan.Token) *Error {
	isText := e.picture.Category == picture.Alphanumeric || e.picture.Category == picture.National
	if !isText || e.usage != nil && e.usage.kind != "" {
		return errorAt(at, "VARYING needs a picture of X or N")
	}
	length := &entry{at: e.at, level: levelDeepest, name: e.name + "-LEN", parent: e}
	text := &entry{at: e.at, level: levelDeepest, name: e.name + "-ARR", parent: e, description: e.description}
	e.description = description{children: []*entry{length, text}}
	length.setUsage("BINARY")
	return p.setSQLPicture(length, at, "S9(4)")
}

// lookupSQLString finds a type such as CLOB(1M), and fills in its size.
func lookupSQLString(name string) (sqlString, bool) {
	parts := sqlTypeName.FindStringSubmatch(name)
	if parts == nil {
		return sqlString{}, false
	}
	s, known := sqlStrings[parts[1]]
	size, unit := parts[2], parts[3]
	if !known || s.size != 0 {
		return s, known && size == ""
	}
	n, _ := strconv.ParseInt(size, 10, 64) // 0 if there is none
	// A size past the limit stays past it, so that the picture is refused, but must fit an int.
	s.size = int(min(n*sqlSizeUnits[unit], MaxRecordLength+1))
	return s, s.size > 0
}

func (p *cobolParser) setSQLPicture(e *entry, at scan.Token, text string) *Error {
	if err := p.setPicture(e, at.As(scan.Word, text)); err != nil {
		return errorAt(at, "%s: %v", e.name, err)
	}
	return nil
}
