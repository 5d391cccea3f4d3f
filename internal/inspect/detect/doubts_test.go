package detect_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const addressBook = "01 R. 05 NAME PIC X(25). 05 CITY PIC X(20). 05 ZIP PIC X(5). 05 PHONE PIC X(10)."

// addresses returns records of addressBook, in which no field can be invalid.
func addresses(w *world, count int) (records [][]byte) {
	for range count {
		name, city := words[w.IntN(len(words))], words[w.IntN(len(words))]
		records = append(records, w.text(fmt.Sprintf("%-25.25s%-20.20s%05d%010d", name, city, w.IntN(1e5), w.IntN(1e9))))
	}
	return records
}

func TestALostStartIsNotSkipped(t *testing.T) {
	eachSeed(t, "fixed", "tzp", func(t *testing.T, w *world, count int) {
		file := join(w.records(count), bare)
		if d := examine(t, w.source(), file[1+w.IntN(5):]); d.Sure {
			t.Errorf("WRONG: accepted with %v", d.Flags)
		}
	})
}

func TestTextThatDriftsIsDoubted(t *testing.T) {
	eachSeed(t, "padded again", "t", func(t *testing.T, w *world, count int) {
		records := addresses(w, count+30)
		if got := outcome(examine(t, addressBook, join(records, bare))); got != "" {
			t.Errorf("intact: got %s", got)
		}
		records[20] = records[20][7:]
		file := append(join(records, bare), w.text("       ")...)
		if d := examine(t, addressBook, file); d.Sure {
			t.Errorf("WRONG: accepted with %v", d.Flags)
		}
	})
}

func TestTextInOneBinaryFieldIsDoubted(t *testing.T) {
	eachSeed(t, "among good fields", "tzp", func(t *testing.T, w *world, count int) {
		w.columns = append(w.columns, w.column('p'), w.column('p'), w.column('p'), w.column('p'))
		w.columns = append(w.columns, column{"PIC S9(9) COMP", func() []byte { return w.text("A" + w.digits(3)) }})
		if d := examine(t, w.source(), join(w.records(count), bare)); d.Sure {
			t.Errorf("WRONG: accepted with %v", d.Flags)
		}
	})
}

func TestTheValueOfFillerIsEvidence(t *testing.T) {
	const source = "01 R. 05 A PIC X(6). 05 FILLER PIC X VALUE ';'. 05 B PIC X(6). 05 FILLER PIC X VALUE ';'. 05 C PIC X(6)."
	w := newWorld(1, "t")
	for format, sure := range map[string]bool{"%06d;%06d;%06d": true, "%06d %06d %06d": true, "%05d;%06d;%07d": false} {
		var file []byte
		for range 40 {
			file = append(file, w.text(fmt.Sprintf(format, w.IntN(1e5), w.IntN(1e5), w.IntN(1e5)))...)
		}
		if d := examine(t, source, file); d.Sure != sure {
			t.Errorf("%s: got %v", format, d.Findings[0])
		}
	}
}

func TestBlocksOfFixedRecordsAreFoundWithoutALayout(t *testing.T) {
	eachSeed(t, "nine to a block", "tzp", func(t *testing.T, w *world, count int) {
		records := w.records(count + 30)
		var file []byte
		for block := range slices.Chunk(records, 9) {
			file = append(file, rdw(join(block, bare))...)
		}
		want := examine(t, "", join(records, bare)).Options.RecordLength // the blocks must make no difference
		d := examine(t, "", file)
		if !d.Sure || d.Options.BDW != "yes" || d.Options.RecordLength != want {
			t.Errorf("got %v, want blocks of records of %d bytes", d.Flags, want)
		}
	})
}

func TestTextWithNoWordsLeavesThePageInDoubt(t *testing.T) {
	eachSeed(t, "random characters", "t", func(t *testing.T, w *world, count int) {
		var file []byte
		for i := range count {
			file = append(file, w.text(fmt.Sprintf("%06dBOSTON    ", i))...)
			for range 12 {
				file = append(file, byte(0x41+w.IntN(0xFF-0x41)))
			}
		}
		if got := outcome(examine(t, "01 R. 05 N PIC 9(6). 05 C PIC X(10). 05 T PIC X(12).", file)); got != "refused: codepage" {
			t.Errorf("got %q", got)
		}
	})
}

func TestAFieldAcrossOthersIsNoTypeCode(t *testing.T) {
	const source = `01 HEAD. 05 H-KEY PIC X(4). 05 H-SITE PIC X(4). 05 H-NAME PIC X(8).
		01 SUMS. 05 S-KEY PIC X(6). 05 S-SUM PIC 9(10).`
	w := newWorld(1, "t")
	var file []byte
	for i := range 40 {
		file = append(file, w.text(fmt.Sprintf("%04dEASTBRANCH  %04dAB00%08d", i, i, 977*i))...)
	}
	if d := examine(t, source, file); strings.Contains(fmt.Sprint(d.Flags, d.Findings), "H-SITE=") {
		t.Errorf("got %v and %v", d.Flags, d.Findings)
	}
}
