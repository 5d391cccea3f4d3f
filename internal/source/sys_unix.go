//go:build unix

package source

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"
)

// IsBrokenPipe reports whether err means that the reader of the output has gone, as head does.
func IsBrokenPipe(err error) bool {
	return errors.Is(err, syscall.EPIPE) || errors.Is(err, io.ErrClosedPipe)
}

// keepOwner gives f the owner of old or, as only root may do that, just its group.
func keepOwner(f *os.File, old fs.FileInfo) {
	stat, ok := old.Sys().(*syscall.Stat_t)
	if !ok {
		return
	}
	if err := f.Chown(int(stat.Uid), int(stat.Gid)); err != nil {
		const sameOwner = -1
		_ = f.Chown(sameOwner, int(stat.Gid))
	}
}
