package source

import (
	"fmt"
	"io/fs"
	"os"
)

// Watch notes the size of each regular file of an input. The function that it returns, called
// once the input has been read, gives a warning for each whose size has changed.
func (in Input) Watch() (warnings func() []string) {
	paths, _ := in.files() // Open reports any error
	watches := []func() []string{in.watchOne()}
	for _, path := range paths {
		watches = append(watches, Input{Name: path}.watchOne())
	}
	return func() (all []string) {
		for _, watch := range watches {
			all = append(all, watch()...)
		}
		return all
	}
}

func (in Input) watchOne() (warnings func() []string) {
	before := in.stat()
	return func() []string {
		after := in.stat()
		if before == nil || after == nil || !os.SameFile(before, after) || before.Size() == after.Size() {
			return nil
		}
		const changed = "%s went from %d to %d bytes while it was read, so records may be missing; " +
			"run again once it is complete"
		return []string{fmt.Sprintf(changed, in.Name, before.Size(), after.Size())}
	}
}

// stat describes the input, or returns nil if it is not a regular file.
func (in Input) stat() fs.FileInfo {
	var info fs.FileInfo
	var err error
	switch reader := in.Reader.(type) {
	case nil:
		info, err = os.Stat(in.Name)
	case fs.File:
		info, err = reader.Stat()
	default:
		return nil
	}
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}
