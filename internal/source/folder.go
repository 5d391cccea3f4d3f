package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Expand returns the files that a path stands for, in order of name: those at any depth in a folder,
// those that match a pattern such as in/*.dat, or else the path itself. A file whose name is the very
// pattern wins over it. Names that start with . or _, which Spark and editors leave about, are left out.
func Expand(path string) ([]string, error) {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		files, err := appendFiles(nil, path, nil)
		if err == nil && len(files) == 0 {
			err = fmt.Errorf("%s is a folder with no file to read", path)
		}
		return files, err
	case err != nil && strings.ContainsAny(path, "*?["):
		return filesMatching(path)
	}
	return []string{path}, nil
}

// IsHidden reports whether a file in a folder is passed over for its name.
func IsHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") }

// appendFiles appends path, or the files under it if it is a folder. It follows links, and so needs
// the folders that it is already in.
func appendFiles(files []string, path string, within []fs.FileInfo) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return append(files, path), nil
	}
	if slices.ContainsFunc(within, func(outer fs.FileInfo) bool { return os.SameFile(info, outer) }) {
		return nil, fmt.Errorf("%s is a link to a folder that holds it", path)
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	// The path is not cleaned, for the same reason as in followLinks.
	const separator = string(filepath.Separator)
	prefix := strings.TrimSuffix(path, separator) + separator
	for _, entry := range entries {
		if IsHidden(entry.Name()) {
			continue
		}
		files, err = appendFiles(files, prefix+entry.Name(), append(within, info))
		if err != nil {
			return nil, err
		}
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
		files, err = appendFiles(files, match, nil)
		if err != nil {
			return nil, err
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s: no file has this name or matches it: %w", pattern, fs.ErrNotExist)
	}
	return files, nil
}

// hidesMatch reports whether a wildcard has matched a hidden name, in any part of the path.
func hidesMatch(pattern, match string) bool {
	for pattern != filepath.Dir(pattern) {
		if IsHidden(filepath.Base(match)) && !IsHidden(filepath.Base(pattern)) {
			return true
		}
		pattern = filepath.Dir(pattern)
		match = filepath.Dir(match)
	}
	return false
}
