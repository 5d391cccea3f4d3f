// Package layers_test enforces the direction of imports that docs/architecture.md describes.
package layers_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/mfrec/mfrec/"

var checkout = os.DirFS("../..")

// readLayers returns the rows of the table of packages in architecture.md, from the top down.
// The page is the one statement of the rule, so it cannot fall out of date.
func readLayers(t *testing.T) (layers [][]string) {
	page, err := fs.ReadFile(checkout, "docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "\n## Packages\n")
	section, _, _ = strings.Cut(section, "\n## ")
	for _, row := range regexp.MustCompile("(?m)^\\| (`[^|]*) \\|").FindAllStringSubmatch(section, -1) {
		layers = append(layers, strings.Split(strings.ReplaceAll(row[1], "`", ""), ", "))
	}
	return layers
}

// locate returns the layer of a package, and the entry that covers it: its own, or else that of
// the nearest folder above it.
func locate(layers [][]string, pkg string) (layer int, entry string) {
	for entry = pkg; entry != "."; entry = path.Dir(entry) {
		short := strings.TrimPrefix(entry, "internal/")
		if layer = slices.IndexFunc(layers, func(row []string) bool { return slices.Contains(row, short) }); layer >= 0 {
			return layer, entry
		}
	}
	return -1, ""
}

// readImports returns what each package of the product imports from this module. Tests may import
// anything, and so may the packages that only help them.
func readImports(t *testing.T) map[string][]string {
	imports := map[string][]string{}
	err := fs.WalkDir(checkout, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == "tools" || strings.HasSuffix(name, "test") || entry.Name() == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(checkout, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			return err
		}
		pkg := path.Dir(name)
		list := imports[pkg]
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if own, ok := strings.CutPrefix(imported, module); ok && !slices.Contains(list, own) {
				list = append(list, own)
			}
		}
		imports[pkg] = list
		return nil
	})
	if err != nil || len(imports) == 0 {
		t.Fatalf("found %d packages: %v", len(imports), err)
	}
	return imports
}

func TestImportsPointDown(t *testing.T) {
	layers := readLayers(t)
	for pkg, imports := range readImports(t) {
		layer, entry := locate(layers, pkg)
		if layer < 0 {
			t.Errorf("%s is not in the table of packages in docs/architecture.md", pkg)
			continue
		}
		for _, imported := range imports {
			if other, otherEntry := locate(layers, imported); other <= layer && otherEntry != entry {
				t.Errorf("%s imports %s, which is not below it in docs/architecture.md", pkg, imported)
			}
		}
	}
}

// Some layers must not know of others even though those lie below them.
func TestLayersKeepToTheirJobs(t *testing.T) {
	rules := []struct{ folder, forbidden, why string }{
		{"internal/format", "copybook", "a format knows nothing of COBOL"},
		{"internal/frame", "copybook", "framing knows nothing of layouts"},
		{"internal/frame", "internal/field", "framing knows nothing of fields"},
		{"internal/frame", "internal/plan", "framing knows nothing of fields"},
		{"internal/source", "internal/field", "a source knows nothing of fields"},
	}
	for pkg, imports := range readImports(t) {
		for _, rule := range rules {
			if strings.HasPrefix(pkg+"/", rule.folder+"/") && slices.Contains(imports, rule.forbidden) {
				t.Errorf("%s imports %s, but %s", pkg, rule.forbidden, rule.why)
			}
		}
	}
}
