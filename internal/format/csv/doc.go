// Package csv writes records as CSV or TSV, and reads them back.
//
// A file has a header, and then a row for each record. Groups and tables are flattened, so that
// each instance of a field has a column:
//
//	ORDER-ID,NAME,PRICE_1,PRICE_2
//	7,"Doe, Ann",1.50,
//
// An empty cell stands for null, for empty text, and for a field that the record does not have.
// empty.go has the exception, for Db2's columns.
//
// # Writing
//
// write.go is the sink and its batches of rows. It quotes cells as RFC 4180 says.
//
// # Reading
//
// The input may be as programs, spreadsheets and people save it: with any usual delimiter and
// line end, a title above the header, padded cells, and columns in any order. The source finds
// the header and where rows end, and each chunk parses its own rows.
//
//   - read.go is the source. It also works out the decimal mark from the first rows.
//   - read_header.go finds the header and the delimiter.
//   - read_columns.go finds the field that a column's name means.
//   - read_syntax.go cuts text into rows and cells.
//   - read_row.go turns the cells of a row into values.
//   - read_fast.go is the fast path, for rows that are spelled just as they were written.
//
// formula.go serves both directions: it keeps a spreadsheet from running text as a formula.
package csv
