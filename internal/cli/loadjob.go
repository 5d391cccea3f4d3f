package cli

import (
	"fmt"
	"io"

	"github.com/mfrec/mfrec/record"
)

// LoadJob returns the plan that decode would run with a job file and no other flags.
func LoadJob(path string) (*record.Plan, error) {
	var f decodeFlags
	cmd := f.newCommand()
	cmd.SetErr(io.Discard)       // the plan's layout has the copybook's warnings
	NewCommand().AddCommand(cmd) // for the flags of the other commands, which a job file may have
	if err := applyConfig(cmd, path); err != nil {
		return nil, err
	}
	if f.auto {
		return nil, fmt.Errorf("%s: auto needs the data; run mfrec detect, and put what it finds in the job file", path)
	}
	plan, _, err := f.prepare(cmd, nil)
	return plan, err
}
