package infer

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
)

// Records are of several types if a short code sorts them into groups whose columns clash: where
// one group has only digits, another has only letters, or only bytes that are no characters.
//
// Each short span near the start of the record is tried as the code, and so is the record's length.
// Groups that do not clash (clash.go) are joined again, since a code for a status or a branch makes
// groups too. The code whose groups best predict the classes of all bytes is taken.

const (
	maxCodeOffset = 64
	maxCodeSize   = 4
	maxCodeValues = 24

	headerName  = "HEADER-RECORD"
	trailerName = "TRAILER-RECORD"
)

// A recordType is an 01 level of the draft.
type recordType struct {
	name    string
	prefix  string   // of its fields' names
	members [][]byte // its records
	code    span     // the bytes that tell it from other types; empty if its length or its place does
	when    []string // the conditions on those, or on the length

	*table
	fields []field
}

// findTypes sorts the records into types. The first and the last record are left out at first, as
// they may be a header and a trailer.
func (d *drafter) findTypes() {
	records := d.records
	var first, last [][]byte
	if len(records) > enoughRecords && d.framing.DropFirst == 0 {
		first, records = records[:1], records[1:]
	}
	if len(records) > enoughRecords && d.hasLast {
		records, last = records[:len(records)-1], records[len(records)-1:]
	}
	code, groups := d.findCode(records)

	// place adds an end record to its group, or else returns a type for it alone.
	place := func(end [][]byte, name, prefix string) []*recordType {
		if end == nil {
			return nil
		}
		home := slices.IndexFunc(groups, func(g *group) bool { return slices.Contains(g.values, valueOf(end[0], code)) })
		if len(groups) == 1 && !isOdd(d.newGroup(end), groups[0]) {
			home = 0
		} else if len(groups) == 1 || home < 0 {
			return []*recordType{{name: name, prefix: prefix, members: end}}
		}
		if name == headerName {
			g := groups[home]
			g.records = slices.Concat(end, g.records)
			groups = slices.Insert(slices.Delete(groups, home, home+1), 0, g) // they are in order of appearance
		} else {
			groups[home].records = slices.Concat(groups[home].records, end)
		}
		return nil
	}
	header := place(first, headerName, "HD-")
	trailer := place(last, trailerName, "TR-")
	d.types = slices.Concat(header, d.typesOf(code, groups), trailer)
}

func (d *drafter) typesOf(code span, groups []*group) (types []*recordType) {
	if len(groups) == 1 {
		return []*recordType{{name: "DATA-RECORD", members: groups[0].records}}
	}
	for i, g := range groups {
		types = append(types, &recordType{
			name:    fmt.Sprintf("TYPE-%d", i+1),
			prefix:  fmt.Sprintf("T%d-", i+1),
			members: g.records,
			code:    code,
			when:    d.conditions(code, g.values),
		})
	}
	return types
}

// A group is the records that have some values of a code.
type group struct {
	values  []string
	records [][]byte
	columns []column
}

func (d *drafter) newGroup(records [][]byte) *group {
	return &group{records: records, columns: newTable(d.alphabet, records).columns}
}

// findCode returns the code that tells the types apart, and a group for each. Without such a code
// there is one group.
func (d *drafter) findCode(records [][]byte) (span, []*group) {
	const (
		// Bytes further on often go with the type too, so the first code that gains so much of the
		// best one's gain is taken.
		shareOfBest = 0.6
		// Types that save less of the cost than this are hardly different.
		shareOfCost = 0.1
		clearlyMore = 1.01
	)
	var codes []span
	for end := 1; end <= min(shortest(records), maxCodeOffset); end++ {
		for size := 1; size <= min(end, maxCodeSize); size++ {
			codes = append(codes, span{end - size, end})
		}
	}
	codes = append(codes, span{}) // the length

	some := spread(records)
	whole := cost(d.newGroup(some))
	gains := make([]float64, len(codes))
	for i, code := range codes {
		// Many tiny groups clash by chance, so the more types, the more records each must have.
		groups := d.joinAlike(groupBy(some, code))
		if n := len(groups); n > 1 && n*n <= 2*len(some) {
			gains[i] = whole - cost(groups...)
		}
	}
	needed := max(shareOfBest*slices.Max(gains), shareOfCost*whole)
	for i, code := range codes {
		if gains[i] <= needed {
			continue
		}
		// A longer code may tell more types apart: 01 from 02, say.
		gain := gains[i]
		for j, longer := range codes {
			if longer.start <= codes[i].start && longer.end >= codes[i].end && gains[j] > clearlyMore*gain {
				code = longer
				gain = gains[j]
			}
		}
		if groups := d.joinAlike(groupBy(records, code)); len(groups) > 1 {
			return code, groups
		}
	}
	return span{}, []*group{d.newGroup(records)}
}

