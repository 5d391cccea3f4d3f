package main

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// agree reports the first value in a stream of JSON rows that is not the one in want.
// It allows for each converter's style: extra keys and wrappers, flattened groups, underscores
// for hyphens, untrimmed text, and numbers that are quoted or spelled otherwise.
// It allows no rounding.
func agree(want []row, got io.Reader) error {
	rows := json.NewDecoder(got)
	rows.UseNumber()
	for i, values := range want {
		var theirs row
		if err := rows.Decode(&theirs); err != nil {
			return fmt.Errorf("record %d of %d: %w", i+1, len(want), err)
		}
		if err := sameValue(values, theirs); err != nil {
			return fmt.Errorf("record %d: %w", i+1, err)
		}
	}
	if rows.More() {
		return fmt.Errorf("more than %d records", len(want))
	}
	return nil
}

// sameValue compares a generated value, which may be a group or a table, with a converter's.
func sameValue(want, got any) error {
	switch want := want.(type) {
	case row:
		for _, key := range slices.Sorted(maps.Keys(want)) {
			theirs := find(got, key)
			_, isGroup := want[key].(row)
			if isGroup && theirs == nil {
				theirs = got // the converter has flattened the group
			}
			if err := sameValue(want[key], theirs); err != nil {
				return fmt.Errorf("%s: %w", key, err)
			}
		}
		return nil
	case []any:
		if got, ok := got.([]any); ok && len(got) == len(want) {
			for i := range want {
				if err := sameValue(want[i], got[i]); err != nil {
					return fmt.Errorf("element %d: %w", i+1, err)
				}
			}
			return nil
		}
	case string:
		if got, ok := got.(string); ok && strings.TrimRight(got, " ") == want {
			return nil
		}
	case json.Number:
		ours, _ := new(big.Rat).SetString(string(want))
		if theirs, ok := new(big.Rat).SetString(fmt.Sprint(got)); ok && ours.Cmp(theirs) == 0 {
			return nil
		}
	}
	return fmt.Errorf("got %#v, want %#v", got, want)
}

// find returns the value of a key in an object or in the objects within it, or nil.
func find(object any, key string) any {
	values, _ := object.(row)
	for _, spelling := range []string{key, strings.ReplaceAll(key, "-", "_")} {
		if value, ok := values[spelling]; ok {
			return value
		}
	}
	for _, inner := range slices.Sorted(maps.Keys(values)) {
		if value := find(values[inner], key); value != nil {
			return value
		}
	}
	return nil
}
