package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A section holds the entries of one part of a program, with their errors and warnings. Only the
// section that supplies the records has to be free of errors.
type section struct {
	roots    []*entry
	errors   []*Error
	warnings []*Error

	unknownValues     int // VALUE clauses and conditions that are left out
	firstUnknownValue *Error
}

// declares reports whether the section has a top-level entry of this name.
func (s *section) declares(record string) bool {
	name := parseRecordName(record)
	return slices.ContainsFunc(s.roots, func(e *entry) bool {
		return e.level != levelNone && name.fits(e.name, e.program.scope)
	})
}

func (s *section) fail(at scan.Token, format string, args ...any) {
	s.report(errorAt(at, format, args...))
}

// report adds an error. It keeps one more than is shown, so that joinErrors can say that there are more.
func (s *section) report(err *Error) {
	if len(s.errors) <= lang.MaxErrors && !hasError(s.errors, err) {
		s.errors = append(s.errors, err)
	}
}

func (s *section) warn(at scan.Token, format string, args ...any) {
	s.addWarning(errorAt(at, format, args...))
}

func (s *section) addWarning(warning *Error) {
	if len(s.warnings) < lang.MaxErrors && !hasError(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

func hasError(list []*Error, err *Error) bool {
	return slices.ContainsFunc(list, func(e *Error) bool { return *e == *err })
}

// joinErrors lists errors once each. Files come in the order of their first errors, and the errors
// of a file in the order of their lines.
func joinErrors(list []*Error) error {
	fileOrder := map[string]int{}
	for _, e := range list {
		if _, seen := fileOrder[e.Pos.File]; !seen {
			fileOrder[e.Pos.File] = len(fileOrder)
		}
	}
	slices.SortStableFunc(list, func(a, b *Error) int {
		return cmp.Or(fileOrder[a.Pos.File]-fileOrder[b.Pos.File], a.Pos.Line-b.Pos.Line)
	})
	list = slices.CompactFunc(list, func(a, b *Error) bool { return *a == *b })
	var errs []error
	for i, e := range list {
		if i == lang.MaxErrors {
			errs = append(errs, fmt.Errorf("there are more errors after these %d", lang.MaxErrors))
			break
		}
		errs = append(errs, e)
	}
	return errors.Join(errs...)
}
