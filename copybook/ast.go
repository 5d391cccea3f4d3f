package copybook

import (
	"iter"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/picture"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// Level numbers with a meaning of their own. Those from 02 to 49 only give the nesting.
const (
	levelNone        = 0 // that of the record which is made up for entries with no 01 above them
	levelRecord      = 1
	levelDeepest     = 49
	levelRenames     = 66 // another name for a run of fields
	levelIndependent = 77 // a field that is in no record
	levelConstant    = 78
	levelCondition   = 88 // a name for some values of the field before it
)

// levelOf returns the level number that a token spells, or levelNone.
func levelOf(t scan.Token) int {
	if t.Kind != scan.Word || len(t.Text) > 2 || t.Text[0] == '+' {
		return levelNone
	}
	n, _ := strconv.Atoi(t.Text) // 0 if it is no number
	switch n {
	case levelRenames, levelIndependent, levelConstant, levelCondition:
		return n
	}
	if n >= levelRecord && n <= levelDeepest {
		return n
	}
	return levelNone
}

func isLevel(t scan.Token) bool { return levelOf(t) != levelNone }

const fillerName = "FILLER"

// An entry is a data description as it was written, before any storage is worked out: a level
// number, a name and clauses, as in 05 PRICE PIC S9(5)V99 COMP-3.
type entry struct {
	at    scan.Token // its level number
	level int
	name  string
	description
	redefines scan.Token // the name after REDEFINES; its Text is empty if there is none
	occurs    *occursClause
	typedef   bool   // it only defines a type, and has no storage
	err       *Error // what cut its parsing short; what it then lacks needs no further message
	parent    *entry
	file      *fileDescription // the FD that it stands under, if any
	program   *program         // of a record
	renames   []renamesEntry   // of a record
}

// isEmptyRecord reports whether the entry is an 01 level with nothing but a name.
func (e *entry) isEmptyRecord() bool {
	return e.level == levelRecord && e.picture == nil && e.usage == nil && len(e.children) == 0 && e.err == nil
}

// groupNames yields the names of the groups around the entry, from the inside out.
func (e *entry) groupNames(yield func(string) bool) {
	for group := e.parent; group != nil; group = group.parent {
		if !yield(group.name) {
			return
		}
	}
}

// A description is the part of an entry that TYPE, LIKE and SAME AS take from another.
type description struct {
	pictureAt     scan.Token
	picture       *picture.Picture
	usage         *usage
	usageName     string
	unsigned      bool // BINARY-LONG UNSIGNED and the like
	byteLength    int
	sign          *signClause
	sync          bool
	justified     bool
	blankWhenZero bool
	value         *Literal
	conditions    []Condition
	children      []*entry
}

// inherit takes the clauses that a group passes down, unless d has its own.
func (d *description) inherit(group *description) {
	if d.usage == nil {
		d.usage = group.usage
		d.usageName = group.usageName
		d.unsigned = group.unsigned
	}
	if d.sign == nil {
		d.sign = group.sign
	}
	d.sync = d.sync || group.sync
}

// inheritFromGroupsOf takes the clauses that all the groups around an entry pass down to it.
func (d *description) inheritFromGroupsOf(e *entry) {
	for group := e.parent; group != nil; group = group.parent {
		d.inherit(&group.description)
	}
}

// setUsage gives d a usage by its name in the table of usages.
func (d *description) setUsage(name string) {
	d.usage = usages[name]
	d.usageName = name
}

// A signClause says where a zoned number has its sign, and whether that takes a byte of its own.
type signClause struct{ leading, separate bool }

// An occursClause makes an entry a table.
type occursClause struct {
	at          scan.Token
	min, max    int
	minAssumed  bool      // there is a DEPENDING ON, but no minimum is written
	unbounded   bool      // max is not yet known
	dependingOn reference // the field that counts the elements; nil if their number is fixed
}

// A renamesEntry is a level 66. through is nil unless it has a THRU.
type renamesEntry struct {
	*entry
	from, through reference
}

// A reference is a name, then the names of groups that hold it, as in CITY OF ADDRESS OF ORDER.
type reference []scan.Token

func (r reference) String() string {
	names := make([]string, len(r))
	for i, t := range r {
		names[i] = t.Text
	}
	return strings.Join(names, " OF ")
}

// unmatchedQualifiers returns how many of the reference's groups are not among these, which go from
// the inside out.
func (r reference) unmatchedQualifiers(groups iter.Seq[string]) int {
	return lang.UnmatchedQualifiers(r[1:], groups, func(t scan.Token, name string) bool { return t.Is(name) })
}

// A fileDescription is an FD or SD entry.
type fileDescription struct {
	length   int // from RECORD CONTAINS; 0 unless it gives just one length
	lengthAt scan.Token
	records  []*entry // those under it that are in use
	longest  int      // of those
	declared int      // how many records are under it
}
