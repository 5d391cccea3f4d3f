package copybook

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// ParseFiles reads several copybooks as one layout, whose records are the 01 levels of them all,
// in order. One path gives what [ParseFile] gives, and a file that is named twice counts once.
//
// A copybook with no 01 level gives a record that is named after its file, in capitals: ORDERS for
// orders.cpy. So does one whose only 01 level has the same name as one in another copybook. If it
// has several, the file's name goes in front of that name, as in ORDERS-REC.
//
// Beside a LOAD statement of Db2, a DCLGEN or a CREATE TABLE gives no record. It supplies what the
// statement leaves out, such as the scale of a DECIMAL.
func ParseFiles(paths []string, opts Options) (*Layout, error) {
	if opts.needsArranging() {
		return parseAndArrange(opts, func(opts Options) (*Layout, error) { return ParseFiles(paths, opts) })
	}
	paths = distinctFiles(paths)
	if len(paths) == 0 {
		return nil, errors.New("no copybook is named")
	}
	if sources := loadAndTables(paths, opts); sources != nil {
		return parseLoads(sources, opts)
	}
	var books []*Layout
	for _, path := range paths {
		book, err := ParseFile(path, opts)
		if err != nil {
			return nil, err
		}
		books = append(books, book)
	}
	if len(books) == 1 {
		return books[0], nil
	}
	if err := nameRecords(books, paths); err != nil {
		return nil, err
	}
	language, err := commonLanguage(books, paths)
	if err != nil {
		return nil, err
	}
	all := &Layout{Language: language, Dialect: books[0].Dialect}
	for _, book := range books {
		all.Records = append(all.Records, book.Records...)
		all.Files = append(all.Files, book.Files...)
		all.Warnings = append(all.Warnings, book.Warnings...)
		all.takeCodePage(book)
	}
	all.Files = distinctFiles(all.Files)
	return all, nil
}

// takeCodePage gives a layout the code page of a copybook that is part of it, unless it has one.
func (l *Layout) takeCodePage(book *Layout) {
	switch {
	case l.CodePage == "":
		l.CodePage = book.CodePage
	case book.CodePage != "" && strings.TrimLeft(book.CodePage, "0") != strings.TrimLeft(l.CodePage, "0"):
		const conflict = "CODEPAGE(%s) is not applied, since another copybook says CODEPAGE(%s); --codepage overrides both"
		l.Warnings = append(l.Warnings, errorInFile(book.Files[0], fmt.Sprintf(conflict, book.CodePage, l.CodePage)))
	}
}

// distinctFiles returns the paths without those that lead to the same file as an earlier one.
func distinctFiles(paths []string) []string {
	var distinct []string
	var seen []os.FileInfo
	for _, path := range paths {
		info, err := os.Stat(path)
		if err == nil {
			if slices.ContainsFunc(seen, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
				continue
			}
			seen = append(seen, info)
		}
		distinct = append(distinct, path)
	}
	return distinct
}

// nameRecords gives the records of each copybook names that those of the others do not have.
func nameRecords(books []*Layout, paths []string) error {
	shared := sharedNames(books)
	for i, book := range books {
		for _, record := range book.Records {
			if record.Name != "" && !shared[strings.ToUpper(record.Name)] {
				continue
			}
			name := nameFromPath(paths[i])
			if len(book.Records) > 1 {
				name += "-" + record.Name
			}
			record.Name = name
			record.Level = max(record.Level, 1)
			record.Filler = false
		}
	}
	shared = sharedNames(books)
	for i, book := range books {
		for _, record := range book.Records {
			if shared[strings.ToUpper(record.Name)] {
				const clash = "another copybook also gives a record named %s; rename one of the files, or its 01 level"
				return errorInFile(paths[i], fmt.Sprintf(clash, record.Name))
			}
		}
	}
	return nil
}

// sharedNames returns, in capitals, the names of records that more than one copybook has.
func sharedNames(books []*Layout) map[string]bool {
	shared := map[string]bool{}
	owners := map[string]*Layout{}
	for _, book := range books {
		for _, record := range book.Records {
			name := strings.ToUpper(record.Name)
			if owners[name] != nil && owners[name] != book {
				shared[name] = true
			}
			owners[name] = book
		}
	}
	return shared
}

// nameFromPath makes a record's name of a file's. A character that means something in a flag, as
// the dot does in GROUP.NAME, becomes a hyphen.
func nameFromPath(path string) string {
	if _, member, ok := splitMember(path); ok {
		path = member
	}
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if name == "" {
		name = filepath.Base(path)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_$#@", r) {
			return unicode.ToUpper(r)
		}
		return '-'
	}, name)
}

// commonLanguage returns the language of a layout that is made of these copybooks. Items carry
// their own storage rules, so the layout's language decides just one thing: PL/I's REFER always
// moves what follows it, and COBOL's DEPENDING ON may not. Copybooks that have either settle it.
func commonLanguage(books []*Layout, paths []string) (Language, error) {
	decider := -1
	for i, book := range books {
		if !hasCounter(book) {
			continue
		}
		if decider >= 0 && books[decider].Language != book.Language {
			const mixed = "DEPENDING ON and REFER cannot be in one layout, and this copybook and %s have one each; " +
				"write both in one language"
			return "", errorInFile(paths[i], fmt.Sprintf(mixed, paths[decider]))
		}
		decider = i
	}
	return books[max(decider, 0)].Language, nil
}

// hasCounter reports whether the size of any item depends on another field.
func hasCounter(book *Layout) bool {
	isCounted := func(d Dimension) bool { return d.DependingOn != nil }
	for _, record := range book.Records {
		for item := range record.All() {
			if item.LengthFrom != nil || slices.ContainsFunc(item.Occurs, isCounted) {
				return true
			}
		}
	}
	return false
}
