package pli

import "strings"

// defaults are the compiler options and DEFAULT statements that bear on storage.
type defaults struct {
	alignment    string // "", ALIGNED or UNALIGNED
	ans          bool   // DEFAULT(ANS): the standard's default types, and not IBM's
	ieee         bool   // DEFAULT(IEEE)
	littleEndian bool   // DEFAULT(NONNATIVE)
	decimalFloat bool   // FLOAT(DFP)
	wideBin7     bool   // FIXED BIN(7) takes two bytes
	widePointer  bool   // LP(64)
}

var (
	defaultOption = lazyRegexp(`\b(?:DEFAULT|DFT)\s*\(((?:[^()]|\([^()]*\))*)\)`)
	dfpOption     = lazyRegexp(`\bFLOAT\s*\(\s*DFP\b`)
	lp64Option    = lazyRegexp(`\bLP\s*\(\s*64\b`)
)

// applyProcess takes in the options of *PROCESS lines.
func (d *defaults) applyProcess(options string) {
	d.decimalFloat = d.decimalFloat || dfpOption().MatchString(options)
	d.widePointer = d.widePointer || lp64Option().MatchString(options)
	for _, match := range defaultOption().FindAllStringSubmatch(options, -1) {
		for word := range strings.FieldsFuncSeq(match[1], func(r rune) bool { return !isNamePart(r) }) {
			switch word {
			case "UNALIGNED":
				d.alignment = word
			case "ANS":
				d.ans = true
			case "IEEE":
				d.ieee = true
			case "NONNATIVE":
				d.littleEndian = true
			}
		}
	}
}
