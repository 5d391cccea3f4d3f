package schema

import (
	"bytes"
	"cmp"
	"fmt"
	"go/format"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/structs"
)

// GoOptions are the choices that shape generated Go source.
type GoOptions struct {
	Package string
	// Type names the record's struct, and starts the names of the others. If it is empty, the
	// outputs' names serve.
	Type string
	// Pointers makes every field that can be null a pointer, and not just those where null is usual.
	Pointers bool
}

// A goFile gathers the structs of one Go source file.
type goFile struct {
	GoOptions
	structs []*goStruct
	imports map[string]bool // by package name
}

// A goStruct is one struct type. Its name may still get a suffix, to tell it from another.
type goStruct struct {
	name   string
	about  string // the rest of its doc comment, after the name
	fields []goField
}

// A goField is one field of a struct.
type goField struct {
	key     string // its key in the record, from which its name is made
	tagKey  string // "mfrec" or "json"
	comment string

	// Its type is prefix followed by either scalar or the name of group.
	prefix string // brackets and a star, such as "[3]*"
	scalar string
	group  *goStruct
}

// Go returns structs for package record to fill, or under --tables and --flatten for
// encoding/json to fill from the rows.
func Go(opts GoOptions, outputs []Output) ([]byte, error) {
	if !token.IsIdentifier(opts.Package) || opts.Package == "_" {
		return nil, fmt.Errorf("--package %q: a Go package's name is letters and digits, and no keyword", opts.Package)
	}
	if opts.Type != "" && (!token.IsIdentifier(opts.Type) || !token.IsExported(opts.Type)) {
		return nil, fmt.Errorf("--type %q: use letters and digits, with a capital first", opts.Type)
	}
	g := &goFile{GoOptions: opts, imports: map[string]bool{}}
	for i := range outputs {
		g.addOutput(&outputs[i])
	}
	var names []string
	for _, s := range g.structs {
		names = append(names, s.name)
	}
	for i, name := range distinctNames(names, noLimit) {
		g.structs[i].name = name
	}
	return format.Source(g.source())
}

// addOutput adds the struct for an output's rows, and those for its groups.
func (g *goFile) addOutput(o *Output) {
	s := &goStruct{name: cmp.Or(g.Type, goName(o.Name)), about: "is one record of " + o.Name}
	if o.isTable() {
		s = &goStruct{name: g.Type + goName(o.Name), about: "is one row of the table " + o.Name}
	}
	addMetadata := func(key, goType string) {
		s.fields = append(s.fields, goField{key: key, tagKey: o.tagKey(), scalar: goType})
	}
	if o.Options.WithFile {
		addMetadata(plan.FileKey, "string")
	}
	for _, key := range o.Options.Keys {
		if key == plan.ParentKey {
			addMetadata(key, "*int64")
		} else {
			addMetadata(key, "int64")
		}
	}
	g.addStruct(o, s, s.name, o.rows().Root)
	if o.Options.Lossless {
		addMetadata(plan.RawKey, "[]byte")
	}
}

// tagKey returns the key of the struct tags, which depends on the package that fills the structs.
func (o *Output) tagKey() string {
	if o.isFlat() {
		return "json"
	}
	return structs.TagKey
}

// addStruct adds a group's fields to s. The names of inner structs start with stem.
func (g *goFile) addStruct(o *Output, s *goStruct, stem string, group *plan.Node) {
	g.structs = append(g.structs, s)
	for _, child := range group.Children {
		s.fields = append(s.fields, g.newField(o, stem, child))
	}
}

// newField returns the Go field for a node. If that is a group, it also adds a struct for it.
func (g *goFile) newField(o *Output, stem string, n *plan.Node) goField {
	f := goField{key: n.Key, tagKey: o.tagKey()}
	optional := !o.required(n) || !o.isFlat() && o.Source.IsView(n)
	for n.Kind == plan.Table {
		if optional || o.Source.Counted(n) {
			f.prefix += "[]"
		} else {
			f.prefix += "[" + strconv.Itoa(n.Max) + "]"
		}
		optional = false // a nil slice shows that the table is absent, so its elements need not
		n = n.Element
	}
	if optional || n.Kind == plan.Leaf && g.wantsPointer(o, n) {
		f.prefix += "*"
	}
	if n.Kind == plan.Leaf {
		f.scalar = g.scalarType(o, n.Codec)
		f.comment = declaration(n.Item)
	} else {
		f.group = &goStruct{name: stem + goName(n.Key), about: "is the group " + structs.Name(n)}
		g.addStruct(o, f.group, stem, n)
	}
	return f
}

