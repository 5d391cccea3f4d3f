package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A section holds the entries of one part of a program, with their errors and warnings. Only the
// section that supplies the records has to be free of errors.
type section struct {
	roots    []*entry
	errors   []*Error
	warnings []*Error
}

// declares reports whether the section has a top-level entry of this name.
func (s *section) declares(record string) bool {
	return slices.ContainsFunc(s.roots, func(e *entry) bool {
		return e.level != levelNone && strings.EqualFold(e.name, record)
	})
}

func (s *section) fail(at scan.Token, format string, args ...any) {
	s.report(errorAt(at, format, args...))
}

// report adds an error. It keeps one more than is shown, so that joinErrors can say that there are more.
func (s *section) report(err *Error) {
	if len(s.errors) <= lang.MaxErrors && !slices.Contains(s.errors, err) {
		s.errors = append(s.errors, err)
	}
}

func (s *section) warn(at scan.Token, format string, args ...any) {
	if len(s.warnings) < lang.MaxErrors {
		s.warnings = append(s.warnings, errorAt(at, format, args...))
	}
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
