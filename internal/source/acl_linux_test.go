package source

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestReplacedFileKeepsItsACL(t *testing.T) {
	// As setfacl stores u::rw,u:1234:r,g::-,m::r,o::-. The mode then shows the mask as the group's.
	const acl = "\x02\x00\x00\x00" + "\x01\x00\x06\x00\xff\xff\xff\xff" + "\x02\x00\x04\x00\xd2\x04\x00\x00" +
		"\x04\x00\x00\x00\xff\xff\xff\xff" + "\x10\x00\x04\x00\xff\xff\xff\xff" + "\x20\x00\x00\x00\xff\xff\xff\xff"
	tests := []struct{ name, on, attribute, want string }{
		{"its own", "out", aclAttribute, acl},
		{"none, though its folder has a default", ".", "system.posix_acl_default", ""},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			folder := t.TempDir()
			path := filepath.Join(folder, "out")
			if err := os.WriteFile(path, nil, 0o640); err != nil {
				t.Fatal(err)
			}
			if err := unix.Setxattr(filepath.Join(folder, test.on), test.attribute, []byte(acl), 0); err != nil {
				t.Skip("the file system has no ACLs:", err)
			}
			out, err := Create(path, nil)
			if err != nil {
				t.Fatal(err)
			}
			if err := out.Commit(); err != nil {
				t.Fatal(err)
			}
			got := make([]byte, 2*len(acl))
			size, _ := unix.Getxattr(path, aclAttribute, got)
			if got = got[:max(size, 0)]; string(got) != test.want {
				t.Errorf("the ACL is %x, want %x", got, test.want)
			}
		})
	}
}
