package structs

import (
	"reflect"
	"unsafe"

	"github.com/mfrec/mfrec/internal/plan"
)

// A Binding ties a struct type to a plan. It is immutable, so goroutines can share it.
type Binding struct {
	// Unreadable says why records cannot be decoded into the type, or is nil if they can.
	Unreadable error
	// Unwritable says why the type cannot be encoded, or is nil if it can.
	Unwritable error

	root     target
	metadata []metadataField
}

// A target is a Go field, or an element of one, and the node that it stands for.
type target struct {
	node   *plan.Node
	name   string       // the Go field's path, for messages
	goType reflect.Type // its type, with any pointer taken off
	offset uintptr      // where it is in its struct
	size   uintptr      // its size as declared, which is a pointer's if it is one

	// One of these is set, by the kind of the node.
	scalar  Scalar   // for a leaf
	members []target // for a group, which is a struct
	element *target  // for a table, which is a slice or an array

	pointer  bool // the Go field is a pointer to goType
	nullZero bool // its tag says that the zero value stands for null
	optional bool // the node is a view, or is in one, that its struct's node may lack
	counted  bool // the node is a table whose length comes from a counter field
}

// at returns the Go field at p, as it is declared.
func (t *target) at(p unsafe.Pointer) reflect.Value {
	if t.pointer {
		return reflect.NewAt(reflect.PointerTo(t.goType), p).Elem()
	}
	return reflect.NewAt(t.goType, p).Elem()
}

// zeroIsNull reports whether the Go field's zero value stands for null.
func (t *target) zeroIsNull() bool {
	return t.pointer || t.nullZero || t.goType.Kind() == reflect.Slice
}

// A metadataField is a Go field for one of the keys that mfrec adds, such as _raw.
type metadataField struct {
	key    string
	offset uintptr
}

// metadataTypes gives the type that the Go field for each such key must have.
var metadataTypes = map[string]reflect.Type{
	plan.RawKey:    reflect.TypeFor[[]byte](),
	plan.FileKey:   reflect.TypeFor[string](),
	plan.RecordKey: reflect.TypeFor[int64](),
	plan.OffsetKey: reflect.TypeFor[int64](),
	plan.ParentKey: reflect.TypeFor[*int64](),
}
