package cond

// A Truth is the outcome of a condition, in the three-valued logic of SQL. In this order, "and" is
// the least of its operands and "or" the greatest.
type Truth uint8

// The outcomes.
const (
	False   Truth = iota
	Unknown       // a fault hides the answer
	True
)

// TruthOf returns True or False.
func TruthOf(holds bool) Truth {
	if holds {
		return True
	}
	return False
}

// A Condition is some clauses and the logic that joins them. It is immutable.
type Condition struct {
	Text    string
	Clauses []Clause // in the order of the text
	root    node
}

// A node is a clause, or a keyword with its operands.
type node struct {
	keyword  keyword
	operands []node
	clause   int // an index of Clauses
}

type keyword uint8

const (
	noKeyword keyword = iota
	notKeyword
	andKeyword
	orKeyword
)

// IsOneClause reports whether the condition has no "and", "or" or "not".
func (c *Condition) IsOneClause() bool { return c.root.keyword == noKeyword }

// Evaluate returns the outcome, given that of each clause by its index. It asks from left to right,
// and stops as soon as the outcome is certain.
func (c *Condition) Evaluate(clause func(int) Truth) Truth { return c.root.evaluate(clause) }

func (n *node) evaluate(clause func(int) Truth) Truth {
	switch n.keyword {
	case notKeyword:
		return True - n.operands[0].evaluate(clause)
	case andKeyword:
		outcome := True
		for i := 0; i < len(n.operands) && outcome != False; i++ {
			outcome = min(outcome, n.operands[i].evaluate(clause))
		}
		return outcome
	case orKeyword:
		outcome := False
		for i := 0; i < len(n.operands) && outcome != True; i++ {
			outcome = max(outcome, n.operands[i].evaluate(clause))
		}
		return outcome
	}
	return clause(n.clause)
}

// Requires reports whether the condition cannot hold unless the clause with this index does.
func (c *Condition) Requires(clause int) bool {
	return False == c.Evaluate(func(i int) Truth {
		if i == clause {
			return False
		}
		return Unknown
	})
}
