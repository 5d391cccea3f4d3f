package record_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// This file is a second, naive implementation of the storage rules. It invents a layout, then
// records for it, as both JSON and bytes.

type modelKind int

const (
	textField modelKind = iota
	zonedField
	packedField
	binaryField
	fillerField
	group
	counted // a counter, then a table that depends on it
	chosen  // a selector, then two views that --when picks between
	blended // text, and a view of the same bytes that nothing picks
)

// selectorConditions are ways to say that the selector $ is A, and that it is B.
var selectorConditions = [][2]string{
	{"$=A", "$!=A"},
	{"$(1:1)=x'C1'", "not $=A"},
	{"$ like 'A%'", "$ is not spaces and $ not like 'A'"},
	{"$>=A and $<B", "not ($=A or $ is numeric)"},
}

type modelItem struct {
	kind          modelKind
	name          string
	digits, scale int // digits is also the length of text
	signed        bool
	occurs        int
	children      []*modelItem
}

type model struct {
	*rand.Rand
	pli      bool // use only what PL/I can declare
	blends   bool // allow views that nothing picks, whose values the model does not predict
	fixedODO bool
	names    int
	when     []string
	root     *modelItem
}

func (m *model) newGroup(depth int, rigid, inTable bool) *modelItem {
	g := m.newItem(group)
	g.children = append(g.children, m.newField())
	for range m.IntN(4) {
		g.children = append(g.children, m.newMember(depth, rigid, inTable))
	}
	return g
}

func (m *model) newItem(kind modelKind) *modelItem {
	m.names++
	return &modelItem{kind: kind, name: fmt.Sprintf("N%d", m.names)}
}

func (m *model) newField() *modelItem {
	it := m.newItem(modelKind(m.IntN(int(fillerField))))
	it.signed = m.IntN(2) == 0 || m.pli && it.kind != zonedField
	it.digits = 1 + m.IntN([]int{40, 31, 31, 18}[it.kind])
	if it.kind == zonedField || it.kind == packedField {
		it.scale = m.IntN(it.digits+1) * m.IntN(2)
	}
	return it
}

// newMember makes any kind of item. A rigid one has the same size in every record.
func (m *model) newMember(depth int, rigid, inTable bool) *modelItem {
	switch choice := m.IntN(10); {
	case choice == 0:
		return &modelItem{kind: fillerField, name: "FILLER", digits: 1 + m.IntN(5)}
	case choice == 1:
		it := m.newField()
		it.occurs = 1 + m.IntN(3)
		return it
	case depth == 0:
	case choice <= 3:
		occurs := m.IntN(3)
		it := m.newGroup(depth-1, rigid, inTable || occurs > 0)
		it.occurs = occurs
		return it
	case choice <= 5 && !rigid && (!m.pli || !inTable):
		it := m.newItem(counted)
		it.occurs, it.children = 2+m.IntN(2), []*modelItem{m.newGroup(depth-1, false, true)}
		return it
	case choice == 6:
		it := m.newItem(chosen)
		it.children = []*modelItem{m.newGroup(depth-1, true, inTable), m.newGroup(depth-1, true, inTable)}
		for i, condition := range selectorConditions[m.names%len(selectorConditions)] {
			m.when = append(m.when, it.children[i].name+":"+strings.ReplaceAll(condition, "$", it.name))
		}
		return it
	case choice == 7 && m.blends:
		it := m.newItem(blended)
		view := m.newGroup(0, true, inTable)
		base := m.newItem(textField)
		base.digits, it.children = max(view.size()+m.IntN(3)-1, 1), []*modelItem{base, view}
		return it
	}
	return m.newField()
}

// size returns the bytes of all of an item's elements, at their largest.
func (it *modelItem) size() int {
	size := it.digits
	switch it.kind {
	case packedField:
		size = it.digits/2 + 1
	case binaryField:
		size = 2 << min(it.digits/5, 2)
	case group:
		for _, child := range it.children {
			size += child.size()
		}
	case counted:
		return 1 + it.occurs*it.children[0].size()
	case chosen:
		return 1 + max(it.children[0].size(), it.children[1].size())
	case blended:
		return max(it.children[0].size(), it.children[1].size())
	}
	return size * max(it.occurs, 1)
}

func (it *modelItem) picture(repeat func(symbol string, n int) string) string {
	picture := ""
	if it.digits > it.scale {
		picture = repeat("9", it.digits-it.scale)
	}
	if it.scale > 0 {
		picture += "V" + repeat("9", it.scale)
	}
	return picture
}

func (it *modelItem) cobol(source *strings.Builder, level int, clauses string) {
	line := func(name, clauses string) { fmt.Fprintf(source, "%02d %s %s.\n", level, name, clauses) }
	if it.occurs > 0 && it.kind != counted {
		clauses += fmt.Sprintf(" OCCURS %d", it.occurs)
	}
	picture := it.picture(func(symbol string, n int) string { return fmt.Sprintf("%s(%d)", symbol, n) })
	if it.signed {
		picture = "S" + picture
	}
	switch it.kind {
	case textField, fillerField:
		line(it.name, fmt.Sprintf("%s PIC X(%d)", clauses, it.digits))
	case zonedField, packedField, binaryField:
		line(it.name, clauses+" PIC "+picture+[]string{"", " DISPLAY", " COMP-3", " COMP"}[it.kind])
	case group:
		line(it.name, clauses)
		for _, child := range it.children {
			child.cobol(source, level+1, "")
		}
	case counted:
		line(it.name, "PIC 9")
		it.children[0].cobol(source, level, fmt.Sprintf("OCCURS 0 TO %d DEPENDING ON %s", it.occurs, it.name))
	case chosen, blended:
		if it.kind == chosen {
			line(it.name, "PIC X")
		}
		line(it.name+"U", "")
		it.children[0].cobol(source, level+1, "")
		it.children[1].cobol(source, level+1, "REDEFINES "+it.children[0].name)
	}
}

