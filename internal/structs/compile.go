package structs

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/mfrec/mfrec/internal/plan"
)

// TagKey is the key of the struct tags that name fields, as in `mfrec:"ORDER-ID,nullzero"`.
const TagKey = "mfrec"

// A compiler builds one Binding.
type compiler struct {
	plan    *plan.Plan
	binding *Binding
	owners  map[*plan.Node]string // the Go field that each leaf is bound to so far
}

// Compile binds a struct type to a plan. It checks that the type can hold every value of the
// fields that it names.
func Compile(p *plan.Plan, structType reflect.Type) (*Binding, error) {
	b := &Binding{root: target{node: p.Root, name: cmp.Or(structType.Name(), "struct")}}
	c := &compiler{plan: p, binding: b, owners: map[*plan.Node]string{}}
	if err := c.addFields(&b.root, structType, 0); err != nil {
		return nil, err
	}
	if len(b.root.members) == 0 && len(b.metadata) == 0 {
		return nil, fmt.Errorf("%s has no exported fields", structType)
	}
	return b, nil
}

// addFields adds the fields of a struct to a group's target. The struct is the group's own, or
// one that is embedded in it at some offset.
func (c *compiler) addFields(group *target, structType reflect.Type, offset uintptr) error {
	for i := range structType.NumField() {
		f := structType.Field(i)
		f.Offset += offset
		if err := c.addField(group, f); err != nil {
			return err
		}
	}
	return nil
}

func (c *compiler) addField(group *target, f reflect.StructField) error {
	tag, tagged := f.Tag.Lookup(TagKey)
	embedsStruct := f.Anonymous && f.Type.Kind() == reflect.Struct && scalarOf(f.Type) == notScalar
	switch {
	case tag == "-":
		return nil
	case embedsStruct && !tagged:
		return c.addFields(group, f.Type, f.Offset)
	case !f.IsExported():
		return checkUnexported(group, f, tagged)
	case metadataTypes[tag] != nil && group.node == c.plan.Root:
		return c.addMetadata(f, tag)
	}
	return c.addMember(group, f, tag)
}

// checkUnexported returns an error if the author of an unexported field seems to want it filled.
func checkUnexported(group *target, f reflect.StructField, tagged bool) error {
	if tagged {
		return fmt.Errorf("%s.%s has a tag, but is not exported", group.name, f.Name)
	}
	if f.Anonymous && f.Type.Kind() == reflect.Pointer && f.Type.Elem().Kind() == reflect.Struct {
		return fmt.Errorf("%s embeds %s, whose fields would be passed over; "+
			"embed the struct itself, or tag it `%s:\"-\"`", group.name, f.Type, TagKey)
	}
	return nil
}

func (c *compiler) addMetadata(f reflect.StructField, key string) error {
	b := c.binding
	if f.Type != metadataTypes[key] {
		return fmt.Errorf("%s.%s must have the type %s, to hold %s", b.root.name, f.Name, metadataTypes[key], key)
	}
	b.metadata = append(b.metadata, metadataField{key: key, offset: f.Offset})
	return nil
}

// addMember binds a Go field to the node that its tag names, or else that its own name does.
func (c *compiler) addMember(group *target, f reflect.StructField, tag string) error {
	tagName, option, _ := strings.Cut(tag, ",")
	member := target{name: group.name + "." + f.Name, offset: f.Offset, nullZero: option == "nullzero"}
	if option != "" && !member.nullZero {
		return fmt.Errorf("%s: the tag has the option %q, and the only one is nullzero", member.name, option)
	}

	name := cmp.Or(tagName, f.Name)
	nodes, err := Resolve(c.plan, group.node, name)
	if len(nodes) > 1 {
		err = Ambiguous(name, nodes)
	}
	if err != nil && tagName == "" {
		return fmt.Errorf("%s: %w\n  name its field with a tag, or leave it out with `%s:\"-\"`", member.name, err, TagKey)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", member.name, err)
	}

	if err := c.bind(&member, f.Type, group.node, nodes[0]); err != nil {
		return err
	}
	group.members = append(group.members, member)
	return nil
}

// bind completes the target t, whose Go type is declared, for the node named, which lies somewhere
// below the node parent.
//
// Groups between the two are passed over, but each table between them takes a slice or an array.
// So if PRICE is in the table LINES, a Go field for it has a type such as []int64. In that case t
// stands for the outermost table, and bind goes on with its element.
func (c *compiler) bind(t *target, declared reflect.Type, parent, named *plan.Node) error {
	t.node = named
	for n := named; n != parent; n = n.Parent {
		if n.Kind == plan.Table {
			t.node = n
			t.optional = false // a view inside the table concerns its elements
		}
		if c.plan.IsView(n) {
			t.optional = true
		}
	}
	t.size = declared.Size()
	t.goType = declared
	t.pointer = declared.Kind() == reflect.Pointer
	if t.pointer {
		t.goType = declared.Elem()
	}

	mismatch := func(reason error) error {
		return fmt.Errorf("%s: %s cannot hold %s: %w", t.name, declared, Name(t.node), reason)
	}
	switch t.node.Kind {
	case plan.Group:
		if t.goType.Kind() != reflect.Struct || t.goType == decimalType || t.goType == timeType {
			return mismatch(errors.New("it is a group; use a struct, or read it as one value with --field GROUP=text"))
		}
		return c.addFields(t, t.goType, 0)
	case plan.Table:
		t.counted = c.plan.Counted(t.node)
		if err := t.checkTable(); err != nil {
			return mismatch(err)
		}
		t.element = &target{name: t.name, nullZero: t.nullZero}
		return c.bind(t.element, t.goType.Elem(), t.node, named)
	}
	t.scalar = scalarOf(t.goType)
	if err := holdsEveryValue(t.goType, t.scalar, t.node.Codec); err != nil {
		return mismatch(err)
	}
	c.noteOneWay(t)
	return nil
}

// checkTable returns an error unless the Go type is a slice, or an array of the very length that
// the table always has.
func (t *target) checkTable() error {
	switch kind := t.goType.Kind(); {
	case kind == reflect.Slice:
		return nil
	case t.counted:
		return fmt.Errorf("it is a table of %d to %d elements; use a slice", t.node.Min, t.node.Max)
	case kind == reflect.Array && t.goType.Len() == t.node.Max:
		return nil
	}
	return fmt.Errorf("it is a table; use a slice, or an array of %d", t.node.Max)
}

// noteOneWay notes anything about a leaf that makes the struct serve in only one direction.
func (c *compiler) noteOneWay(leaf *target) {
	b := c.binding
	if other, taken := c.owners[leaf.node]; taken {
		b.Unwritable = fmt.Errorf("%s and %s would both be written to %s", other, leaf.name, Name(leaf.node))
	}
	c.owners[leaf.node] = leaf.name
	if leaf.scalar != marshaled {
		return
	}
	if !canMarshal(leaf.goType) {
		b.Unwritable = fmt.Errorf("%s: %s has no MarshalText method", leaf.name, leaf.goType)
	}
	if !canUnmarshal(leaf.goType) {
		b.Unreadable = fmt.Errorf("%s: %s has no UnmarshalText method", leaf.name, leaf.goType)
	}
}
