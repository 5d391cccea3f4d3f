package compat

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/record"
)

const module = "github.com/mfrec/mfrec"

func TestGoAPI(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	listing, err := exec.Command("go", "list", "-export", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", module+"/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(listing)) {
		words := strings.SplitN(strings.TrimSpace(line), " ", 3)
		private := strings.Contains(words[0], "/internal/") || strings.HasPrefix(words[0], module+"/test/")
		if words[1] != "main" && !private {
			exports[words[0]] = words[2]
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var lines []string
	for path := range exports {
		pkg, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			for _, line := range describe(pkg.Scope().Lookup(name)) {
				lines = append(lines, strings.TrimPrefix(path, module+"/")+": "+line)
			}
		}
	}
	checkPromises(t, "testdata/api.txt", lines)
}

// describe returns a line for each thing about an object that a program can depend on.
func describe(object types.Object) []string {
	if !object.Exported() {
		return nil
	}
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", object.Name(), spell(object.Type()), object.Val().ExactString())}
	case *types.TypeName:
		return describeType(object.Name(), object.Type())
	case *types.Func:
		return []string{"func " + object.Name() + strings.TrimPrefix(spell(object.Type()), "func")}
	}
	return []string{"var " + object.Name() + " " + spell(object.Type())}
}

func describeType(name string, typ types.Type) (lines []string) {
	if types.Comparable(typ) {
		lines = append(lines, "type "+name+" is comparable")
	}
	switch underlying := typ.Underlying().(type) {
	case *types.Struct:
		lines = append(lines, "type "+name+" struct")
		for field := range underlying.Fields() {
			if field.Exported() {
				lines = append(lines, "field "+name+"."+field.Name()+" "+spell(field.Type()))
			}
		}
	case *types.Interface:
		lines = append(lines, "type "+name+" interface")
	default:
		lines = append(lines, "type "+name+" "+spell(underlying))
	}
	for receiver, methods := range map[string]types.Type{name: typ, "*" + name: types.NewPointer(typ)} {
		for method := range types.NewMethodSet(methods).Methods() {
			onValue := types.NewMethodSet(typ).Lookup(method.Obj().Pkg(), method.Obj().Name()) != nil
			if method.Obj().Exported() && onValue == (receiver == name) && !isFormatMethod(typ, method.Obj().Name()) {
				lines = append(lines, fmt.Sprintf("method (%s) %s%s", receiver, method.Obj().Name(), strings.TrimPrefix(spell(method.Type()), "func")))
			}
		}
	}
	return lines
}

// isFormatMethod reports whether a method is there only for record.Format, whose methods take
// internal types and are documented as not for use.
func isFormatMethod(typ types.Type, name string) bool {
	_, inFormat := reflect.TypeFor[record.Format]().MethodByName(name)
	return inFormat && types.NewMethodSet(typ).Lookup(nil, "NewSink") != nil
}

// spell writes a type without the names of parameters, which programs cannot depend on.
func spell(typ types.Type) string {
	prefix := ""
	if signature, ok := typ.(*types.Signature); ok {
		for parameter := range signature.TypeParams().TypeParams() {
			prefix += fmt.Sprintf("[%s %s]", parameter, spell(parameter.Constraint()))
		}
		typ = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return strings.Replace(types.TypeString(typ, (*types.Package).Name), "func", "func"+prefix, 1)
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for v := range tuple.Variables() {
		variables = append(variables, types.NewParam(token.NoPos, nil, "", v.Type()))
	}
	return types.NewTuple(variables...)
}
