package source

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// aclAttribute holds a file's POSIX access control list.
const aclAttribute = "system.posix_acl_access"

// copyACL gives f the access control list of the file at path. If that has none, f loses the one
// that it took from its folder.
func copyACL(f *os.File, path string) error {
	const maxAttribute = 64 << 10
	acl := make([]byte, maxAttribute)
	size, err := unix.Getxattr(path, aclAttribute, acl)
	if err == nil {
		return unix.Fsetxattr(int(f.Fd()), aclAttribute, acl[:size], 0)
	}
	if isNoACL(err) {
		err = unix.Fremovexattr(int(f.Fd()), aclAttribute)
	}
	if isNoACL(err) {
		return nil
	}
	return err
}

func isNoACL(err error) bool { return errors.Is(err, unix.ENODATA) || errors.Is(err, unix.ENOTSUP) }
