package source

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// maxLinks is how many symbolic links are followed before they count as a loop, as on Linux.
const maxLinks = 40

// ownerBits are the permissions of a file's owner.
const ownerBits = 0o700

var errAborted = errors.New("the output was abandoned")

// temps holds every temporary file that is neither renamed nor removed.
var temps = tempFiles{open: map[*os.File]bool{}, outdated: map[*os.File]string{}}

// tempFiles is a set of temporary files. Its lock lets a signal handler remove them at any time.
type tempFiles struct {
	mu      sync.Mutex
	open    map[*os.File]bool
	folders []string // made for such files
	// outdated has the path of an old file that is removed along with a temporary one.
	outdated map[*os.File]string
}

// AbortAll removes the temporary file of every Output not yet committed, whose Commit then
// fails. It may be called from any goroutine, such as one that handles signals.
func AbortAll() {
	temps.mu.Lock()
	defer temps.mu.Unlock()
	for f := range temps.open {
		temps.removeLocked(f)
	}
	for _, folder := range temps.folders {
		_ = os.Remove(folder) // one that holds anything stays
	}
}

// MakeFolder makes a folder for outputs. If it is new, and still empty when remove or [AbortAll]
// is called, it goes again.
func MakeFolder(path string) (remove func(), err error) {
	temps.mu.Lock()
	defer temps.mu.Unlock()
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return func() {}, nil
	}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, err
	}
	temps.folders = append(temps.folders, path)
	return func() { _ = os.Remove(path) }, nil
}

func (t *tempFiles) create(path string, perm fs.FileMode) (*os.File, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err == nil {
		t.open[f] = true
	}
	return f, err
}

func (t *tempFiles) rename(f *os.File, target string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.open[f] {
		return errAborted
	}
	err := os.Rename(f.Name(), target)
	if err == nil {
		delete(t.open, f)
		delete(t.outdated, f)
	}
	return err
}

func (t *tempFiles) remove(f *os.File) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.open[f] {
		t.removeLocked(f)
	}
}

func (t *tempFiles) removeLocked(f *os.File) {
	delete(t.open, f)
	if old := t.outdated[f]; old != "" {
		delete(t.outdated, f)
		_ = os.Remove(old) // there may be none
	}
	if os.Remove(f.Name()) != nil {
		// Windows does not remove an open file. If this fails too, nothing more can be done.
		_ = f.Close()
		_ = os.Remove(f.Name())
	}
}

// openTemp creates the file that will replace old, which is nil if there is none yet.
func (o *Output) openTemp(old fs.FileInfo) (err error) {
	o.target, err = followLinks(o.name)
	if err != nil {
		return o.failed("create", err)
	}
	perm := fs.FileMode(0o666)
	if old != nil {
		perm = old.Mode().Perm() & ownerBits // until it has the old file's group
	}
	// The file lies beside its target, because a rename cannot cross file systems.
	const randomLetters = 12 // 60 bits, so that two runs never choose the same name
	dir, _ := filepath.Split(o.target)
	o.file, err = temps.create(dir+".mfrec-"+rand.Text()[:randomLetters]+".tmp", perm)
	if err != nil {
		return o.failed("create", err)
	}
	if old != nil {
		keepAccess(o.file, o.target, old)
	}
	return nil
}

// followLinks returns the file that path leads to, which need not exist. Paths are not cleaned,
// because ".." after a linked folder is not the folder that the text suggests.
func followLinks(path string) (string, error) {
	for range maxLinks {
		if info, err := os.Lstat(path); err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, nil
		}
		link, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		if !filepath.IsAbs(link) {
			dir, _ := filepath.Split(path)
			link = dir + link
		}
		path = link
	}
	return "", errors.New("too many symbolic links")
}