// spread returns the starts of some records from all over the sample, few enough to try many codes on.
func spread(records [][]byte) (some [][]byte) {
	const (
		maxRecords = 600
		maxLength  = 400
		// goldenRatio gives steps that no cycle of record types can fall in with.
		goldenRatio = math.Phi - 1
	)
	for i, record := range records {
		_, place := math.Modf(float64(i) * goldenRatio)
		if place*float64(len(records)) < maxRecords {
			some = append(some, record[:min(len(record), maxLength)])
		}
	}
	return some
}

// cost returns about how many bits it takes to state the class of each byte of the records, if each
// column has its own odds. Stating the odds costs bits too, which keeps groups from being too small.
func cost(groups ...*group) (total float64) {
	records := 0
	for _, g := range groups {
		records += len(g.records)
	}
	for _, g := range groups {
		size := float64(len(g.records))
		for _, c := range g.columns {
			n := float64(c.records)
			total += math.Log2(n+1) / 2 * float64(bits.OnesCount8(uint8(c.classes)))
			for _, count := range c.counts {
				total += surprise(float64(count), n)
			}
		}
		total += surprise(size, float64(records)) // to say which group a record is in
	}
	return total
}

// surprise returns the bits that it takes to state an outcome each time that it occurs.
func surprise(count, among float64) float64 {
	if count == 0 {
		return 0
	}
	return count * math.Log2(among/count)
}

// valueOf returns a record's code, or its length if the code is empty.
func valueOf(record []byte, code span) string {
	if code.size() == 0 {
		return strconv.Itoa(len(record))
	}
	return string(record[min(code.start, len(record)):min(code.end, len(record))])
}

// groupBy groups records by a code, in order of appearance. It returns nil if there are too many values.
func groupBy(records [][]byte, code span) (groups []*group) {
	index := map[string]*group{}
	for _, record := range records {
		value := valueOf(record, code)
		g := index[value]
		if g == nil {
			if len(groups) == maxCodeValues {
				return nil
			}
			g = &group{values: []string{value}}
			index[value] = g
			groups = append(groups, g)
		}
		g.records = append(g.records, record)
	}
	return groups
}

// joinAlike adds each group to the largest one with which it does not clash.
func (d *drafter) joinAlike(groups []*group) []*group {
	if len(groups) < 2 {
		return groups
	}
	bySize := slices.Clone(groups)
	slices.SortStableFunc(bySize, func(a, b *group) int { return len(b.records) - len(a.records) })
	var kept []*group
	for _, g := range bySize {
		g.columns = newTable(d.alphabet, g.records).columns
		i := slices.IndexFunc(kept, func(larger *group) bool { return !clash(larger, g) })
		if i < 0 {
			kept = append(kept, g)
			continue
		}
		kept[i].absorb(g)
	}
	return slices.DeleteFunc(groups, func(g *group) bool { return !slices.Contains(kept, g) })
}

func (g *group) absorb(other *group) {
	g.values = append(g.values, other.values...)
	g.records = append(g.records, other.records...)
	for i, c := range other.columns {
		if i == len(g.columns) {
			g.columns = append(g.columns, column{})
		}
		g.columns[i].merge(&c)
	}
}

// conditions returns conditions of which one holds if a code has one of some values. Each is short
// enough for a line of a comment.
func (d *drafter) conditions(code span, values []string) (found []string) {
	const room = 24 // for the values
	subject := fmt.Sprintf("_data(%d:%d)=", code.start+1, code.size())
	if code.size() == 0 {
		subject = "_length="
	}
	for _, value := range values {
		if code.size() > 0 {
			value = d.alphabet.literal(value)
		}
		if last := len(found) - 1; last >= 0 && len(found[last])+len(value) < len(subject)+room {
			found[last] += "," + value
			continue
		}
		found = append(found, subject+value)
	}
	return found
}

// literal spells bytes for a condition: as they read if they are capitals and digits, and else in hex.
func (a *alphabet) literal(value string) string {
	var word []rune
	for _, b := range []byte(value) {
		r := a.runes[b]
		if a.classes[b] != digit && (r < 'A' || r > 'Z') {
			return fmt.Sprintf("x'%X'", value)
		}
		word = append(word, r)
	}
	if slices.Contains([]string{"OR", "IS", "AND", "NOT", "ELSE", "LIKE", "NULL"}, string(word)) {
		return fmt.Sprintf("x'%X'", value)
	}
	return string(word)
}
