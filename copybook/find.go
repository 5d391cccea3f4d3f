package copybook

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// FindRecord returns the record that a name means, in any letter case and with or without its
// hyphens and underscores. Where records share a name, PROC.NAME picks the one whose [Item.Scope]
// has that procedure or program, and NAME:2 picks the second. The bare name is then an error that
// lists them.
func (l *Layout) FindRecord(name string) (*Item, error) {
	found := parseRecordName(name).choose(l.Records)
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, fmt.Errorf("%d records have this name; choose one of %s", len(found), l.listRecords(found))
	case !slices.ContainsFunc(l.Records, func(r *Item) bool { return r.Name != "" }):
		return nil, errors.New("the copybook has no 01 levels, so leave the flag out")
	}
	return nil, fmt.Errorf("no such 01 level; the copybook has %s", l.listRecords(l.Records))
}

// listRecords names some of the layout's records, each in the shortest way that picks it.
func (l *Layout) listRecords(records []*Item) string {
	const most = 40
	var list []string
	for _, record := range records[:min(len(records), most)] {
		list = append(list, l.shortestName(record))
	}
	if len(records) > most {
		list = append(list, fmt.Sprintf("and %d more", len(records)-most))
	}
	return strings.Join(list, ", ")
}

func (l *Layout) shortestName(record *Item) string {
	name := record.Name
	namesakes := parseRecordName(name).choose(l.Records)
	if len(namesakes) <= 1 {
		return name
	}
	for _, outer := range slices.Backward(record.Scope) {
		name = outer + "." + name
		if slices.Equal(parseRecordName(name).choose(namesakes), []*Item{record}) {
			return name
		}
	}
	return fmt.Sprintf("%s:%d", record.Name, slices.Index(namesakes, record)+1)
}

// A recordName is what a user types to pick a record: NAME, PROC.NAME or NAME:2.
type recordName struct {
	name   string
	scope  []string // innermost first
	number int      // among the records that fit, from 1; 0 if none is given
}

func parseRecordName(text string) (n recordName) {
	if before, after, ok := strings.Cut(text, ":"); ok {
		if number, _ := strconv.Atoi(after); number > 0 {
			text = before
			n.number = number
		}
	}
	path := strings.Split(strings.TrimSpace(text), ".")
	slices.Reverse(path)
	n.name = path[0]
	n.scope = path[1:]
	return n
}

// fits reports whether a record with this name and scope could be meant.
func (n recordName) fits(name string, scope []string) bool {
	if !spellsSame(n.name, name) {
		return false
	}
	insideOut := slices.Clone(scope)
	slices.Reverse(insideOut)
	return lang.UnmatchedQualifiers(n.scope, slices.Values(insideOut), spellsSame) == 0
}

// choose returns the records that fit the name best.
func (n recordName) choose(records []*Item) []*Item {
	found := keepItems(records, func(r *Item) bool { return n.fits(r.Name, r.Scope) })
	// A-B and AB may both exist.
	if exact := keepItems(found, func(r *Item) bool { return strings.EqualFold(r.Name, n.name) }); exact != nil {
		found = exact
	}
	// MAIN.REC is MAIN's own record, rather than that of a procedure inside MAIN.
	isOwn := func(r *Item) bool { return len(n.scope) > 0 && spellsSame(n.scope[0], r.Scope[len(r.Scope)-1]) }
	if own := keepItems(found, isOwn); own != nil {
		found = own
	}
	switch {
	case n.number > len(found):
		return nil
	case n.number > 0:
		return found[n.number-1 : n.number]
	}
	return found
}

// keepItems returns the items that pass the test, or nil if none does.
func keepItems(items []*Item, test func(*Item) bool) (kept []*Item) {
	for _, it := range items {
		if test(it) {
			kept = append(kept, it)
		}
	}
	return kept
}

var dropSeparators = strings.NewReplacer("-", "", "_", "")

// spellsSame reports whether two names differ at most in letter case, hyphens and underscores.
func spellsSame(a, b string) bool {
	return strings.EqualFold(dropSeparators.Replace(a), dropSeparators.Replace(b))
}
