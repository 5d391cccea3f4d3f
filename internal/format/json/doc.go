// Package json writes records as JSON, and reads them back.
//
// A record is an object, a group is an object inside it, and a table is an array:
//
//	{"ORDER-ID":7,"WHO":{"NAME":"Ann"},"PRICE":[1.50,-2.00]}
//
// Numbers stay decimal text in both directions, and never pass through a float.
//
// # Writing
//
// The output is JSON Lines, which has one object on each line, or one array of such lines.
//
//   - write.go is the sink, and its batches of rows.
//   - write_nested.go puts child records inside their parents, for --parent.
//
// # Reading
//
// The input may be JSON Lines, an array, or objects that follow one another, pretty-printed or
// not. The source only finds where rows end, and each chunk parses its own rows. The parser walks
// the plan alongside the text and puts each value straight into its slot. So it builds no tree,
// and it recurses no deeper than the layout does.
//
//   - read.go is the source, which cuts the input into chunks.
//   - read_bounds.go finds where a row ends, even a broken one.
//   - read_row.go parses a row's objects and arrays, and read_scalar.go its other values.
//   - read_nested.go finds the child records inside a row, for --parent.
//   - read_keys.go finds the field that a key names.
//   - read_fault.go words the faults.
//   - read_fast.go is the fast path, for rows that are spelled just as they were written.
//   - read_order.go teaches the fast path another order of keys.
//
// text.go has the JSON text that the writer writes and the reader's fast path expects.
package json
