//go:build unix

package source

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestLinksAndPermissionsSurvive(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "target"), filepath.Join(t.TempDir(), "link")
	check(t, os.Symlink(must(filepath.Rel(filepath.Dir(link), target)), link))
	save(t, link, "through a dangling link")
	check(t, os.Chmod(target, 0o662))
	save(t, link, "again")
	wantOnly(t, target, "again")
	if mode := must(os.Stat(target)).Mode(); mode != 0o662 || must(os.Lstat(link)).Mode()&os.ModeSymlink == 0 {
		t.Errorf("the mode is %v, or the link is gone", mode)
	}
}

func TestNamedPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	check(t, syscall.Mkfifo(path, 0o600))
	reader := must(os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0))
	o := must(Create(path, []string{path}))
	defer o.Abort()
	must(io.WriteString(o, "AB"))
	if got := must(io.ReadAll(io.LimitReader(reader, 2))); string(got) != "AB" {
		t.Errorf("read %q", got)
	}
	check(t, reader.Close())
	if _, err := io.WriteString(o, "C"); !IsBrokenPipe(err) {
		t.Errorf("write with no reader: %v", err)
	}
}
