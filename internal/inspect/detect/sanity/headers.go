package sanity

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// headerSize is the size of the headers that are looked for. Nearly any data is a chain of 2-byte ones.
const headerSize = 4

// checkHeaders looks for a chain of length headers in records that should have none.
func (s *Start) checkHeaders() *Alarm {
	if !s.Framing.IsHeaderless() {
		return nil
	}
	var warning *Alarm
	for _, form := range frame.RDWForms {
		if form.Size() != headerSize {
			continue
		}
		blocked := s.startsWithBlock(form)
		likely, certain := s.judgeChain(form, blocked)
		if certain {
			return s.headerAlarm(form, blocked, true)
		}
		if likely && warning == nil {
			warning = s.headerAlarm(form, blocked, false)
		}
	}
	return warning
}

func (s *Start) headerAlarm(form frame.RDWForm, blocked, certain bool) *Alarm {
	format := frame.Variable
	found := "each record starts with " + form.Description
	if blocked {
		format = frame.Blocked
		found = "the file has blocks with a header (BDW), and in them " + found
	}
	mend := "use --recfm " + format
	if form != frame.StandardRDW {
		mend += " --rdw " + form.Name
	}
	if form == frame.StandardRDW && !blocked && s.isPlainFixed() && frame.StartsWithFixedBlock(s.Head, s.Framing.Length) {
		mend = "use --recfm fb --bdw yes if each header is that of a block of fixed records, or else --recfm v"
	}
	return &Alarm{
		Cause: fmt.Sprintf("%s, but the file is being read as --recfm %s, which takes the headers for data", found,
			s.Framing.Format),
		Mend:    mend,
		Certain: certain,
	}
}

// judgeChain says how well one form of header explains the start of the file. Small binary numbers
// make chains by chance, so a chain proves little unless its lengths are those of the layout, or
// the records make no sense without it.
func (s *Start) judgeChain(form frame.RDWForm, blocked bool) (likely, certain bool) {
	const maxFollowed, longChain = 64, 2 * clue.FewestRecords
	chain := clue.Follow(form, s.Head, 0, maxFollowed)
	endsWithFile := s.headIsWholeFile() && chain.End == len(s.Head)
	hasEnoughLinks := chain.Links >= clue.FewestRecords || chain.Links >= 2 && endsWithFile
	if !blocked && (chain.Broken || !hasEnoughLinks) {
		return false, false
	}

	// A copybook may describe the header itself, or start with a number that looks like one.
	startsWithNumber, startsWithText := s.leadingFields()
	if !blocked && s.inStep(form, chain.Links) {
		isTiny := s.Plan.MaxLength <= headerSize
		return startsWithText || isTiny && !startsWithNumber, false
	}

	isStrong := endsWithFile || chain.Links >= longChain
	unlikelyByChance := isStrong || !startsWithNumber
	fitsLayout := chain.Shortest >= s.Plan.MinLength() && chain.Longest <= max(s.Plan.MaxLength, s.Framing.Length)
	numbers := s.countNumbers()
	switch {
	case numbers.invalid > 0 || s.hasPartialRecord(): // the present reading fails
		return true, blocked || fitsLayout || unlikelyByChance
	case blocked:
		return true, numbers.valid == 0
	case fitsLayout && unlikelyByChance:
		// One number that never changes is a chain too, if it leads to the start of a later record.
		mayBeConstant := startsWithNumber && chain.Shortest == chain.Longest &&
			(headerSize+chain.Longest)%s.Plan.MaxLength == 0
		return true, !mayBeConstant
	case numbers.valid > 0: // the present reading works
		return false, false
	case startsWithNumber:
		return form.HalfZero() && endsWithFile && chain.Links >= longChain, false
	}
	return true, form.HalfZero() && isStrong
}

// startsWithBlock reports whether the file starts with a block header, and headers of this form
// follow inside the block.
func (s *Start) startsWithBlock(form frame.RDWForm) bool {
	const convincingRecords = 8
	bdw := frame.StandardRDW // a block header looks the same
	block := clue.Follow(bdw, s.Head, 0, 1)
	if block.Links == 0 || !form.HalfZero() {
		return false
	}
	records := clue.Follow(form, s.Head[headerSize:min(block.End, len(s.Head))], 0, convincingRecords)
	if records.Links == convincingRecords {
		return true
	}
	// Fewer records must fill the block exactly, and the next blocks must bear it out.
	if headerSize+records.End != block.End {
		return false
	}
	blocks := clue.Follow(bdw, s.Head, 0, clue.FewestRecords)
	if records.Links > 1 && !blocks.Broken {
		return true
	}
	return blocks.Links == clue.FewestRecords && !s.inStep(bdw, clue.FewestRecords)
}

// inStep reports whether the first headers all lie where the conversion finds a record's start.
func (s *Start) inStep(form frame.RDWForm, links int) bool {
	const maxCompared = 8
	record := 0
	for n := 1; n < min(links, maxCompared); n++ {
		inHead := int64(clue.Follow(form, s.Head, 0, n).End)
		inFile := s.Framing.SkipBytes + inHead
		for record < s.Batch.Len() && s.Batch.Offset(record) < inFile {
			record++
		}
		isDropped := s.Framing.DropFirst > 0 && record == 0
		if record < s.Batch.Len() && !isDropped {
			if s.Batch.Offset(record) != inFile {
				return false
			}
		} else if s.isPlainFixed() && inHead%int64(s.Framing.Length) != 0 {
			return false
		}
	}
	return true
}

// leadingFields says what the layout has where a header would be: a packed or binary number, or
// else a text field that goes on past the header.
func (s *Start) leadingFields() (number, text bool) {
	for _, n := range s.Plan.Nodes {
		if n.Kind != plan.Leaf || n.Item.Offset >= headerSize {
			continue
		}
		if clue.IsComputational(n.Item) {
			return true, false
		}
		if n.Codec.Fast.Kind == field.FastText && n.Item.Offset+n.Item.Length > headerSize {
			text = true
		}
	}
	return false, text
}
