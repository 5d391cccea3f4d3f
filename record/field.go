package record

import (
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/structs"
)

// A Ref tells the methods of [Record] which field, group or table is meant. It is either a
// string, as [Plan.Field] takes, or a *[Field].
type Ref = any

// A Field is a name that has been looked up once. It serves every record of its plan, and is
// safe for concurrent use.
type Field struct {
	catalog *catalog
	name    string
	places  []place // one, unless several record types repeat the field
}

// A place is where a field lies in the layout: its node, and the tables around it, outermost first.
type place struct {
	node   *plan.Node
	tables []*plan.Node
}

// A BindError reports a name or a Go type that does not fit the layout: a mistake in the
// program, whatever the data.
type BindError struct{ Err error }

func (e *BindError) Error() string { return e.Err.Error() }

// Unwrap returns e.Err.
func (e *BindError) Unwrap() error { return e.Err }

func bindErrorf(format string, args ...any) error { return &BindError{fmt.Errorf(format, args...)} }

// Field looks up a field, a group or a table. The name matches in any letter case, with or
// without its hyphens, and GROUP.NAME qualifies it. A field that several record types have at
// the same place needs no qualifier. The error is a *[BindError].
func (p *Plan) Field(name string) (*Field, error) { return p.catalog.field(name) }

// String returns the name that was looked up.
func (f *Field) String() string { return f.name }

// A catalog remembers the names and the struct types that have been checked against a plan.
type catalog struct {
	core       *plan.Plan
	fields     sync.Map                 // of *Field, by name
	bindings   sync.Map                 // of *structs.Binding, by bindingKey
	marshalers sync.Pool                // of *marshaler
	builders   sync.Pool                // of *structs.Builder
	templates  func() []render.Template // for a validator
}

type bindingKey struct {
	core   *plan.Plan
	goType reflect.Type
}

func newCatalog(core *plan.Plan) *catalog {
	return &catalog{core: core, templates: sync.OnceValue(func() []render.Template { return validatorTemplates(core) })}
}

func (c *catalog) field(name string) (*Field, error) {
	if f, ok := c.fields.Load(name); ok {
		return f.(*Field), nil
	}
	nodes, err := structs.Resolve(c.core, c.core.Root, name)
	if err != nil {
		return nil, &BindError{err}
	}
	if len(nodes) > 1 && !repeated(nodes) {
		return nil, &BindError{structs.Ambiguous(name, nodes)}
	}
	f := &Field{catalog: c, name: name}
	for _, n := range nodes {
		f.places = append(f.places, place{node: n, tables: n.Tables()})
	}
	c.fields.Store(name, f)
	return f, nil
}

// repeated reports whether the nodes are one field, declared alike in several views.
func repeated(nodes []*plan.Node) bool {
	for _, n := range nodes {
		if n.Kind != plan.Leaf || len(n.Tables()) > 0 || !declaredAlike(nodes[0], n) {
			return false
		}
	}
	return true
}

// declaredAlike reports whether two leaves read the same bytes as the same kind of value.
func declaredAlike(a, b *plan.Node) bool {
	x, y := a.Item, b.Item
	sameBytes := x.Offset == y.Offset && x.Length == y.Length
	samePicture := x.Kind == y.Kind && x.Scale == y.Scale && x.Signed == y.Signed
	return sameBytes && samePicture && a.Codec.Type == b.Codec.Type
}

// binding returns a struct type's binding to core, which is the catalog's plan or a variant of it.
func (c *catalog) binding(core *plan.Plan, goType reflect.Type) (*structs.Binding, error) {
	key := bindingKey{core: core, goType: goType}
	if b, ok := c.bindings.Load(key); ok {
		return b.(*structs.Binding), nil
	}
	b, err := structs.Compile(core, goType)
	if err != nil {
		return nil, &BindError{err}
	}
	c.bindings.Store(key, b)
	return b, nil
}

// resolve returns the Field that a Ref stands for. It is an error unless the field, with that
// many indexes, is the wanted kind of node.
func (c *catalog) resolve(ref Ref, indexes int, want plan.NodeKind) (f *Field, err error) {
	switch ref := ref.(type) {
	case *Field:
		f = ref
		if f == nil || f.catalog != c {
			err = bindErrorf("the Field did not come from this record's plan")
		}
	case string:
		f, err = c.field(ref)
	default:
		err = bindErrorf("a field is given as a string or a *record.Field, not as %v", reflect.TypeOf(ref))
	}
	if err != nil {
		return nil, err
	}
	return f, f.check(indexes, want)
}

// shift returns how many slots lie between the first element of the outer tables and the one
// that index names. It is not ok if a table cannot have that element.
func (p place) shift(index []int) (slots int, ok bool) {
	for i, at := range index {
		if at < 0 || at >= p.tables[i].Max {
			return 0, false
		}
		slots += at * p.tables[i].Element.Slots
	}
	return slots, true
}

// at returns what some indexes lead to: the node itself, or else the first table left open.
func (p place) at(indexes int) *plan.Node {
	if indexes < len(p.tables) {
		return p.tables[indexes]
	}
	return p.node
}

// in returns the same place in another variant of its plan.
func (p place) in(other *plan.Plan) place {
	n := other.Root
	for _, key := range p.node.Keys() {
		n = n.Children[slices.IndexFunc(n.Children, func(child *plan.Node) bool { return child.Key == key })]
		for n.Kind == plan.Table {
			n = n.Element
		}
	}
	return place{node: n, tables: n.Tables()}
}

// check returns an error unless the field, with that many indexes, is the wanted kind of node.
func (f *Field) check(indexes int, want plan.NodeKind) error {
	p := &f.places[0]
	tables := len(p.tables)
	switch {
	case want == plan.Table && tables == 0:
		return bindErrorf("%s is not a table", f.name)
	case want == plan.Table && indexes >= tables:
		return bindErrorf("the length of %s takes at most %d indexes, not %d", f.name, tables-1, indexes)
	case want == plan.Leaf && p.node.Kind != plan.Leaf:
		return bindErrorf("%s is a group; name one of its fields", f.name)
	case indexes > tables, want == plan.Leaf && indexes < tables:
		return bindErrorf("%s takes one index for each table around it: %d, not %d", f.name, tables, indexes)
	}
	return nil
}
