package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Expand returns the files that a path stands for, in order of name: those in a folder, those that
// match a pattern such as in/*.dat, or else the path itself. A file whose name is the very pattern
// wins over it. Names that start with . or _, which Spark and editors leave about, are passed over.
func Expand(path string) ([]string, error) {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return filesIn(path)
	case err != nil && strings.ContainsAny(path, "*?["):
		return filesMatching(path)
	}
	return []string{path}, nil
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") }

// filesIn refuses a folder within the folder, since to pass over it could lose records.
func filesIn(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		if isHidden(entry.Name()) {
			continue
		}
		path := strings.TrimSuffix(folder, string(filepath.Separator)) + string(filepath.Separator) + entry.Name()
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if info.IsDir() {
			return nil, fmt.Errorf("%s is a folder within a folder; name what is to be read with a pattern, such as '%s'",
				path, filepath.Join(folder, "*", "*"))
		}
		files = append(files, path)
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s is a folder with no file to read", folder)
	}
	return files, nil
}

// filesMatching takes a folder that matches for its files.
func filesMatching(pattern string) ([]string, error) {
	matches, err := filepath.Glob(pattern)
	if err != nil && !errors.Is(err, filepath.ErrBadPattern) {
		return nil, err
	}
	var files []string
	for _, match := range matches {
		if hidesMatch(pattern, match) {
			continue
		}
		more, err := Expand(match)
		if err != nil {
			return nil, err
		}
		files = append(files, more...)
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s: no file has this name or matches it: %w", pattern, fs.ErrNotExist)
	}
	return files, nil
}

// hidesMatch reports whether a wildcard has matched a hidden name, in any part of the path.
func hidesMatch(pattern, match string) bool {
	for pattern != filepath.Dir(pattern) {
		if isHidden(filepath.Base(match)) && !isHidden(filepath.Base(pattern)) {
			return true
		}
		pattern = filepath.Dir(pattern)
		match = filepath.Dir(match)
	}
	return false
}
