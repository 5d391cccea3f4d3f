package source

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestSyncComesBeforeRename(t *testing.T) {
	original := syncFile
	t.Cleanup(func() { syncFile = original })
	for _, c := range []struct {
		name    string
		syncErr error
		want    string
	}{
		{"synced", nil, "new"},
		{"the file system cannot sync", syscall.EINVAL, "new"},
		{"the disk fails", syscall.EIO, "old"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "out")
			check(t, os.WriteFile(path, []byte("old"), 0o600))
			var synced, inPlace []byte
			syncFile = func(file *os.File) error {
				synced = must(os.ReadFile(file.Name()))
				inPlace = must(os.ReadFile(path))
				return c.syncErr
			}
			o := must(Create(path, nil))
			must(io.WriteString(o, "new"))
			err := o.Commit()
			if string(synced) != "new" || string(inPlace) != "old" {
				t.Errorf("synced %q while %q was in place", synced, inPlace)
			}
			if c.want == "new" && err != nil || c.want == "old" && !errors.Is(err, c.syncErr) {
				t.Errorf("Commit gave %v", err)
			}
			wantOnly(t, path, c.want)
		})
	}
}
