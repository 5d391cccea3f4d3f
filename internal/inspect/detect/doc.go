// Package detect works out how a file is to be read, and says why a file and its layout disagree.
//
// A data set says nothing about itself, so the method is to try the plausible ways to read it, and
// to see under which the bytes make most sense. One way to read a file is a [Reading]: a set of
// flags. Only a [Sample] of the file is looked at, and flags that the user gave are never changed.
//
// # Scores
//
// A candidate is a reading that has been tried on the sample. Its score counts bits of evidence:
// roughly, each bit doubles the odds that the bytes were written that way and did not come about
// by chance. Bits add up, so every field and record contributes on its own. For example, 00 12 3C
// is a valid packed number, which few triples of bytes are, and scores +8. Read one byte late it
// is invalid, and scores -8 and another -6 as a fault. Every flag costs a few bits, the more the
// rarer it is, so that the plainer reading wins when the data cannot tell. The weights and
// thresholds are rules of thumb, not exact probabilities.
//
// # Fit
//
// Scores pick the best reading, but some reading is best under the wrong copybook too. So the winner's
// fit is weighed against chance (witness.go, fit.go), and must pay for all that the reading assumes, such
// as skipped bytes or another record length (assume.go). A reading that it does not pay for is in
// doubt. The file is called damaged only if the fit is proven in a part of it, or with the damage undone.
//
// # Stages
//
// [Detect] goes through these stages, and stops at one that shows the later ones to be pointless.
//
//  1. Propose. Ways to cut the file into records are taken from its bytes (framing.go, leading.go,
//     lengths.go). Each is combined with each character family, dialect and table mode (search.go).
//  2. Score. The sample is cut into records (split.go), each record is scored field by field
//     (score.go), and the scores are summed (candidate.go).
//  3. Choose. The leaders are scored again on more records. One that comes close to the best and
//     gives other values is a rival, and the user is told of it (choose.go).
//  4. Look for damage: bytes that a transfer changed (damage.go), record boundaries that were lost
//     (boundary.go), and bytes left over at the end (ending.go).
//  5. Judge the fit. The reasons for the reading are given (evidence.go), and the faults that
//     remain are explained as a wrong layout (mismatch.go, shift.go) or as bad records.
//  6. Settle what moves no field: the views (views.go, selector.go), the float format (floats.go)
//     and the code page (codepage.go, vocabulary.go, languages.go).
//
// If the copybook does not fit as it stands, the stages are run again with a prefix, or with Db2's null
// bytes (arrange.go). Last come the flags that only writing needs (writing.go).
//
// Each stage adds findings to the [Report]. Without a layout there are no fields to score, and
// nolayout.go takes the place of all the stages. [Advise] turns a report into a few lines for the
// error of a failed conversion.
//
// Package clue has the measurements of raw bytes. Package sanity is the much quicker check that
// every conversion makes of its first records.
//
// # Changing a threshold
//
// The tests build random files from COBOL's storage rules, damage some, and check what is found.
// TestErrorRates also pairs files with the wrong copybooks; with -v it prints how often detection errs.
// A change must above all not make [Report.Sure] true of a reading that gives wrong values: to
// report a doubt is always safe.
package detect
