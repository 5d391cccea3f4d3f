package record

import (
	"errors"
	"fmt"

	"github.com/mfrec/mfrec/internal/text/display"
)

// ErrStrict is wrapped by the error of a run that had warnings under Options.Strict. The warnings
// themselves are in its [Summary].
var ErrStrict = errors.New("--strict allows none")

// judge is the gate of Options.Strict. Each entry point calls it last, with all the warnings of a
// run that has otherwise succeeded, so a warning counts wherever it comes from.
func (p *Plan) judge(warnings []string) error {
	if !p.options.Strict || len(warnings) == 0 {
		return nil
	}
	return fmt.Errorf("the data gave %s, and %w", display.Count(int64(len(warnings)), "warning"), ErrStrict)
}
