// Package structs moves values between records and Go's own types, for package record.
//
// A struct type is checked against a plan once, by [Compile]. The result is a [Binding]: a tree
// of targets, each of which ties one Go field to one node of the plan. Decoding and encoding only
// walk that tree. They reach each Go field by its offset, as the type that Compile found it to
// have, which is what makes the uses of package unsafe here sound.
//
// A node inside a table has a slot for each element. Throughout the package, an argument named
// shift is what the enclosing tables add to a node's first slot, to reach the current element's.
//
//   - binding.go is the tree of targets, and compile.go builds it.
//   - resolve.go finds the node that a name or a tag means.
//   - scalar.go says which Go types can hold which fields.
//   - value.go reads one field as a Go value, and decode.go reads a whole struct.
//   - datum.go converts one Go value for writing, and encode.go converts a whole struct.
//   - builder.go gathers such values, and turns them into a record.
package structs
