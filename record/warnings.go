package record

import (
	"cmp"
	"fmt"
)

// A noticeKind is something suspicious about a record that is not a fault. The run counts such
// records, and ends with one warning for each kind that it met.
//
// A new kind needs a constant here, its words in noticeTexts, and a call of notices.note where
// the record is read or written.
type noticeKind int

const (
	extraBytesNotice noticeKind = iota // the record goes on past the end of its layout
	noticeKinds                        // how many kinds there are
)

// noticeTexts words the warning for each kind. inspecting is set if it is for a report.
var noticeTexts = [noticeKinds]func(n notice, inspecting bool) string{
	extraBytesNotice: extraBytesText,
}

func extraBytesText(n notice, inspecting bool) string {
	mend := "check the copybook and --odo, or keep those bytes with --lossless"
	if inspecting {
		mend = fmt.Sprintf("'mfrec dump --records %d' shows it", n.firstRecord)
	}
	return fmt.Sprintf("%d of the records have data past the end of the layout (%d bytes in all), first record %d of %s; %s",
		n.records, n.amount, n.firstRecord, nameInSentence(n.firstFile), mend)
}

// nameInSentence returns what a sentence calls a stream, which may have no name.
func nameInSentence(name string) string { return cmp.Or(name, "the stream") }

// A notice counts the records of one kind, and remembers where the first one is.
type notice struct {
	records     int64
	amount      int64 // a sum over the records, such as of their extra bytes
	firstFile   string
	firstRecord int64
}

// add takes in the notice for later records.
func (n *notice) add(later notice) {
	if n.records == 0 {
		n.firstFile = later.firstFile
		n.firstRecord = later.firstRecord
	}
	n.records += later.records
	n.amount += later.amount
}

// notices has a notice for each kind.
type notices [noticeKinds]notice

// note counts one record.
func (ns *notices) note(kind noticeKind, file string, record, amount int64) {
	ns[kind].add(notice{records: 1, amount: amount, firstFile: file, firstRecord: record})
}

func (ns *notices) add(later *notices) {
	for kind := range ns {
		ns[kind].add(later[kind])
	}
}

func (ns *notices) warnings(inspecting bool) []string {
	var warnings []string
	for kind, n := range ns {
		if n.records > 0 {
			warnings = append(warnings, noticeTexts[kind](n, inspecting))
		}
	}
	return warnings
}
