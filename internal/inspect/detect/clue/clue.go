// Package clue measures what the bytes of a file give away about how it was written.
//
// It decides nothing. Package detect weighs the clues to find the best way to read a file, and
// package sanity checks them against the way that the user has chosen.
//
//	classes.go   whether bytes look like EBCDIC or like ASCII
//	alphabet.go  whether bytes look like a text field in one code page
//	period.go    the distance at which the data repeats its pattern
//	length.go    the length of fixed records, where there is no layout
//	headers.go   whether length headers lead from one to the next
//	lineends.go  whether line ends come at a steady distance
//	wrapped.go   whether the file is an archive, or was converted to UTF-8
//	layout.go    what a layout lets one expect of the bytes
package clue

// FewestRecords is how many records it takes to believe in a pattern. Two can agree by chance.
const FewestRecords = 3

// A Percent is a threshold for a share of something. It is compared in whole numbers, so that
// no rounding decides a close case.
type Percent int64

// Half is the threshold for "most".
const Half Percent = 50

// ReachedBy reports whether part is at least p percent of whole.
func (p Percent) ReachedBy(part, whole int) bool {
	return 100*int64(part) >= int64(p)*int64(whole)
}

// ExceededBy reports whether part is more than p percent of whole.
func (p Percent) ExceededBy(part, whole int) bool {
	return 100*int64(part) > int64(p)*int64(whole)
}