// wantsPointer reports whether a leaf's Go field is a pointer, so that it can hold null.
//
// Package record returns an error for a null that has nowhere to go, so by default only the fields
// in which null is usual are pointers. But encoding/json would leave a zero in silence, so under
// --tables every field that can be null is one.
func (g *goFile) wantsPointer(o *Output, leaf *plan.Node) bool {
	if g.Pointers || o.isFlat() {
		return o.nullable(leaf)
	}
	return o.isOftenNull(leaf)
}

// scalarType returns the Go type for a field's values, and notes the import that it needs.
func (g *goFile) scalarType(o *Output, c *field.Codec) string {
	name := structs.GoType(c)
	switch {
	case c.Type == field.Date && o.isFlat():
		name = "string" // encoding/json reads a time.Time only if it has a time of day
	case o.Options.NumbersAsStrings && c.Type != field.Date && c.Type != field.Bool:
		name = "string"
	case o.isFlat() && field.HasNaN(c):
		name = "json.RawMessage" // a number, or a string such as "NaN"
	}
	if pkg, _, qualified := strings.Cut(name, "."); qualified {
		g.imports[pkg] = true
	}
	return name
}

// source returns the text of the file, which is yet to be formatted.
func (g *goFile) source() []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "// Code generated by mfrec schema. DO NOT EDIT.\n\npackage %s\n", g.Package)
	g.writeImports(&text)
	for _, s := range g.structs {
		fmt.Fprintf(&text, "\n// %s %s.\ntype %[1]s struct {\n", s.name, oneLine(s.about))
		s.writeFields(&text)
		text.WriteString("}\n")
	}
	return text.Bytes()
}

func (g *goFile) writeImports(text *bytes.Buffer) {
	if len(g.imports) == 0 {
		return
	}
	text.WriteString("\nimport (\n")
	if g.imports["json"] {
		fmt.Fprintln(text, `"encoding/json"`)
	}
	if g.imports["time"] {
		fmt.Fprintln(text, `"time"`)
	}
	if g.imports["decimal"] {
		fmt.Fprintln(text) // sets it apart from the standard library
		fmt.Fprintln(text, `"github.com/mfrec/mfrec/decimal"`)
	}
	text.WriteString(")\n")
}

func (s *goStruct) writeFields(text *bytes.Buffer) {
	var names []string
	for _, f := range s.fields {
		names = append(names, goName(f.key))
	}
	for i, name := range distinctNames(names, noLimit) {
		f := &s.fields[i]
		fmt.Fprintf(text, "%s %s %s", name, f.goType(), f.tag())
		if f.comment != "" {
			text.WriteString(" // " + oneLine(f.comment))
		}
		text.WriteByte('\n')
	}
}

func (f *goField) goType() string {
	if f.group != nil {
		return f.prefix + f.group.name
	}
	return f.prefix + f.scalar
}

// tag returns the field's struct tag as a Go literal, in backquotes if the key allows them.
func (f *goField) tag() string {
	tag := f.tagKey + ":" + strconv.Quote(f.key)
	if strconv.CanBackquote(tag) {
		return "`" + tag + "`"
	}
	return strconv.Quote(tag)
}

// initialisms are the words that Go's style keeps in capitals.
var initialisms = []string{"ID", "IP", "URL", "UUID"}

// goName makes an exported identifier of any name: ORDER-ID becomes OrderID.
func goName(key string) string {
	var name strings.Builder
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for word := range strings.FieldsFuncSeq(key, isSeparator) {
		upper := strings.ToUpper(word)
		if slices.Contains(initialisms, upper) {
			name.WriteString(upper)
			continue
		}
		if word == upper { // a word in mixed case keeps its inner capitals
			word = strings.ToLower(word)
		}
		letters := []rune(word)
		letters[0] = unicode.ToUpper(letters[0])
		name.WriteString(string(letters))
	}
	if !token.IsExported(name.String()) {
		return "X" + name.String() // it starts with a digit, or a letter that has no capital
	}
	return name.String()
}