func (it *modelItem) pli(level int, bounds string) []string {
	if it.occurs > 0 && it.kind != counted {
		bounds = fmt.Sprintf("(%d)", it.occurs)
	}
	line := func(name, attributes string) []string {
		return []string{fmt.Sprintf("%d %s %s", level, name, attributes)}
	}
	switch it.kind {
	case textField, fillerField:
		return line(strings.Replace(it.name, "FILLER", "*", 1), fmt.Sprintf("%s CHAR(%d)", bounds, it.digits))
	case zonedField:
		picture := it.picture(strings.Repeat)
		if it.signed {
			picture = picture[:len(picture)-1] + "T"
		}
		return line(it.name, bounds+" PIC '"+picture+"'")
	case packedField:
		return line(it.name, fmt.Sprintf("%s FIXED DEC(%d,%d)", bounds, it.digits, it.scale))
	case binaryField:
		return line(it.name, fmt.Sprintf("%s FIXED BIN(%d)", bounds, it.size()/max(it.occurs, 1)*8-1))
	case counted:
		return append(line(it.name, "PIC '9'"), it.children[0].pli(level, fmt.Sprintf("(%d REFER(%s))", it.occurs, it.name))...)
	}
	lines := line(it.name, bounds)
	if it.kind == chosen {
		lines = append(line(it.name, "CHAR(1)"), line(it.name+"U", "UNION")...)
	}
	for _, child := range it.children {
		lines = append(lines, child.pli(level+1, "")...)
	}
	return lines
}

func (m *model) cobolSource() string {
	var source strings.Builder
	m.root.cobol(&source, 1, "")
	return source.String()
}

func (m *model) pliSource() string {
	return " DCL " + strings.Join(m.root.pli(1, "UNALIGNED BASED(P)"), ",\n ") + ";\n"
}

func ebcdic(text string) []byte {
	raw, err := charmap.CodePage037.NewEncoder().Bytes([]byte(text))
	if err != nil {
		panic(err)
	}
	return raw
}

func padded(raw []byte, size int) []byte {
	return append(raw, bytes.Repeat([]byte{0x40}, size-len(raw))...)
}

// members invents the keys of an item, and their bytes.
func (m *model) members(it *modelItem) (keys []string, raw []byte) {
	key := func(name, value string) string { return `"` + name + `":` + value }
	array := func(of *modelItem, n int) string {
		values := make([]string, n)
		for i := range values {
			var element []byte
			values[i], element = m.value(of)
			raw = append(raw, element...)
		}
		return "[" + strings.Join(values, ",") + "]"
	}
	switch {
	case it.kind == fillerField:
		return nil, padded(nil, it.digits)
	case it.kind == counted:
		n, table := m.IntN(it.occurs+1), it.children[0]
		raw = []byte{0xF0 + byte(n)}
		keys = []string{key(it.name, fmt.Sprint(n)), key(table.name, array(table, n))}
		if m.fixedODO {
			raw = padded(raw, it.size())
		}
		return keys, raw
	case it.kind == chosen || it.kind == blended:
		which := m.IntN(2)
		views, view := m.members(it.children[which])
		if it.kind == chosen {
			keys, raw = []string{key(it.name, `"`+"AB"[which:which+1]+`"`)}, []byte{0xC1 + byte(which)}
		}
		return append(keys, key(it.name+"U", "{"+views[0]+"}")), padded(append(raw, view...), it.size())
	case it.occurs > 0:
		return []string{key(it.name, array(it, it.occurs))}, raw
	}
	value, raw := m.value(it)
	return []string{key(it.name, value)}, raw
}

// value invents one element of an item.
func (m *model) value(it *modelItem) (string, []byte) {
	switch it.kind {
	case group:
		var keys []string
		var raw []byte
		for _, child := range it.children {
			more, bytes := m.members(child)
			keys, raw = append(keys, more...), append(raw, bytes...)
		}
		return "{" + strings.Join(keys, ",") + "}", raw
	case textField:
		alphabet := []rune("ABCxyz0189   ,;\"'\\=-éÜ¢\t\n")
		var text []rune
		for range m.IntN(it.digits + 1) {
			text = append(text, alphabet[m.IntN(len(alphabet))])
		}
		quoted, _ := json.Marshal(strings.TrimRight(string(text), " "))
		return string(quoted), padded(ebcdic(string(text)), it.digits)
	}
	digits := []byte(strings.Repeat("0", it.digits))
	for i := m.IntN(it.digits + 1); i < it.digits; i++ {
		digits[i] += byte(m.IntN(10))
	}
	number, _ := new(big.Int).SetString(string(digits), 10)
	sign := "f"
	if it.signed {
		if sign = "c"; number.Sign() > 0 && m.IntN(2) == 0 {
			sign, number = "d", number.Neg(number)
		}
	}
	text := new(big.Rat).SetFrac(number, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(it.scale)), nil)).FloatString(it.scale)
	var nibbles string
	switch size := it.size() / max(it.occurs, 1); it.kind {
	case zonedField:
		last := len(digits) - 1
		nibbles = "f" + strings.Join(strings.Split(string(digits[:last]), ""), "f")
		nibbles = nibbles[:2*last] + sign + string(digits[last])
	case packedField:
		nibbles = strings.Repeat("0", 1-it.digits%2) + string(digits) + sign
	default:
		nibbles = fmt.Sprintf("%016x", uint64(number.Int64()))[16-2*size:]
	}
	raw, _ := hex.DecodeString(nibbles)
	return text, raw
}
