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

// keepAccess lets those use f who may use old, the file at path, and nobody else. f starts as its
// owner's alone, and stays so if the group or the access control list cannot be kept: the same
// permissions would then let in other people.
func keepAccess(f *os.File, path string, old fs.FileInfo) {
	perm := old.Mode().Perm()
	if keepGroup(f, old) && copyACL(f, path) == nil {
		_ = f.Chmod(perm) // some file systems refuse, which is safe
	}
}

// keepGroup gives f the owner of old or, as only root may do that, just its group. It reports
// whether f has that group.
func keepGroup(f *os.File, old fs.FileInfo) bool {
	stat, ok := old.Sys().(*syscall.Stat_t)
	if !ok {
		return false
	}
	const sameOwner = -1
	if f.Chown(int(stat.Uid), int(stat.Gid)) == nil || f.Chown(sameOwner, int(stat.Gid)) == nil {
		return true
	}
	// A file system that refuses every change may have given it that group anyway.
	info, err := f.Stat()
	if err != nil {
		return false
	}
	created, ok := info.Sys().(*syscall.Stat_t)
	return ok && created.Gid == stat.Gid
}
