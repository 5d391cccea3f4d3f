// Package textin holds what the readers of text formats share. Their input comes from programs,
// spreadsheets and people, so it may be in any character encoding, and may spell names and values
// in many ways. The rule throughout is to take any spelling that has one meaning, and to refuse
// one that has two.
//
// Text passes through three stages:
//
//  1. A decoder finds the character encoding and converts the input to UTF-8 (decoder.go,
//     encoding.go).
//  2. An [Input] cuts that text into chunks of whole rows (input.go). The format says where rows
//     end, with a [CutFunc].
//  3. The format parses each [Chunk] (chunk.go), with the searches of scan.go. It looks up keys or
//     column names in [Names] (names.go), and passes values through a [Normalizer] (value.go,
//     date.go, number.go and mark.go). It may note warnings on the way (warning.go).
//
// sniff.go tells JSON from CSV when the user has named no format.
package textin
