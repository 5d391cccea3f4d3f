package copybook

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Limits on the members of one source, counting a member each time it is included.
const (
	maxMembers     = 10_000
	maxMemberBytes = 64 << 20
)

// memberExtensions are tried in order after a member's name.
var memberExtensions = []string{
	"", ".cpy", ".copy", ".cbl", ".cob", ".cobol", ".cpb",
	".dcl", ".inc", ".pli", ".pl1", ".txt",
}

// A loader finds and reads members. A member is a file of a source library, which COPY or %INCLUDE
// names with no folder and no extension.
type loader struct {
	dirs     []string
	files    []string                     // read so far, once each
	listings map[string]map[string]string // folder, then lower-case name, to the name on disk
	members  int                          // read so far, for the limits
	bytes    int
}

// load returns the path and the text of a member. includer is the file that names it.
func (l *loader) load(name, library, includer string) (path, text string, err error) {
	l.members++
	if l.members > maxMembers || l.bytes > maxMemberBytes {
		return "", "", fmt.Errorf("the source includes more than %d members or %d MiB", maxMembers, maxMemberBytes>>20)
	}
	path = l.find(name, library, filepath.Clean(includer))
	if path == "" {
		return "", "", fmt.Errorf("member %s is not in %s; name its folder with -I", name, strings.Join(l.dirs, " or "))
	}
	raw, err := readSource(path)
	l.bytes += len(raw)
	if err == nil {
		text, err = decodeSource(raw)
	}
	if err != nil {
		return "", "", fmt.Errorf("member %s: %w", path, err)
	}
	if file := fileOf(path); !slices.Contains(l.files, file) {
		l.files = append(l.files, file)
	}
	return path, text, nil
}

func newLoader(main string, includeDirs []string) *loader {
	return &loader{
		dirs:     append(homeOf(main), includeDirs...),
		files:    []string{filepath.Clean(fileOf(main))},
		listings: map[string]map[string]string{},
	}
}

// homeOf returns the places nearest to a source: its library, if it is a member of one, and its folder.
func homeOf(path string) []string {
	if library, _, ok := splitMember(path); ok {
		return []string{library, filepath.Dir(library)}
	}
	return []string{filepath.Dir(path)}
}

// locate returns the path of name in a folder or a library, and whether it is there.
func (l *loader) locate(dir, name string) (path string, found bool) {
	if isFile(dir) {
		path = filepath.Clean(dir) + "(" + name + ")"
		return path, hasMember(path)
	}
	path = l.anyCase(dir, name)
	return path, isFile(path)
}

// find returns the path of a member, or "". It prefers any other file to the includer itself, since
// a program and its copybook often share a name.
func (l *loader) find(name, library, includer string) string {
	fallback := ""
	for _, dir := range l.searchPath(library, includer) {
		for _, extension := range memberExtensions {
			path, found := l.locate(dir, name+extension)
			if !found {
				continue
			}
			if path != includer {
				return path
			}
			fallback = path
		}
	}
	return fallback
}

// searchPath returns the folders to search, in order. A library is taken to be a subfolder.
func (l *loader) searchPath(library, includer string) []string {
	dirs := append(homeOf(includer), l.dirs...)
	if library == "" {
		return dirs
	}
	var libraries []string
	for _, dir := range dirs {
		if path := l.anyCase(dir, library); !isFile(path) {
			libraries = append(libraries, path)
		}
	}
	return append(libraries, dirs...)
}

// anyCase returns the path of name in dir. Names on a mainframe have no letter case, so any will do.
func (l *loader) anyCase(dir, name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	dir, name = filepath.Split(filepath.Join(dir, strings.ReplaceAll(name, `\`, "/")))
	if _, err := os.Stat(dir + name); err == nil {
		return dir + name
	}
	if onDisk, ok := l.listing(dir)[strings.ToLower(name)]; ok {
		return dir + onDisk
	}
	return dir + name
}

// listing returns the names in a folder by their lower-case forms. It reads each folder once.
func (l *loader) listing(dir string) map[string]string {
	if names, ok := l.listings[dir]; ok {
		return names
	}
	names := map[string]string{}
	entries, _ := os.ReadDir(filepath.Clean(dir)) // an unreadable folder has no members
	for _, e := range entries {
		names[strings.ToLower(e.Name())] = e.Name()
	}
	l.listings[dir] = names
	return names
}
