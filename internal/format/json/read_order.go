package json

// This file teaches the fast path another order of keys. A program that sorts or moves keys does so
// alike in every row, so one row shows the text to expect in the rest. A wrong guess costs only
// time, since the fast path compares every key.

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/internal/plan"
)

// keyPlaces has, for each key in the text of a row, the ascending indexes at which it ends.
type keyPlaces map[string][]int

func findKeys(row []byte) keyPlaces {
	places := keyPlaces{}
	for at := 0; ; at += len(`":`) {
		n := bytes.Index(row[at:], []byte(`":`))
		if n < 0 {
			return places
		}
		at += n
		key := string(row[bytes.LastIndexByte(row[:at], '"')+1 : at])
		places[key] = append(places[key], at)
	}
}

// reorder returns a block that is a whole row, with its keys in the order that they have in row.
// It returns nil if row lacks any of them.
func reorder(block *plan.Block, row []byte) *plan.Block {
	tokens, ok := findKeys(row).arrange(block.Tokens, 0)
	if !ok {
		return nil
	}
	values := slices.DeleteFunc(slices.Clone(tokens), func(t plan.Token) bool { return t.Kind != plan.Value })
	return &plan.Block{ID: block.ID, Tokens: tokens, Values: values}
}

// arrange sorts the tokens inside one object or array, whose text comes after the index from.
func (k keyPlaces) arrange(tokens []plan.Token, from int) (sorted []plan.Token, ok bool) {
	type member struct {
		place  int
		tokens []plan.Token
	}
	var members []member
	for len(tokens) > 0 {
		n := memberLength(tokens)
		m := member{place: from, tokens: slices.Clone(tokens[:n])}
		tokens = tokens[n:]
		if node := m.tokens[0].Node; node.Parent.Kind == plan.Group {
			places := k[node.Key]
			next, _ := slices.BinarySearch(places, from+1)
			if next == len(places) {
				return nil, false
			}
			m.place = places[next]
		}
		if n > 1 {
			inner, ok := k.arrange(m.tokens[1:n-1], m.place)
			if !ok {
				return nil, false
			}
			copy(m.tokens[1:], inner)
		}
		members = append(members, m)
	}
	slices.SortStableFunc(members, func(a, b member) int { return a.place - b.place })
	for _, m := range members {
		sorted = append(sorted, m.tokens...)
	}
	return sorted, true
}

// memberLength returns how many of the tokens belong to the first value, object or array.
func memberLength(tokens []plan.Token) int {
	depth := 0
	for i, t := range tokens {
		switch t.Kind {
		case plan.Open:
			depth++
		case plan.Close:
			depth--
		}
		if depth == 0 {
			return i + 1
		}
	}
	return len(tokens)
}
