// Package listing shows a layout, for the command mfrec layout: where each item is, how long it
// is, and how it was declared. It needs no data and no plan.
//
//   - table.go writes a table for people, and json.go the same facts for programs.
//   - declaration.go spells an item's clauses in COBOL or PL/I.
//   - measure.go works out a record's shortest length, and the slack between its fields.
package listing
