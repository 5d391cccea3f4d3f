// Package structs moves values between records and Go's own types.
//
// A struct type is checked against a plan once, and compiled into a tree of targets that says
// which slot each of its fields stands for. Decoding and encoding only walk that tree, and
// reach each Go field by its offset, as the type that it was found to have.
package structs

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"github.com/mfrec/mfrec/internal/plan"
)

// TagKey is the key of the struct tags that name fields.
const TagKey = "mfrec"

// A Binding ties a struct type to a plan. It is immutable.
type Binding struct {
	root   target
	extras []extra
	// Unreadable and Unwritable say why the type serves in only one direction, or are nil.
	Unreadable, Unwritable error
}

// A target is a Go value, and the node that it stands for.
type target struct {
	node    *plan.Node
	name    string       // of the Go field, for messages
	goType  reflect.Type // with any pointer taken off
	offset  uintptr      // of the Go field in its struct
	size    uintptr      // of the Go field
	scalar  Scalar
	members []target // of a struct
	element *target  // of a slice or an array

	pointer  bool
	nullZero bool // the zero value stands for null
	optional bool // the node is in a view, or is one, that its struct's node may lack
	counted  bool // the table has a counter
}

// at returns the Go field at p, pointer and all.
func (t *target) at(p unsafe.Pointer) reflect.Value {
	if t.pointer {
		return reflect.NewAt(reflect.PointerTo(t.goType), p).Elem()
	}
	return reflect.NewAt(t.goType, p).Elem()
}

// An extra is a Go field for one of the keys that mfrec adds.
type extra struct {
	key    string
	offset uintptr
}

var extraTypes = map[string]reflect.Type{
	plan.RawKey: reflect.TypeFor[[]byte](), plan.FileKey: reflect.TypeFor[string](),
	plan.RecordKey: reflect.TypeFor[int64](), plan.OffsetKey: reflect.TypeFor[int64](),
	plan.ParentKey: reflect.TypeFor[*int64](),
}

type compiler struct {
	plan    *plan.Plan
	binding *Binding
	owners  map[*plan.Node]string // the Go field of each leaf
}

// Compile checks that a struct type can hold every value of the fields that it names.
func Compile(p *plan.Plan, t reflect.Type) (*Binding, error) {
	c := &compiler{plan: p, binding: &Binding{}, owners: map[*plan.Node]string{}}
	root := &c.binding.root
	root.node, root.name = p.Root, cmp.Or(t.Name(), "struct")
	if err := c.addMembers(root, t, 0); err != nil {
		return nil, err
	}
	if len(root.members)+len(c.binding.extras) == 0 {
		return nil, fmt.Errorf("%s has no exported fields", t)
	}
	return c.binding, nil
}

// addMembers binds the fields of a struct, which may be embedded at some offset in to's own.
func (c *compiler) addMembers(to *target, t reflect.Type, offset uintptr) error {
	for i := range t.NumField() {
		f := t.Field(i)
		tag, tagged := f.Tag.Lookup(TagKey)
		f.Offset += offset
		var err error
		switch {
		case tag == "-":
		case f.Anonymous && !tagged && f.Type.Kind() == reflect.Struct && scalarOf(f.Type) == notScalar:
			err = c.addMembers(to, f.Type, f.Offset)
		case !f.IsExported() && tagged:
			err = fmt.Errorf("%s.%s has a tag, but is not exported", to.name, f.Name)
		case !f.IsExported() && f.Anonymous && f.Type.Kind() == reflect.Pointer && f.Type.Elem().Kind() == reflect.Struct:
			err = fmt.Errorf("%s embeds %s, whose fields would be passed over; embed the struct itself, or tag it `%s:\"-\"`", to.name, f.Type, TagKey)
		case !f.IsExported():
		case extraTypes[tag] != nil && to.node == c.plan.Root:
			c.binding.extras = append(c.binding.extras, extra{tag, f.Offset})
			if f.Type != extraTypes[tag] {
				err = fmt.Errorf("%s.%s must have the type %s, to hold %s", to.name, f.Name, extraTypes[tag], tag)
			}
		default:
			err = c.addMember(to, f, tag)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *compiler) addMember(to *target, f reflect.StructField, tag string) error {
	member := target{name: to.name + "." + f.Name, offset: f.Offset}
	name, option, _ := strings.Cut(tag, ",")
	if member.nullZero = option == "nullzero"; option != "" && !member.nullZero {
		return fmt.Errorf("%s: the tag has the option %q, and the only one is nullzero", member.name, option)
	}
	nodes, err := Resolve(c.plan, to.node, cmp.Or(name, f.Name))
	if len(nodes) > 1 {
		err = Ambiguous(cmp.Or(name, f.Name), nodes)
	}
	if err != nil && name == "" {
		return fmt.Errorf("%s: %w\n  name its field with a tag, or leave it out with `%s:\"-\"`", member.name, err, TagKey)
	} else if err != nil {
		return fmt.Errorf("%s: %w", member.name, err)
	}
	if err := c.fill(&member, f.Type, to.node, nodes[0]); err != nil {
		return err
	}
	to.members = append(to.members, member)
	return nil
}

// fill completes the target for a node below from. Each table between them takes a slice or an array.
func (c *compiler) fill(t *target, goType reflect.Type, from, n *plan.Node) error {
	t.node = n
	for up := n; up != from; up = up.Parent {
		if up.Kind == plan.Table {
			t.node, t.optional = up, false
		}
		t.optional = t.optional || c.plan.IsView(up)
	}
	inner := goType
	if t.pointer = goType.Kind() == reflect.Pointer; t.pointer {
		inner = goType.Elem()
	}
	t.goType, t.size = inner, goType.Size()
	var err error
	switch t.node.Kind {
	case plan.Leaf:
		err = c.fillLeaf(t, inner)
	case plan.Group:
		if inner.Kind() == reflect.Struct && inner != decimalType && inner != timeType {
			return c.addMembers(t, inner, 0)
		}
		err = errors.New("it is a group; use a struct, or read it as one value with --field GROUP=text")
	case plan.Table:
		t.counted = c.plan.Counted(t.node)
		if err = t.checkTable(inner); err == nil {
			t.element = &target{name: t.name, nullZero: t.nullZero}
			return c.fill(t.element, inner.Elem(), t.node, n)
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %s cannot hold %s: %w", t.name, goType, Name(t.node), err)
	}
	return nil
}

func (t *target) checkTable(goType reflect.Type) error {
	switch kind := goType.Kind(); {
	case kind == reflect.Slice, kind == reflect.Array && !t.counted && goType.Len() == t.node.Max:
		return nil
	case t.counted:
		return fmt.Errorf("it is a table of %d to %d elements; use a slice", t.node.Min, t.node.Max)
	}
	return fmt.Errorf("it is a table; use a slice, or an array of %d", t.node.Max)
}

func (c *compiler) fillLeaf(t *target, goType reflect.Type) error {
	b := c.binding
	if other, taken := c.owners[t.node]; taken {
		b.Unwritable = fmt.Errorf("%s and %s would both be written to %s", other, t.name, Name(t.node))
	}
	c.owners[t.node] = t.name
	if t.scalar = scalarOf(goType); t.scalar == marshaled {
		if !reflect.PointerTo(goType).Implements(marshaler) {
			b.Unwritable = fmt.Errorf("%s: %s has no MarshalText method", t.name, goType)
		}
		if !reflect.PointerTo(goType).Implements(unmarshaler) {
			b.Unreadable = fmt.Errorf("%s: %s has no UnmarshalText method", t.name, goType)
		}
	}
	return holds(goType, t.scalar, t.node.Codec)
}
