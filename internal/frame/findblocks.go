package frame

// This file finds out whether a file of variable records has blocks.
//
// Some transfers keep the BDWs of a blocked data set and some drop them, and users seldom know
// which. A block header looks just like a record header. What tells them apart is that a block is
// filled exactly by a chain of records. So we follow the outermost headers, call what lies behind
// each a unit, and look inside the first few units for such a chain.

const (
	maxUnits      = 8         // the most units that are looked at
	maxChainBytes = 256 << 10 // a chain this long needs no further proof
)

// A blocking is the answer to whether a file has blocks.
type blocking int

const (
	needMore blocking = iota // it takes more input to tell
	noBlocks
	damagedBlocks // the first block is broken, but too long and too orderly for a record
	hasBlocks
)

// An innerChain is what following the record headers inside one unit found.
type innerChain struct {
	records     int  // headers that could hardly be chance: not those that are all zeros
	hasZeros    bool // some were all zeros: empty records, or just low-values
	hasData     bool // some had data behind them
	hasSegments bool // some were of spanned records
	fillsUnit   bool // they end exactly where the unit does
	cutOff      bool // the input ended first
}

func (c innerChain) isBlock() bool { return c.fillsUnit && c.records > 0 && !c.hasZeros }

// followInner follows the headers in a unit of size bytes at the start of data, which may hold fewer.
func followInner(rdw headerForm, data []byte, size int) (chain innerChain) {
	rdw = rdw.orSpanned()
	at := 0
	for at < size && at < maxChainBytes {
		if at+rdw.size() > size {
			return chain
		}
		if at+rdw.size() > len(data) {
			chain.cutOff = true
			return chain
		}
		length, code, ok := rdw.parse(data[at:])
		at += rdw.size() + length
		if !ok || at > size {
			return chain
		}
		if rdw.isZero(length) {
			chain.hasZeros = true
		} else {
			chain.records++
		}
		chain.hasData = chain.hasData || length > 0
		chain.hasSegments = chain.hasSegments || code != wholeSegment
	}
	chain.cutOff = min(at, maxChainBytes) > len(data)
	chain.fillsUnit = !chain.cutOff
	return chain
}

// findBlocks says whether data starts with blocks, and in which form their headers are. Whatever
// the records' headers do, those of blocks are found both counting themselves and not.
func findBlocks(c *Config, data []byte, eof bool) (headerForm, blocking) {
	rdw := c.recordForm()
	forms := []headerForm{
		c.blockForm(),
		{shape: rdw.shape, adjust: rdw.adjust},
		{shape: rdw.shape},
		{shape: rdw.shape, adjust: -rdw.size()},
	}
	if rdw.size() == ibmBDW.size() {
		forms = append(forms, ibmBDW)
	}
	// Intact blocks in any form are preferred to damaged ones in an earlier form.
	found, answer := forms[0], noBlocks
	for _, bdw := range forms {
		switch b := judgeUnits(c, bdw, data, eof); {
		case b == needMore || b == hasBlocks:
			return bdw, b
		case b == damagedBlocks && answer == noBlocks:
			found, answer = bdw, b
		}
	}
	return found, answer
}

// findBlocksOfOtherRDW looks for a value of --rdw under which data, whose first record is too long
// for the layout, starts with blocks.
func findBlocksOfOtherRDW(c Config, data []byte, eof bool) (rdwName string, answer blocking) {
	given := c.recordForm()
	if len(data) < given.size() {
		return "", noBlocks
	}
	length, _, ok := given.parse(data)
	if !ok || length <= c.longest() {
		return "", noBlocks
	}
	for _, form := range RDWForms {
		if !form.HalfZero() {
			continue
		}
		chain := followInner(form.header, data[given.size():], length)
		if chain.cutOff && !eof {
			return "", needMore
		}
		if chain.isBlock() && chain.records > 1 {
			return form.Name, hasBlocks
		}
	}
	return "", noBlocks
}

// judgeUnits says whether the first few units of data are blocks with headers of the form bdw.
func judgeUnits(c *Config, bdw headerForm, data []byte, eof bool) blocking {
	var evidence blockEvidence
	at := 0
	for unit := 0; unit < maxUnits && at < maxChainBytes && evidence.score > hopelessScore; unit++ {
		if at+bdw.size() > len(data) {
			if !eof {
				return needMore
			}
			break
		}
		size, _, ok := bdw.parse(data[at:])
		if !ok {
			evidence.score += brokenChainScore
			break
		}
		chain := followInner(c.recordForm(), data[at+bdw.size():], size)
		if !chain.hasData && bdw != c.blockForm() {
			chain.records = 0 // two empty records are also one in a block whose header does not count itself
		}
		tooLongForRecord := size > c.longest()
		switch {
		case chain.cutOff && !eof:
			return needMore
		case tooLongForRecord && chain.isBlock():
			return hasBlocks
		case tooLongForRecord && unit == 0 && chain.records > 1 && !chain.hasZeros:
			evidence.damaged = true
		}
		evidence.add(c, chain, size)
		at += bdw.size() + min(size, maxChainBytes)
	}
	return evidence.conclude(c)
}

// The points that one unit gives for blocks or against them. A total above 0 means blocks.
const (
	severalRecordsScore = 2  // a chain of several records, or a segment, fills it
	oneRecordScore      = 1  // one record fills it, as data that starts with its own length would
	brokenChainScore    = -1 // the chain starts but goes wrong, which damage would explain
	noChainScore        = -2 // it does not even start with a header

	hopelessScore = -2 // the total at which no more units are looked at
)

// blockEvidence is collected from the units that do not settle the matter alone.
type blockEvidence struct {
	score       int
	damaged     bool // the first unit is too long for a record, and starts like a block
	several     bool // some unit held more than a single whole record
	singles     int  // units that held just one
	fullSingles int  // of those, the ones exactly as long as the layout
	tooShort    bool // some such record was too short for the layout, while its unit was not
}

func (e *blockEvidence) add(c *Config, chain innerChain, size int) {
	switch {
	case chain.records == 0:
		e.score += noChainScore
	case !chain.fillsUnit:
		e.score += brokenChainScore
	case (chain.records > 1 || chain.hasSegments) && !chain.hasZeros:
		e.score += severalRecordsScore
		e.several = true
	default:
		e.score += oneRecordScore
		e.singles++
		if size == c.MaxLength {
			e.fullSingles++
		}
		if size >= c.MinLength && size-c.recordForm().size() < c.MinLength {
			e.tooShort = true
		}
	}
}

func (e *blockEvidence) conclude(c *Config) blocking {
	// Records that start with their own length, as IMS segments do, look like blocks of one
	// record, and only the layout can tell. A range never starts at such a record.
	unitsFitLayout := e.tooShort || e.singles > 1 && e.fullSingles == e.singles
	startWithOwnLength := unitsFitLayout && !e.several && c.BDW == "" && !c.midFile()
	switch {
	case e.score > 0 && !startWithOwnLength:
		return hasBlocks
	case e.damaged:
		return damagedBlocks
	}
	return noBlocks
}
