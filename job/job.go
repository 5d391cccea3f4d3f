// Package job reads the job files of the mfrec command, so that a Go program and a script can
// share one description of a file. It uses the command's own code for flags, and is apart from
// package record so that other programs do not link that.
package job

import (
	"github.com/mfrec/mfrec/internal/cli"
	"github.com/mfrec/mfrec/record"
)

// Load compiles the copybook and the options of a job file, as mfrec decode --config does.
// Keys that belong to one run, such as output, format and limit, are checked and have no effect.
// The key auto is refused, since it needs the data.
func Load(path string) (*record.Plan, error) { return cli.LoadJob(path) }
