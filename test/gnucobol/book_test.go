package gnucobol_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const recordsPerBook = 3

// A book is a copybook, with a program's statements for it and the JSON that they amount to.
type book struct {
	root   *item
	file   fileKind
	odo    odoUse
	tables []*item // those with DEPENDING ON
	when   []string

	statements, lines string
}

// odoUse says where a book has tables with DEPENDING ON.
type odoUse int

const (
	noODO       odoUse = iota
	trailingODO        // one, at the end, as the standard allows
	complexODO         // anywhere
)

// An item is an entry of a copybook. It knows nothing of offsets: those are the compiler's.
type item struct {
	name, clauses string
	children      []*item
	filler        bool
	draw          func() value // nil for a group, and for a FILLER with no VALUE
	room          int          // bytes enough for an elementary item and its slack

	occurs, least int
	counter       *item

	isTag bool   // its value picks one of the views that follow
	tag   string // the value that picks this view
}

func (it *item) size() int {
	size := it.room
	for _, child := range it.children {
		size += child.size()
	}
	return size * max(it.occurs, 1)
}

// A scope is what a new item takes from the groups around it.
type scope struct {
	depth    int
	usage    string
	signed   bool // a group has a SIGN clause
	separate bool // and it says SEPARATE
}

type generator struct {
	*rand.Rand
	setup
	book  *book
	names int
}

func (s setup) slides() bool { return s.options.ODO == "slide" }

// addsUpAtRunTime reports whether the program works out the book's addresses or its length as
// it runs. Those sums forget slack bytes and count redefinitions, so such a book has neither.
func (g *generator) addsUpAtRunTime() bool {
	return g.book.odo == complexODO || g.book.odo == trailingODO && g.slides()
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) between(least, most int) int { return least + g.IntN(most-least+1) }

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) newName(prefix string) string {
	g.names++
	return prefix + "-" + strconv.Itoa(g.names)
}

func (g *generator) newBook() *book {
	b := &book{file: slices.Concat(variableFiles, []fileKind{fixedFile, fixedFile, lineFile})[g.IntN(7)]}
	g.book, b.odo = b, odoUse(g.IntN(3))
	b.root = &item{name: g.newName("BOOK")}
	g.addMembers(b.root, scope{})
	if b.odo == trailingODO {
		table := g.newMember(scope{depth: 1})
		table.occurs = g.between(2, 4)
		g.addCounter(table)
		if strings.Contains(table.source(2, asWritten), "SYNC") {
			table.least = max(table.least, 1) // mfrec ends a record before the slack of an empty table; the compiler, after
		}
		b.root.children = append(b.root.children, table)
	}
	if b.odo == complexODO && b.file.recfm == "v" && !g.slides() {
		// The program writes such a record at its largest, which is right only if no table ends it.
		b.root.children = append(b.root.children, g.newField(scope{depth: 1}))
	}
	for _, table := range b.tables {
		b.root.children = slices.Insert(b.root.children, 0, table.counter)
	}
	for range recordsPerBook {
		g.addRecord(b)
	}
	return b
}

func (g *generator) addMembers(group *item, s scope) {
	s.depth++
	for i := range g.between(1, 8-2*min(s.depth, 3)) {
		switch n := g.IntN(12); {
		case n == 0 && i > 0 && s.usage == "":
			group.children = append(group.children, g.newFiller(s))
		case n == 1 && s.depth < 3 && s.usage == "" && !g.addsUpAtRunTime():
			group.children = append(group.children, g.newViews(s)...)
			if g.book.file.recfm == "v" { // mfrec ends such a record with its view; the compiler, with the longest
				group.children = append(group.children, g.newField(s))
			}
		default:
			group.children = append(group.children, g.newMember(s))
		}
	}
}

