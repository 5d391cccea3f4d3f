package infer

// A role is what a column is used for in a group of records, roughly. It takes fewer records and
// far less time to tell than the fields do.
type role uint8

const (
	unknownRole role = iota // blank, which any field may be, or unclear
	digitsRole
	wordsRole
	numberRole // packed or binary
)

// roles returns the role of each column of a group.
func (g *group) roles() []role {
	// Bytes of numbers are printable now and then, but seldom several in a row.
	const minCharacters = 3
	roles := make([]role, len(g.columns))
	isCharacters := func(i int) bool { return g.columns[i].only(plain|lowValue) && !g.columns[i].only(lowValue) }
	for _, run := range runs(span{0, len(roles)}, isCharacters) {
		for i := run.start; i < run.end && run.size() >= minCharacters; i++ {
			switch g.columns[i].classes &^ blank {
			case digit:
				roles[i] = digitsRole
			case letter:
				roles[i] = wordsRole
			}
		}
	}
	// Low-values are leading zeros if a number follows, and else padding.
	for i := len(roles) - 1; i >= 0; i-- {
		c := &g.columns[i]
		leadsNumber := c.only(lowValue|space) && !c.only(space) && i+1 < len(roles) && roles[i+1] == numberRole
		if leadsNumber || 5*c.count(control) > c.count(^space) {
			roles[i] = numberRole
		}
	}
	return roles
}

// minClashes is how many columns must have different roles. A few do by chance in a small group.
const minClashes = 4

// clash reports whether two groups cannot have one layout.
func clash(a, b *group) bool {
	// A few texts can have digits and letters anywhere: think of "1 HIGH ST" and "PO BOX 12".
	const manyValues = 5
	clashes := 0
	rolesA, rolesB := a.roles(), b.roles()
	for i := range min(len(rolesA), len(rolesB)) {
		if signsClash(&a.columns[i], &b.columns[i]) || signsClash(&b.columns[i], &a.columns[i]) {
			clashes += minClashes / 2
			continue
		}
		x, y := rolesA[i], rolesB[i]
		if x == y || x == unknownRole || y == unknownRole {
			continue
		}
		if x == numberRole || y == numberRole || max(a.columns[i].distinct(), b.columns[i].distinct()) >= manyValues {
			clashes++
		}
	}
	return clashes >= minClashes
}

// signsClash reports whether packed numbers end in column x, and clearly not in y.
func signsClash(x, y *column) bool {
	const fewestSigns = 3 // different ones; a binary number may keep to one or two such bytes
	if x.signs < fewestSigns || x.signs < x.count(^blank) || x.distinct() < fewestSigns {
		return false
	}
	return 2*y.signs < y.count(^space) && !y.only(blank)
}

// isOdd reports whether a group of one record does not belong with the others: in many columns, it
// has a class of byte that they never have.
func isOdd(one, others *group) bool {
	const columnsPerOddOne = 6
	filled, odd := 0, 0
	for i := range min(len(one.columns), len(others.columns)) {
		mine, theirs := one.columns[i].classes, others.columns[i].classes
		if mine == space {
			continue // it may just lack a value
		}
		if mine != lowValue {
			filled++
		}
		// A number can have any bytes once, so one side must be characters.
		ofText := theirs&^plain == 0 || theirs == lowValue && mine&plain != 0
		if mine&theirs == 0 && theirs != space && ofText {
			odd++
		}
	}
	return odd >= minClashes && columnsPerOddOne*odd >= filled
}