func (g *generator) newMember(s scope) *item {
	occurs := 0
	if g.oneIn(4) || g.book.odo == complexODO && g.oneIn(3) {
		occurs = g.between(1, 3)
	}
	var it *item
	if s.depth < 4 && (g.oneIn(4) || occurs > 0 && g.oneIn(2)) {
		it = g.newGroup(s)
	} else {
		it = g.newField(s)
	}
	it.occurs = occurs
	// Without -fodoslide, the compiler still slides what follows a group that has such a table in it.
	if occurs > 0 && g.book.odo == complexODO && (g.slides() || s.depth == 1) && !g.oneIn(3) {
		g.addCounter(it)
	}
	return it
}

func (g *generator) newGroup(s scope) *item {
	group := &item{name: g.newName("GROUP"), room: 7}
	switch n := g.IntN(6); {
	case s.usage != "":
	case n == 0 && g.book.file != lineFile && !s.signed:
		s.usage = g.pick("COMP-3", "COMP", "COMP-5", "BINARY", "PACKED-DECIMAL", "COMP-6", "COMP-X")
		group.clauses = g.pick("", "USAGE ", "USAGE IS ") + s.usage
	case n == 1:
		group.clauses, s.signed = g.signClause(), true
		s.separate = s.separate || strings.Contains(group.clauses, "SEPARATE")
	}
	g.addMembers(group, s)
	return group
}

func (g *generator) addCounter(table *item) {
	clauses := g.pick("PIC 9", "PIC S99", "PIC 9(3)")
	if g.book.file != lineFile {
		clauses += g.pick("", " COMP", " COMP-3", " COMP-5")
	}
	table.least, table.counter = g.IntN(table.occurs), &item{name: g.newName("COUNT"), clauses: clauses}
	g.book.tables = append(g.book.tables, table)
}

// scaledNative matches the items whose VALUE the compiler checks against their size before it scales it.
var scaledNative = regexp.MustCompile(`^PIC \S*P\S* COMP-5`)

func (g *generator) newFiller(s scope) *item {
	if g.oneIn(3) {
		return &item{filler: true, clauses: fmt.Sprintf("PIC X(%d)", g.between(1, 5)), room: 5}
	}
	it := g.newField(s)
	for scaledNative.MatchString(it.clauses) {
		it = g.newField(s)
	}
	it.filler = true
	literal := it.draw().literal
	if literal == "0" && strings.HasPrefix(it.clauses, "FLOAT-DECIMAL") {
		literal = "1" // the compiler's zero has the least exponent, and mfrec's has exponent 0
	}
	if strings.HasPrefix(it.clauses, "PIC X") && !strings.Contains(it.clauses, "COMP") && g.oneIn(2) {
		literal = g.pick("SPACES", "ZEROS", "QUOTES", `ALL "*"`, `X"41"`)
	}
	it.clauses += " VALUE " + literal
	return it
}

// newViews returns a tag, and the views that it picks among.
func (g *generator) newViews(s scope) []*item {
	tags := []string{`"A"`, `"B"`, `"C"`}[:g.between(2, 3)]
	tag := &item{name: g.newName("TAG"), clauses: "PIC X", isTag: true, room: 1, draw: func() value {
		picked := g.pick(tags...)
		return value{picked, picked}
	}}
	views := make([]*item, len(tags))
	longest := 0
	for i := range views {
		views[i] = g.newGroup(s)
		views[i].tag = tags[i]
		g.book.when = append(g.book.when, fmt.Sprintf("%s:%s=%s", views[i].name, tag.name, tags[i][1:2]))
		if i > 0 {
			views[i].clauses = "REDEFINES " + views[0].name + " " + views[i].clauses
			longest = max(longest, views[i].size())
		}
	}
	// The compiler takes no redefinition that is longer than its target.
	first := &item{name: views[0].name, tag: tags[0], children: []*item{
		views[0], {filler: true, clauses: fmt.Sprintf("PIC X(%d)", longest), room: longest},
	}}
	views[0].name, views[0].tag = g.newName("GROUP"), ""
	return slices.Concat([]*item{tag, first}, views[1:])
}
